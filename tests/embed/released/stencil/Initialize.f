! A stencil: copy this folder and fill in the three routines. From the
! checkout, "make DIR=path" then solves it. As it stands, it minimises
! (x - 1)**2.
      subroutine SAOi_init (n, ni, ne, x, x_lower, x_upper, ictrl,
     &                      lctrl, rctrl, cctrl, iuser, luser, cuser,
     &                      ruser, nnz, nnzh, eqn, lin, shift)
      implicit none
      include 'ctrl.h'
      integer n, ni, ne, nnz, nnzh
      logical eqn(*), lin(*)
      double precision x(*), x_lower(*), x_upper(*), shift(*)
      include 'ctrl_get.inc'

      cname1 = 'my problem'

! The numbers of variables, inequalities and equalities. For each
! equality j, also set eqn(j) = .true.
      n = 1
      ni = 0
      ne = 0

! The start and the bounds.
      x(1:n) = 0
      x_lower(1:n) = -10
      x_upper(1:n) = 10

! Settings go here, for instance:
!     finite_diff = .true.    no Gradients.f is needed
!     check_grad = .true.     compare Gradients.f with differences
!     force_converge = 3      reject steps that make no progress

      include 'ctrl_set.inc'
      end
