! Vanderplaats' stepped beam: the least volume over the width and height
! of each segment, with limits on stress, slenderness and deflection.
      subroutine SAOi_init (n, ni, ne, x, x_lower, x_upper, ictrl,
     &                      lctrl, rctrl, cctrl, iuser, luser, cuser,
     &                      ruser, nnz, nnzh, eqn, lin, shift)
      implicit none
      include 'ctrl.h'
      integer n, ni, ne, nnz, nnzh
      logical eqn(*), lin(*)
      double precision x(*), x_lower(*), x_upper(*), shift(*)
      include 'ctrl_get.inc'

      cname1 = 'stepped beam'
      n = 200
      ni = n + 1
      x(1:n:2) = 5
      x(2:n:2) = 60
      x_lower(1:n:2) = 1
      x_lower(2:n:2) = 5
      x_upper(1:n) = 80

      approx_f = 4
      approx_c = 4

      include 'ctrl_set.inc'
      end
