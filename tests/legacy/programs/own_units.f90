! A main program with its own routines for the units, which says when one is opened.
module own_units
  use, intrinsic :: iso_c_binding
  implicit none
contains
  integer(c_int) function open_unit(unit, path, length) bind(c)
    integer(c_int), value :: unit, length
    character(kind=c_char), intent(in) :: path(length)
    character(length) :: name
    name = transfer(path, name)
    write (0, '(a, i3, 1x, a)') 'open', unit, name
    open (unit, file=name, position='append', iostat=open_unit)
  end function

  integer(c_int) function write_line(unit, text, length) bind(c)
    integer(c_int), value :: unit, length
    character(kind=c_char), intent(in) :: text(length)
    write (unit, '(*(a))', iostat=write_line) text
    flush (unit)
  end function
end module

program main
  use own_units
  use saoi_legacy
  implicit none
  procedure(saoi_init_routine) :: SAOi_init
  procedure(saoi_funcs_routine) :: SAOi_funcs
  procedure(saoi_grads_routine) :: SAOi_grads
  character(kind=c_char, len=20), target :: option = 'checkpoint=saved'//c_null_char
  type(saoi_legacy_program) :: user

  user%init = c_funloc(SAOi_init)
  user%funcs = c_funloc(SAOi_funcs)
  user%grads = c_funloc(SAOi_grads)
  user%open_unit = c_funloc(open_unit)
  user%write_line = c_funloc(write_line)
  call exit(saoi_legacy_run(user, 1, [c_loc(option)]))
end program
