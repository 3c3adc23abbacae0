      subroutine SAOi_funcs (n, m, ni, ne, x, f, c, iuser, luser,
     &                       cuser, ruser, eqn, lin, ictrl, lctrl,
     &                       rctrl, cctrl)
      implicit none
      include 'ctrl.h'
      integer n, m, ni, ne
      logical eqn(*), lin(*)
      double precision x(n), f, c(m)
      double precision length

      length = sqrt(1 + x(2)**2)
      f = x(1)*length
      c(1) = 0.124d0*length*(8 + 1/x(2))/x(1) - 1
      c(2) = 0.124d0*length*(8 - 1/x(2))/x(1) - 1
      end
