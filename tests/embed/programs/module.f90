! The module saoi, on the least sum(x) with sum(w / x) <= 1 and a slack second row. The optimum is 36.
module sizing
  use, intrinsic :: iso_fortran_env, only: dp => real64
  implicit none
  real(dp), parameter :: w(3) = [1, 4, 9], best(3) = [6, 12, 18]
contains
  subroutine values(x, f, c)
    real(dp), intent(in) :: x(:)
    real(dp), intent(out) :: f, c(:)
    f = sum(x)
    c = [sum(w/x) - 1, x(2) - 90]
  end subroutine

  subroutine gradients(x, gradient, jacobian)
    real(dp), intent(in) :: x(:)
    real(dp), intent(out) :: gradient(:), jacobian(:, :)
    gradient = 1
    if (size(jacobian, 2) == 1) then
      jacobian(:, 1) = [-w/x**2, 1.0_dp]
    else
      jacobian(1, :) = -w/x**2
      jacobian(2, :) = [0, 1, 0]
    end if
  end subroutine
end module

program module_test
  use, intrinsic :: iso_fortran_env, only: int8
  use saoi
  use sizing
  implicit none
  type(saoi_optimizer) :: optimizer
  type(saoi_iteration) :: iteration
  type(saoi_counts) :: counts
  real(dp) :: x(3), strided(6), f, c(2), multipliers(2), gradient(3), jacobian(2, 3)
  integer :: request, stat

  call optimizer%ask(request, x, stat)
  call expect(stat == SAOI_ERROR_INPUT .and. request == SAOI_DONE, 'no run')
  call optimizer%create(best, 2, lower=[1.0_dp], stat=stat)
  call refused(SAOI_ERROR_INPUT, 'should have 3 entries, not 1')
  call optimizer%create(best, 2, lower=w, upper=[9.0_dp, 1.0_dp, 9.0_dp], stat=stat)
  call refused(SAOI_ERROR_INPUT, 'x(2)')

  call local_constraints()
  call choices()
  call begin()
  if (command_argument_count() > 0) call optimizer%set_option('outermx', 5)
  call optimizer%tell_values(1.0_dp, w(:2), stat)
  call refused(SAOI_ERROR_ORDER, 'ask')
  call optimizer%ask(request, c, stat)
  call refused(SAOI_ERROR_INPUT, 'x should have 3')
  call optimizer%set_sparsity([1, 4, 5], [1, 2, 3], stat)
  call refused(SAOI_ERROR_INPUT, 'column should have 4')
  call optimizer%set_sparsity([1, 4, 5], [0, 1, 2, 1], stat)
  call refused(SAOI_ERROR_INPUT, 'column 0')
  call optimizer%set_option('needed_rows', .true.)
  call optimizer%set_option('outermax', 77)
  call optimizer%set_move_limit(0.3_dp)
  call expect(optimizer%option('dml_infinity') == '0.3', 'a real option')
  do
    call optimizer%ask(request, strided(::2))
    x = strided(::2)
    if (request == SAOI_VALUES) then
      call values(x, f, c)
      call optimizer%tell_values(f, c)
    else if (request == SAOI_GRADIENTS) then
      call gradients(x, gradient, jacobian)
      call optimizer%tell_gradients(gradient, transpose(jacobian), stat)
      call refused(SAOI_ERROR_INPUT, ' by 3, not 3 by 2')
      call optimizer%tell_gradients(gradient, jacobian(optimizer%needed_rows(), :))
    else
      exit
    end if
    call optimizer%set_user_data(transfer(f, [0_int8]))
    call optimizer%save('run  ')
    call optimizer%load('run')
  end do
  call expect(abs(transfer(optimizer%user_data(), f) - f) <= 0, 'user data')
  call expect(all(optimizer%needed_rows() == [1]), 'needed rows')
  call optimizer%get_iteration(iteration)
  call optimizer%get_counts(counts)
  call optimizer%get_iterate(f=f)
  call expect(abs(iteration%objective - f) <= 0 .and. counts%values > iteration%number, 'figures')
  call optimizer%get_solution(c=x, stat=stat)
  call refused(SAOI_ERROR_INPUT, 'c should have 2')
  call optimizer%load('absent', stat=stat)
  call refused(SAOI_ERROR_CHECKPOINT, 'absent')
  call expect_optimum('ask and tell')

  call begin()
  call optimizer%solve(values, gradients)
  call expect_optimum('dense')
  call begin()
  call optimizer%set_sparsity([1, 4, 5], [1, 2, 3, 2])
  call optimizer%solve(values, gradients)
  call expect_optimum('sparse')
  call begin()
  call optimizer%solve(values)
  call expect_optimum('differences')
  call begin()
  call optimizer%set_option('preset', 'mixed')
  call optimizer%set_artificial_variables(d=[1.0_dp, -1.0_dp], stat=stat)
  call refused(SAOI_ERROR_INPUT, 'd(2)')
  call optimizer%set_constraint_kinds([SAOI_KIND_RECIPROCAL, SAOI_KIND_LINEAR])
  call optimizer%solve(values, gradients)
  call expect_optimum('kinds')

  call begin()
  call optimizer%set_options('preset=legacy approx_c=100')
  call optimizer%solve(values, gradients, stat)
  call refused(SAOI_ERROR_INPUT, 'ask and tell')
  do while (optimizer%outcome() == SAOI_RUNNING)
    call optimizer%ask(request, x)
    jacobian(1, :) = 2*w/x**3
    jacobian(2, :) = 0
    call optimizer%tell_curvatures(constraints=jacobian)
    call optimizer%solve(values, gradients, stat)
  end do
  call expect_optimum('curvatures')

  call begin()
  call optimizer%set_largest_moves([1.0_dp, 0.0_dp, 1.0_dp], stat)
  call refused(SAOI_ERROR_INPUT, 'x(2)')
  call optimizer%set_largest_moves([2.0_dp, 3.0_dp, 4.0_dp])
  x = 30
  do
    call values(x, f, c)
    call gradients(x, gradient, jacobian)
    call optimizer%update(request, x, f, gradient, c, jacobian)
    if (request == SAOI_DONE) exit
    call optimizer%get_iterate(strided(:3))
    call expect(all(abs(x - strided(:3)) <= [2, 3, 4] + 1e-12_dp), 'largest moves')
  end do
  call expect_optimum('update')

  call begin()
  call optimizer%set_largest_moves()
  call optimizer%update(request, x, f, gradient, c, transpose(jacobian), stat)
  call refused(SAOI_ERROR_INPUT, 'should be 2 by 3')
  strided = 30
  do
    call values(strided(::2), f, c)
    call gradients(strided(::2), gradient, jacobian)
    call optimizer%update(request, strided(::2), gradient=gradient, c=c, jacobian=reshape(jacobian, [6]))
    if (request == SAOI_DONE) exit
  end do
  call expect(optimizer%outcome() == SAOI_SETTLED .and. all(abs(strided(::2)/best - 1) < 1e-2_dp), 'update without f')
  call batches()
  call optimizer%destroy()

contains
  subroutine batches()
    real(dp) :: points(3, 2), objectives(2), rows(2, 2)
    integer :: count, widest, k
    call begin()
    call optimizer%set_option('finite_diff', .true.)
    call optimizer%set_names(constraints=['stress'], stat=stat)
    call refused(SAOI_ERROR_INPUT, 'constraints should have 2')
    call optimizer%set_names([character(8) :: 'root', 'middle', ''], [character(6) :: 'stress', 'width'])
    call optimizer%set_largest_moves([1.0_dp, -1.0_dp, 1.0_dp], stat)
    call refused(SAOI_ERROR_INPUT, 'of middle (x(2)) is')
    call optimizer%ask_batch(request, rows, count, stat)
    call refused(SAOI_ERROR_INPUT, 'points should have 3')
    widest = 0
    do
      call optimizer%ask_batch(request, points, count)
      if (request == SAOI_DONE) exit
      do k = 1, count
        call values(points(:, k), objectives(k), rows(:, k))
      end do
      call optimizer%tell_batch(objectives(:count), rows(:, :count - 1), stat)
      call refused(SAOI_ERROR_INPUT, 'each row of c')
      call optimizer%tell_batch(objectives(:count), rows(:, :count))
      widest = max(widest, count)
    end do
    call expect(widest == 2, 'a full batch')
    call expect_optimum('batches')
  end subroutine

  ! The least sum(x) with each w / x <= 1 is sum(w).
  subroutine local_constraints()
    real(dp) :: weights(3)
    call optimizer%create(spread(30.0_dp, 1, 3), 3, lower=spread(0.5_dp, 1, 3), upper=spread(50.0_dp, 1, 3))
    call optimizer%set_local_constraints([4], stat)
    call refused(SAOI_ERROR_INPUT, 'm = 3')
    call optimizer%set_local_constraints([3])
    do
      call optimizer%ask(request, x)
      if (request == SAOI_DONE) exit
      if (request == SAOI_VALUES) then
        call optimizer%tell_values(sum(x), w/x - 1)
      else
        call optimizer%get_weights(weights(:2), stat)
        call refused(SAOI_ERROR_INPUT, 'weights should have 3')
        call optimizer%get_weights(weights)
        call optimizer%tell_gradients(spread(1.0_dp, 1, 3), reshape(-weights*w/x**2, [1, 3]))
      end if
    end do
    call expect(all(abs(x/w - 1) < 1e-2_dp), 'local constraints')
  end subroutine

  ! With x(2) = 13 and x(3) = 17 the least whole x(1) is 7; no other design weighs less than 37.
  subroutine choices()
    call begin()
    call optimizer%set_choices(0, stat=stat)
    call refused(SAOI_ERROR_INPUT, 'x(0)')
    call optimizer%set_choices(2, w(:0), stat)
    call refused(SAOI_ERROR_INPUT, 'choices of x(2) are empty')
    call optimizer%set_choices(1)
    call optimizer%set_choices(2, [13.0_dp, 9.0_dp, 20.0_dp])
    call optimizer%set_choices(3, [12.0_dp, 17.0_dp, 25.0_dp])
    call optimizer%solve(values, gradients)
    call optimizer%get_solution(x)
    call expect(all(nint(x) == [7, 13, 17]) .and. saoi_outcome_name(optimizer%outcome()) == 'settled', 'choices')
    call optimizer%get_continuous_optimum(f=f)
    call expect(abs(f - 36) < 1e-2_dp, 'the continuous optimum')
  end subroutine

  subroutine begin()
    call optimizer%create(spread(30.0_dp, 1, 3), 2, lower=spread(1.0_dp, 1, 3), upper=spread(50.0_dp, 1, 3))
  end subroutine

  subroutine expect(holds, what)
    logical, intent(in) :: holds
    character(*), intent(in) :: what
    if (.not. holds) error stop what//': '//saoi_last_error()//' '//optimizer%message()
  end subroutine

  subroutine refused(code, words)
    integer, intent(in) :: code
    character(*), intent(in) :: words
    call expect(index(saoi_last_error(), words) > 0, words)
    call expect(stat == code, words)
  end subroutine

  subroutine expect_optimum(what)
    character(*), intent(in) :: what
    call optimizer%get_solution(x, f, c, multipliers)
    call expect(saoi_outcome_name(optimizer%outcome()) == 'converged', what)
    call expect(abs(f - 36) < 1e-3_dp .and. all(abs(x/best - 1) < 1e-2_dp) .and. abs(multipliers(1) - 36) < 0.1_dp, what)
    block
      real(dp) :: of_bounds(size(x))
      of_bounds = 1
      call optimizer%get_bound_multipliers(of_bounds)
      call expect(all(abs(of_bounds) < tiny(f)), what)
      call optimizer%get_bound_multipliers(of_bounds(2:), stat)
      call refused(SAOI_ERROR_INPUT, 'multipliers')
    end block
  end subroutine
end program
