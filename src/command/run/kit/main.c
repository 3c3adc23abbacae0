/* The main program for routines that are all in C or C++, which then need no Fortran compiler. */
#include <saoi.h>

void saoi_init_(void);
void saoi_funcs_(void);
void saoi_grads_(void) __attribute__((weak));
void saoi_special_(void) __attribute__((weak));
void diahessuser_(void) __attribute__((weak));

#define SET(field, routine) program.field = (__typeof__(program.field))routine

int main(int count, char **words)
{
    saoi_legacy_program program = {0};
    SET(init, saoi_init_);
    SET(funcs, saoi_funcs_);
    SET(grads, saoi_grads_);
    SET(special, saoi_special_);
    SET(curvatures, diahessuser_);
    return saoi_legacy_run(&program, count - 1, (const char *const *)words + 1);
}
