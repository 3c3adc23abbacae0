! The least weight under 16 dense load cases, built round a known optimum, which it prints.
module load_cases
  implicit none
  double precision, allocatable :: a(:, :), b(:)
end module

subroutine SAOi_init(n, ni, ne, x, x_lower, x_upper, ictrl, lctrl, rctrl, cctrl, &
                     iuser, luser, cuser, ruser, nnz, nnzh, eqn, lin, shift)
  use load_cases
  implicit none
  include 'ctrl.h'
  integer, parameter :: m = 16
  integer :: n, ni, ne, nnz, nnzh, i, j
  logical :: eqn(*), lin(*)
  double precision :: x(*), x_lower(*), x_upper(*), shift(*), y(m), z, best
  integer, parameter :: rows(m) = [(j, j=0, m - 1)]
  include 'ctrl_get.inc'

  n = 1000000
  ni = m
  x(1:n) = 4
  x_lower(1:n) = 0.01d0
  x_upper(1:n) = 10
  approx_f = 4
  approx_c = 4

  allocate (a(m, n), b(m), source=0d0)
  y = merge(0d0, (1d0 + mod(rows, 3))/m, mod(rows, 4) == 3)
  best = 0
  do i = 1, n
    a(:, i) = 0.1d0 + (1 + cos(8*atan(1d0)*(rows + 1)*(i - 0.5d0)/n + rows))**2
    z = sqrt(dot_product(y, a(:, i)))
    b = b + a(:, i)/z
    best = best + z
  end do
  where (mod(rows, 4) == 3) b = 1.2d0*b
  print *, 'best', best
  include 'ctrl_set.inc'
end subroutine

subroutine SAOi_funcs(n, m, ni, ne, x, f, c, iuser, luser, cuser, ruser, eqn, lin, &
                      ictrl, lctrl, rctrl, cctrl)
  use load_cases
  implicit none
  include 'ctrl.h'
  integer :: n, m, ni, ne, i
  logical :: eqn(*), lin(*)
  double precision :: x(n), f, c(m)

  f = sum(x)
  c = -b
  do i = 1, n
    c = c + a(:, i)/x(i)
  end do
end subroutine

subroutine SAOi_grads(n, m, ni, ne, x, gf, gc, nnz, Acol, Aptr, iuser, luser, cuser, ruser, &
                      eqn, lin, ictrl, lctrl, rctrl, cctrl)
  use load_cases
  implicit none
  include 'ctrl.h'
  integer :: n, m, ni, ne, nnz, Acol(*), Aptr(*), i
  logical :: eqn(*), lin(*)
  double precision :: x(n), gf(n), gc(m, n)

  gf = 1
  do i = 1, n
    gc(:, i) = -a(:, i)/x(i)**2
  end do
end subroutine
