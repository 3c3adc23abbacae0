! Satisfies the linker when the user has no diaHessUser. It is never called:
! the marker below tells the driver so (see linked.c).
subroutine diaHessUser()
end subroutine

block data saoi_kit_mark_curvatures
  use, intrinsic :: iso_c_binding, only: c_int
  integer(c_int) :: is_linked
  common /saoi_kit_default_curvatures/ is_linked
  bind(c) :: /saoi_kit_default_curvatures/
  data is_linked /1/
end block data
