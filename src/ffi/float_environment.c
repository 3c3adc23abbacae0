/* The layout of fenv_t and the value of FE_DFL_ENV are known to C alone. */
#include <fenv.h>

_Static_assert(sizeof(fenv_t) <= 64, "fenv_t must fit the room that float_environment.rs gives it");

void saoi_float_environment_hold(fenv_t *saved)
{
    fegetenv(saved);
    fesetenv(FE_DFL_ENV);
}

void saoi_float_environment_restore(const fenv_t *saved)
{
    fesetenv(saved);
}
