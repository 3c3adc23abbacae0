      subroutine SAOi_funcs (n, m, ni, ne, x, f, c, iuser, luser,
     &                       cuser, ruser, eqn, lin, ictrl, lctrl,
     &                       rctrl, cctrl)
      implicit none
      include 'ctrl.h'
      integer n, m, ni, ne
      logical eqn(*), lin(*)
      double precision x(n), f, c(m)

      f = sum([1, 1, 2, 1]*x**2 + [-5, -5, -21, 7]*x)
      c(1) = sum([1, 1, 1, 1]*x**2 + [1, -1, 1, -1]*x) - 8
      c(2) = sum([1, 2, 1, 2]*x**2 + [-1, 0, 0, -1]*x) - 10
      c(3) = sum([2, 1, 1, 0]*x**2 + [2, -1, 0, -1]*x) - 5
      end
