! User routines with the argument order of SAOi 0.9.0, which is the library's own.
subroutine saoi_kit_choose_routines(user)
  use, intrinsic :: iso_c_binding, only: c_funloc
  use saoi_legacy
  implicit none
  type(saoi_legacy_program), intent(inout) :: user
  procedure(saoi_init_routine) :: SAOi_init
  procedure(saoi_funcs_routine) :: SAOi_funcs
  procedure(saoi_grads_routine) :: SAOi_grads

  user%init = c_funloc(SAOi_init)
  user%funcs = c_funloc(SAOi_funcs)
  user%grads = c_funloc(SAOi_grads)
end subroutine
