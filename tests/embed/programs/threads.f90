! Threads that each have an optimizer get their own strings, whose lengths differ.
program threads
  use omp_lib
  use saoi
  implicit none
  integer :: faults

  faults = 0
  !$omp parallel num_threads(4) reduction(+:faults)
  faults = wrong_strings(omp_get_thread_num() + 1)
  !$omp end parallel
  if (faults /= 0) error stop 'strings were mixed up'

contains

  integer function wrong_strings(thread) result(wrong)
    integer, intent(in) :: thread
    type(saoi_optimizer) :: optimizer
    character(:), allocatable :: text
    character(60) :: expected
    integer :: round, stat

    wrong = 0
    call optimizer%create(spread(1d0, 1, 10**thread), m=0)
    call optimizer%set_option('cname1', repeat('n', 5*thread))
    write (expected, '(a, i0, a)') 'multipliers should have 0 entries, not ', 10**thread
    do round = 1, 20000
      call optimizer%set_option('outermax', 10**thread + round)
      text = optimizer%option('cname1')
      if (len(text) /= 5*thread .or. verify(text, 'n') /= 0) wrong = wrong + 1
      call optimizer%set_multipliers(spread(0d0, 1, 10**thread), stat)
      text = saoi_last_error()
      if (stat >= 0 .or. index(text, trim(expected)) /= len(text) - len_trim(expected) + 1) wrong = wrong + 1
      text = optimizer%message()//saoi_outcome_name(SAOI_CONVERGED)
      if (len(text) /= 16 .or. text /= 'runningconverged') wrong = wrong + 1
    end do
    if (len(optimizer%next_warning()) /= 0) wrong = wrong + 1
    if (len(saoi_version()) < 5) wrong = wrong + 1
    call optimizer%destroy()
  end function

end program
