! The ten-bar truss with stress limits only, by simultaneous analysis and design: no
! system is ever solved. The variables are the ten areas and the eight displacements,
! and equilibrium is eight equalities.
subroutine SAOi_init(n, ni, ne, x, x_lower, x_upper, ictrl, lctrl, rctrl, cctrl, &
                     iuser, luser, cuser, ruser, nnz, nnzh, eqn, lin, shift)
  use truss
  implicit none
  include 'ctrl.h'
  integer :: n, ni, ne, nnz, nnzh
  logical :: eqn(*), lin(*)
  double precision :: x(*), x_lower(*), x_upper(*), shift(*)
  include 'ctrl_get.inc'

  call build_ten_bars()

  cname1 = 'ten-bar truss, SAND'
  n = 18
  ni = 20
  ne = 8
  eqn(21:28) = .true.
  x(1:10) = 10
  x_lower(1:10) = 0.1d0
  x_upper(1:10) = 20
  x(11:18) = 0
  x_lower(11:18) = -10
  x_upper(11:18) = 10

  structure = 3
  nnz = 3*count(abs(direction) > 0) + count(matmul(abs(direction), transpose(abs(direction))) > 0)
  subsolver = 25

  include 'ctrl_set.inc'
end subroutine
