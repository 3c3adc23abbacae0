/* The calls of saoi.h, used as they are meant to be. */
#include "check.h"

static int needed_gradients(void *context, const double *x, double *gf, double *jacobian)
{
    saoi *s = context;
    int64_t count, rows[2], entries;
    double all[4];
    twobar_gradients(NULL, x, gf, all);

    saoi_get_needed_rows(s, &count, rows, 0);
    for (int64_t k = 0; k < count; k++) /* one adjoint solve each */
        memcpy(jacobian + 2 * k, all + 2 * rows[k], 2 * sizeof *all);

    OK(saoi_get_jacobian_size(s, &entries));
    CHECK(entries == 2 * count);
    return 0;
}

/* The least 2 x - 3 y in the unit square. */
static void bound_multipliers(void)
{
    const double lower[] = {0, 0}, upper[] = {1, 1}, gradient[] = {2, -3};
    double x[] = {0.5, 0.5}, f, found[2];
    saoi *s;
    OK(saoi_create(2, 0, x, lower, upper, &s));
    CHECK(saoi_get_bound_multipliers(s, found) == SAOI_ERROR_ORDER);
    do
        f = 2 * x[0] - 3 * x[1];
    while (saoi_update(s, x, &f, gradient, NULL, NULL) == SAOI_VALUES);
    OK(saoi_get_bound_multipliers(s, found));
    CHECK(found[0] == -2 && found[1] == 3);
    saoi_destroy(s);
}

static void results(void)
{
    saoi *s = twobar();
    const double *last;
    const char *value;
    double x[2], f, c[2], multipliers[2], gf[2], jacobian[4];
    int64_t n, m, count, rows[2];
    saoi_iteration figures;
    saoi_counts work;
    OK(saoi_set_options(s, "Needed_Rows = .true., feaslim=1d-6"));
    OK(saoi_get_option(s, "preset", &value));
    CHECK(!strcmp(value, "auto") && saoi_get_outcome(s) == SAOI_RUNNING);
    CHECK(saoi_solve(s, twobar_values, needed_gradients, s) == SAOI_CONVERGED);
    CHECK(strstr(saoi_get_message(s), saoi_outcome_name(SAOI_CONVERGED)) && !saoi_next_warning(s));
    OK(saoi_get_needed_rows(s, &count, rows, 1));
    CHECK(count == 1 && rows[0] == 1);

    OK(saoi_get_sizes(s, &n, &m));
    OK(saoi_get_solution(s, x, &f, c, multipliers));
    CHECK(n == 2 && m == 2 && saoi_ask(s, &last) == SAOI_DONE && !memcmp(last, x, sizeof x));
    twobar_gradients(NULL, x, gf, jacobian);
    NEAR(f, TWOBAR_BEST, 1e-5);
    NEAR(multipliers[0], -gf[0] / jacobian[0], 1e-3);
    CHECK(multipliers[1] == 0 && c[1] < 0);

    OK(saoi_get_iteration(s, &figures));
    OK(saoi_get_iterate(s, NULL, &f, NULL, NULL));
    OK(saoi_get_counts(s, &work));
    CHECK(figures.objective == f && figures.active_constraints == 1);
    /* The proof bounds sum(|r x|), with r the gradient of the Lagrangian; the figure is r against its terms. */
    double gain = 0, largest = 0, terms = 0;
    for (int i = 0; i < 2; i++) {
        const double pull = multipliers[0] * jacobian[i], r = fabs(gf[i] + pull);
        gain += r * x[i], largest = fmax(largest, r), terms = fmax(terms, fabs(gf[i]) + fabs(pull));
    }
    CHECK(gain <= 1e-3 * f && fabs(figures.relative_kkt_residual - largest / terms) <= 1e-12);
    CHECK(figures.number > 1 && work.values > figures.number && work.failures == 0 && work.reductions == 0);

    /* Twice the load: the optimum doubles. */
    const double half[] = {-0.5, -0.5};
    OK(saoi_set_constraint_bounds(s, NULL, half));
    CHECK(!memcmp(last, x, sizeof x) && saoi_get_outcome(s) == SAOI_RUNNING);
    OK(saoi_set_multipliers(s, multipliers));
    CHECK(saoi_solve(s, twobar_values, needed_gradients, s) == SAOI_CONVERGED);
    NEAR(objective_of(s), 2 * TWOBAR_BEST, 1e-5);
    saoi_destroy(s);
}

static int unreliable_values(void *context, const double *x, double *f, double *c)
{
    int call = ++*(int *)context;
    twobar_values(NULL, x, f, c);
    c[1] = call == 4 ? NAN : c[1];
    return call == 2;
}

static int interrupting_gradients(void *s, const double *x, double *gf, double *jacobian)
{
    saoi_iteration figures;
    if (saoi_get_iteration(s, &figures) == SAOI_OK && figures.number == 1)
        OK(saoi_interrupt(s));
    return twobar_gradients(NULL, x, gf, jacobian);
}

static void endings(void)
{
    saoi *s = twobar();
    const double *x, outside[] = {2, 1}, nan[] = {0, NAN};
    saoi_counts work;
    int calls = 0;
    CHECK(saoi_solve(s, unreliable_values, twobar_gradients, &calls) == SAOI_CONVERGED);
    OK(saoi_get_counts(s, &work));
    CHECK(work.failures == 2 && work.values == calls);
    saoi_destroy(s);

    s = twobar();
    OK(saoi_set_bounds(s, outside, NULL));
    CHECK(saoi_ask(s, &x) == SAOI_VALUES && x[0] == 2 && strstr(saoi_next_warning(s), "x[0]"));
    OK(saoi_tell_values(s, 1, nan));
    /* A start that fails on a bound is tried once more, just inside. */
    CHECK(saoi_ask(s, &x) == SAOI_VALUES && x[0] > 2);
    OK(saoi_tell_values(s, 1, nan));
    CHECK(saoi_ask(s, &x) == SAOI_DONE && saoi_get_outcome(s) == SAOI_FAILED && strstr(saoi_get_message(s), "c[1]"));
    saoi_destroy(s);

    s = twobar();
    CHECK(saoi_solve(s, twobar_values, interrupting_gradients, s) == SAOI_INTERRUPTED);
    OK(saoi_problem_changed(s));
    OK(saoi_set_option(s, "outermax", "1"));
    OK(saoi_set_move_limit(s, 0.01));
    CHECK(saoi_solve(s, twobar_values, twobar_gradients, NULL) == SAOI_LIMIT);
    OK(saoi_set_option(s, "outermax", "200"));
    finish_twobar(s);

    s = twobar();
    CHECK(saoi_solve(s, twobar_values, NULL, NULL) == SAOI_CONVERGED);
    finish_twobar(s);
}

/* A pattern from 1 in falling order, the user's curvatures, and only one of the lent buffers. */
static void sparse_with_curvatures(void)
{
    const int64_t row_start[] = {1, 3, 5}, column[] = {2, 1, 2, 1};
    saoi *s = twobar();
    const double *x;
    double f, c[2], *gf, *lent, d[4];
    int request, curvatures = 0;
    OK(saoi_set_options(s, "preset=legacy approx_f=100"));
    while ((request = saoi_ask(s, &x)) > SAOI_DONE) {
        if (request == SAOI_VALUES) {
            twobar_values(NULL, x, &f, c);
            OK(saoi_tell_values(s, f, c));
            CHECK(saoi_was_accepted(s) == 1 && saoi_is_waiting_for(s, SAOI_GRADIENTS) == 1);
        } else if (request == SAOI_GRADIENTS) {
            OK(saoi_set_sparsity(s, row_start, column, 1));
            OK(saoi_gradient_buffers(s, &gf, &lent));
            twobar_gradients(NULL, x, gf, d);
            OK(saoi_tell_gradients(s, gf, (const double[]){d[1], d[0], d[3], d[2]}));
        } else {
            curvatures++;
            OK(saoi_tell_curvatures(s, (const double[]){1, 2}, NULL));
        }
    }
    CHECK(request == SAOI_DONE && curvatures > 1 && saoi_is_sparse(s) == 1);
    finish_twobar(s);
}

static void checkpoints(void)
{
    saoi *s = twobar();
    const double *x, penalty = 2.5;
    const void *data;
    double f, c[2];
    int64_t size;
    CHECK(saoi_ask(s, &x) == SAOI_VALUES);
    twobar_values(NULL, x, &f, c);
    OK(saoi_tell_values(s, f, c));
    OK(saoi_set_user_data(s, &penalty, sizeof penalty));
    OK(saoi_save(s, "run"));
    saoi_destroy(s);

    OK(saoi_load("run", &s));
    OK(saoi_get_user_data(s, &data, &size));
    CHECK(size == sizeof penalty && !memcmp(data, &penalty, sizeof penalty) && saoi_ask(s, &x) == SAOI_GRADIENTS);
    OK(saoi_reanalyse(s));
    CHECK(saoi_ask(s, &x) == SAOI_VALUES && x[0] == 1.5 && remove("run") == 0);
    finish_twobar(s);
}

static void report(void)
{
    saoi *s = twobar();
    puts("before");
    OK(saoi_set_report(s, 1, "results"));
    finish_twobar(s);

    s = twobar();
    OK(saoi_set_report(s, 0, "a.out/results"));
    CHECK(strstr(saoi_next_warning(s), "a.out/results"));
    finish_twobar(s);
    puts("after");
}

int main(int argc, char **argv)
{
    if (argc > 1 && !strcmp(argv[1], "report"))
        report();
    results();
    bound_multipliers();
    endings();
    sparse_with_curvatures();
    checkpoints();
    return 0;
}
