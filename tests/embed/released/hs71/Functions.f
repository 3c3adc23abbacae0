      subroutine SAOi_funcs (n, m, ni, ne, x, f, c, iuser, luser,
     &                       cuser, ruser, eqn, lin, ictrl, lctrl,
     &                       rctrl, cctrl)
      implicit none
      include 'ctrl.h'
      integer n, m, ni, ne
      logical eqn(*), lin(*)
      double precision x(n), f, c(m)

      f = x(1)*x(4)*sum(x(1:3)) + x(3)
      c(1) = 25 - product(x)
      c(2) = sum(x**2) - 40
      end
