/* Finds out which optional routines the user left to the defaults.
 *
 * Each default shares its archive member with a marker. A weak reference does
 * not pull a member in, so the marker exists only if the default was needed. */
#include <stddef.h>

typedef void (*routine)(void);

void saoi_kit_default_grads(void) __attribute__((weak));
void saoi_kit_default_special(void) __attribute__((weak));
void saoi_kit_default_curvatures(void) __attribute__((weak));

void saoi_kit_forget_defaults(routine *grads, routine *special, routine *curvatures)
{
    if (saoi_kit_default_grads) *grads = NULL;
    if (saoi_kit_default_special) *special = NULL;
    if (saoi_kit_default_curvatures) *curvatures = NULL;
}
