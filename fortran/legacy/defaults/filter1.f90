! Sigmund's sensitivity filter on a column-major grid of nely by nelx elements:
!   dc(e) = sum(w x(i) dcold(i)) / (x(e) sum(w)),  w = max(0, rmin - distance(e, i))
subroutine filter1(nelx, nely, rmin, x, dc, dcold, n)
  implicit none
  integer, intent(in) :: nelx, nely, n
  double precision, intent(in) :: rmin, x(n)
  double precision :: dc(n), dcold(n)

  ! Stands in for a density of zero, where the formula has no value.
  double precision, parameter :: void = 1d-3
  double precision, allocatable :: weighted(:, :), w(:, :)
  integer :: reach, row, column, e, top, bottom, left, right

  reach = min(int(rmin), max(nelx, nely))
  allocate (w(-reach:reach, -reach:reach))
  do column = -reach, reach
    do row = -reach, reach
      w(row, column) = max(0d0, rmin - sqrt(dble(row)**2 + dble(column)**2))
    end do
  end do

  ! Formed before dc is written, since some callers pass one array for both.
  allocate (weighted(nely, nelx))
  do column = 1, nelx
    e = (column - 1)*nely
    weighted(:, column) = x(e + 1:e + nely)*dcold(e + 1:e + nely)
  end do

  do column = 1, nelx
    left = max(-reach, 1 - column)
    right = min(reach, nelx - column)
    do row = 1, nely
      top = max(-reach, 1 - row)
      bottom = min(reach, nely - row)
      e = (column - 1)*nely + row
      dc(e) = sum(w(top:bottom, left:right)*weighted(row + top:row + bottom, column + left:column + right)) &
              /(merge(x(e), void, abs(x(e)) > 0)*sum(w(top:bottom, left:right)))
    end do
  end do
end subroutine
