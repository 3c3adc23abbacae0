/* Prints how many threads a large problem has brought, and lets the child of a fork go on with the handle. */
#define _GNU_SOURCE
#include <dirent.h>
#include <sys/wait.h>
#include <unistd.h>

#include "check.h"

enum { N = 400000 };
static double start[N], lower[N], upper[N], gradient[N];

/* Answers this many requests, and gives the last objective. */
static double advance(saoi *s, int requests)
{
    double f = 0;
    while (requests--) {
        const double *x;
        const int request = saoi_ask(s, &x);
        CHECK(request > SAOI_DONE);
        f = 0;
        for (int i = 0; i < N; i++) {
            f += x[i] + (2 + i % 7) / x[i];
            gradient[i] = 1 - (2 + i % 7) / (x[i] * x[i]);
        }
        OK(request == SAOI_VALUES ? saoi_tell_values(s, f, NULL) : saoi_tell_gradients(s, gradient, NULL));
    }
    return f;
}

static int count_threads(void)
{
    int count = 0;
    DIR *tasks = opendir("/proc/self/task");
    for (const struct dirent *task; (task = readdir(tasks));)
        count += task->d_name[0] != '.';
    closedir(tasks);
    return count;
}

int main(int count, char **words)
{
    saoi *s;
    CHECK(count == 2);
    for (int i = 0; i < N; i++)
        start[i] = 9, lower[i] = 0.1, upper[i] = 10;
    OK(saoi_create(N, 0, start, lower, upper, &s));
    OK(saoi_set_options(s, "preset=mma"));
    OK(saoi_set_options(s, words[1]));
    advance(s, 3);
    const int threads = count_threads();

    int channel[2], status;
    CHECK(pipe(channel) == 0);
    const pid_t child = fork();
    /* A hang ends as a failure. */
    alarm(300);
    double f = advance(s, 2), other;
    saoi_destroy(s);
    if (child == 0)
        _exit(write(channel[1], &f, sizeof f) != sizeof f);
    CHECK(waitpid(child, &status, 0) == child && status == 0);
    CHECK(read(channel[0], &other, sizeof other) == sizeof other && other == f);
    printf("%d\n", threads);
    return 0;
}
