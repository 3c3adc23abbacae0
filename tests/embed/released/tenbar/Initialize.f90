! The classic ten-bar truss: the least weight with stresses within 25 ksi and
! displacements within 2 in. With approx 4 it ends in a second local minimum, of 5076.67 lb.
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
  most_displacement = 2

  cname1 = 'ten-bar truss'
  n = 10
  ni = size(utilisation(load))
  x(1:n) = 10
  x_lower(1:n) = 0.1d0
  x_upper(1:n) = 40

  include 'ctrl_set.inc'
end subroutine
