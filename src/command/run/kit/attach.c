/* Stands in for the library in the shared object, and passes the call on to the command. */
#include <stdio.h>
#include <stdlib.h>

typedef int (*entry_point)(const void *program, int count, const char *const *options);

static entry_point library;

void saoi_kit_attach(entry_point run) { library = run; }

int saoi_legacy_run(const void *program, int count, const char *const *options)
{
    return library(program, count, options);
}

/* Stands in for what is called only by routines that nothing calls, where the linker cannot drop those. */
void saoi_kit_unreachable(void)
{
    fputs("saoi: error: a routine was called that no file defines\n", stderr);
    exit(3);
}
