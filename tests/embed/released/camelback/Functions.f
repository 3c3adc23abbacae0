      subroutine SAOi_funcs (n, m, ni, ne, x, f, c, iuser, luser,
     &                       cuser, ruser, eqn, lin, ictrl, lctrl,
     &                       rctrl, cctrl)
      implicit none
      include 'ctrl.h'
      integer n, m, ni, ne
      logical eqn(*), lin(*)
      double precision x(n), f, c(m)

      f = 4*x(1)**2 - 2.1d0*x(1)**4 + x(1)**6/3 + x(1)*x(2)
     &  - 4*x(2)**2 + 4*x(2)**4
      end
