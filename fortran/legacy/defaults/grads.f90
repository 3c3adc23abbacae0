! Satisfies the linker when the user has no SAOi_grads. It is never called:
! the marker below tells the driver so (see linked.c).
subroutine SAOi_grads()
end subroutine

subroutine saoi_kit_default_grads() bind(c)
end subroutine
