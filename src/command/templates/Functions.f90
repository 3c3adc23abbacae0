! The objective f and the m = ni + ne constraints c at x.
subroutine SAOi_funcs(n, m, ni, ne, x, f, c, iuser, luser, cuser, ruser, eqn, lin, &
                      ictrl, lctrl, rctrl, cctrl)
  implicit none
  include 'ctrl.h'
  integer :: n, m, ni, ne
  logical :: eqn(*), lin(*)
  double precision :: x(n), f, c(m)

  f = 0.0624d0*sum(x)
  c(1) = sum(ruser(1:n)/x**3) - 1
end subroutine
