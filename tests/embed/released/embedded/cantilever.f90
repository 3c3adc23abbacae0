! Svanberg's cantilever of five segments, by ask and tell: the least weight under a limit on deflection.
!
!   gfortran cantilever.f90 $(pkg-config --cflags --libs saoi)
program cantilever
  use, intrinsic :: iso_fortran_env, only: dp => real64
  use saoi
  implicit none
  real(dp), parameter :: flexibility(5) = [61, 37, 19, 7, 1]
  type(saoi_optimizer) :: optimizer
  real(dp) :: x(5), f, jacobian(1, 5)
  integer :: request

  x = 5
  call optimizer%create(x, m=1, lower=spread(1.0_dp, 1, 5), upper=spread(10.0_dp, 1, 5))
  call optimizer%set_constraint_bounds(upper=[1.0_dp])
  do
    call optimizer%ask(request, x)
    select case (request)
    case (SAOI_VALUES)
      call optimizer%tell_values(0.0624_dp*sum(x), [sum(flexibility/x**3)])
    case (SAOI_GRADIENTS)
      jacobian(1, :) = -3*flexibility/x**4
      call optimizer%tell_gradients(spread(0.0624_dp, 1, 5), jacobian)
    case default
      exit
    end select
  end do

  call optimizer%get_solution(x, f)
  print '(a / "x =", 5f8.4 / "objective ", f9.7)', optimizer%message(), x, f
  if (optimizer%outcome() /= SAOI_CONVERGED) error stop 1
  call optimizer%destroy()
end program
