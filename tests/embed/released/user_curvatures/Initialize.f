! Hock and Schittkowski's problem 43. Its functions are separable
! quadratics, so with the exact curvatures of diaHessUser.f each model
! is the function itself.
      subroutine SAOi_init (n, ni, ne, x, x_lower, x_upper, ictrl,
     &                      lctrl, rctrl, cctrl, iuser, luser, cuser,
     &                      ruser, nnz, nnzh, eqn, lin, shift)
      implicit none
      include 'ctrl.h'
      integer n, ni, ne, nnz, nnzh
      logical eqn(*), lin(*)
      double precision x(*), x_lower(*), x_upper(*), shift(*)
      include 'ctrl_get.inc'

      cname1 = 'Hock-Schittkowski 43'
      n = 4
      ni = 3
      x(1:n) = 0
      x_lower(1:n) = -10
      x_upper(1:n) = 10

      approx_f = 100
      approx_c = 100

      include 'ctrl_set.inc'
      end
