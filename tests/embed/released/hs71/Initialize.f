! Hock and Schittkowski's problem 71: one inequality and one equality.
      subroutine SAOi_init (n, ni, ne, x, x_lower, x_upper, ictrl,
     &                      lctrl, rctrl, cctrl, iuser, luser, cuser,
     &                      ruser, nnz, nnzh, eqn, lin, shift)
      implicit none
      include 'ctrl.h'
      integer n, ni, ne, nnz, nnzh
      logical eqn(*), lin(*)
      double precision x(*), x_lower(*), x_upper(*), shift(*)
      include 'ctrl_get.inc'

      cname1 = 'Hock-Schittkowski 71'
      n = 4
      ni = 1
      ne = 1
      eqn(2) = .true.
      x(1:n) = [1, 5, 5, 1]
      x_lower(1:n) = 1
      x_upper(1:n) = 5

      include 'ctrl_set.inc'
      end
