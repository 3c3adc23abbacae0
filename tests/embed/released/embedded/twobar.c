/* Svanberg's two-bar truss, by ask and tell: the least weight under two stress limits.
 *
 *   cc twobar.c $(pkg-config --cflags --libs saoi) -lm
 */
#include <math.h>
#include <stdio.h>

#include <saoi.h>

static double analyse(const double *x, double *c)
{
    double length = sqrt(1 + x[1] * x[1]);
    c[0] = 0.124 * length * (8 + 1 / x[1]) / x[0] - 1;
    c[1] = 0.124 * length * (8 - 1 / x[1]) / x[0] - 1;
    return x[0] * length;
}

/* As an adjoint solve would, this reuses the analysis that was just done. */
static void differentiate(const double *x, const double *c, double *gf, double *jacobian)
{
    double length = sqrt(1 + x[1] * x[1]);
    gf[0] = length;
    gf[1] = x[0] * x[1] / length;
    for (int j = 0; j < 2; j++) {
        double stress = c[j] + 1, sign = j == 0 ? 1 : -1;
        jacobian[2 * j] = -stress / x[0];
        jacobian[2 * j + 1] = stress * x[1] / (length * length) - sign * 0.124 * length / (x[0] * x[1] * x[1]);
    }
}

int main(void)
{
    const double start[] = {1.5, 0.5}, lower[] = {0.2, 0.1}, upper[] = {4, 1.6}, *x;
    double f, c[2], gf[2], jacobian[4], best[2];
    saoi *s;

    int code = saoi_create(2, 2, start, lower, upper, &s);
    while (code >= 0 && (code = saoi_ask(s, &x)) > SAOI_DONE) {
        if (code == SAOI_VALUES) {
            f = analyse(x, c);
            code = saoi_tell_values(s, f, c);
        } else {
            differentiate(x, c, gf, jacobian);
            code = saoi_tell_gradients(s, gf, jacobian);
        }
    }
    if (code < 0 || saoi_get_solution(s, best, &f, NULL, NULL) < 0) {
        fprintf(stderr, "%s\n", saoi_last_error());
        saoi_destroy(s);
        return 1;
    }

    printf("%s\nx = (%.5f, %.5f)\nobjective %.7f\n", saoi_get_message(s), best[0], best[1], f);
    code = saoi_get_outcome(s);
    saoi_destroy(s);
    return code != SAOI_CONVERGED;
}
