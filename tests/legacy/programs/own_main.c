/* A C main program that hands its routines to the library. Also valid C++. */
#include <saoi.h>
#include <stdio.h>

static void init(int *n, int *ni, int *ne, double *x, double *x_lower, double *x_upper,
                 int *ictrl, int *lctrl, double *rctrl, char *cctrl,
                 int *iuser, int *luser, char *cuser, double *ruser,
                 int *nnz, int *nnzh, int *eqn, int *lin, double *shift,
                 size_t cctrl_length, size_t cuser_length)
{
    *n = *ni = 1;
    x_upper[0] = 5;
    lctrl[SAOI_LCTRL_FINITE_DIFF] = 1;
}

static void funcs(const int *n, const int *m, const int *ni, const int *ne,
                  const double *x, double *f, double *c,
                  int *iuser, int *luser, char *cuser, double *ruser, int *eqn, int *lin,
                  int *ictrl, int *lctrl, double *rctrl, char *cctrl,
                  size_t cuser_length, size_t cctrl_length)
{
    printf("analysis\n");
    *f = (x[0] - 3) * (x[0] - 3);
    c[0] = x[0] - 1;
}

int main(int argc, char **argv)
{
    static saoi_legacy_program program;
    int ictrl[50], lctrl[50];
    double rctrl[50];
    char cctrl[50 * 24];

    if (saoi_ctrl_defaults(ictrl, lctrl, rctrl, cctrl) != 0) return 9;
    if (ictrl[SAOI_ICTRL_OUTERMAX] != 500 || rctrl[SAOI_RCTRL_DML_INFINITY] != 0.2) return 9;
    if (saoi_ctrl_defaults(NULL, lctrl, rctrl, cctrl) >= 0) return 9;
    if (saoi_legacy_run(NULL, 0, NULL) != 3 || saoi_legacy_run(&program, 0, NULL) != 3) return 9;

    program.init = init;
    program.funcs = funcs;
    return saoi_legacy_run(&program, argc - 1, (const char *const *)argv + 1);
}
