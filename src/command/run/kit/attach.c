/* Stands in for the library in the shared object, and passes the calls on to the command. */
#include <stdio.h>
#include <stdlib.h>

typedef int (*entry_point)(const void *program, int count, const char *const *options);
typedef void (*flush_routine)(int unit);
typedef void (*flush_setter)(flush_routine flush_unit);

static entry_point library;
static flush_setter set_flush;

void saoi_kit_attach(entry_point run) { library = run; }
void saoi_kit_attach_flush(flush_setter set) { set_flush = set; }

void saoi_legacy_set_flush(flush_routine flush_unit) { set_flush(flush_unit); }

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
