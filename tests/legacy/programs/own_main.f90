! A Fortran main program that hands routines to the library through the interface module.
program own_main
  use, intrinsic :: iso_c_binding
  use saoi_legacy
  implicit none
  procedure(saoi_init_routine) :: SAOi_init
  procedure(saoi_funcs_routine) :: SAOi_funcs
  character(kind=c_char, len=16), target :: option = 'finite_diff=T'//c_null_char
  type(saoi_legacy_program) :: user
  integer(c_int) :: ictrl(50), lctrl(50)
  real(c_double) :: rctrl(50)
  character(kind=c_char, len=24) :: cctrl(50)

  if (saoi_ctrl_defaults(ictrl, lctrl, rctrl, cctrl) /= 0) stop 9
  if (ictrl(SAOI_ICTRL_OUTERMAX) /= 500 .or. cctrl(SAOI_CCTRL_CNAME2) /= repeat('+', 24)) stop 9
  user%init = c_funloc(SAOi_init)
  user%funcs = c_funloc(SAOi_funcs)
  call exit(saoi_legacy_run(user, 1, [c_loc(option)]))
end program
