! The weight, and each stress and displacement against its limit.
subroutine SAOi_funcs(n, m, ni, ne, x, f, c, iuser, luser, cuser, ruser, eqn, lin, &
                      ictrl, lctrl, rctrl, cctrl)
  use truss
  implicit none
  include 'ctrl.h'
  integer :: n, m, ni, ne
  logical :: eqn(*), lin(*)
  double precision :: x(n), f, c(m)

  call analyse(x)
  f = density*sum(length*x(group))
  c = utilisation(displacement) - 1
end subroutine
