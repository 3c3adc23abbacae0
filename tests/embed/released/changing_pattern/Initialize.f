! A Jacobian whose pattern changes. Each group of four variables comes
! as near to (3, -1, 4, -2) as it can while its positive part stays in
! the unit ball. That costs (5 - 1)**2 a group.
      subroutine SAOi_init (n, ni, ne, x, x_lower, x_upper, ictrl,
     &                      lctrl, rctrl, cctrl, iuser, luser, cuser,
     &                      ruser, nnz, nnzh, eqn, lin, shift)
      implicit none
      include 'ctrl.h'
      integer n, ni, ne, nnz, nnzh
      logical eqn(*), lin(*)
      double precision x(*), x_lower(*), x_upper(*), shift(*)
      include 'ctrl_get.inc'

      cname1 = 'changing pattern'
      n = 1000
      ni = n/4
      x(1:n) = 0.4d0
      x_lower(1:n) = -5
      x_upper(1:n) = 5

! With structure 4, nnz is the most entries that there can be.
      structure = 4
      nnz = n
      approx_f = 3
      approx_c = 3

      include 'ctrl_set.inc'
      end
