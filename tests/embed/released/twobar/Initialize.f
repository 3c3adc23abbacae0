! Svanberg's two-bar truss: the least weight over the bars' area x(1)
! and half the span x(2), with a limit on the stress in each bar.
      subroutine SAOi_init (n, ni, ne, x, x_lower, x_upper, ictrl,
     &                      lctrl, rctrl, cctrl, iuser, luser, cuser,
     &                      ruser, nnz, nnzh, eqn, lin, shift)
      implicit none
      include 'ctrl.h'
      integer n, ni, ne, nnz, nnzh
      logical eqn(*), lin(*)
      double precision x(*), x_lower(*), x_upper(*), shift(*)
      include 'ctrl_get.inc'

      cname1 = 'two-bar truss'
      n = 2
      ni = 2
      x(1:2) = [1.5d0, 0.5d0]
      x_lower(1:2) = [0.2d0, 0.1d0]
      x_upper(1:2) = [4.0d0, 1.6d0]

      include 'ctrl_set.inc'
      end
