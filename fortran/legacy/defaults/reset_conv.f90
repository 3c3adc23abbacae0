! Users call this, with eight arguments or none, after changing force_converge.
! The library reads the control blocks after every routine, so nothing is left to do.
subroutine reset_conv()
end subroutine
