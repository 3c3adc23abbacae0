! Satisfies the linker when the user has no SAOi_special. It is never called:
! the marker below tells the driver so (see linked.c).
subroutine SAOi_special()
end subroutine

subroutine saoi_kit_default_special() bind(c)
end subroutine
