! The least x + y with x y >= 4, times the variable CASE. The program writes its own output, from
! its last analysis. Its two variables stay alike, so the run ends with a probe that parts them.
subroutine SAOi_init(n, ni, ne, x, x_lower, x_upper, ictrl, lctrl, rctrl, cctrl, &
                     iuser, luser, cuser, ruser, nnz, nnzh, eqn, lin, shift)
  implicit none
  include 'ctrl.h'
  integer :: n, ni, ne, nnz, nnzh
  logical :: eqn(*), lin(*)
  double precision :: x(*), x_lower(*), x_upper(*), shift(*)
  character(len=40) :: unit
  include 'ctrl_get.inc'

  call get_environment_variable('CASE', unit)
  read (unit, *) ruser(1)
  n = 2
  ni = 1
  x(1:n) = 3
  x_lower(1:n) = 0.1d0
  x_upper(1:n) = 10
  include 'ctrl_set.inc'
end subroutine

subroutine SAOi_funcs(n, m, ni, ne, x, f, c, iuser, luser, cuser, ruser, eqn, lin, &
                      ictrl, lctrl, rctrl, cctrl)
  implicit none
  include 'ctrl.h'
  integer :: n, m, ni, ne, output
  logical :: eqn(*), lin(*)
  double precision :: x(*), f, c(*)

  f = ruser(1)*(x(1) + x(2))
  c(1) = 1 - x(1)*x(2)/4
  open (newunit=output, file='own.out', status='replace')
  write (output, '(2f20.12)') x(1:n)
  close (output)
end subroutine
