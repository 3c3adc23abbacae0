! The six-hump camelback, solved from random starts until the best
! result is the global one with a probability of 0.99.
      subroutine SAOi_init (n, ni, ne, x, x_lower, x_upper, ictrl,
     &                      lctrl, rctrl, cctrl, iuser, luser, cuser,
     &                      ruser, nnz, nnzh, eqn, lin, shift)
      implicit none
      include 'ctrl.h'
      integer n, ni, ne, nnz, nnzh
      logical eqn(*), lin(*)
      double precision x(*), x_lower(*), x_upper(*), shift(*)
      include 'ctrl_get.inc'

      cname1 = 'six-hump camelback'
      n = 2
      ni = 0
      x(1:2) = -2
      x_lower(1:2) = [-3, -2]
      x_upper(1:2) = [3, 2]

      multimodal = .true.
      force_converge = 1

      include 'ctrl_set.inc'
      end
