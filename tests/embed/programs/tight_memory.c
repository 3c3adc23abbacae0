/* Runs auto on half a million coupled variables in so many megabytes of address space, and prints how that went. */
#define _GNU_SOURCE
#include <sys/resource.h>

#include "check.h"

enum { N = 500000 };
static double start[N], gradient[N];

int main(int count, char **words)
{
    saoi *s;
    CHECK(count == 2);
    const struct rlimit limit = {atol(words[1]) << 20, atol(words[1]) << 20};
    CHECK(setrlimit(RLIMIT_AS, &limit) == 0);
    int request = saoi_create(N, 0, start, NULL, NULL, &s);
    for (int requests = 0; request >= 0 && requests < 14; requests++) {
        const double *x;
        if ((request = saoi_ask(s, &x)) <= SAOI_DONE)
            break;
        double f = 0;
        for (int i = 0; i < N; i++) {
            const double miss = x[i] - i % 7, left = x[i] - x[(i + N - 1) % N], right = x[i] - x[(i + 1) % N];
            f += miss * miss * (1 + i % 11) + 10 * right * right;
            gradient[i] = 2 * miss * (1 + i % 11) + 20 * (left + right);
        }
        request = request == SAOI_VALUES ? saoi_tell_values(s, f, NULL) : saoi_tell_gradients(s, gradient, NULL);
    }
    CHECK(request >= 0 || request == SAOI_ERROR_MEMORY);
    puts(request < 0 ? saoi_last_error() : "ran");
    return 0;
}
