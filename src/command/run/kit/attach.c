/* Stands in for the library in the shared object, and passes the calls on to the command. */

typedef int (*entry_point)(const void *program, int count, const char *const *options);
typedef void (*flush_routine)(int unit);
typedef void (*flush_setter)(flush_routine flush_unit);
typedef void (*choices_setter)(int variable, int count, const double *values);

static entry_point library;
static flush_setter set_flush;
static choices_setter set_choices;

void saoi_kit_attach(entry_point run) { library = run; }

void saoi_kit_attach_setters(flush_setter of_flush, choices_setter of_choices)
{
    set_flush = of_flush;
    set_choices = of_choices;
}

void saoi_legacy_set_flush(flush_routine flush_unit) { set_flush(flush_unit); }
void saoi_legacy_set_choices(int variable, int count, const double *values) { set_choices(variable, count, values); }

int saoi_legacy_run(const void *program, int count, const char *const *options)
{
    return library(program, count, options);
}
