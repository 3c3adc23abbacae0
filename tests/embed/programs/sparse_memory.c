/* Solves a problem with three entries in each row, with so many megabytes of address space to spare.
 * Whatever the limit, each call must succeed or report a lack of memory, and the run must be saved.
 * Arguments: n, m, the distance between a row's variables or 0 for full rows, megabytes, v or d, and options.
 * With n = 0 it loads the saved run. */
#define _GNU_SOURCE
#include <sys/resource.h>
#include <unistd.h>

#include "check.h"

static int64_t n, m, stride, *row_start, *columns;
static double *start, *lower, *upper, *c, *gradient, *jacobian;

static void limit(double megabytes, char kind)
{
    long pages[6];
    FILE *statm = fopen("/proc/self/statm", "r");
    for (int k = 0; k < 6; k++)
        CHECK(statm && fscanf(statm, "%ld", &pages[k]) == 1);
    fclose(statm);
    const rlim_t bytes = pages[kind == 'v' ? 0 : 5] * sysconf(_SC_PAGESIZE) + (rlim_t)(megabytes * 1e6);
    const struct rlimit both = {bytes, bytes};
    CHECK(setrlimit(kind == 'v' ? RLIMIT_AS : RLIMIT_DATA, &both) == 0);
}

static void allocate(void)
{
    const int64_t width = stride ? 3 : n;
    double **vectors[] = {&start, &lower, &upper, &gradient};
    for (int k = 0; k < 4; k++)
        CHECK(*vectors[k] = calloc(n + 1, sizeof(double)));
    CHECK((c = calloc(m + 1, sizeof *c)) && (jacobian = calloc(width * m + 1, sizeof *jacobian)));
    CHECK((row_start = calloc(m + 1, sizeof *row_start)) && (columns = calloc(width * m + 1, sizeof *columns)));
    for (int64_t i = 0; i < n; i++)
        start[i] = 5, lower[i] = 0.1, upper[i] = 20;
    for (int64_t j = 0; j < m; j++) {
        row_start[j + 1] = width * (j + 1);
        for (int64_t k = 0; k < width; k++)
            columns[width * j + k] = stride ? (j + (k == 2 ? stride : k)) % n : k;
    }
}

/* Each row limits a load over the sum of the square roots of its variables. */
static double analyse(const double *x)
{
    double f = 0;
    for (int64_t i = 0; i < n; i++)
        f += (gradient[i] = 1 + 0.5 * sin(i)) * x[i];
    for (int64_t j = 0; j < m; j++) {
        double strength = 0, load = (row_start[j + 1] - row_start[j]) * (1.2 + 0.3 * sin(0.7 * j));
        for (int64_t k = row_start[j]; k < row_start[j + 1]; k++)
            strength += (jacobian[k] = 1 + 0.3 * sin(k)) * sqrt(x[columns[k]]);
        for (int64_t k = row_start[j]; k < row_start[j + 1]; k++)
            jacobian[k] *= -0.5 * load / (strength * strength * sqrt(x[columns[k]]));
        c[j] = load / strength - 1;
    }
    return f;
}

int main(int count, char **words)
{
    saoi *s = NULL;
    CHECK(count >= 6);
    n = atol(words[1]), m = atol(words[2]), stride = atol(words[3]);
    allocate();
    puts("began");
    limit(atof(words[4]), words[5][0]);
    int code = n ? saoi_create(n, m, start, lower, upper, &s) : saoi_load("saved", &s);
    if (code >= 0 && n && stride)
        code = saoi_set_sparsity(s, row_start, columns, 0);
    for (int k = 6; k + 1 < count && code >= 0; k += 2)
        OK(saoi_set_option(s, words[k], words[k + 1]));
    while (code >= 0 && n) {
        const double *x;
        if ((code = saoi_ask(s, &x)) <= SAOI_DONE)
            break;
        const double f = analyse(x);
        code = code == SAOI_VALUES ? saoi_tell_values(s, f, c) : saoi_tell_gradients(s, gradient, jacobian);
    }
    CHECK(code >= 0 || code == SAOI_ERROR_MEMORY);
    puts(code < 0 ? saoi_last_error() : n ? saoi_get_message(s) : "loaded");
    if (s && n)
        OK(saoi_save(s, "saved"));
    return 0;
}
