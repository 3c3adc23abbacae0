! Direct sensitivities, from the analysis that SAOi_funcs has just made:
! K du/dx = -(dK/dx) u, where the right side is minus the stresses of the group's bars.
subroutine SAOi_grads(n, m, ni, ne, x, gf, gc, nnz, Acol, Aptr, iuser, luser, cuser, ruser, &
                      eqn, lin, ictrl, lctrl, rctrl, cctrl)
  use truss
  implicit none
  include 'ctrl.h'
  integer :: n, m, ni, ne, nnz, Acol(*), Aptr(*)
  logical :: eqn(*), lin(*)
  double precision :: x(n), gf(n), gc(m, n)
  double precision :: in_group(size(stress, 1), size(stress, 2))
  integer :: i

  do i = 1, n
    gf(i) = density*sum(length, mask=group == i)
    in_group = merge(stress, 0d0, spread(group == i, 2, size(stress, 2)))
    gc(:, i) = utilisation(solved(-matmul(direction, in_group)))
  end do
end subroutine
