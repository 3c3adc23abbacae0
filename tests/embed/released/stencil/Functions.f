! The objective f and the constraints: c(j) <= 0, or c(j) = 0 where
! eqn(j) is true. iuser, luser, cuser and ruser are yours to use.
      subroutine SAOi_funcs (n, m, ni, ne, x, f, c, iuser, luser,
     &                       cuser, ruser, eqn, lin, ictrl, lctrl,
     &                       rctrl, cctrl)
      implicit none
      include 'ctrl.h'
      integer n, m, ni, ne
      logical eqn(*), lin(*)
      double precision x(n), f, c(m)

      f = (x(1) - 1)**2
      end
