! The weight, the stresses against their limits, and the unbalanced forces in units of the load.
subroutine SAOi_funcs(n, m, ni, ne, x, f, c, iuser, luser, cuser, ruser, eqn, lin, &
                      ictrl, lctrl, rctrl, cctrl)
  use truss
  implicit none
  include 'ctrl.h'
  integer :: n, m, ni, ne
  logical :: eqn(*), lin(*)
  double precision :: x(n), f, c(m)

  stress = stress_from(reshape(x(11:), [8, 1]))
  f = density*sum(length*x(:10))
  c(1:10) = stress(:, 1)/most_tension - 1
  c(11:20) = -stress(:, 1)/most_compression - 1
  c(21:28) = (matmul(direction, x(:10)*stress(:, 1)) - load(:, 1))/100
end subroutine
