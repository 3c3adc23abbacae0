subroutine SAOi_funcs(n, m, ni, ne, x, f, c, iuser, luser, cuser, ruser, eqn, lin, &
                      ictrl, lctrl, rctrl, cctrl)
  use truss
  implicit none
  include 'ctrl.h'
  integer :: n, m, ni, ne
  logical :: eqn(*), lin(*)
  double precision :: x(n), f, c(m)

  f = sum(mass_per_area*x)
  c = stresses(load/x(1), load/(x(1) + root2*x(2)))/allowed - 1
end subroutine
