/* saoi_update and saoi_set_largest_moves. */
#include "check.h"

static int update(saoi *s, double *x, int has_objective)
{
    double f, c[2], gf[2], jacobian[4];
    twobar_values(NULL, x, &f, c);
    twobar_gradients(NULL, x, gf, jacobian);
    return saoi_update(s, x, has_objective ? &f : NULL, gf, c, jacobian);
}

static void misuse(void)
{
    saoi *s = twobar();
    double x[] = {1.5, 0.5}, any[] = {1, -1, 1, 1};
    const double *lent;
    REFUSED(saoi_update(NULL, x, any, any, any, any), SAOI_ERROR_INPUT, "handle");
    REFUSED(saoi_update(s, NULL, any, any, any, any), SAOI_ERROR_INPUT, "x is NULL");
    REFUSED(saoi_update(s, x, any, NULL, any, any), SAOI_ERROR_INPUT, "gf is NULL");
    REFUSED(saoi_update(s, x, any, any, NULL, any), SAOI_ERROR_INPUT, "c is NULL");
    REFUSED(saoi_update(s, x, any, any, any, NULL), SAOI_ERROR_INPUT, "jacobian is NULL");
    REFUSED(saoi_set_largest_moves(s, any), SAOI_ERROR_INPUT, "x[1] is -1");
    CHECK(saoi_ask(s, &lent) == SAOI_VALUES);
    REFUSED(update(s, (double *)lent, 1), SAOI_ERROR_INPUT, "caller's own");
    OK(saoi_set_largest_moves(s, NULL));
    CHECK(update(s, x, 1) == SAOI_VALUES);
    finish_twobar(s);
}

/* The gradient of |x|^2 / 2 is x itself. */
static void gradient_in_x(void)
{
    double x[] = {3, 4};
    const double lower[] = {1, -5}, upper[] = {5, 5};
    saoi *s;
    OK(saoi_create(2, 0, x, lower, upper, &s));
    for (int code = SAOI_VALUES; code != SAOI_DONE;) {
        const double f = (x[0] * x[0] + x[1] * x[1]) / 2;
        CHECK((code = saoi_update(s, x, &f, x, NULL, NULL)) >= 0);
    }
    CHECK(x[0] == 1 && fabs(x[1]) < 1e-2);
    saoi_destroy(s);
}

int main(int count, char **words)
{
    misuse();
    gradient_in_x();
    for (int has_objective = 0; has_objective < 2; has_objective++) {
        saoi *s = twobar();
        double x[] = {1.5, 0.5}, from[2], f, c[2];
        const double moves[] = {0.01, INFINITY};
        int code;
        OK(saoi_set_largest_moves(s, moves));
        OK(saoi_set_report(s, 0, count > 1 ? words[1] : NULL));
        while ((code = update(s, x, has_objective)) == SAOI_VALUES) {
            OK(saoi_get_iterate(s, from, NULL, NULL, NULL));
            CHECK(fabs(x[0] - from[0]) <= 0.01 + 1e-15);
        }
        CHECK(code == SAOI_DONE && saoi_get_outcome(s) == (has_objective ? SAOI_CONVERGED : SAOI_SETTLED));
        twobar_values(NULL, x, &f, c);
        NEAR(f, TWOBAR_BEST, 1e-4);
        saoi_destroy(s);
    }
    return 0;
}
