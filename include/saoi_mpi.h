/* Connects saoi to an MPI communicator. The library itself does not link MPI. */

#ifndef SAOI_MPI_H
#define SAOI_MPI_H

#include <limits.h>
#include <mpi.h>

#include "saoi.h"

#ifdef __cplusplus
extern "C" {
#endif

/* The communicator travels as a number, so that there is nothing to allocate or free.
 * MPI 5 has calls of its own for that, and its standard ABI lacks those for Fortran's numbers. */
static inline void *saoi_mpi_context(MPI_Comm communicator)
{
#if MPI_VERSION >= 5
    return (void *)(intptr_t)MPI_Comm_toint(communicator);
#else
    return (void *)(intptr_t)MPI_Comm_c2f(communicator);
#endif
}

static inline int saoi_mpi_rank(MPI_Comm communicator)
{
    int rank = -1;
    MPI_Comm_rank(communicator, &rank);
    return rank;
}

/* A saoi_reduce_callback for the context of saoi_mpi_context. */
static inline int saoi_mpi_reduce(void *context, double *values, int64_t count, int operation)
{
#if MPI_VERSION >= 5
    MPI_Comm communicator = MPI_Comm_fromint((int)(intptr_t)context);
#else
    MPI_Comm communicator = MPI_Comm_f2c((MPI_Fint)(intptr_t)context);
#endif
    MPI_Op how = operation == SAOI_REDUCE_SUM ? MPI_SUM : MPI_MAX;
    return count > INT_MAX ||
           MPI_Allreduce(MPI_IN_PLACE, values, (int)count, MPI_DOUBLE, how, communicator) != MPI_SUCCESS;
}

/* saoi_create for this rank's n variables. It is collective, and the communicator must outlive the handle. */
static inline int saoi_create_mpi(MPI_Comm communicator, int64_t n, int64_t m, const double *x0,
                                  const double *lower, const double *upper, saoi **out)
{
    return saoi_create_distributed(n, m, x0, lower, upper, saoi_mpi_reduce,
                                   saoi_mpi_context(communicator), saoi_mpi_rank(communicator), out);
}

/* saoi_load for a run that was saved on a communicator of the same size. It is collective. */
static inline int saoi_load_mpi(MPI_Comm communicator, const char *path, saoi **out)
{
    return saoi_load_distributed(path, saoi_mpi_reduce, saoi_mpi_context(communicator),
                                 saoi_mpi_rank(communicator), out);
}

#ifdef __cplusplus
}

/* The last argument of saoi::Optimizer's constructor and of its load, in saoi.hpp. */
struct saoi_mpi_ranks {
    explicit saoi_mpi_ranks(MPI_Comm communicator)
        : context(saoi_mpi_context(communicator)), rank(saoi_mpi_rank(communicator)) {}
    saoi_reduce_callback reduce = saoi_mpi_reduce;
    void *context;
    int rank;
};
#endif

#endif /* SAOI_MPI_H */
