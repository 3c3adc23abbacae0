! The lightest three-bar truss, with a limit on the stress in each bar. The tutorial explains it.
subroutine SAOi_init(n, ni, ne, x, x_lower, x_upper, ictrl, lctrl, rctrl, cctrl, &
                     iuser, luser, cuser, ruser, nnz, nnzh, eqn, lin, shift)
  implicit none
  include 'ctrl.h'
  include 'saoi_indices.inc'
  integer :: n, ni, ne, nnz, nnzh
  logical :: eqn(*), lin(*)
  double precision :: x(*), x_lower(*), x_upper(*), shift(*)
  include 'ctrl_get.inc'

  n = 2   ! the area of the outer bars, and that of the middle one
  ni = 3  ! a stress limit for each bar
  ne = 0  ! no equalities
  x(1:n) = 1500
  x_lower(1:n) = 10
  x_upper(1:n) = 5000
  cname1 = 'three-bar truss'
  cctrl(SAOI_CCTRL_PRESET) = 'auto'

  include 'ctrl_set.inc'
end subroutine
