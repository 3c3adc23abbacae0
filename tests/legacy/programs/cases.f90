! The nearest point to (1, 2, ..., n) on the side sum(x) <= n of a plane, where
! f = n ((n - 1) / 2)**2. The variable CASE makes it misbehave in one way.
module chosen
  implicit none
  character(len=40) :: case
  double precision, allocatable :: analysed(:)
  double precision :: zero = 0
end module

subroutine SAOi_init(n, ni, ne, x, x_lower, x_upper, ictrl, lctrl, rctrl, cctrl, &
                     iuser, luser, cuser, ruser, nnz, nnzh, eqn, lin, shift)
  use, intrinsic :: ieee_arithmetic
  use chosen
  implicit none
  include 'ctrl.h'
  integer :: n, ni, ne, nnz, nnzh, i
  logical :: eqn(*), lin(*)
  double precision :: x(*), x_lower(*), x_upper(*), shift(*)
  include 'ctrl_get.inc'

  call get_environment_variable('CASE', case)
  if (current_mode_num == 1) then
    if (nnz /= -1 .or. nnzh /= -1 .or. eqn(mmax) .or. lin(mmax) .or. abs(shift(nmax)) > 0) stop 9
    x(1:9) = 0
  end if
  n = 3
  ni = 2
  x_lower(1:9) = -10
  x_upper(1:9) = 10
  if (case(1:6) == 'sparse') then
    structure = 3
    nnz = 4
  end if

  select case (case)
  case ('no variables'); n = 0
  case ('one too many'); n = nmax + 1
  case ('far too many')
    n = nmax + 1000000
    do i = 1, n
      x(i) = 1
    end do
  case ('negative ni'); ni = -1
  case ('too many rows'); ni = mmax + 1
  case ('huge dense')
    n = 2000000
    ni = 2000000
  case ('crossed bounds'); x_lower(2) = 11
  case ('nan start'); x(3) = ieee_value(zero, ieee_quiet_nan)
  case ('nan bound'); x_upper(2) = ieee_value(zero, ieee_quiet_nan)
  case ('unknown approx'); approx_c = 17
  case ('unknown subsolver'); subsolver = 13
  case ('no curvatures'); approx_f = 100
  case ('library curvatures'); approx_f = 101
  case ('odd settings')
    iaggressive = 3
    n_lbfgs = 5000
    tlimit = 0
    pen1 = -1
  case ('outside'); x(1) = 25
  case ('equality'); eqn(1) = .true.
  case ('infeasible'); x_lower(1:n) = 2
  case ('few iterations'); outermax = 1
  case ('sparse unset'); nnz = -1
  case ('sequence')
    print '(a, i2, 2f8.4, f12.9)', 'problem', current_mode_num, x(1), x(2), drand0
    n = 1 + current_mode_num
    mayReturn = current_mode_num == 3
  end select
  include 'ctrl_set.inc'
end subroutine

subroutine SAOi_funcs(n, m, ni, ne, x, f, c, iuser, luser, cuser, ruser, eqn, lin, &
                      ictrl, lctrl, rctrl, cctrl)
  use, intrinsic :: ieee_arithmetic
  use chosen
  implicit none
  include 'ctrl.h'
  integer :: n, m, ni, ne, i
  logical :: eqn(*), lin(*)
  double precision :: x(n), f, c(m)
  include 'ctrl_get.inc'

  iuser(1) = iuser(1) + 1
  analysed = x
  f = sum((x - [(i, i=1, n)])**2)
  c = [sum(x) - n, x(1) - 20]

  select case (case)
  case ('talkative', 'stop')
    print '(a, i3)', 'analysis', iuser(1)
    write (14, '(a, i3)') 'analysis', iuser(1)
    if (case == 'stop' .and. iuser(1) == 3) stop 7
  case ('sparse untidy'); c(2) = -20
  case ('nan at the start'); c(2) = ieee_value(zero, ieee_quiet_nan)
  case ('nan later'); if (iuser(1) == 2) f = ieee_value(zero, ieee_quiet_nan)
  case ('division'); if (iuser(1) == 2) f = 1/zero
  case ('new limit')
    if (iuser(1) == 2) dml_infinity = 0.01d0
    call reset_conv(ictrl, lctrl, rctrl, cctrl, iuser, luser, cuser, ruser)
  case ('bad change'); if (iuser(1) == 2) approx_f = 17
  case ('draws'); print '(a, f12.9)', 'draw', drand0
  end select
  include 'ctrl_set.inc'
end subroutine

subroutine SAOi_grads(n, m, ni, ne, x, gf, gc, nnz, Acol, Aptr, iuser, luser, cuser, ruser, &
                      eqn, lin, ictrl, lctrl, rctrl, cctrl)
  use chosen
  implicit none
  include 'ctrl.h'
  integer :: n, m, ni, ne, nnz, Acol(*), Aptr(*), i
  logical :: eqn(*), lin(*)
  double precision :: x(n), gf(n), gc(*)

  if (any(abs(x - analysed) > 0) .or. any(abs(gf) > 0) .or. any(abs(gc(1:nnz)) > 0)) stop 9
  gf = 2*(x - [(i, i=1, n)])
  if (case == 'wrong gradient') gf(2) = 1.5d0*gf(2)
  if (case(1:6) /= 'sparse') then
    gc(1:m*n:m) = 1
    gc(2) = 1
    return
  end if

  ! The pattern is set once, and kept between calls.
  gc(1:4) = 1
  if (case == 'sparse untidy') gc(1:4) = [0.25d0, 1d0, 1d0, 0.75d0]
  if (Aptr(1) == 1) return
  Acol(1:4) = [1, 2, 3, 1]
  Aptr(1:3) = [1, 4, 5]
  select case (case)
  case ('sparse decreasing'); Aptr(1:3) = [1, 0, 5]
  case ('sparse short'); Aptr(3) = 4
  case ('sparse column'); Acol(4) = 7
  case ('sparse grown'); nnz = 9
  case ('sparse untidy')
    ! Unsorted, with a repeated entry and an empty row.
    Acol(1:4) = [3, 1, 2, 3]
    Aptr(1:3) = [1, 5, 5]
  end select
end subroutine
