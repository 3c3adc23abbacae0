! Svanberg's cantilever of five square tubes: the least weight for a
! given deflection. There is no Gradients.f; differences stand in.
      subroutine SAOi_init (n, ni, ne, x, x_lower, x_upper, ictrl,
     &                      lctrl, rctrl, cctrl, iuser, luser, cuser,
     &                      ruser, nnz, nnzh, eqn, lin, shift)
      implicit none
      include 'ctrl.h'
      integer n, ni, ne, nnz, nnzh
      logical eqn(*), lin(*)
      double precision x(*), x_lower(*), x_upper(*), shift(*)
      include 'ctrl_get.inc'

      cname1 = 'five-segment cantilever'
      n = 5
      ni = 1
      x(1:n) = 5
      x_lower(1:n) = 1
      x_upper(1:n) = 10

      finite_diff = .true.
      approx_f = 4
      approx_c = 4

      include 'ctrl_set.inc'
      end
