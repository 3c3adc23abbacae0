/* Batches and names. With an argument it writes the files there. */
#include "check.h"

static void misuse(void)
{
    saoi *s = twobar();
    const double any[] = {1, 1}, *points;
    const char *const broken[] = {"a\nb", NULL};
    int64_t count;
    REFUSED(saoi_ask_batch(NULL, 2, &count, &points), SAOI_ERROR_INPUT, "handle");
    REFUSED(saoi_ask_batch(s, -3, &count, &points), SAOI_ERROR_INPUT, "most = -3");
    REFUSED(saoi_ask_batch(s, 2, NULL, &points), SAOI_ERROR_INPUT, "count is NULL");
    REFUSED(saoi_ask_batch(s, 2, &count, NULL), SAOI_ERROR_INPUT, "points is NULL");
    REFUSED(saoi_tell_batch(s, any, any), SAOI_ERROR_ORDER, "ask");
    CHECK(saoi_ask_batch(s, INT64_MAX, &count, &points) == SAOI_VALUES && count == 1);
    REFUSED(saoi_tell_batch(s, NULL, any), SAOI_ERROR_INPUT, "f is NULL");
    REFUSED(saoi_tell_batch(s, any, NULL), SAOI_ERROR_INPUT, "c is NULL");
    REFUSED(saoi_set_names(s, broken, NULL), SAOI_ERROR_INPUT, "x[0]");
    REFUSED(saoi_set_option(s, "names", "file"), SAOI_ERROR_OPTION, "saoi_set_names");
    finish_twobar(s);
}

static double solve(int64_t most, const char *folder)
{
    saoi *s = twobar();
    const char *const variables[] = {"area", NULL}, *const constraints[] = {"<left>", "right"};
    const double *points, reversed[] = {9, 9};
    double f[2], c[4], result;
    int64_t count, waiting, widest = 0;
    OK(saoi_set_options(s, "finite_diff=true"));
    OK(saoi_set_names(s, variables, constraints));
    OK(saoi_set_report(s, 0, folder));
    REFUSED(saoi_set_bounds(s, reversed, (double[]){1, 1}), SAOI_ERROR_INPUT, "area (x[0])");
    while (saoi_ask_batch(s, most, &count, &points) == SAOI_VALUES) {
        OK(saoi_get_batch_size(s, &waiting));
        CHECK(waiting == count && count <= 2);
        widest = count > widest ? count : widest;
        for (int64_t k = 0; k < count; k++)
            twobar_values(NULL, points + 2 * k, f + k, c + 2 * k);
        OK(saoi_tell_batch(s, f, c));
        /* The points outlast the tell, even the last of a gradient. */
        CHECK(points[2 * count - 1] > 0);
    }
    CHECK(saoi_get_outcome(s) == SAOI_CONVERGED && widest == (most > 1 ? 2 : 1));
    result = objective_of(s);
    saoi_destroy(s);
    return result;
}

static double analyse(const double *x, double *c)
{
    double f;
    twobar_values(NULL, x, &f, c);
    return f;
}

static void as_in_the_manual(void)
{
    enum { n = 2, m = 2, most = 8 };
    saoi *s = twobar();
    const double *points;
    double f[most], c[most * m];
    int64_t count;
    int code;
    OK(saoi_set_options(s, "preset=mma finite_diff=true"));
    while ((code = saoi_ask_batch(s, most, &count, &points)) == SAOI_VALUES) {
        for (int64_t k = 0; k < count; k++) /* on as many threads or machines */
            f[k] = analyse(points + k * n, c + k * m);
        if ((code = saoi_tell_batch(s, f, c)) != SAOI_OK)
            break;
    }
    CHECK(code == SAOI_DONE);
    NEAR(objective_of(s), TWOBAR_BEST, 1e-5);
    saoi_destroy(s);
}

int main(int count, char **words)
{
    misuse();
    as_in_the_manual();
    const double alone = solve(1, NULL);
    CHECK(solve(5, count > 1 ? words[1] : NULL) == alone);
    NEAR(alone, TWOBAR_BEST, 1e-5);
    return 0;
}
