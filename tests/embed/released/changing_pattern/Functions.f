      subroutine SAOi_funcs (n, m, ni, ne, x, f, c, iuser, luser,
     &                       cuser, ruser, eqn, lin, ictrl, lctrl,
     &                       rctrl, cctrl)
      implicit none
      include 'ctrl.h'
      integer n, m, ni, ne
      logical eqn(*), lin(*)
      double precision x(n), f, c(m)
      integer j

      f = 0
      do j = 1, m
        f = f + sum((x(4*j - 3:4*j) - [3, -1, 4, -2])**2)
        c(j) = sum(max(0d0, x(4*j - 3:4*j))**2) - 1
      end do
      end
