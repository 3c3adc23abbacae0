/* Saves to the file argv[1] after every analysis, and goes on from that file if there is one. */
#include <unistd.h>

#include "check.h"

enum { N = 2000 };

int main(int argc, char **argv)
{
    static double start[N], lower[N], upper[N];
    const struct slice all = {0, N};
    const char *path = argv[argc - 1];
    const double *x;
    saoi *s;
    fill(start, N, 150);
    fill(lower, N, 1);
    fill(upper, N, 200);
    int code;
    if (access(path, F_OK) == 0) {
        code = saoi_load(path, &s);
        saoi_reanalyse(s); /* the finite element solution is gone */
    } else {
        code = saoi_create(N, 1, start, lower, upper, &s);
    }
    OK(code);
    OK(saoi_set_move_limit(s, 0.01));

    saoi_counts work;
    for (int request; (request = saoi_ask(s, &x)) != SAOI_DONE;) {
        double sums[] = {0, -1};
        add_sums(all, x, sums);
        if (request == SAOI_VALUES)
            OK(saoi_tell_values(s, sums[0], sums + 1));
        else
            tell_slopes(s, all, x);
        OK(saoi_save(s, path));
        OK(saoi_get_counts(s, &work));
        printf("%lld\n", (long long)(work.values + work.gradients));
        fflush(stdout);
    }
    OK(saoi_get_counts(s, &work));
    CHECK(saoi_get_outcome(s) == SAOI_CONVERGED);
    printf("%a %a %a after %lld gradients\n", objective_of(s), x[0], x[N - 1], (long long)work.gradients);
    saoi_destroy(s);
    return 0;
}
