/* Svanberg's cantilever in any number of segments, shared out over MPI ranks.
 *
 *   mpicc beam.c $(pkg-config --cflags --libs saoi) -lm
 *   mpirun -n 3 ./a.out [segments [options]]
 */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include <saoi_mpi.h>

/* The library refuses a collective call on all ranks, so all of them come here together. */
static int check(int code)
{
    if (code < 0) {
        fprintf(stderr, "%s\n", saoi_last_error());
        MPI_Finalize();
        exit(1);
    }
    return code;
}

int main(int argc, char **argv)
{
    int rank, ranks;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);

    const int64_t total = argc > 1 ? atoll(argv[1]) : 100000;
    const int64_t first = total * rank / ranks, n = total * (rank + 1) / ranks - first;
    double *start = calloc((size_t)(4 * n + 1), sizeof *start);
    if (!start)
        MPI_Abort(MPI_COMM_WORLD, 1);
    double *lower = start + n, *upper = lower + n, *flexibility = upper + n;
    for (int64_t i = 0; i < n; i++) {
        const double k = (double)(total - first - i);
        flexibility[i] = (3 * k * (k - 1) + 1) * pow(5.0 / (double)total, 3);
        start[i] = 5, lower[i] = 1e-3, upper[i] = 10;
    }

    saoi *s;
    check(saoi_create_mpi(MPI_COMM_WORLD, n, 1, start, lower, upper, &s));
    check(saoi_set_options(s, argc > 2 ? argv[2] : ""));

    const double *x;
    for (int request; (request = check(saoi_ask(s, &x))) != SAOI_DONE;) {
        if (request == SAOI_VALUES) {
            /* Every rank tells the values of the whole problem... */
            double sums[2] = {0, 0};
            for (int64_t i = 0; i < n; i++) {
                sums[0] += x[i];
                sums[1] += flexibility[i] / (x[i] * x[i] * x[i]);
            }
            MPI_Allreduce(MPI_IN_PLACE, sums, 2, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
            const double excess = sums[1] - 1;
            check(saoi_tell_values(s, sums[0] / (double)total, &excess));
        } else {
            /* ...and the derivatives by its own variables. */
            double *gf, *jacobian;
            check(saoi_gradient_buffers(s, &gf, &jacobian));
            for (int64_t i = 0; i < n; i++) {
                gf[i] = 1 / (double)total;
                jacobian[i] = -3 * flexibility[i] / (x[i] * x[i] * x[i] * x[i]);
            }
            check(saoi_tell_gradients(s, gf, jacobian));
        }
    }

    double f;
    saoi_counts work;
    saoi_iteration last;
    check(saoi_get_solution(s, NULL, &f, NULL, NULL));
    check(saoi_get_counts(s, &work));
    check(saoi_get_iteration(s, &last));
    if (rank == 0)
        printf("%s\n%lld iterations, %lld passes, %lld reductions\nobjective %.12f\n", saoi_get_message(s),
               (long long)last.number, (long long)work.passes, (long long)work.reductions, f);

    const int outcome = saoi_get_outcome(s);
    saoi_destroy(s);
    free(start);
    MPI_Finalize();
    return outcome != SAOI_CONVERGED;
}
