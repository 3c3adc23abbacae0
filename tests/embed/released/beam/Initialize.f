! Svanberg's cantilever in 100000 segments. With the weights w of
! Functions.f, the optimum is sum(w**(1/4))**(4/3).
      subroutine SAOi_init (n, ni, ne, x, x_lower, x_upper, ictrl,
     &                      lctrl, rctrl, cctrl, iuser, luser, cuser,
     &                      ruser, nnz, nnzh, eqn, lin, shift)
      implicit none
      include 'ctrl.h'
      integer n, ni, ne, nnz, nnzh
      logical eqn(*), lin(*)
      double precision x(*), x_lower(*), x_upper(*), shift(*)
      include 'ctrl_get.inc'

      cname1 = 'cantilever'
      n = 100000
      ni = 1
      x(1:n) = 5
      x_lower(1:n) = 1d-3
      x_upper(1:n) = 10

      approx_f = 4
      approx_c = 4
      iprint = 2

      include 'ctrl_set.inc'
      end
