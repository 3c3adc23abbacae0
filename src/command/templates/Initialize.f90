! The lightest cantilever of five hollow square segments whose tip deflection is
! within a limit (Svanberg, 1987). x(i) is the side of segment i; the optimum is 1.33996.
!
! `saoi run` solves it, `saoi report` draws the run, and `saoi options` lists the settings.
subroutine SAOi_init(n, ni, ne, x, x_lower, x_upper, ictrl, lctrl, rctrl, cctrl, &
                     iuser, luser, cuser, ruser, nnz, nnzh, eqn, lin, shift)
  implicit none
  include 'ctrl.h'
  include 'saoi_indices.inc'
  integer :: n, ni, ne, nnz, nnzh
  logical :: eqn(*), lin(*)
  double precision :: x(*), x_lower(*), x_upper(*), shift(*)
  include 'ctrl_get.inc'

  n = 5   ! variables
  ni = 1  ! inequalities, c(j) <= 0
  ne = 0  ! equalities, c(j) = 0; set eqn(j) = .true. for each

  x(1:n) = 5
  x_lower(1:n) = 1
  x_upper(1:n) = 10

  ! ruser, iuser, luser and cuser carry your own data to the other routines.
  ruser(1:5) = [61, 37, 19, 7, 1]

  cname1 = 'cantilever'
  cctrl(SAOI_CCTRL_PRESET) = 'auto'  ! the method; `saoi run preset=mma` tries another
  approx_f = 4  ! for preset=legacy: the reciprocal rule, which suits structures
  approx_c = 4
  force_converge = 3

  include 'ctrl_set.inc'
end subroutine
