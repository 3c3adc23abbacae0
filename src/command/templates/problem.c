/* The lightest cantilever of five hollow square segments whose tip deflection is
 * within a limit (Svanberg, 1987). x[i] is the side of segment i; the optimum is 1.33996.
 *
 * `saoi run` solves it, `saoi report` draws the run, and `saoi options` lists the settings. */
#include <math.h>
#include <saoi.h>
#include <string.h>

static const double flexibility[] = {61, 37, 19, 7, 1};

void saoi_init_(int *n, int *ni, int *ne, double *x, double *x_lower, double *x_upper,
                int *ictrl, int *lctrl, double *rctrl, char *cctrl,
                int *iuser, int *luser, char *cuser, double *ruser,
                int *nnz, int *nnzh, int *eqn, int *lin, double *shift)
{
    *n = 5;  /* variables */
    *ni = 1; /* inequalities, c[j] <= 0 */
    *ne = 0; /* equalities, c[j] = 0; set eqn[j] = 1 for each */

    for (int i = 0; i < *n; i++) {
        x[i] = 5;
        x_lower[i] = 1;
        x_upper[i] = 10;
    }

    const char *name = "cantilever"; /* 24 characters at most */
    memcpy(cctrl, name, strlen(name));
    strcpy(cctrl + 24 * SAOI_CCTRL_PRESET, "auto"); /* the method; `saoi run preset=mma` tries another */
    ictrl[SAOI_ICTRL_APPROX_F] = 4; /* for preset=legacy: the reciprocal rule, which suits structures */
    ictrl[SAOI_ICTRL_APPROX_C] = 4;
    ictrl[SAOI_ICTRL_FORCE_CONVERGE] = 3;
}

/* The objective f and the m = ni + ne constraints c at x. */
void saoi_funcs_(const int *n, const int *m, const int *ni, const int *ne,
                 const double *x, double *f, double *c,
                 int *iuser, int *luser, char *cuser, double *ruser, int *eqn, int *lin,
                 int *ictrl, int *lctrl, double *rctrl, char *cctrl)
{
    *f = 0;
    c[0] = -1;
    for (int i = 0; i < *n; i++) {
        *f += 0.0624 * x[i];
        c[0] += flexibility[i] / pow(x[i], 3);
    }
}

/* The derivatives gf[i] of f and gc[j + m * i] of c[j] with respect to x[i]; both start at zero.
 * `saoi run check_grad=true` tests them, and `saoi run finite_diff=true` does without them. */
void saoi_grads_(const int *n, const int *m, const int *ni, const int *ne,
                 const double *x, double *gf, double *gc, int *nnz, int *Acol, int *Aptr,
                 int *iuser, int *luser, char *cuser, double *ruser, int *eqn, int *lin,
                 int *ictrl, int *lctrl, double *rctrl, char *cctrl)
{
    for (int i = 0; i < *n; i++) {
        gf[i] = 0.0624;
        gc[0 + *m * i] = -3 * flexibility[i] / pow(x[i], 4);
    }
}
