! A run of many iterations whose objective follows a count in the user arrays, as
! a continuation does. With SIGNAL set, analysis number AT sends it to the program.
subroutine SAOi_init(n, ni, ne, x, x_lower, x_upper, ictrl, lctrl, rctrl, cctrl, &
                     iuser, luser, cuser, ruser, nnz, nnzh, eqn, lin, shift)
  implicit none
  include 'ctrl.h'
  integer :: n, ni, ne, nnz, nnzh
  logical :: eqn(*), lin(*)
  double precision :: x(*), x_lower(*), x_upper(*), shift(*)
  include 'ctrl_get.inc'

  n = 6
  ni = 1
  x(1:n) = 0.3d0*current_mode_num
  x_lower(1:n) = -2
  x_upper(1:n) = 2
  force_converge = 3
  mayReturn = current_mode_num == 2
  include 'ctrl_set.inc'
end subroutine

subroutine SAOi_funcs(n, m, ni, ne, x, f, c, iuser, luser, cuser, ruser, eqn, lin, &
                      ictrl, lctrl, rctrl, cctrl)
  implicit none
  include 'ctrl.h'
  integer :: n, m, ni, ne
  logical :: eqn(*), lin(*)
  double precision :: x(n), f, c(m)

  iuser(1) = iuser(1) + 1
  ruser(1) = min(5d0, ruser(1) + 0.5d0)
  f = sum(ruser(1)*(x(2:) - x(:n - 1)**2)**2 + (1 - x(:n - 1))**2)
  c(1) = sum(x**2) - 3
  write (14, '(a, i4)') 'analysis', iuser(1)
  write (15, '(i4, es16.8)') iuser(1), f
  if (iuser(1) == setting('AT')) call kill(getpid(), setting('SIGNAL'))

contains

  integer function setting(name)
    character(len=*), intent(in) :: name
    character(len=12) :: text
    integer :: status

    call get_environment_variable(name, text)
    read (text, *, iostat=status) setting
    if (status /= 0) setting = 0
  end function

end subroutine

subroutine SAOi_grads(n, m, ni, ne, x, gf, gc, nnz, Acol, Aptr, iuser, luser, cuser, ruser, &
                      eqn, lin, ictrl, lctrl, rctrl, cctrl)
  implicit none
  include 'ctrl.h'
  integer :: n, m, ni, ne, nnz, Acol(*), Aptr(*)
  logical :: eqn(*), lin(*)
  double precision :: x(n), gf(n), gc(m, n)

  gf(2:) = 2*ruser(1)*(x(2:) - x(:n - 1)**2)
  gf(:n - 1) = gf(:n - 1) - 2*x(:n - 1)*gf(2:) - 2*(1 - x(:n - 1))
  gc(1, :) = 2*x
end subroutine
