/* Finds out which optional routines the user left to the defaults.
 *
 * Each default shares its archive member with a marker, which is 1. The references below do not pull
 * a member in, so the marker is there only if the default was needed. That takes a weak reference,
 * except on Windows, where that would pull the member in and a common symbol does not. */
#include <stddef.h>

#ifdef _WIN32
#define MARKER __attribute__((common)) int
#define IS_LINKED(marker) (marker)
#else
#define MARKER __attribute__((weak)) extern int
#define IS_LINKED(marker) (&marker)
#endif

typedef void (*routine)(void);

MARKER saoi_kit_default_grads;
MARKER saoi_kit_default_special;
MARKER saoi_kit_default_curvatures;

void saoi_kit_forget_defaults(routine *grads, routine *special, routine *curvatures)
{
    if (IS_LINKED(saoi_kit_default_grads)) *grads = NULL;
    if (IS_LINKED(saoi_kit_default_special)) *special = NULL;
    if (IS_LINKED(saoi_kit_default_curvatures)) *curvatures = NULL;
}
