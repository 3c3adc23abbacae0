! The least sum(x) with sum(1 / x) <= 1 on MPI ranks, of which the first is empty. Each x is n.
program ranks
  use, intrinsic :: iso_fortran_env, only: dp => real64
  use mpi
  use saoi
  use saoi_mpi
  implicit none
  type(saoi_optimizer) :: optimizer
  real(dp), allocatable :: x(:), lower(:)
  real(dp) :: sums(2)
  integer :: rank, request, stat, error

  call mpi_init(error)
  call mpi_comm_rank(MPI_COMM_WORLD, rank, error)
  x = spread(9.0_dp + rank, 1, 2*rank)
  lower = x/10
  call optimizer%create(x, 1, lower(:min(size(x), 3)), ranks=saoi_mpi_ranks(MPI_COMM_WORLD), stat=stat)
  if (stat /= merge(SAOI_ERROR_INPUT, SAOI_ERROR_DISTRIBUTED, rank == 2)) error stop 'wrong size on one rank'

  call optimizer%create(x, 1, lower, ranks=saoi_mpi_ranks(MPI_COMM_WORLD))
  do
    call optimizer%ask(request, x)
    if (request == SAOI_DONE) exit
    if (request == SAOI_VALUES) then
      call mpi_allreduce([sum(x), sum(1/x)], sums, 2, MPI_DOUBLE_PRECISION, MPI_SUM, MPI_COMM_WORLD, error)
      call optimizer%tell_values(sums(1), sums(min(rank + 1, 2):), stat)
      if (stat == SAOI_OK) error stop 'wrong size on one rank'
      call optimizer%tell_values(sums(1), [sums(2) - 1])
    else
      call optimizer%tell_gradients(spread(1.0_dp, 1, size(x)), spread(-1/x**2, 1, 1))
      call optimizer%save('run')
      call optimizer%load('run', saoi_mpi_ranks(MPI_COMM_WORLD))
    end if
  end do
  if (optimizer%outcome() /= SAOI_CONVERGED) error stop 'not converged'
  if (any(abs(x - 6) > 1e-2_dp)) error stop 'not the optimum'
  call optimizer%destroy()
  call mpi_finalize(error)
end program
