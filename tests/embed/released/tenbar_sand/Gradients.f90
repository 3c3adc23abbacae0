! The Jacobian in compressed rows. A stress depends on the displacements of its bar's ends,
! and a node's equilibrium on the bars that meet there.
subroutine SAOi_grads(n, m, ni, ne, x, gf, gc, nnz, Acol, Aptr, iuser, luser, cuser, ruser, &
                      eqn, lin, ictrl, lctrl, rctrl, cctrl)
  use truss
  implicit none
  include 'ctrl.h'
  integer :: n, m, ni, ne, nnz, Acol(*), Aptr(*)
  logical :: eqn(*), lin(*)
  double precision :: x(n), gf(n), gc(nnz)
  logical, parameter :: no_area(10) = .false.
  logical :: touches(8, 10)
  integer :: row, bar, j

  gf(1:10) = density*length
  touches = abs(direction) > 0
  row = 0
  Aptr(1) = 1
  do bar = 1, 10
    call add_row([0*length, young/length(bar)*direction(:, bar)/most_tension(bar)], [no_area, touches(:, bar)])
  end do
  do bar = 1, 10
    call add_row([0*length, -young/length(bar)*direction(:, bar)/most_compression(bar)], [no_area, touches(:, bar)])
  end do
  do j = 1, 8
    call add_row([direction(j, :)*stress(:, 1), matmul(direction, direction(j, :)*young*x(:10)/length)]/100, &
                 [touches(j, :), matmul(touches, touches(j, :))])
  end do

contains

  subroutine add_row(values, stored)
    double precision, intent(in) :: values(:)
    logical, intent(in) :: stored(:)
    integer :: i

    row = row + 1
    Aptr(row + 1) = Aptr(row) + count(stored)
    gc(Aptr(row):Aptr(row + 1) - 1) = pack(values, stored)
    Acol(Aptr(row):Aptr(row + 1) - 1) = pack([(i, i=1, n)], stored)
  end subroutine

end subroutine
