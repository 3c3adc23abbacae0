/* Every refusal names its cause, and the same handle then solves its problem. */
#include "check.h"

static const double ones[] = {1, 1, 1, 1};

static void creation(void)
{
    const double nan[] = {1, NAN}, above[] = {0, 2};
    saoi *s = (saoi *)&s;
    REFUSED(saoi_create(2, 0, NULL, NULL, NULL, &s), SAOI_ERROR_INPUT, "x0");
    CHECK(s == NULL);
    REFUSED(saoi_create(2, 0, ones, NULL, NULL, NULL), SAOI_ERROR_INPUT, "out");
    REFUSED(saoi_create(0, 0, ones, NULL, NULL, &s), SAOI_ERROR_INPUT, "n = 0");
    REFUSED(saoi_create(-1, 0, ones, NULL, NULL, &s), SAOI_ERROR_INPUT, "n = -1");
    REFUSED(saoi_create(2, INT64_MIN, ones, NULL, NULL, &s), SAOI_ERROR_INPUT, "m = -");
    REFUSED(saoi_create(2, 0, nan, NULL, NULL, &s), SAOI_ERROR_INPUT, "x[1]");
    REFUSED(saoi_create(2, 0, ones, nan, NULL, &s), SAOI_ERROR_INPUT, "x[1]");
    REFUSED(saoi_create(2, 0, ones, above, ones, &s), SAOI_ERROR_INPUT, "x[1]");
    for (int bits = 42; bits < 63; bits += 4) {
        REFUSED(saoi_create((int64_t)1 << bits, 1, ones, ones, ones, &s), SAOI_ERROR_MEMORY, "GB");
        REFUSED(saoi_create(2, (int64_t)1 << bits, ones, ones, ones, &s), SAOI_ERROR_MEMORY, "GB");
    }
    REFUSED(saoi_create(INT64_MAX, INT64_MAX, ones, NULL, NULL, &s), SAOI_ERROR_MEMORY, "GB");
    REFUSED(saoi_create_distributed(2, 0, ones, NULL, NULL, NULL, NULL, 0, &s), SAOI_ERROR_INPUT, "reduce");
    REFUSED(saoi_load_distributed("run", NULL, NULL, 0, &s), SAOI_ERROR_INPUT, "reduce");
    REFUSED(saoi_load(NULL, &s), SAOI_ERROR_INPUT, "path");
    REFUSED(saoi_load("absent", &s), SAOI_ERROR_CHECKPOINT, "absent");
    REFUSED(saoi_load("a.out", &s), SAOI_ERROR_CHECKPOINT, "not a checkpoint");
    saoi_destroy(s);
}

static void too_dense(void)
{
    enum { N = 300000 };
    double *start = calloc(N, sizeof *start);
    int64_t *row_start = calloc(N + 1, sizeof *row_start);
    const double *x;
    saoi *s;
    OK(saoi_create(N, N, start, NULL, NULL, &s));
    REFUSED(saoi_ask(s, &x), SAOI_ERROR_MEMORY, "sparse");
    OK(saoi_set_sparsity(s, row_start, NULL, 0));
    CHECK(saoi_ask(s, &x) == SAOI_VALUES);
    saoi_destroy(s);
    free(start);
    free(row_start);
}

static void null_handles(void)
{
    const int codes[] = {
        saoi_set_option(NULL, "outermax", "1"), saoi_set_options(NULL, ""), saoi_set_move_limit(NULL, 0.1),
        saoi_set_bounds(NULL, ones, ones), saoi_set_constraint_bounds(NULL, ones, ones),
        saoi_set_sparsity(NULL, NULL, NULL, 0), saoi_set_multipliers(NULL, ones), saoi_problem_changed(NULL),
        saoi_reanalyse(NULL), saoi_interrupt(NULL), saoi_ask(NULL, NULL), saoi_tell_values(NULL, 0, ones),
        saoi_tell_gradients(NULL, ones, ones), saoi_gradient_buffers(NULL, NULL, NULL),
        saoi_tell_curvatures(NULL, ones, ones), saoi_tell_failure(NULL), saoi_is_waiting_for(NULL, SAOI_VALUES),
        saoi_solve(NULL, twobar_values, NULL, NULL), saoi_get_sizes(NULL, NULL, NULL), saoi_is_sparse(NULL),
        saoi_get_jacobian_size(NULL, NULL), saoi_get_needed_rows(NULL, NULL, NULL, 0),
        saoi_get_option(NULL, "preset", NULL), saoi_get_outcome(NULL), saoi_get_solution(NULL, NULL, NULL, NULL, NULL),
        saoi_get_iterate(NULL, NULL, NULL, NULL, NULL), saoi_get_iteration(NULL, NULL), saoi_get_counts(NULL, NULL),
        saoi_was_accepted(NULL), saoi_save(NULL, "run"), saoi_set_user_data(NULL, ones, 1),
        saoi_get_user_data(NULL, NULL, NULL), saoi_set_report(NULL, 1, NULL)};
    for (size_t k = 0; k < sizeof codes / sizeof *codes; k++)
        REFUSED(codes[k], SAOI_ERROR_INPUT, "handle");
    CHECK(!saoi_get_message(NULL) && !saoi_next_warning(NULL));
}

static void bad_settings(saoi *s)
{
    const int64_t starts[] = {0, 1, 2}, falling[] = {0, 1000000, 1}, huge[] = {0, 1, INT64_MAX}, columns[] = {0, 2};
    const double nan[] = {0, NAN}, zeros[] = {0, 0};
    REFUSED(saoi_set_option(s, "outermx", "5"), SAOI_ERROR_OPTION, "\"outermax\"");
    REFUSED(saoi_set_option(s, "xtol", "0,5"), SAOI_ERROR_OPTION, "0,5");
    REFUSED(saoi_set_option(s, "\xff", ""), SAOI_ERROR_OPTION, "unknown");
    REFUSED(saoi_set_option(s, NULL, "5"), SAOI_ERROR_INPUT, "name");
    REFUSED(saoi_set_option(s, "outermax", NULL), SAOI_ERROR_INPUT, "value");
    REFUSED(saoi_set_option(s, "checkpoint", "run"), SAOI_ERROR_OPTION, "saoi_save");
    REFUSED(saoi_set_options(s, "outermax=1 preset=best"), SAOI_ERROR_OPTION, "best");
    REFUSED(saoi_set_move_limit(s, NAN), SAOI_ERROR_OPTION, "dml_infinity");
    REFUSED(saoi_set_bounds(s, ones, zeros), SAOI_ERROR_INPUT, "x[0]");
    REFUSED(saoi_set_constraint_bounds(s, nan, NULL), SAOI_ERROR_INPUT, "c[1]");
    REFUSED(saoi_set_multipliers(s, nan), SAOI_ERROR_INPUT, "multipliers[1]");
    REFUSED(saoi_set_multipliers(s, NULL), SAOI_ERROR_INPUT, "multipliers");
    REFUSED(saoi_set_sparsity(s, NULL, columns, 0), SAOI_ERROR_INPUT, "row_start");
    REFUSED(saoi_set_sparsity(s, starts, NULL, 0), SAOI_ERROR_INPUT, "column");
    REFUSED(saoi_set_sparsity(s, starts, columns, 0), SAOI_ERROR_INPUT, "column 2");
    REFUSED(saoi_set_sparsity(s, starts, columns, 1), SAOI_ERROR_INPUT, "starts at 0");
    REFUSED(saoi_set_sparsity(s, starts, columns, 2), SAOI_ERROR_INPUT, "index_base");
    REFUSED(saoi_set_sparsity(s, falling, columns, 0), SAOI_ERROR_INPUT, "decrease");
    REFUSED(saoi_set_sparsity(s, huge, columns, 0), SAOI_ERROR_MEMORY, "nnz");
    REFUSED(saoi_set_user_data(s, NULL, 1), SAOI_ERROR_INPUT, "data");
    REFUSED(saoi_set_user_data(s, ones, -1), SAOI_ERROR_INPUT, "size");
    REFUSED(saoi_save(s, "absent/run"), SAOI_ERROR_CHECKPOINT, "absent/run");
    REFUSED(saoi_save(s, NULL), SAOI_ERROR_INPUT, "path");
    REFUSED(saoi_solve(s, NULL, NULL, NULL), SAOI_ERROR_INPUT, "values");
    REFUSED(saoi_ask(s, NULL), SAOI_ERROR_INPUT, "x");
    REFUSED(saoi_get_iteration(s, NULL), SAOI_ERROR_INPUT, "iteration");
}

static void out_of_turn(void)
{
    saoi *s = twobar();
    const double *x, *again;
    double f, c[2], *gf, *jacobian;
    saoi_iteration figures;
    bad_settings(s);
    REFUSED(saoi_tell_values(s, 0, ones), SAOI_ERROR_ORDER, "ask");
    REFUSED(saoi_tell_failure(s), SAOI_ERROR_ORDER, "ask");
    REFUSED(saoi_get_solution(s, NULL, &f, NULL, NULL), SAOI_ERROR_ORDER, "yet");
    REFUSED(saoi_get_iteration(s, &figures), SAOI_ERROR_ORDER, "start");

    CHECK(saoi_ask(s, &x) == SAOI_VALUES && saoi_ask(s, &again) == SAOI_VALUES && x == again);
    REFUSED(saoi_tell_gradients(s, ones, ones), SAOI_ERROR_ORDER, "values");
    REFUSED(saoi_tell_curvatures(s, ones, ones), SAOI_ERROR_ORDER, "values");
    REFUSED(saoi_gradient_buffers(s, &gf, &jacobian), SAOI_ERROR_ORDER, "values");
    REFUSED(saoi_tell_values(s, 0, NULL), SAOI_ERROR_INPUT, " c ");
    twobar_values(NULL, x, &f, c);
    OK(saoi_tell_values(s, f, c));

    REFUSED(saoi_tell_values(s, f, c), SAOI_ERROR_ORDER, "gradients");
    REFUSED(saoi_tell_gradients(s, NULL, ones), SAOI_ERROR_INPUT, "gf");
    REFUSED(saoi_tell_gradients(s, ones, NULL), SAOI_ERROR_INPUT, "jacobian");
    REFUSED(saoi_gradient_buffers(s, &gf, NULL), SAOI_ERROR_INPUT, "jacobian");
    OK(saoi_gradient_buffers(s, &gf, &jacobian));
    twobar_gradients(NULL, x, gf, jacobian);
    REFUSED(saoi_tell_gradients(s, gf, NULL), SAOI_ERROR_INPUT, "jacobian");
    OK(saoi_tell_gradients(s, gf, jacobian));
    bad_settings(s);

    while (saoi_ask(s, &x) == SAOI_VALUES) {
        twobar_values(NULL, x, &f, c);
        OK(saoi_tell_values(s, f, c));
    }
    REFUSED(saoi_tell_gradients(s, gf, jacobian), SAOI_ERROR_ORDER, "earlier request");
    CHECK(saoi_solve(s, twobar_values, twobar_gradients, NULL) == SAOI_CONVERGED);
    REFUSED(saoi_tell_values(s, f, c), SAOI_ERROR_ORDER, "done");
    REFUSED(saoi_tell_failure(s), SAOI_ERROR_ORDER, "done");
    finish_twobar(s);
}

int main(void)
{
    CHECK(!*saoi_last_error());
    creation();
    too_dense();
    null_handles();
    out_of_turn();
    return 0;
}
