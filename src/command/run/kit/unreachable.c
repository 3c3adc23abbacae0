/* Stands in for what is called only by routines that nothing calls, where the linker cannot drop those. */
#include <stdio.h>
#include <stdlib.h>

void saoi_kit_unreachable(void)
{
    fputs("saoi: error: a routine was called that no file defines\n", stderr);
    exit(3);
}
