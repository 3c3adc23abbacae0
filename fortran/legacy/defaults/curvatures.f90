! Satisfies the linker when the user has no diaHessUser. It is never called:
! the marker below tells the driver so (see linked.c).
subroutine diaHessUser()
end subroutine

subroutine saoi_kit_default_curvatures() bind(c)
end subroutine
