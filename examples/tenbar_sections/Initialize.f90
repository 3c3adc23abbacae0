! The ten-bar truss in stock sections: each area must end at one of 42 values, in square inches.
! Variables.out has the continuous optimum beside the result. The best known design weighs 5490.74 lb.
subroutine SAOi_init(n, ni, ne, x, x_lower, x_upper, ictrl, lctrl, rctrl, cctrl, &
                     iuser, luser, cuser, ruser, nnz, nnzh, eqn, lin, shift)
  use truss
  implicit none
  include 'ctrl.h'
  include 'saoi_indices.inc'
  integer :: n, ni, ne, nnz, nnzh, i
  logical :: eqn(*), lin(*)
  double precision :: x(*), x_lower(*), x_upper(*), shift(*)
  double precision, parameter :: sections(42) = [ &
    162, 180, 199, 213, 238, 262, 263, 288, 293, 309, 313, 338, 347, 355, &
    363, 384, 387, 388, 418, 422, 449, 459, 480, 497, 512, 574, 722, 797, &
    1150, 1350, 1390, 1420, 1550, 1600, 1690, 1880, 1990, 2200, 2290, 2650, 3000, 3350]/100d0
  include 'ctrl_get.inc'

  call build_ten_bars()
  most_displacement = 2

  cname1 = 'ten bars in sections'
  cctrl(SAOI_CCTRL_PRESET) = 'auto'
  n = 10
  ni = size(utilisation(load))
  x(1:n) = 10
  x_lower(1:n) = 0.1d0
  x_upper(1:n) = 40
  do i = 1, n
    call SAOi_choices(i, size(sections), sections)
  end do

  include 'ctrl_set.inc'
end subroutine
