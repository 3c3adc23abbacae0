/* What the test programs share: their checks, and two problems. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <saoi.h>

static inline void check(int holds, const char *what, int line)
{
    if (!holds) {
        fprintf(stderr, "line %d: %s\nlast error: %s\n", line, what, saoi_last_error());
        exit(1);
    }
}

#define CHECK(claim) check((claim) != 0, #claim, __LINE__)
#define OK(call) CHECK((call) == SAOI_OK)
#define REFUSED(call, code, words) CHECK((call) == (code) && strstr(saoi_last_error(), words))
#define NEAR(found, known, share) CHECK(fabs((found) - (known)) <= (share) * fabs(known))

#define TWOBAR_BEST 1.5086524

static inline saoi *twobar(void)
{
    const double start[] = {1.5, 0.5}, lower[] = {0.2, 0.1}, upper[] = {4, 1.6};
    saoi *s;
    OK(saoi_create(2, 2, start, lower, upper, &s));
    return s;
}

static inline int twobar_values(void *context, const double *x, double *f, double *c)
{
    (void)context;
    *f = x[0] * hypot(1, x[1]);
    for (int j = 0; j < 2; j++)
        c[j] = 0.124 * hypot(1, x[1]) * (8 + (1 - 2 * j) / x[1]) / x[0] - 1;
    return 0;
}

static inline int twobar_gradients(void *context, const double *x, double *gf, double *jacobian)
{
    double f, c[2];
    twobar_values(context, x, &f, c);
    gf[0] = f / x[0];
    gf[1] = f * x[1] / (1 + x[1] * x[1]);
    for (int j = 0; j < 2; j++) {
        jacobian[2 * j] = -(c[j] + 1) / x[0];
        jacobian[2 * j + 1] = (c[j] + 1) * (gf[1] / f - 1 / (x[1] + (8 - 16 * j) * x[1] * x[1]));
    }
    return 0;
}

static inline double objective_of(const saoi *s)
{
    double f;
    OK(saoi_get_solution(s, NULL, &f, NULL, NULL));
    return f;
}

/* Takes twobar to its optimum from wherever it is, and frees the handle. */
static inline void finish_twobar(saoi *s)
{
    CHECK(saoi_solve(s, twobar_values, twobar_gradients, NULL) == SAOI_CONVERGED);
    NEAR(objective_of(s), TWOBAR_BEST, 1e-5);
    saoi_destroy(s);
}

/* The least sum(x) with sum((1 + i / 10) / x[i]^3) <= 1, over the variables from `first`. */
struct slice {
    int first, count;
};

static inline void add_sums(struct slice slice, const double *x, double *sums)
{
    for (int i = 0; i < slice.count; i++) {
        sums[0] += x[i];
        sums[1] += (1 + (slice.first + i) / 10.0) / pow(x[i], 3);
    }
}

static inline void tell_slopes(saoi *s, struct slice slice, const double *x)
{
    double *gf, *jacobian;
    OK(saoi_gradient_buffers(s, &gf, &jacobian));
    for (int i = 0; i < slice.count; i++) {
        gf[i] = 1;
        jacobian[i] = -3 * (1 + (slice.first + i) / 10.0) / pow(x[i], 4);
    }
    OK(saoi_tell_gradients(s, gf, jacobian));
}

static inline void fill(double *array, int count, double value)
{
    while (count-- > 0)
        array[count] = value;
}
