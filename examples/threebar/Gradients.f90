subroutine SAOi_grads(n, m, ni, ne, x, gf, gc, nnz, Acol, Aptr, iuser, luser, cuser, ruser, &
                      eqn, lin, ictrl, lctrl, rctrl, cctrl)
  use truss
  implicit none
  include 'ctrl.h'
  integer :: n, m, ni, ne, nnz, Acol(*), Aptr(*)
  logical :: eqn(*), lin(*)
  double precision :: x(n), gf(n), gc(m, n)
  double precision :: sway_slope, sag_slope

  sway_slope = -load/x(1)**2
  sag_slope = -load/(x(1) + root2*x(2))**2
  gf = mass_per_area
  gc(:, 1) = stresses(sway_slope, sag_slope)/allowed
  gc(:, 2) = stresses(0d0, root2*sag_slope)/allowed
end subroutine
