/* Stands in for the library in the shared object, and passes the call on to the command. */
typedef int (*entry_point)(const void *program, int count, const char *const *options);

static entry_point library;

void saoi_kit_attach(entry_point run) { library = run; }

int saoi_legacy_run(const void *program, int count, const char *const *options)
{
    return library(program, count, options);
}
