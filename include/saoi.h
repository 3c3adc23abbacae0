/* The C interface of saoi. Generated from the library's sources: do not edit. */

#ifndef SAOI_H
#define SAOI_H

#include <stddef.h>
#include <stdint.h>

/* Each setting's index in the legacy control blocks, from 0. */
#define SAOI_ICTRL_APPROX_F 0
#define SAOI_ICTRL_APPROX_C 1
#define SAOI_ICTRL_FORCE_CONVERGE 2
#define SAOI_ICTRL_SUBSOLVER 3
#define SAOI_ICTRL_OUTERMAX 4
#define SAOI_ICTRL_INNERMAX 5
#define SAOI_ICTRL_KSUBMAX 6
#define SAOI_ICTRL_ITGLOBALMAX 7
#define SAOI_ICTRL_IPRINT 8
#define SAOI_ICTRL_IAGGRESSIVE 9
#define SAOI_ICTRL_STRUCTURE 10
#define SAOI_ICTRL_NPROB 11
#define SAOI_ICTRL_IFALK 12
#define SAOI_ICTRL_IWOLFE 13
#define SAOI_ICTRL_N_LBFGS 14
#define SAOI_ICTRL_CPLEX_METHOD 15
#define SAOI_ICTRL_CPLEX_FEAS 16
#define SAOI_ICTRL_ALG_UNCONSTR 17
#define SAOI_ICTRL_SPH_DIA_HESS 21
#define SAOI_ICTRL_CURRENT_MODE_NUM 22
#define SAOI_ICTRL_QPFORM_A 23
#define SAOI_ICTRL_QPFORM_H 24
#define SAOI_LCTRL_CONVEX 0
#define SAOI_LCTRL_RANDOM_START 1
#define SAOI_LCTRL_FINITE_DIFF 2
#define SAOI_LCTRL_CHECK_GRAD 3
#define SAOI_LCTRL_CONSERVATIVE 4
#define SAOI_LCTRL_TRUST_REGION 5
#define SAOI_LCTRL_UNCONSTRAINED 6
#define SAOI_LCTRL_USE_ACTIVE_SET 7
#define SAOI_LCTRL_ALLOW_F 8
#define SAOI_LCTRL_ALLOW_C 9
#define SAOI_LCTRL_CLASSIC_CONSERV 10
#define SAOI_LCTRL_CLASSIC_TRUST 11
#define SAOI_LCTRL_SLACK 12
#define SAOI_LCTRL_RELAX 13
#define SAOI_LCTRL_MULTIMODAL 14
#define SAOI_LCTRL_DEBUG 15
#define SAOI_LCTRL_SPECIAL 16
#define SAOI_LCTRL_CALC_KKT 17
#define SAOI_LCTRL_STRICT_STRUCT 18
#define SAOI_LCTRL_MAYSTOP 19
#define SAOI_LCTRL_MAYRETURN 21
#define SAOI_LCTRL_GETFINDIFFGRADHESSDENSE 22
#define SAOI_LCTRL_FORMHESSSPARSE 23
#define SAOI_LCTRL_RESETDUALVARS 24
#define SAOI_RCTRL_BIG 0
#define SAOI_RCTRL_XTOL 1
#define SAOI_RCTRL_FTOL 2
#define SAOI_RCTRL_FEASLIM 3
#define SAOI_RCTRL_DELTX 4
#define SAOI_RCTRL_CI_SLACK 5
#define SAOI_RCTRL_DI_SLACK 6
#define SAOI_RCTRL_ACTLIM 7
#define SAOI_RCTRL_TLIMIT 8
#define SAOI_RCTRL_XTOL_INF 9
#define SAOI_RCTRL_RHO_L_MIN 10
#define SAOI_RCTRL_RHO_L_MAX 11
#define SAOI_RCTRL_BIGLAM 12
#define SAOI_RCTRL_KKT_TOL 13
#define SAOI_RCTRL_SFRACMIN 14
#define SAOI_RCTRL_ATOL1 15
#define SAOI_RCTRL_BTOL1 16
#define SAOI_RCTRL_FAPRIORI 17
#define SAOI_RCTRL_ATOL2 18
#define SAOI_RCTRL_BTOL2 19
#define SAOI_RCTRL_FILTER_HI 20
#define SAOI_RCTRL_PEN1 21
#define SAOI_RCTRL_PEN2 22
#define SAOI_RCTRL_DUMMY1 23
#define SAOI_RCTRL_YMAX 24
#define SAOI_RCTRL_MMA_LO 25
#define SAOI_RCTRL_MMA_HI 26
#define SAOI_RCTRL_PTARGET 27
#define SAOI_RCTRL_TOL_BAYES 28
#define SAOI_RCTRL_DML_INFINITY 29
#define SAOI_RCTRL_RANGEMAX 30
#define SAOI_RCTRL_ZTOL 31
#define SAOI_RCTRL_KKT_MIN 32
#define SAOI_RCTRL_DRAND0 33
#define SAOI_RCTRL_PRIV1 34
#define SAOI_RCTRL_DUALTRUSTRADIUS 35
#define SAOI_RCTRL_SHIFT_TOL 38
#define SAOI_RCTRL_DELTXH 39
#define SAOI_CCTRL_CNAME1 0
#define SAOI_CCTRL_CNAME2 1

/**
 * `SAOi_init`: sets the sizes, the start, the bounds and the settings.
 */
typedef void (*saoi_init_routine)(int *n,
                                  int *ni,
                                  int *ne,
                                  double *x,
                                  double *x_lower,
                                  double *x_upper,
                                  int *ictrl,
                                  int *lctrl,
                                  double *rctrl,
                                  char *cctrl,
                                  int *iuser,
                                  int *luser,
                                  char *cuser,
                                  double *ruser,
                                  int *nnz,
                                  int *nnzh,
                                  int *eqn,
                                  int *lin,
                                  double *shift,
                                  size_t cctrl_length,
                                  size_t cuser_length);

/**
 * `SAOi_funcs`: sets the objective `f` and the constraints `c` at `x`.
 */
typedef void (*saoi_funcs_routine)(const int *n,
                                   const int *m,
                                   const int *ni,
                                   const int *ne,
                                   const double *x,
                                   double *f,
                                   double *c,
                                   int *iuser,
                                   int *luser,
                                   char *cuser,
                                   double *ruser,
                                   int *eqn,
                                   int *lin,
                                   int *ictrl,
                                   int *lctrl,
                                   double *rctrl,
                                   char *cctrl,
                                   size_t cuser_length,
                                   size_t cctrl_length);

/**
 * `SAOi_grads`: sets the gradient `gf` and the Jacobian `gc` at the `x` of the last `SAOi_funcs`.
 */
typedef void (*saoi_grads_routine)(const int *n,
                                   const int *m,
                                   const int *ni,
                                   const int *ne,
                                   const double *x,
                                   double *gf,
                                   double *gc,
                                   int *nnz,
                                   int *acol,
                                   int *aptr,
                                   int *iuser,
                                   int *luser,
                                   char *cuser,
                                   double *ruser,
                                   int *eqn,
                                   int *lin,
                                   int *ictrl,
                                   int *lctrl,
                                   double *rctrl,
                                   char *cctrl,
                                   size_t cuser_length,
                                   size_t cctrl_length);

/**
 * `SAOi_special`: sees the start, each outer iterate, and the result with `finished` true.
 */
typedef void (*saoi_special_routine)(const int *n,
                                     const int *m,
                                     const int *ne,
                                     const double *x,
                                     const double *f,
                                     const double *c,
                                     double *h,
                                     int *iuser,
                                     int *luser,
                                     char *cuser,
                                     double *ruser,
                                     int *eqn,
                                     int *lin,
                                     int *ictrl,
                                     int *lctrl,
                                     double *rctrl,
                                     char *cctrl,
                                     double *x_lo,
                                     double *x_up,
                                     const int *outerloop,
                                     const int *finished,
                                     const double *kkt,
                                     const double *violation,
                                     const int *nactlo,
                                     const int *nacthi,
                                     const int *nactc,
                                     const double *delxnormc,
                                     const double *delxnormi,
                                     const double *time,
                                     size_t cuser_length,
                                     size_t cctrl_length);

/**
 * `diaHessUser`: sets the curvatures `acurvn` of the objective and `bcurvn` of the constraints.
 */
typedef void (*saoi_curvatures_routine)(const int *n,
                                        const int *m,
                                        const int *ne,
                                        double *acurv,
                                        double *bcurv,
                                        double *ccurv,
                                        const double *f,
                                        const double *c,
                                        double *h,
                                        const double *x,
                                        const double *x_h,
                                        const double *x_h2,
                                        const double *gf,
                                        const double *gc,
                                        double *gh,
                                        const double *gf_h,
                                        const double *gc_h,
                                        double *gh_h,
                                        double *acurvn,
                                        double *bcurvn,
                                        double *ccurvn,
                                        int *ictrl,
                                        int *lctrl,
                                        double *rctrl,
                                        char *cctrl,
                                        const int *outerloop,
                                        int *iuser,
                                        int *luser,
                                        char *cuser,
                                        double *ruser,
                                        double *shift,
                                        size_t cctrl_length,
                                        size_t cuser_length);

/**
 * Connects a Fortran unit to the end of the file at `path`, and returns 0 on success.
 */
typedef int (*saoi_open_unit_routine)(int unit, const char *path, int length);

/**
 * Writes one line to a Fortran unit, flushes it, and returns 0 on success.
 */
typedef int (*saoi_write_line_routine)(int unit, const char *text, int length);

/**
 * A legacy program. Only `init` and `funcs` are required; the rest may be NULL or 0.
 */
typedef struct saoi_legacy_program {
    saoi_init_routine init;
    saoi_funcs_routine funcs;
    saoi_grads_routine grads;
    saoi_special_routine special;
    saoi_curvatures_routine curvatures;
    /**
     * With `write_line`, lets the library share units 6, 14 and 15 with Fortran routines.
     */
    saoi_open_unit_routine open_unit;
    saoi_write_line_routine write_line;
    /**
     * The most variables; 0 stands for ten million.
     */
    int nmax;
    /**
     * The most constraints; 0 stands for ten million.
     */
    int mmax;
    /**
     * The declared lengths of `iuser`, `luser`, `cuser` and `ruser`; 0 stands for 50.
     */
    int imax;
    int lmax;
    int cmax;
    int rmax;
} saoi_legacy_program;

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

/**
 * Runs a legacy program to its end, with the table on the screen and the `.out` files in the
 * present folder. `options` holds `count` strings such as `"outermax=50"`; they override
 * `SAOI_OPTIONS` in the environment, and both override `SAOi_init`.
 *
 * Returns the exit status: 0 success, 1 a limit, 2 infeasible, unbounded or stalled, 3 bad input,
 * 4 a failed analysis or gradient check, or 128 plus the signal that ended the run.
 *
 * # Safety
 * The routines must take the arguments of their types, and `options` must hold `count` C strings.
 * The call replaces signal handlers while it lasts, so only one may run at a time.
 */
int saoi_legacy_run(const struct saoi_legacy_program *program,
                    int count,
                    const char *const *options);

/**
 * Fills the control blocks with the defaults of SAOi 0.9.0. Returns 0, or -1 if one is NULL.
 *
 * # Safety
 * Each block must have room for 50 entries; those of `cctrl` take 24 characters each.
 */
int saoi_ctrl_defaults(int *ictrl, int *lctrl, double *rctrl, char *cctrl);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* SAOI_H */
