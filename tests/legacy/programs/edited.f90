! The least 1 + (x - ruser(1))**2, in as many problems as PROBLEMS says. The environment stands in for
! edits of SAOi_init. Only the first call sets the target, and a later one's lower bound follows x.
subroutine SAOi_init(n, ni, ne, x, x_lower, x_upper, ictrl, lctrl, rctrl, cctrl, &
                     iuser, luser, cuser, ruser, nnz, nnzh, eqn, lin, shift)
  implicit none
  include 'ctrl.h'
  integer :: n, ni, ne, nnz, nnzh
  logical :: eqn(*), lin(*)
  double precision :: x(*), x_lower(*), x_upper(*), shift(*)
  include 'ctrl_get.inc'

  n = 1
  x_lower(1) = -1
  x_upper(1) = setting('UPPER', 2d0)
  if (current_mode_num == 1) ruser(1) = setting('TARGET', 1d0)
  if (current_mode_num > 1) x_lower(1) = -x(1)
  x(1) = -0.5d0
  outermax = nint(setting('OUTERMAX', 100d0))
  mayReturn = current_mode_num >= setting('PROBLEMS', 1d0)
  write (15, *) 'call', current_mode_num
  include 'ctrl_set.inc'

contains

  double precision function setting(name, usual)
    character(len=*), intent(in) :: name
    double precision, intent(in) :: usual
    character(len=12) :: text
    integer :: status

    call get_environment_variable(name, text)
    read (text, *, iostat=status) setting
    if (status /= 0) setting = usual
  end function

end subroutine

subroutine SAOi_funcs(n, m, ni, ne, x, f, c, iuser, luser, cuser, ruser, eqn, lin, &
                      ictrl, lctrl, rctrl, cctrl)
  implicit none
  include 'ctrl.h'
  integer :: n, m, ni, ne
  logical :: eqn(*), lin(*)
  double precision :: x(n), f, c(*)

  iuser(1) = iuser(1) + 1
  f = 1 + (x(1) - ruser(1))**2
  write (15, *) 'analysis', iuser(1)
end subroutine

subroutine SAOi_grads(n, m, ni, ne, x, gf, gc, nnz, Acol, Aptr, iuser, luser, cuser, ruser, &
                      eqn, lin, ictrl, lctrl, rctrl, cctrl)
  implicit none
  include 'ctrl.h'
  integer :: n, m, ni, ne, nnz, Acol(*), Aptr(*)
  logical :: eqn(*), lin(*)
  double precision :: x(n), gf(n), gc(*)

  gf(1) = 2*(x(1) - ruser(1))
end subroutine
