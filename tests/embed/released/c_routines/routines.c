/* The three user routines in C: the largest rectangle inside the unit circle's quadrant.
 * Arrays count from 0 here, and gc holds the Jacobian column by column. */
#include <saoi.h>

void saoi_init_(int *n, int *ni, int *ne, double *x, double *x_lower, double *x_upper,
                int *ictrl, int *lctrl, double *rctrl, char *cctrl,
                int *iuser, int *luser, char *cuser, double *ruser,
                int *nnz, int *nnzh, int *eqn, int *lin, double *shift)
{
    *n = 2;
    *ni = 1;
    x[0] = 0.9;
    x[1] = 0.2;
    for (int i = 0; i < *n; i++) {
        x_lower[i] = 0;
        x_upper[i] = 1;
    }
    ictrl[SAOI_ICTRL_FORCE_CONVERGE] = 3;
    rctrl[SAOI_RCTRL_XTOL] = 1e-5;
}

void saoi_funcs_(const int *n, const int *m, const int *ni, const int *ne,
                 const double *x, double *f, double *c,
                 int *iuser, int *luser, char *cuser, double *ruser, int *eqn, int *lin,
                 int *ictrl, int *lctrl, double *rctrl, char *cctrl)
{
    *f = -x[0] * x[1];
    c[0] = x[0] * x[0] + x[1] * x[1] - 1;
}

void saoi_grads_(const int *n, const int *m, const int *ni, const int *ne,
                 const double *x, double *gf, double *gc, int *nnz, int *Acol, int *Aptr,
                 int *iuser, int *luser, char *cuser, double *ruser, int *eqn, int *lin,
                 int *ictrl, int *lctrl, double *rctrl, char *cctrl)
{
    gf[0] = -x[1];
    gf[1] = -x[0];
    for (int i = 0; i < *n; i++)
        gc[i * *m] = 2 * x[i];
}
