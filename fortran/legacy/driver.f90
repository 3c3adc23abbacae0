! Runs the user routines that are linked in. Another compiler may have compiled main.f,
! so nothing here uses the Fortran run-time library.
subroutine saoi_kit_solve(sizes, count, options, status)
  use, intrinsic :: iso_c_binding
  use saoi_legacy, only: saoi_legacy_program, saoi_special_routine, saoi_curvatures_routine, saoi_kit_run
  implicit none
  integer, intent(in) :: sizes(6)  ! nmax, mmax, imax, lmax, cmax, rmax
  integer, intent(in) :: count
  type(c_ptr), intent(in) :: options(count)
  integer, intent(out) :: status

  interface
    subroutine saoi_kit_forget_defaults(grads, special, curvatures) bind(c)
      import :: c_funptr
      type(c_funptr), intent(inout) :: grads, special, curvatures
    end subroutine
    integer(c_int) function saoi_kit_open_unit(unit, path, length) bind(c)
      import :: c_char, c_int
      integer(c_int), value :: unit, length
      character(kind=c_char), intent(in) :: path(length)
    end function
    integer(c_int) function saoi_kit_write_line(unit, text, length) bind(c)
      import :: c_char, c_int
      integer(c_int), value :: unit, length
      character(kind=c_char), intent(in) :: text(length)
    end function
    subroutine saoi_kit_flush_unit(unit) bind(c)
      import :: c_int
      integer(c_int), value :: unit
    end subroutine
  end interface
  procedure(saoi_special_routine) :: SAOi_special
  procedure(saoi_curvatures_routine) :: diaHessUser
  type(saoi_legacy_program) :: user
  type(c_funptr) :: flush_routine

  call saoi_kit_choose_routines(user)
  user%special = c_funloc(SAOi_special)
  user%curvatures = c_funloc(diaHessUser)
  call saoi_kit_forget_defaults(user%grads, user%special, user%curvatures)
  user%open_unit = c_funloc(saoi_kit_open_unit)
  user%write_line = c_funloc(saoi_kit_write_line)
  user%nmax = sizes(1)
  user%mmax = sizes(2)
  user%imax = sizes(3)
  user%lmax = sizes(4)
  user%cmax = sizes(5)
  user%rmax = sizes(6)
  flush_routine = c_funloc(saoi_kit_flush_unit)
  status = saoi_kit_run(user, count, options, flush_routine)
end subroutine
