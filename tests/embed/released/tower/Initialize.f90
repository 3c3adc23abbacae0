! The 25-bar transmission tower of Schmit and Miura: eight groups of bars and two load
! cases, with limits on tension, buckling and displacement. The analysis is ../tenbar's.
subroutine SAOi_init(n, ni, ne, x, x_lower, x_upper, ictrl, lctrl, rctrl, cctrl, &
                     iuser, luser, cuser, ruser, nnz, nnzh, eqn, lin, shift)
  use truss
  implicit none
  include 'ctrl.h'
  integer :: n, ni, ne, nnz, nnzh
  logical :: eqn(*), lin(*)
  double precision :: x(*), x_lower(*), x_upper(*), shift(*)
  include 'ctrl_get.inc'

  call connect(reshape([-37.5d0, 0d0, 200d0, 37.5d0, 0d0, 200d0, &
                        -37.5d0, 37.5d0, 100d0, 37.5d0, 37.5d0, 100d0, &
                        37.5d0, -37.5d0, 100d0, -37.5d0, -37.5d0, 100d0, &
                        -100d0, 100d0, 0d0, 100d0, 100d0, 0d0, &
                        100d0, -100d0, 0d0, -100d0, -100d0, 0d0], [3, 10]), &
               reshape([1, 2, 1, 4, 2, 3, 1, 5, 2, 6, 2, 5, 2, 4, 1, 3, 1, 6, &
                        3, 6, 4, 5, 3, 4, 5, 6, 3, 10, 6, 7, 4, 9, 5, 8, &
                        3, 8, 4, 7, 6, 9, 5, 10, 3, 7, 4, 8, 5, 9, 6, 10], [2, 25]), 6)
  group = [1, 2, 2, 2, 2, 3, 3, 3, 3, 4, 4, 5, 5, 6, 6, 6, 6, 7, 7, 7, 7, 8, 8, 8, 8]
  allocate (load(18, 2), source=0d0)
  load(1:6, 1) = [0, 20, -5, 0, -20, -5]
  load(1:6, 2) = [1, 10, -5, 0, 10, -5]
  load([7, 16], 2) = 0.5d0
  most_tension = spread(40, 1, 8)
  most_compression = [35.092d0, 11.590d0, 17.305d0, 35.092d0, 35.092d0, 6.759d0, 6.959d0, 11.082d0]
  most_displacement = 0.35d0

  cname1 = '25-bar tower'
  n = 8
  ni = size(utilisation(load))
  x(1:n) = 2
  x_lower(1:n) = 0.01d0
  x_upper(1:n) = 5

  approx_f = 4
  approx_c = 4
  subsolver = 25

  include 'ctrl_set.inc'
end subroutine
