/* An OpenMP program. After a large pass it prints on how many processors its own thread may run,
 * and then the same for each of the library's threads. */
#define _GNU_SOURCE
#include <dirent.h>
#include <omp.h>
#include <sched.h>
#include <unistd.h>

#include "check.h"

enum { N = 400000 };
static double start[N], lower[N], upper[N], gradient[N];

static int processors_of(pid_t thread)
{
    cpu_set_t set;
    CHECK(sched_getaffinity(thread, sizeof set, &set) == 0);
    return CPU_COUNT(&set);
}

int main(int count, char **words)
{
    saoi *s;
    const double *x;
    CHECK(count == 2 && omp_get_max_threads() > 0);
    for (int i = 0; i < N; i++)
        start[i] = 9, lower[i] = 0.1, upper[i] = 10, gradient[i] = 1;
    OK(saoi_create(N, 0, start, lower, upper, &s));
    OK(saoi_set_options(s, "preset=mma"));
    OK(saoi_set_options(s, words[1]));
    CHECK(saoi_ask(s, &x) == SAOI_VALUES);
    OK(saoi_tell_values(s, 9.0 * N, NULL));
    CHECK(saoi_ask(s, &x) == SAOI_GRADIENTS);
    OK(saoi_tell_gradients(s, gradient, NULL));
    CHECK(saoi_ask(s, &x) == SAOI_VALUES);

    printf("%d", processors_of(0));
    DIR *tasks = opendir("/proc/self/task");
    for (const struct dirent *task; (task = readdir(tasks));)
        if (task->d_name[0] != '.' && atoi(task->d_name) != getpid())
            printf(" %d", processors_of(atoi(task->d_name)));
    closedir(tasks);
    saoi_destroy(s);
    return 0;
}
