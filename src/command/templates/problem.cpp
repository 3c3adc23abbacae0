// The lightest cantilever of five hollow square segments whose tip deflection is
// within a limit (Svanberg, 1987). x[i] is the side of segment i; the optimum is 1.33996.
//
// `saoi run` solves it, `saoi report` draws the run, and `saoi options` lists the settings.
#include <algorithm>
#include <cmath>
#include <numeric>
#include <saoi.h>
#include <string>
#include <vector>

namespace {
const std::string name = "cantilever";
const std::string preset = "auto"; // the method; `saoi run preset=mma` tries another
const std::vector<double> flexibility{61, 37, 19, 7, 1};
constexpr double density = 0.0624;
}

// No exception may leave these routines. If an analysis fails, set *f to NaN.
extern "C" {

void saoi_init_(int *n, int *ni, int *ne, double *x, double *x_lower, double *x_upper,
                int *ictrl, int *lctrl, double *rctrl, char *cctrl,
                int *iuser, int *luser, char *cuser, double *ruser,
                int *nnz, int *nnzh, int *eqn, int *lin, double *shift)
{
    *n = static_cast<int>(flexibility.size());
    *ni = 1; // inequalities, c[j] <= 0
    *ne = 0; // equalities, c[j] = 0; set eqn[j] = 1 for each

    std::fill_n(x, *n, 5.0);
    std::fill_n(x_lower, *n, 1.0);
    std::fill_n(x_upper, *n, 10.0);

    name.copy(cctrl, 24);
    preset.copy(cctrl + 24 * SAOI_CCTRL_PRESET, 24);
    ictrl[SAOI_ICTRL_APPROX_F] = 4; // for preset=legacy: the reciprocal rule, which suits structures
    ictrl[SAOI_ICTRL_APPROX_C] = 4;
    ictrl[SAOI_ICTRL_FORCE_CONVERGE] = 3;
}

// The objective f and the m = ni + ne constraints c at x.
void saoi_funcs_(const int *n, const int *m, const int *ni, const int *ne,
                 const double *x, double *f, double *c,
                 int *iuser, int *luser, char *cuser, double *ruser, int *eqn, int *lin,
                 int *ictrl, int *lctrl, double *rctrl, char *cctrl)
{
    *f = density * std::accumulate(x, x + *n, 0.0);
    c[0] = -1;
    for (int i = 0; i < *n; i++)
        c[0] += flexibility[i] / std::pow(x[i], 3);
}

// The derivatives gf[i] of f and gc[j + m * i] of c[j] with respect to x[i]; both start at zero.
// `saoi run check_grad=true` tests them, and `saoi run finite_diff=true` does without them.
void saoi_grads_(const int *n, const int *m, const int *ni, const int *ne,
                 const double *x, double *gf, double *gc, int *nnz, int *Acol, int *Aptr,
                 int *iuser, int *luser, char *cuser, double *ruser, int *eqn, int *lin,
                 int *ictrl, int *lctrl, double *rctrl, char *cctrl)
{
    std::fill_n(gf, *n, density);
    for (int i = 0; i < *n; i++)
        gc[0 + *m * i] = -3 * flexibility[i] / std::pow(x[i], 4);
}

}
