/* Handles in two threads share nothing, and the caller's floating-point environment stays its own. */
#define _GNU_SOURCE
#include <fenv.h>
#include <pthread.h>

#include "check.h"

static double solve(const char *options)
{
    saoi *s = twobar();
    OK(saoi_set_options(s, options));
    REFUSED(saoi_set_option(s, options, "1"), SAOI_ERROR_OPTION, options);
    CHECK(saoi_solve(s, twobar_values, twobar_gradients, NULL) > SAOI_RUNNING);
    CHECK(strstr(saoi_last_error(), options));
    double f = objective_of(s);
    saoi_destroy(s);
    return f;
}

static void *repeat(void *options)
{
    const double first = solve(options);
    NEAR(first, TWOBAR_BEST, 1e-5);
    for (int run = 0; run < 200; run++)
        CHECK(solve(options) == first);
    return NULL;
}

enum { TRAPS = FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW };

static int trapping_values(void *context, const double *x, double *f, double *c)
{
    CHECK(fegetexcept() == TRAPS && fegetround() == FE_UPWARD);
    twobar_values(NULL, x, f, c);
    *f = ++*(int *)context == 2 ? NAN : *f;
    return 0;
}

static void traps(void)
{
    const double lower[] = {0.2, 0.1}, upper[] = {INFINITY, INFINITY};
    saoi *s = twobar();
    int calls = 0;
    feclearexcept(FE_ALL_EXCEPT);
    CHECK(saoi_set_bounds(s, (const double[]){NAN, 0}, upper) < 0 && !fetestexcept(FE_ALL_EXCEPT));
    if (feenableexcept(TRAPS) == -1) /* not every processor can trap */
        return;
    fesetround(FE_UPWARD);
    OK(saoi_set_bounds(s, lower, upper));
    CHECK(saoi_solve(s, trapping_values, twobar_gradients, &calls) == SAOI_CONVERGED);
    CHECK(fegetexcept() == TRAPS && fegetround() == FE_UPWARD);
    finish_twobar(s);
}

int main(void)
{
    pthread_t other;
    CHECK(pthread_create(&other, NULL, repeat, "preset=mma") == 0);
    repeat("preset=auto");
    CHECK(pthread_join(other, NULL) == 0);
    traps();
    return 0;
}
