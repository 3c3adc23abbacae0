! The derivatives gf(i) of f and gc(j, i) of c(j) with respect to x(i); both start at zero.
! `saoi run check_grad=true` tests them, and `saoi run finite_diff=true` does without them.
subroutine SAOi_grads(n, m, ni, ne, x, gf, gc, nnz, Acol, Aptr, iuser, luser, cuser, ruser, &
                      eqn, lin, ictrl, lctrl, rctrl, cctrl)
  implicit none
  include 'ctrl.h'
  integer :: n, m, ni, ne, nnz, Acol(*), Aptr(*)
  logical :: eqn(*), lin(*)
  double precision :: x(n), gf(n), gc(m, n)

  gf = 0.0624d0
  gc(1, :) = -3*ruser(1:n)/x**4
end subroutine
