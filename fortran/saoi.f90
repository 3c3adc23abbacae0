! The Fortran interface of saoi. saoi.h documents what each call does; here indices count from 1.
!
! It is one file, so that a code built with another compiler can add it to its own sources.
! A refused call sets the optional `stat` to a negative SAOI_ERROR_..., and without it stops the program.
module saoi
  use, intrinsic :: iso_c_binding
  use, intrinsic :: iso_fortran_env, only: error_unit
  implicit none
  private

  public :: saoi_optimizer, saoi_iteration, saoi_counts, saoi_ranks
  public :: saoi_last_error, saoi_outcome_name, saoi_version
  public :: saoi_values_routine, saoi_gradients_routine, saoi_reduce_routine

  integer, parameter, public :: SAOI_VERSION_MAJOR = 0, SAOI_VERSION_MINOR = 2, SAOI_VERSION_PATCH = 0
  integer, parameter, public :: SAOI_OK = 0, SAOI_ERROR_INPUT = -1, SAOI_ERROR_OPTION = -2, &
    SAOI_ERROR_ORDER = -3, SAOI_ERROR_MEMORY = -4, SAOI_ERROR_CHECKPOINT = -5, &
    SAOI_ERROR_DISTRIBUTED = -6, SAOI_ERROR_INTERNAL = -7
  integer, parameter, public :: SAOI_DONE = 0, SAOI_VALUES = 1, SAOI_GRADIENTS = 2, SAOI_CURVATURES = 3
  integer, parameter, public :: SAOI_RUNNING = 0, SAOI_CONVERGED = 1, SAOI_SETTLED = 2, &
    SAOI_INFEASIBLE = 3, SAOI_UNBOUNDED = 4, SAOI_STALLED = 5, SAOI_LIMIT = 6, SAOI_FAILED = 7, &
    SAOI_INTERRUPTED = 8
  integer, parameter, public :: SAOI_REDUCE_SUM = 0, SAOI_REDUCE_MAX = 1
  integer, parameter, public :: SAOI_KIND_UNKNOWN = 0, SAOI_KIND_LINEAR = 1, SAOI_KIND_RECIPROCAL = 2, &
    SAOI_KIND_MONOTONE = 3, SAOI_KIND_NONMONOTONE = 4

  integer, parameter :: dp = c_double, long = c_int64_t

  type, bind(c) :: saoi_iteration
    integer(long) :: number, rejections, active_lower, active_upper, active_constraints
    real(dp) :: objective, violation, kkt_residual, relative_kkt_residual, step_norm, largest_step
    real(dp) :: move_limit, quality, relative_decrease
    real(dp) :: direction, participation, expectation, model_error
    integer(long) :: reserved(6)
  end type

  type, bind(c) :: saoi_counts
    integer(long) :: values, gradients, failures, passes, reductions, reserved(7)
  end type

  ! Makes a run distributed. The module saoi_mpi makes one from a communicator.
  type :: saoi_ranks
    type(c_funptr) :: reduce = c_null_funptr  ! of a saoi_reduce_routine
    type(c_ptr) :: context = c_null_ptr
    integer(c_int) :: rank = 0  ! from 0, as in MPI
  end type

  ! Strings as C takes them, and where each starts.
  type :: c_strings
    character(kind=c_char), allocatable :: letters(:, :)
    type(c_ptr), allocatable :: starts(:)
  end type

  ! A copy refers to the same run; destroy exactly one of them.
  type :: saoi_optimizer
    type(c_ptr) :: handle = c_null_ptr
  contains
    procedure :: create, load, destroy, save, set_user_data, user_data
    procedure :: set_options, set_move_limit, set_bounds, set_constraint_bounds, set_multipliers, set_report
    procedure :: set_largest_moves, set_constraint_kinds, set_artificial_variables, problem_changed, reanalyse
    procedure :: interrupt, proceed
    procedure :: set_names, ask, ask_batch, batch_size, tell_values, tell_batch, tell_failure, solve
    procedure :: variables, constraints, jacobian_size, needed_rows, option, was_accepted
    procedure :: outcome, message, next_warning, get_solution, get_iterate, get_iteration, get_counts
    procedure :: get_bound_multipliers, get_weights, set_choices, get_continuous_optimum
    procedure, private :: set_short_groups, set_long_groups
    procedure, private :: set_text, set_integer, set_real, set_logical, set_short_pattern, set_long_pattern
    procedure, private :: tell_flat_gradients, tell_dense_gradients, tell_flat_curvatures, tell_dense_curvatures
    procedure, private :: update_flat, update_dense
    generic :: update => update_flat, update_dense
    generic :: set_option => set_text, set_integer, set_real, set_logical
    generic :: set_local_constraints => set_short_groups, set_long_groups
    generic :: set_sparsity => set_short_pattern, set_long_pattern
    generic :: tell_gradients => tell_flat_gradients, tell_dense_gradients
    generic :: tell_curvatures => tell_flat_curvatures, tell_dense_curvatures
  end type

  abstract interface
    ! NaN in any result stands for a failed analysis.
    subroutine saoi_values_routine(x, f, c)
      import
      real(dp), intent(in) :: x(:)
      real(dp), intent(out) :: f, c(:)
    end subroutine

    ! jacobian(j, i) is the derivative of the j-th needed constraint by x(i).
    subroutine saoi_gradients_routine(x, gradient, jacobian)
      import
      real(dp), intent(in) :: x(:)
      real(dp), intent(out) :: gradient(:), jacobian(:, :)
    end subroutine

    integer(c_int) function saoi_reduce_routine(context, values, count, operation) bind(c)
      import
      type(c_ptr), value :: context
      integer(long), value :: count
      real(dp), intent(inout) :: values(count)
      integer(c_int), value :: operation
    end function
  end interface

  ! An absent array is C's NULL. Each function has a body of its own, since gfortran 12 forgets
  ! `value` in one that is declared by procedure(...).
  interface
    integer(c_int) function saoi_problem_changed(s) bind(c)
      import
      type(c_ptr), value :: s
    end function
    integer(c_int) function saoi_reanalyse(s) bind(c)
      import
      type(c_ptr), value :: s
    end function
    integer(c_int) function saoi_interrupt(s) bind(c)
      import
      type(c_ptr), value :: s
    end function
    integer(c_int) function saoi_proceed(s) bind(c)
      import
      type(c_ptr), value :: s
    end function
    integer(c_int) function saoi_tell_failure(s) bind(c)
      import
      type(c_ptr), value :: s
    end function
    integer(c_int) function saoi_get_outcome(s) bind(c)
      import
      type(c_ptr), value :: s
    end function
    integer(c_int) function saoi_was_accepted(s) bind(c)
      import
      type(c_ptr), value :: s
    end function
    integer(c_int) function saoi_is_sparse(s) bind(c)
      import
      type(c_ptr), value :: s
    end function
    pure type(c_ptr) function saoi_get_message(s) bind(c)
      import
      type(c_ptr), value :: s
    end function
    pure integer(c_int) function saoi_next_warning_length(s) bind(c)
      import
      type(c_ptr), value :: s
    end function
    type(c_ptr) function saoi_next_warning(s) bind(c)
      import
      type(c_ptr), value :: s
    end function
    pure type(c_ptr) function c_last_error() bind(c, name='saoi_last_error')
      import
    end function
    pure type(c_ptr) function c_version() bind(c, name='saoi_version')
      import
    end function
    integer(c_int) function saoi_set_options(s, text) bind(c)
      import
      type(c_ptr), value :: s
      character(kind=c_char), intent(in) :: text(*)
    end function
    integer(c_int) function saoi_save(s, text) bind(c)
      import
      type(c_ptr), value :: s
      character(kind=c_char), intent(in) :: text(*)
    end function
    integer(c_int) function saoi_refuse(s, text) bind(c)
      import
      type(c_ptr), value :: s
      character(kind=c_char), intent(in) :: text(*)
    end function
    integer(c_int) function saoi_set_bounds(s, first, second) bind(c)
      import
      type(c_ptr), value :: s
      real(dp), intent(in), optional :: first(*), second(*)
    end function
    integer(c_int) function saoi_set_constraint_bounds(s, first, second) bind(c)
      import
      type(c_ptr), value :: s
      real(dp), intent(in), optional :: first(*), second(*)
    end function
    integer(c_int) function saoi_tell_gradients(s, first, second) bind(c)
      import
      type(c_ptr), value :: s
      real(dp), intent(in), optional :: first(*), second(*)
    end function
    integer(c_int) function saoi_tell_curvatures(s, first, second) bind(c)
      import
      type(c_ptr), value :: s
      real(dp), intent(in), optional :: first(*), second(*)
    end function
    integer(c_int) function saoi_set_largest_moves(s, moves) bind(c)
      import
      type(c_ptr), value :: s
      real(dp), intent(in), optional :: moves(*)
    end function
    integer(c_int) function saoi_update(s, x, f, gradient, c, jacobian) bind(c)
      import
      type(c_ptr), value :: s
      real(dp), intent(inout) :: x(*)
      real(dp), intent(in) :: gradient(*)
      real(dp), intent(in), optional :: f, c(*), jacobian(*)
    end function
    integer(c_int) function saoi_ask(s, place) bind(c)
      import
      type(c_ptr), value :: s, place
    end function
    integer(c_int) function saoi_ask_batch(s, most, count, place) bind(c)
      import
      type(c_ptr), value :: s, place
      integer(long), value :: most
      integer(long), intent(out) :: count
    end function
    integer(c_int) function saoi_tell_batch(s, f, c) bind(c)
      import
      type(c_ptr), value :: s
      real(dp), intent(in) :: f(*)
      real(dp), intent(in), optional :: c(*)
    end function
    integer(c_int) function saoi_get_batch_size(s, place) bind(c)
      import
      type(c_ptr), value :: s, place
    end function
    integer(c_int) function saoi_set_names(s, first, second) bind(c)
      import
      type(c_ptr), value :: s, first, second
    end function
    integer(c_int) function saoi_get_jacobian_size(s, place) bind(c)
      import
      type(c_ptr), value :: s, place
    end function
    integer(c_int) function saoi_get_iteration(s, place) bind(c)
      import
      type(c_ptr), value :: s, place
    end function
    integer(c_int) function saoi_get_counts(s, place) bind(c)
      import
      type(c_ptr), value :: s, place
    end function
    integer(c_int) function saoi_get_sizes(s, first, second) bind(c)
      import
      type(c_ptr), value :: s, first, second
    end function
    integer(c_int) function saoi_get_user_data(s, first, second) bind(c)
      import
      type(c_ptr), value :: s, first, second
    end function
    integer(c_int) function saoi_gradient_buffers(s, first, second) bind(c)
      import
      type(c_ptr), value :: s, first, second
    end function
    integer(c_int) function saoi_get_solution(s, x, f, c, multipliers) bind(c)
      import
      type(c_ptr), value :: s
      real(dp), intent(inout), optional :: x(*), f, c(*), multipliers(*)
    end function
    integer(c_int) function saoi_get_bound_multipliers(s, multipliers) bind(c)
      import
      type(c_ptr), value :: s
      real(dp), intent(inout) :: multipliers(*)
    end function
    integer(c_int) function saoi_set_local_constraints(s, groups, counts) bind(c)
      import
      type(c_ptr), value :: s
      integer(long), value :: groups
      integer(long), intent(in) :: counts(*)
    end function
    integer(c_int) function saoi_set_choices(s, variable, count, values) bind(c)
      import
      type(c_ptr), value :: s
      integer(long), value :: variable, count
      real(dp), intent(in), optional :: values(*)
    end function
    integer(c_int) function saoi_get_continuous_optimum(s, x, f) bind(c)
      import
      type(c_ptr), value :: s
      real(dp), intent(inout), optional :: x(*), f
    end function
    integer(c_int) function saoi_get_weights(s, place) bind(c)
      import
      type(c_ptr), value :: s, place
    end function
    integer(c_int) function saoi_get_local_sizes(s, groups, constraints) bind(c)
      import
      type(c_ptr), value :: s, groups, constraints
    end function
    integer(c_int) function saoi_get_iterate(s, x, f, c, multipliers) bind(c)
      import
      type(c_ptr), value :: s
      real(dp), intent(inout), optional :: x(*), f, c(*), multipliers(*)
    end function
    integer(c_int) function saoi_create_indexed(n, m, x0, lower, upper, base, reduce, context, rank, out) bind(c)
      import
      integer(long), value :: n, m
      real(dp), intent(in) :: x0(*)
      real(dp), intent(in), optional :: lower(*), upper(*)
      integer(c_int), value :: base, rank
      type(c_funptr), value :: reduce
      type(c_ptr), value :: context
      type(c_ptr), intent(out) :: out
    end function
    integer(c_int) function saoi_load(path, out) bind(c)
      import
      character(kind=c_char), intent(in) :: path(*)
      type(c_ptr), intent(out) :: out
    end function
    integer(c_int) function saoi_load_distributed(path, reduce, context, rank, out) bind(c)
      import
      character(kind=c_char), intent(in) :: path(*)
      type(c_funptr), value :: reduce
      type(c_ptr), value :: context
      integer(c_int), value :: rank
      type(c_ptr), intent(out) :: out
    end function
    subroutine saoi_destroy(s) bind(c)
      import
      type(c_ptr), value :: s
    end subroutine
    integer(c_int) function saoi_set_option(s, name, setting) bind(c)
      import
      type(c_ptr), value :: s
      character(kind=c_char), intent(in) :: name(*), setting(*)
    end function
    integer(c_int) function saoi_set_sparsity(s, row_start, column, base) bind(c)
      import
      type(c_ptr), value :: s
      integer(long), intent(in) :: row_start(*), column(*)
      integer(c_int), value :: base
    end function
    integer(c_int) function saoi_set_multipliers(s, multipliers) bind(c)
      import
      type(c_ptr), value :: s
      real(dp), intent(in) :: multipliers(*)
    end function
    integer(c_int) function saoi_set_constraint_kinds(s, kinds) bind(c)
      import
      type(c_ptr), value :: s
      integer(c_int), intent(in) :: kinds(*)
    end function
    integer(c_int) function saoi_set_artificial_variables(s, a, c, d) bind(c)
      import
      type(c_ptr), value :: s
      real(dp), intent(in), optional :: a(*), c(*), d(*)
    end function
    integer(c_int) function saoi_set_report(s, table, folder) bind(c)
      import
      type(c_ptr), value :: s
      integer(c_int), value :: table
      character(kind=c_char), intent(in), optional :: folder(*)
    end function
    integer(c_int) function saoi_set_user_data(s, bytes, count) bind(c)
      import
      type(c_ptr), value :: s
      integer(c_int8_t), intent(in) :: bytes(*)
      integer(long), value :: count
    end function
    integer(c_int) function saoi_tell_values(s, f, c) bind(c)
      import
      type(c_ptr), value :: s
      real(dp), value :: f
      real(dp), intent(in), optional :: c(*)
    end function
    integer(c_int) function saoi_is_waiting_for(s, request) bind(c)
      import
      type(c_ptr), value :: s
      integer(c_int), value :: request
    end function
    integer(c_int) function saoi_get_needed_rows(s, count, rows, base) bind(c)
      import
      type(c_ptr), value :: s
      integer(long), intent(out) :: count
      integer(long), intent(out), optional :: rows(*)
      integer(c_int), value :: base
    end function
    pure type(c_ptr) function c_outcome_name(outcome) bind(c, name='saoi_outcome_name')
      import
      integer(c_int), value :: outcome
    end function
    pure integer(c_size_t) function c_length(text) bind(c, name='strlen')
      import
      type(c_ptr), value :: text
    end function
  end interface

contains

  ! Strings. gfortran keeps the length of a character(:) result in a static variable of the caller,
  ! which threads would share. So a result states its length, by a pure function that stands before it.

  pure function to_c(text)
    character(*), intent(in) :: text
    character(len_trim(text) + 1, c_char) :: to_c
    to_c = trim(text)//c_null_char
  end function

  pure integer function text_length(start)
    type(c_ptr), intent(in) :: start
    text_length = 0
    if (c_associated(start)) text_length = int(c_length(start))
  end function

  function from_c(start) result(text)
    type(c_ptr), intent(in) :: start
    character(text_length(start)) :: text
    character(kind=c_char), pointer :: letters(:)
    if (len(text) == 0) return
    call c_f_pointer(start, letters, [len(text)])
    text = transfer(letters, text)
  end function

  ! Null if there is no such option.
  pure type(c_ptr) function option_text(handle, name) result(text)
    type(c_ptr), intent(in) :: handle
    character(*), intent(in) :: name
    interface
      ! A pure function cannot set an argument, so the C function's status is left aside.
      pure subroutine saoi_get_option(s, name, setting) bind(c)
        import
        type(c_ptr), value :: s
        character(kind=c_char), intent(in) :: name(*)
        type(c_ptr), intent(inout) :: setting
      end subroutine
    end interface
    text = c_null_ptr
    call saoi_get_option(handle, to_c(name), text)
  end function

  function saoi_last_error() result(text)
    character(text_length(c_last_error())) :: text
    text = from_c(c_last_error())
  end function

  function saoi_version() result(text)
    character(text_length(c_version())) :: text
    text = from_c(c_version())
  end function

  function saoi_outcome_name(outcome) result(text)
    integer, intent(in) :: outcome
    character(text_length(c_outcome_name(int(outcome, c_int)))) :: text
    text = from_c(c_outcome_name(int(outcome, c_int)))
  end function

  ! Creation and checkpoints

  ! Absent bounds are no bounds. A run that `self` held before is destroyed.
  subroutine create(self, x0, m, lower, upper, ranks, stat)
    class(saoi_optimizer), intent(inout) :: self
    real(dp), intent(in) :: x0(:)
    integer, intent(in) :: m
    real(dp), intent(in), optional, contiguous :: lower(:), upper(:)
    type(saoi_ranks), intent(in), optional :: ranks
    integer, intent(out), optional :: stat
    type(saoi_ranks) :: place
    integer(long) :: n, sizes(2)
    integer(c_int) :: code
    if (present(ranks)) place = ranks
    n = size(x0, kind=long)
    sizes = [length(lower, n), length(upper, n)]
    call self%destroy()
    ! A negative n has the other ranks refused too.
    code = saoi_create_indexed(merge(n, -1_long, all(sizes == n)), int(m, long), x0, lower, upper, 1_c_int, &
                               place%reduce, place%context, place%rank, self%handle)
    if (any(sizes /= n)) code = refuse_alone(misfit('the bounds', merge(sizes(2), sizes(1), sizes(1) == n), n))
    if (code == SAOI_OK) code = saoi_set_options(self%handle, to_c('jacobian_order=columns'))
    call check(code, stat)
  end subroutine

  ! If it is refused, `self` keeps the run that it held.
  subroutine load(self, path, ranks, stat)
    class(saoi_optimizer), intent(inout) :: self
    character(*), intent(in) :: path
    type(saoi_ranks), intent(in), optional :: ranks
    integer, intent(out), optional :: stat
    type(c_ptr) :: loaded
    if (present(ranks)) then
      call check(saoi_load_distributed(to_c(path), ranks%reduce, ranks%context, ranks%rank, loaded), stat)
    else
      call check(saoi_load(to_c(path), loaded), stat)
    end if
    if (.not. c_associated(loaded)) return
    call self%destroy()
    self%handle = loaded
  end subroutine

  subroutine destroy(self)
    class(saoi_optimizer), intent(inout) :: self
    call saoi_destroy(self%handle)
    self%handle = c_null_ptr
  end subroutine

  subroutine save(self, path, stat)
    class(saoi_optimizer), intent(in) :: self
    character(*), intent(in) :: path
    integer, intent(out), optional :: stat
    call check(saoi_save(self%handle, to_c(path)), stat)
  end subroutine

  ! transfer(anything, [0_int8]) gives such bytes.
  subroutine set_user_data(self, bytes, stat)
    class(saoi_optimizer), intent(in) :: self
    integer(c_int8_t), intent(in) :: bytes(:)
    integer, intent(out), optional :: stat
    call check(saoi_set_user_data(self%handle, bytes, size(bytes, kind=long)), stat)
  end subroutine

  function user_data(self) result(bytes)
    class(saoi_optimizer), intent(in) :: self
    integer(c_int8_t), allocatable :: bytes(:)
    integer(c_int8_t), pointer :: kept(:)
    type(c_ptr), target :: start
    integer(long), target :: count
    call check(saoi_get_user_data(self%handle, c_loc(start), c_loc(count)))
    call c_f_pointer(start, kept, [count])
    bytes = kept
  end function

  ! Options and changes

  subroutine set_options(self, line, stat)
    class(saoi_optimizer), intent(in) :: self
    character(*), intent(in) :: line
    integer, intent(out), optional :: stat
    call check(saoi_set_options(self%handle, to_c(line)), stat)
  end subroutine

  subroutine set_text(self, name, value, stat)
    class(saoi_optimizer), intent(in) :: self
    character(*), intent(in) :: name, value
    integer, intent(out), optional :: stat
    call check(saoi_set_option(self%handle, to_c(name), to_c(value)), stat)
  end subroutine

  subroutine set_integer(self, name, value, stat)
    class(saoi_optimizer), intent(in) :: self
    character(*), intent(in) :: name
    integer, intent(in) :: value
    integer, intent(out), optional :: stat
    call self%set_text(name, decimal(int(value, long)), stat)
  end subroutine

  subroutine set_real(self, name, value, stat)
    class(saoi_optimizer), intent(in) :: self
    character(*), intent(in) :: name
    real(dp), intent(in) :: value
    integer, intent(out), optional :: stat
    character(25) :: text
    write (text, '(es25.16e3)') value
    call self%set_text(name, text, stat)
  end subroutine

  subroutine set_logical(self, name, value, stat)
    class(saoi_optimizer), intent(in) :: self
    character(*), intent(in) :: name
    logical, intent(in) :: value
    integer, intent(out), optional :: stat
    call self%set_text(name, merge('T', 'F', value), stat)
  end subroutine

  subroutine set_move_limit(self, share, stat)
    class(saoi_optimizer), intent(in) :: self
    real(dp), intent(in) :: share
    integer, intent(out), optional :: stat
    call self%set_real('dml_infinity', share, stat)
  end subroutine

  ! Absent moves take the limits away.
  subroutine set_largest_moves(self, moves, stat)
    class(saoi_optimizer), intent(in) :: self
    real(dp), intent(in), optional, contiguous :: moves(:)
    integer, intent(out), optional :: stat
    if (is_refused(self, 'moves', length(moves, extent(self, 1)), extent(self, 1), stat)) return
    call check(saoi_set_largest_moves(self%handle, moves), stat)
  end subroutine

  subroutine set_bounds(self, lower, upper, stat)
    class(saoi_optimizer), intent(in) :: self
    real(dp), intent(in), optional, contiguous :: lower(:), upper(:)
    integer, intent(out), optional :: stat
    call set_limits(self, saoi_set_bounds, extent(self, 1), lower, upper, stat)
  end subroutine

  subroutine set_constraint_bounds(self, lower, upper, stat)
    class(saoi_optimizer), intent(in) :: self
    real(dp), intent(in), optional, contiguous :: lower(:), upper(:)
    integer, intent(out), optional :: stat
    call set_limits(self, saoi_set_constraint_bounds, extent(self, 2), lower, upper, stat)
  end subroutine

  subroutine set_limits(self, set, count, lower, upper, stat)
    class(saoi_optimizer), intent(in) :: self
    procedure(saoi_set_bounds) :: set
    integer(long), intent(in) :: count
    real(dp), intent(in), optional, contiguous :: lower(:), upper(:)
    integer, intent(out), optional :: stat
    if (is_refused(self, 'lower', length(lower, count), count, stat)) return
    if (is_refused(self, 'upper', length(upper, count), count, stat)) return
    call check(set(self%handle, lower, upper), stat)
  end subroutine

  ! Has x(i) end at one of the values; without them, at a whole number.
  subroutine set_choices(self, i, values, stat)
    class(saoi_optimizer), intent(in) :: self
    integer, intent(in) :: i
    real(dp), intent(in), optional :: values(:)
    integer, intent(out), optional :: stat
    real(dp), allocatable :: padded(:)
    if (i < 1) then
      call check(saoi_refuse(self%handle, to_c('choices are given to x('//trim(decimal(int(i, long)))//')')), stat)
    else if (present(values)) then
      ! An empty array may have no address, and would then pass for none.
      allocate (padded(size(values) + 1), source=0.0_dp)
      padded(:size(values)) = values
      call check(saoi_set_choices(self%handle, i - 1_long, size(values, kind=long), padded), stat)
    else
      call check(saoi_set_choices(self%handle, i - 1_long, 0_long), stat)
    end if
  end subroutine

  ! Makes the last constraints local, with counts(k) in group k. Each group has one row of the Jacobian.
  subroutine set_long_groups(self, counts, stat)
    class(saoi_optimizer), intent(in) :: self
    integer(long), intent(in) :: counts(:)
    integer, intent(out), optional :: stat
    call check(saoi_set_local_constraints(self%handle, size(counts, kind=long), counts), stat)
  end subroutine

  subroutine set_short_groups(self, counts, stat)
    class(saoi_optimizer), intent(in) :: self
    integer(c_int), intent(in) :: counts(:)
    integer, intent(out), optional :: stat
    call self%set_long_groups(int(counts, long), stat)
  end subroutine

  subroutine set_long_pattern(self, row_start, column, stat)
    class(saoi_optimizer), intent(in) :: self
    integer(long), intent(in) :: row_start(:), column(:)
    integer, intent(out), optional :: stat
    integer(long) :: rows
    rows = extent(self, 2) - local_extent(self, 2) + local_extent(self, 1)
    if (is_refused(self, 'row_start', size(row_start, kind=long), rows + 1, stat)) return
    if (row_start(1) == 1 .and. row_start(size(row_start)) >= 1) then
      if (is_refused(self, 'column', size(column, kind=long), row_start(size(row_start)) - 1, stat)) return
    end if
    call check(saoi_set_sparsity(self%handle, row_start, column, 1_c_int), stat)
  end subroutine

  subroutine set_short_pattern(self, row_start, column, stat)
    class(saoi_optimizer), intent(in) :: self
    integer(c_int32_t), intent(in) :: row_start(:), column(:)
    integer, intent(out), optional :: stat
    call self%set_long_pattern(int(row_start, long), int(column, long), stat)
  end subroutine

  ! Absent names are taken away, and a blank one leaves its entry without.
  subroutine set_names(self, variables, constraints, stat)
    class(saoi_optimizer), intent(in) :: self
    character(*), intent(in), optional :: variables(:), constraints(:)
    integer, intent(out), optional :: stat
    type(c_strings), target :: lists(2)
    type(c_ptr) :: starts(2)
    starts = c_null_ptr
    if (present(variables)) then
      if (is_refused(self, 'variables', size(variables, kind=long), extent(self, 1), stat)) return
      call to_c_strings(variables, lists(1), starts(1))
    end if
    if (present(constraints)) then
      if (is_refused(self, 'constraints', size(constraints, kind=long), extent(self, 2), stat)) return
      call to_c_strings(constraints, lists(2), starts(2))
    end if
    call check(saoi_set_names(self%handle, starts(1), starts(2)), stat)
  end subroutine

  subroutine set_multipliers(self, multipliers, stat)
    class(saoi_optimizer), intent(in) :: self
    real(dp), intent(in) :: multipliers(:)
    integer, intent(out), optional :: stat
    if (is_refused(self, 'multipliers', size(multipliers, kind=long), extent(self, 2), stat)) return
    call check(saoi_set_multipliers(self%handle, multipliers), stat)
  end subroutine

  subroutine set_constraint_kinds(self, kinds, stat)
    class(saoi_optimizer), intent(in) :: self
    integer, intent(in) :: kinds(:)
    integer, intent(out), optional :: stat
    if (is_refused(self, 'kinds', size(kinds, kind=long), extent(self, 2), stat)) return
    call check(saoi_set_constraint_kinds(self%handle, int(kinds, c_int)), stat)
  end subroutine

  subroutine set_artificial_variables(self, a, c, d, stat)
    class(saoi_optimizer), intent(in) :: self
    real(dp), intent(in), optional, contiguous :: a(:), c(:), d(:)
    integer, intent(out), optional :: stat
    integer(long) :: m
    m = extent(self, 2)
    if (is_refused(self, 'a', length(a, m), m, stat)) return
    if (is_refused(self, 'c', length(c, m), m, stat)) return
    if (is_refused(self, 'd', length(d, m), m, stat)) return
    call check(saoi_set_artificial_variables(self%handle, a, c, d), stat)
  end subroutine

  subroutine set_report(self, table, folder, stat)
    class(saoi_optimizer), intent(in) :: self
    logical, intent(in) :: table
    character(*), intent(in), optional :: folder
    integer, intent(out), optional :: stat
    if (present(folder)) then
      call check(saoi_set_report(self%handle, merge(1_c_int, 0_c_int, table), to_c(folder)), stat)
    else
      call check(saoi_set_report(self%handle, merge(1_c_int, 0_c_int, table)), stat)
    end if
  end subroutine

  subroutine problem_changed(self, stat)
    class(saoi_optimizer), intent(in) :: self
    integer, intent(out), optional :: stat
    call check(saoi_problem_changed(self%handle), stat)
  end subroutine

  subroutine reanalyse(self, stat)
    class(saoi_optimizer), intent(in) :: self
    integer, intent(out), optional :: stat
    call check(saoi_reanalyse(self%handle), stat)
  end subroutine

  subroutine interrupt(self, stat)
    class(saoi_optimizer), intent(in) :: self
    integer, intent(out), optional :: stat
    call check(saoi_interrupt(self%handle), stat)
  end subroutine

  subroutine proceed(self, stat)
    class(saoi_optimizer), intent(in) :: self
    integer, intent(out), optional :: stat
    call check(saoi_proceed(self%handle), stat)
  end subroutine

  ! Ask and tell

  ! Sets the request and its point. A refused call gives SAOI_DONE, which ends the caller's loop.
  subroutine ask(self, request, x, stat)
    class(saoi_optimizer), intent(in) :: self
    integer, intent(out) :: request
    real(dp), intent(inout) :: x(:)
    integer, intent(out), optional :: stat
    real(dp), pointer :: point(:)
    request = SAOI_DONE
    if (is_refused(self, 'x', size(x, kind=long), extent(self, 1), stat)) return
    call ask_in_place(self, request, point, stat)
    if (associated(point)) call copy(point, x)
  end subroutine

  subroutine ask_in_place(self, request, point, stat)
    class(saoi_optimizer), intent(in) :: self
    integer, intent(out) :: request
    real(dp), pointer, intent(out) :: point(:)
    integer, intent(out), optional :: stat
    type(c_ptr), target :: start
    integer(c_int) :: code
    code = saoi_ask(self%handle, c_loc(start))
    call check(code, stat)
    request = max(int(code), SAOI_DONE)
    nullify (point)
    if (code >= 0) call c_f_pointer(start, point, [extent(self, 1)])
  end subroutine

  subroutine tell_values(self, f, c, stat)
    class(saoi_optimizer), intent(in) :: self
    real(dp), intent(in) :: f
    real(dp), intent(in), optional, contiguous :: c(:)
    integer, intent(out), optional :: stat
    if (is_refused(self, 'c', length(c, 0_long), extent(self, 2), stat)) return
    call check(saoi_tell_values(self%handle, f, c), stat)
  end subroutine

  ! As ask, with up to size(points, 2) points of a difference gradient, in points(:, :count).
  subroutine ask_batch(self, request, points, count, stat)
    class(saoi_optimizer), intent(in) :: self
    integer, intent(out) :: request, count
    real(dp), intent(inout) :: points(:, :)
    integer, intent(out), optional :: stat
    real(dp), pointer :: given(:, :)
    type(c_ptr), target :: start
    integer(long) :: found
    integer(c_int) :: code
    integer :: k
    request = SAOI_DONE
    count = 0
    if (is_refused(self, 'each column of points', size(points, 1, long), extent(self, 1), stat)) return
    code = saoi_ask_batch(self%handle, size(points, 2, long), found, c_loc(start))
    call check(code, stat)
    if (code < 0) return
    request = code
    count = int(found)
    call c_f_pointer(start, given, [extent(self, 1), found])
    do k = 1, count
      call copy(given(:, k), points(:, k))
    end do
  end subroutine

  ! The number of points whose values are waited for.
  integer function batch_size(self)
    class(saoi_optimizer), intent(in) :: self
    integer(long), target :: count
    if (saoi_get_batch_size(self%handle, c_loc(count)) /= SAOI_OK) count = 0
    batch_size = int(count)
  end function

  ! f(k) and c(:, k) are the values at points(:, k). NaN marks a failed point.
  subroutine tell_batch(self, f, c, stat)
    class(saoi_optimizer), intent(in) :: self
    real(dp), intent(in) :: f(:)
    real(dp), intent(in), optional, contiguous :: c(:, :)
    integer, intent(out), optional :: stat
    integer(long) :: count, extents(2)
    count = self%batch_size()
    ! ifx would keep an array constructor in static memory here.
    extents(1) = 0
    extents(2) = count
    if (present(c)) extents = shape(c, kind=long)
    ! Out of turn, the library names the fault.
    if (count > 0) then
      if (is_refused(self, 'f', size(f, kind=long), count, stat)) return
      if (is_refused(self, 'each column of c', extents(1), extent(self, 2), stat)) return
      if (is_refused(self, 'each row of c', extents(2), count, stat)) return
    end if
    call check(saoi_tell_batch(self%handle, f, c), stat)
  end subroutine

  ! A sparse Jacobian comes in the order of its pattern.
  subroutine tell_flat_gradients(self, gradient, jacobian, stat)
    class(saoi_optimizer), intent(in) :: self
    real(dp), intent(in) :: gradient(:)
    real(dp), intent(in), optional, contiguous :: jacobian(:)
    integer, intent(out), optional :: stat
    if (is_refused(self, 'gradient', size(gradient, kind=long), extent(self, 1), stat)) return
    if (is_refused(self, 'jacobian', length(jacobian, 0_long), self%jacobian_size(), stat)) return
    call check(saoi_tell_gradients(self%handle, gradient, jacobian), stat)
  end subroutine

  ! jacobian(j, i) is the derivative of the j-th needed constraint by x(i).
  ! With jacobian_order=rows it is the transpose of that.
  subroutine tell_dense_gradients(self, gradient, jacobian, stat)
    class(saoi_optimizer), intent(in) :: self
    real(dp), intent(in) :: gradient(:)
    real(dp), intent(in), contiguous, target :: jacobian(:, :)
    integer, intent(out), optional :: stat
    real(dp), pointer, contiguous :: flat(:)
    if (is_misshapen(self, 'jacobian', jacobian, stat)) return
    flat(1:size(jacobian, kind=long)) => jacobian
    call self%tell_flat_gradients(gradient, flat, stat)
  end subroutine

  subroutine tell_flat_curvatures(self, objective, constraints, stat)
    class(saoi_optimizer), intent(in) :: self
    real(dp), intent(in), optional, contiguous :: objective(:), constraints(:)
    integer, intent(out), optional :: stat
    integer(long) :: n, entries
    n = extent(self, 1)
    entries = self%jacobian_size()
    if (is_refused(self, 'objective', length(objective, n), n, stat)) return
    if (is_refused(self, 'constraints', length(constraints, entries), entries, stat)) return
    call check(saoi_tell_curvatures(self%handle, objective, constraints), stat)
  end subroutine

  subroutine tell_dense_curvatures(self, objective, constraints, stat)
    class(saoi_optimizer), intent(in) :: self
    real(dp), intent(in), optional, contiguous :: objective(:)
    real(dp), intent(in), contiguous, target :: constraints(:, :)
    integer, intent(out), optional :: stat
    real(dp), pointer, contiguous :: flat(:)
    if (is_misshapen(self, 'constraints', constraints, stat)) return
    flat(1:size(constraints, kind=long)) => constraints
    call self%tell_flat_curvatures(objective, flat, stat)
  end subroutine

  subroutine tell_failure(self, stat)
    class(saoi_optimizer), intent(in) :: self
    integer, intent(out), optional :: stat
    call check(saoi_tell_failure(self%handle), stat)
  end subroutine

  ! One call an iteration: takes the analysis at x, and overwrites x with the next point (SAOI_VALUES)
  ! or the result (SAOI_DONE). f may be absent. A refused call gives SAOI_DONE and leaves x alone.
  subroutine update_flat(self, request, x, f, gradient, c, jacobian, stat)
    class(saoi_optimizer), intent(in) :: self
    integer, intent(out) :: request
    real(dp), intent(inout) :: x(:)
    real(dp), intent(in), optional :: f
    real(dp), intent(in) :: gradient(:)
    real(dp), intent(in), optional, contiguous :: c(:), jacobian(:)
    integer, intent(out), optional :: stat
    integer(c_int) :: code
    request = SAOI_DONE
    if (is_refused(self, 'x', size(x, kind=long), extent(self, 1), stat)) return
    if (is_refused(self, 'gradient', size(gradient, kind=long), extent(self, 1), stat)) return
    if (is_refused(self, 'c', length(c, 0_long), extent(self, 2), stat)) return
    if (is_refused(self, 'jacobian', length(jacobian, 0_long), self%jacobian_size(), stat)) return
    code = saoi_update(self%handle, x, f, gradient, c, jacobian)
    call check(code, stat)
    request = max(int(code), SAOI_DONE)
  end subroutine

  subroutine update_dense(self, request, x, f, gradient, c, jacobian, stat)
    class(saoi_optimizer), intent(in) :: self
    integer, intent(out) :: request
    real(dp), intent(inout) :: x(:)
    real(dp), intent(in), optional :: f
    real(dp), intent(in) :: gradient(:), c(:)
    real(dp), intent(in), contiguous, target :: jacobian(:, :)
    integer, intent(out), optional :: stat
    real(dp), pointer, contiguous :: flat(:)
    request = SAOI_DONE
    if (is_misshapen(self, 'jacobian', jacobian, stat)) return
    flat(1:size(jacobian, kind=long)) => jacobian
    call self%update_flat(request, x, f, gradient, c, flat, stat)
  end subroutine

  ! Runs to the end; without `gradients`, by finite differences. A sparse Jacobian is jacobian(:, 1).
  subroutine solve(self, values, gradients, stat)
    class(saoi_optimizer), intent(in) :: self
    procedure(saoi_values_routine) :: values
    procedure(saoi_gradients_routine), optional :: gradients
    integer, intent(out), optional :: stat
    real(dp), pointer :: x(:), gradient(:), jacobian(:, :)
    real(dp), allocatable :: c(:)
    real(dp) :: f
    type(c_ptr), target :: lent(2)
    integer :: request, code
    allocate (c(extent(self, 2)))
    call self%reanalyse(code)
    if (code == SAOI_OK .and. .not. present(gradients)) call self%set_logical('finite_diff', .true., code)
    do while (code == SAOI_OK)
      call ask_in_place(self, request, x, code)
      if (request == SAOI_DONE) exit
      if (request == SAOI_VALUES) then
        call values(x, f, c)
        if (saoi_is_waiting_for(self%handle, int(request, c_int)) == 1) call self%tell_values(f, c, code)
      else if (request == SAOI_GRADIENTS .and. present(gradients)) then
        call check(saoi_gradient_buffers(self%handle, c_loc(lent(1)), c_loc(lent(2))))
        call c_f_pointer(lent(1), gradient, shape(x, kind=long))
        call c_f_pointer(lent(2), jacobian, jacobian_shape(self))
        call gradients(x, gradient, jacobian)
        if (saoi_is_waiting_for(self%handle, int(request, c_int)) == 1) &
          code = saoi_tell_gradients(self%handle, gradient, jacobian)
      else
        code = refuse_alone('the options ask for derivatives that solve has no routine for; use ask and tell')
      end if
    end do
    call check(int(code, c_int), stat)
  end subroutine

  ! Results

  integer function variables(self)
    class(saoi_optimizer), intent(in) :: self
    variables = int(extent(self, 1))
  end function

  integer function constraints(self)
    class(saoi_optimizer), intent(in) :: self
    constraints = int(extent(self, 2))
  end function

  ! Where the continuous solve has ended, once the search of the catalogue has begun.
  subroutine get_continuous_optimum(self, x, f, stat)
    class(saoi_optimizer), intent(in) :: self
    real(dp), intent(inout), optional, contiguous :: x(:)
    real(dp), intent(inout), optional :: f
    integer, intent(out), optional :: stat
    if (length(x, extent(self, 1)) /= extent(self, 1)) then
      call check(refuse_alone(misfit('x', length(x, 0_long), extent(self, 1))), stat)
    else
      call check(saoi_get_continuous_optimum(self%handle, x, f), stat)
    end if
  end subroutine

  ! While gradients are asked for, the weight of each local constraint in its group's row.
  subroutine get_weights(self, weights, stat)
    class(saoi_optimizer), intent(in) :: self
    real(dp), intent(out) :: weights(:)
    integer, intent(out), optional :: stat
    real(dp), pointer :: own(:)
    type(c_ptr), target :: first
    integer(c_int) :: code
    integer(long) :: count
    count = local_extent(self, 2)
    code = saoi_get_weights(self%handle, c_loc(first))
    if (code == SAOI_OK .and. size(weights, kind=long) /= count) &
      code = refuse_alone(misfit('weights', size(weights, kind=long), count))
    if (code == SAOI_OK .and. size(weights, kind=long) > 0) then
      call c_f_pointer(first, own, shape(weights, kind=long))
      weights = own
    end if
    call check(code, stat)
  end subroutine

  function jacobian_size(self) result(entries)
    class(saoi_optimizer), intent(in) :: self
    integer(long), target :: entries
    if (saoi_get_jacobian_size(self%handle, c_loc(entries)) /= SAOI_OK) entries = 0
  end function

  function needed_rows(self) result(rows)
    class(saoi_optimizer), intent(in) :: self
    integer, allocatable :: rows(:)
    integer(long), allocatable :: room(:)
    integer(long) :: count
    allocate (room(extent(self, 2)))
    call check(saoi_get_needed_rows(self%handle, count, room, 1_c_int))
    rows = int(room(:count))
  end function

  function option(self, name) result(value)
    class(saoi_optimizer), intent(in) :: self
    character(*), intent(in) :: name
    character(text_length(option_text(self%handle, name))) :: value
    type(c_ptr) :: text
    text = option_text(self%handle, name)
    if (.not. c_associated(text)) call check(int(SAOI_ERROR_OPTION, c_int))
    value = from_c(text)
  end function

  logical function was_accepted(self)
    class(saoi_optimizer), intent(in) :: self
    was_accepted = saoi_was_accepted(self%handle) == 1
  end function

  integer function outcome(self)
    class(saoi_optimizer), intent(in) :: self
    outcome = saoi_get_outcome(self%handle)
  end function

  function message(self)
    class(saoi_optimizer), intent(in) :: self
    character(text_length(saoi_get_message(self%handle))) :: message
    message = from_c(saoi_get_message(self%handle))
  end function

  ! Empty if there is none.
  function next_warning(self)
    class(saoi_optimizer), intent(in) :: self
    character(saoi_next_warning_length(self%handle)) :: next_warning
    type(c_ptr) :: text
    text = saoi_next_warning(self%handle)
    next_warning = from_c(text)
  end function

  subroutine get_solution(self, x, f, c, multipliers, stat)
    class(saoi_optimizer), intent(in) :: self
    real(dp), intent(inout), optional, contiguous :: x(:), c(:), multipliers(:)
    real(dp), intent(inout), optional :: f
    integer, intent(out), optional :: stat
    call check(get_point(self, saoi_get_solution, x, f, c, multipliers), stat)
  end subroutine

  subroutine get_bound_multipliers(self, multipliers, stat)
    class(saoi_optimizer), intent(in) :: self
    real(dp), intent(inout), contiguous :: multipliers(:)
    integer, intent(out), optional :: stat
    integer(long) :: given, wanted
    given = size(multipliers, kind=long)
    wanted = extent(self, 1)
    if (given /= wanted .and. c_associated(self%handle)) then
      call check(refuse_alone(misfit('multipliers', given, wanted)), stat)
    else
      call check(saoi_get_bound_multipliers(self%handle, multipliers), stat)
    end if
  end subroutine

  subroutine get_iterate(self, x, f, c, multipliers, stat)
    class(saoi_optimizer), intent(in) :: self
    real(dp), intent(inout), optional, contiguous :: x(:), c(:), multipliers(:)
    real(dp), intent(inout), optional :: f
    integer, intent(out), optional :: stat
    call check(get_point(self, saoi_get_iterate, x, f, c, multipliers), stat)
  end subroutine

  integer(c_int) function get_point(self, get, x, f, c, multipliers) result(code)
    class(saoi_optimizer), intent(in) :: self
    procedure(saoi_get_solution) :: get
    real(dp), intent(inout), optional, contiguous :: x(:), c(:), multipliers(:)
    real(dp), intent(inout), optional :: f
    character(*), parameter :: names(3) = [character(11) :: 'x', 'c', 'multipliers']
    integer(long) :: wanted(3), sizes(3)
    integer :: k
    wanted = [extent(self, 1), extent(self, 2), extent(self, 2)]
    sizes = [length(x, wanted(1)), length(c, wanted(2)), length(multipliers, wanted(3))]
    k = findloc(sizes == wanted, .false., 1)
    if (k > 0 .and. c_associated(self%handle)) then
      code = refuse_alone(misfit(trim(names(k)), sizes(k), wanted(k)))
    else
      code = get(self%handle, x, f, c, multipliers)
    end if
  end function

  subroutine get_iteration(self, iteration, stat)
    class(saoi_optimizer), intent(in) :: self
    type(saoi_iteration), intent(out), target :: iteration
    integer, intent(out), optional :: stat
    call check(saoi_get_iteration(self%handle, c_loc(iteration)), stat)
  end subroutine

  subroutine get_counts(self, counts, stat)
    class(saoi_optimizer), intent(in) :: self
    type(saoi_counts), intent(out), target :: counts
    integer, intent(out), optional :: stat
    call check(saoi_get_counts(self%handle, c_loc(counts)), stat)
  end subroutine

  ! Checks and conversions

  subroutine check(code, stat)
    integer(c_int), intent(in) :: code
    integer, intent(out), optional :: stat
    if (present(stat)) then
      stat = min(int(code), SAOI_OK)
    else if (code < 0) then
      write (error_unit, '(2a)') 'saoi: error: ', saoi_last_error()
      error stop 3
    end if
  end subroutine

  ! A wrong size refuses the collective call on the other ranks too.
  logical function is_refused(self, name, given, wanted, stat)
    class(saoi_optimizer), intent(in) :: self
    character(*), intent(in) :: name
    integer(long), intent(in) :: given, wanted
    integer, intent(out), optional :: stat
    is_refused = given /= wanted
    if (is_refused) call check(saoi_refuse(self%handle, to_c(misfit(name, given, wanted))), stat)
  end function

  logical function is_misshapen(self, name, matrix, stat)
    class(saoi_optimizer), intent(in) :: self
    character(*), intent(in) :: name
    real(dp), intent(in) :: matrix(:, :)
    integer, intent(out), optional :: stat
    integer(long) :: wanted(2)
    wanted = jacobian_shape(self)
    is_misshapen = any(shape(matrix, kind=long) /= wanted)
    if (is_misshapen) call check(saoi_refuse(self%handle, to_c(name//' should be '// &
      trim(by(wanted))//', not '//by(shape(matrix, kind=long)))), stat)
  end function

  ! Sets the last error for a call that is not collective.
  integer(c_int) function refuse_alone(reason)
    character(*), intent(in) :: reason
    refuse_alone = saoi_refuse(c_null_ptr, to_c(reason))
  end function

  function misfit(name, given, wanted)
    character(*), intent(in) :: name
    integer(long), intent(in) :: given, wanted
    character(len(name) + 80) :: misfit
    misfit = name//' should have '//trim(decimal(wanted))//' entries, not '//decimal(given)
  end function

  ! The number of variables (1) or of constraints (2); 0 without a run.
  integer(long) function extent(self, which)
    class(saoi_optimizer), intent(in) :: self
    integer, intent(in) :: which
    integer(long), target :: sizes(2)
    if (saoi_get_sizes(self%handle, c_loc(sizes(1)), c_loc(sizes(2))) /= SAOI_OK) sizes = 0
    extent = sizes(which)
  end function

  ! The number of local groups (1) or of local constraints (2).
  integer(long) function local_extent(self, which)
    class(saoi_optimizer), intent(in) :: self
    integer, intent(in) :: which
    integer(long), target :: sizes(2)
    if (saoi_get_local_sizes(self%handle, c_loc(sizes(1)), c_loc(sizes(2))) /= SAOI_OK) sizes = 0
    local_extent = sizes(which)
  end function

  function jacobian_shape(self) result(extents)
    class(saoi_optimizer), intent(in) :: self
    integer(long) :: extents(2), count
    ! ifx would keep an array constructor in static memory here.
    extents(1) = self%jacobian_size()
    extents(2) = 1
    if (saoi_is_sparse(self%handle) /= 0) return
    call check(saoi_get_needed_rows(self%handle, count, base=1_c_int))
    extents = [count, extent(self, 1)]
    if (self%option('jacobian_order') == 'rows') extents = extents([2, 1])
  end function

  integer(long) function length(array, if_absent)
    real(dp), intent(in), optional :: array(:)
    integer(long), intent(in) :: if_absent
    length = if_absent
    if (present(array)) length = size(array, kind=long)
  end function

  ! As dummy arguments the two cannot overlap, which spares a temporary array.
  subroutine copy(from, to)
    real(dp), intent(in) :: from(:)
    real(dp), intent(out) :: to(:)
    to = from
  end subroutine

  character(20) function decimal(number)
    integer(long), intent(in) :: number
    write (decimal, '(i0)') number
  end function

  character(44) function by(extents)
    integer(long), intent(in) :: extents(2)
    by = trim(decimal(extents(1)))//' by '//decimal(extents(2))
  end function

  subroutine to_c_strings(texts, list, start)
    character(*), intent(in) :: texts(:)
    type(c_strings), intent(inout), target :: list
    type(c_ptr), intent(out) :: start
    integer(long) :: k
    allocate (list%letters(len(texts) + 1, size(texts, kind=long)), list%starts(size(texts, kind=long)))
    do k = 1, size(texts, kind=long)
      list%letters(:, k) = transfer(texts(k)//c_null_char, c_null_char, len(texts) + 1)
      list%starts(k) = c_loc(list%letters(1, k))
    end do
    start = c_null_ptr
    if (size(texts, kind=long) > 0) start = c_loc(list%starts(1))
  end subroutine
end module
