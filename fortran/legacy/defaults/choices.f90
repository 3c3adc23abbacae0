! SAOi_init calls this to have x(i) end at one of the values; with a count of 0, at a whole number.
subroutine SAOi_choices(i, count, values)
  use, intrinsic :: iso_c_binding, only: c_double, c_int
  implicit none
  integer, intent(in) :: i, count
  double precision, intent(in) :: values(*)
  interface
    subroutine saoi_legacy_set_choices(variable, count, values) bind(c)
      import :: c_double, c_int
      integer(c_int), value :: variable, count
      real(c_double), intent(in) :: values(*)
    end subroutine
  end interface
  call saoi_legacy_set_choices(int(i, c_int), int(count, c_int), values)
end subroutine
