! Connects the module saoi to an MPI communicator. Compile it with your own MPI's wrapper.
module saoi_mpi
  use, intrinsic :: iso_c_binding
  use mpi
  use saoi, only: saoi_ranks, SAOI_REDUCE_SUM
  implicit none
  private

  public :: saoi_mpi_ranks

contains

  ! For the argument `ranks` of create and load. With mpi_f08, pass communicator%mpi_val.
  type(saoi_ranks) function saoi_mpi_ranks(communicator) result(ranks)
    integer, intent(in) :: communicator
    integer :: rank, error
    call mpi_comm_rank(communicator, rank, error)
    ranks%reduce = c_funloc(reduce)
    ranks%context = transfer(int(communicator, c_intptr_t), c_null_ptr)
    ranks%rank = int(rank, c_int)
  end function

  integer(c_int) function reduce(context, values, count, operation) bind(c, name='saoi_mpi_fortran_reduce')
    type(c_ptr), value :: context
    integer(c_int64_t), value :: count
    real(c_double), intent(inout) :: values(count)
    integer(c_int), value :: operation
    integer :: error
    call mpi_allreduce(MPI_IN_PLACE, values, int(count), MPI_DOUBLE_PRECISION, &
                       merge(MPI_SUM, MPI_MAX, operation == SAOI_REDUCE_SUM), &
                       int(transfer(context, 0_c_intptr_t)), error)
    reduce = merge(0_c_int, 1_c_int, error == MPI_SUCCESS)
  end function
end module
