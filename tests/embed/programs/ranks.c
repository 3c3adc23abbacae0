/* On three MPI ranks: runs on 1, 2 and 3 of them, a fault on one, and checkpoints. */
#include <saoi_mpi.h>

#include "check.h"

enum { N = 101 };
static double start[N], lower[N], upper[N];
static int rank;

/* Answers at most `requests` requests, and gives the point of the last ask. */
static const double *advance(saoi *s, MPI_Comm communicator, struct slice slice, int requests)
{
    const double *x = NULL;
    for (int request; requests-- > 0 && (request = saoi_ask(s, &x)) != SAOI_DONE;) {
        if (request == SAOI_GRADIENTS) {
            tell_slopes(s, slice, x);
            continue;
        }
        double sums[] = {0, 0};
        add_sums(slice, x, sums);
        MPI_Allreduce(MPI_IN_PLACE, sums, 2, MPI_DOUBLE, MPI_SUM, communicator);
        sums[1] -= 1;
        OK(saoi_tell_values(s, sums[0], sums + 1));
    }
    return x;
}

static void agree(const char *options, MPI_Comm communicator, struct slice slice)
{
    saoi *serial, *s;
    OK(saoi_create(N, 1, start, lower, upper, &serial));
    OK(saoi_create_mpi(communicator, slice.count, 1, start, lower, upper, &s));
    OK(saoi_set_options(serial, options));
    OK(saoi_set_options(s, options));
    /* A run that oscillates for hundreds of iterations magnifies any rounding. */
    OK(saoi_set_option(serial, "outermax", "30"));
    OK(saoi_set_option(s, "outermax", "30"));
    const double *whole = advance(serial, MPI_COMM_SELF, (struct slice){0, N}, 10000);
    const double *part = advance(s, communicator, slice, 10000);
    CHECK(saoi_get_outcome(s) == saoi_get_outcome(serial) && saoi_get_outcome(s) != SAOI_FAILED);
    NEAR(objective_of(s), objective_of(serial), 1e-9);
    for (int i = 0; i < slice.count; i++)
        NEAR(part[i], whole[slice.first + i], 1e-9);
    saoi_destroy(serial);
    saoi_destroy(s);
}

static void faults_and_checkpoints(struct slice slice, MPI_Comm fewer)
{
    const int is_odd = rank == 2, refusal = is_odd ? SAOI_ERROR_INPUT : SAOI_ERROR_DISTRIBUTED;
    const double *x, c = 0;
    saoi *s, *loaded;
    CHECK(saoi_create_mpi(MPI_COMM_WORLD, is_odd ? -1 : slice.count, 1, start, NULL, NULL, &s) == refusal);
    CHECK(saoi_create_mpi(MPI_COMM_WORLD, slice.count, 1, start, NULL, NULL, is_odd ? NULL : &s) == refusal);
    OK(saoi_create_mpi(MPI_COMM_WORLD, slice.count, 1 + is_odd, start, NULL, NULL, &s));
    REFUSED(saoi_ask(s, &x), SAOI_ERROR_DISTRIBUTED, "differ");
    saoi_destroy(s);

    OK(saoi_create_mpi(MPI_COMM_WORLD, slice.count, 1, slice.count ? start : NULL, lower, upper, &s));
    advance(s, MPI_COMM_WORLD, slice, 2);
    CHECK(saoi_ask(s, is_odd ? NULL : &x) == refusal);
    CHECK(saoi_ask(s, &x) == SAOI_VALUES && saoi_tell_values(s, 1, is_odd ? NULL : &c) == refusal);
    OK(is_odd ? saoi_tell_failure(s) : saoi_tell_values(s, 1, &c));
    CHECK(saoi_was_accepted(s) == 0);
    advance(s, MPI_COMM_WORLD, slice, 3);

    OK(saoi_save(s, "run"));
    CHECK(saoi_save(s, is_odd ? "absent/run" : "run") < 0);
    CHECK(saoi_load_mpi(MPI_COMM_WORLD, is_odd ? NULL : "run", &loaded) == refusal);
    REFUSED(saoi_load_mpi(fewer, "run", &loaded), SAOI_ERROR_CHECKPOINT, "of 3");
    OK(saoi_load_mpi(MPI_COMM_WORLD, "run", &loaded));
    x = advance(s, MPI_COMM_WORLD, slice, 10000);
    CHECK(!memcmp(x, advance(loaded, MPI_COMM_WORLD, slice, 10000), slice.count * sizeof *x));
    CHECK(saoi_get_outcome(loaded) == SAOI_CONVERGED);
    saoi_destroy(s);
    saoi_destroy(loaded);
}

int main(int argc, char **argv)
{
    const char *presets[] = {"preset=auto", "preset=legacy", "preset=mma", "preset=gcmma", "preset=mixed"};
    const struct slice of_three[] = {{0, 70}, {70, 0}, {70, N - 70}}, of_fewer[] = {{0, 33}, {33, N - 33}, {0, N}};
    MPI_Comm fewer;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_split(MPI_COMM_WORLD, rank / 2, rank, &fewer);
    fill(start, N, 12);
    fill(lower, N, 1);
    fill(upper, N, 20);
    for (size_t k = 0; k < sizeof presets / sizeof *presets; k++) {
        agree(presets[k], fewer, of_fewer[rank]);
        agree(presets[k], MPI_COMM_WORLD, of_three[rank]);
    }
    faults_and_checkpoints(of_three[rank], fewer);
    MPI_Comm_free(&fewer);
    return MPI_Finalize();
}
