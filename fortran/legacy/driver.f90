! Runs the user routines that are linked in, with the options on the command line.
!
! The library's entry point is an argument, so the kit and the user routines can
! also form a shared object that has no link to the library.
subroutine saoi_kit_drive(run, sizes, status)
  use, intrinsic :: iso_c_binding
  use saoi_legacy
  use saoi_kit_units, only: open_unit, write_line
  implicit none
  procedure(saoi_legacy_run) :: run
  integer, intent(in) :: sizes(6)  ! nmax, mmax, imax, lmax, cmax, rmax
  integer, intent(out) :: status

  interface
    subroutine saoi_kit_forget_defaults(grads, special, curvatures) bind(c)
      import :: c_funptr
      type(c_funptr), intent(inout) :: grads, special, curvatures
    end subroutine
  end interface
  procedure(saoi_special_routine) :: SAOi_special
  procedure(saoi_curvatures_routine) :: diaHessUser

  type :: c_string
    character(kind=c_char, len=:), allocatable :: text
  end type
  type(c_string), allocatable, target :: arguments(:)
  type(c_ptr), allocatable :: argv(:)
  type(saoi_legacy_program) :: user
  integer :: i, length

  call saoi_kit_choose_routines(user)
  user%special = c_funloc(SAOi_special)
  user%curvatures = c_funloc(diaHessUser)
  call saoi_kit_forget_defaults(user%grads, user%special, user%curvatures)
  user%open_unit = c_funloc(open_unit)
  user%write_line = c_funloc(write_line)
  user%nmax = sizes(1)
  user%mmax = sizes(2)
  user%imax = sizes(3)
  user%lmax = sizes(4)
  user%cmax = sizes(5)
  user%rmax = sizes(6)

  allocate (arguments(max(0, command_argument_count())))
  allocate (argv(size(arguments)))
  do i = 1, size(arguments)
    call get_command_argument(i, length=length)
    arguments(i)%text = repeat(c_null_char, length + 1)
    if (length > 0) call get_command_argument(i, arguments(i)%text(:length))
    argv(i) = c_loc(arguments(i)%text)
  end do

  status = run(user, size(argv), argv)
end subroutine
