/* Stands in for the library in the shared object, and passes the calls on to the command. */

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
