! Satisfies the linker when the user has no SAOi_special. It is never called:
! the marker below tells the driver so (see linked.c).
subroutine SAOi_special()
end subroutine

block data saoi_kit_mark_special
  use, intrinsic :: iso_c_binding, only: c_int
  integer(c_int) :: is_linked
  common /saoi_kit_default_special/ is_linked
  bind(c) :: /saoi_kit_default_special/
  data is_linked /1/
end block data
