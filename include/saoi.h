/* The C interface of saoi. Generated from the library's sources: do not edit. */

#ifndef SAOI_H
#define SAOI_H

#include <stddef.h>
#include <stdint.h>

/* The release of this header. saoi_version() gives that of the library. */
#define SAOI_VERSION "0.2.0"
#define SAOI_VERSION_MAJOR 0
#define SAOI_VERSION_MINOR 2
#define SAOI_VERSION_PATCH 0

/* Each setting's index in the legacy control blocks, from 0. */
#define SAOI_CCTRL_PRESET 39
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
 * Success. A refused call returns a negative `SAOI_ERROR_...`, and leaves the handle as it was.
 */
#define SAOI_OK 0

/**
 * A null pointer, a size, a bound, a start or a sparsity pattern.
 */
#define SAOI_ERROR_INPUT -1

/**
 * An option's name or value.
 */
#define SAOI_ERROR_OPTION -2

/**
 * A call out of turn.
 */
#define SAOI_ERROR_ORDER -3

/**
 * The problem does not fit in memory.
 */
#define SAOI_ERROR_MEMORY -4

/**
 * A checkpoint could not be written or read.
 */
#define SAOI_ERROR_CHECKPOINT -5

/**
 * The call was refused on another rank, or the ranks disagree or cannot communicate.
 */
#define SAOI_ERROR_DISTRIBUTED -6

/**
 * A fault in the library. The handle can then only be destroyed.
 */
#define SAOI_ERROR_INTERNAL -7

/**
 * Request: nothing more, as the run has an outcome.
 */
#define SAOI_DONE 0

/**
 * Request: the objective and the constraints.
 */
#define SAOI_VALUES 1

/**
 * Request: their gradients at the point whose values were just told.
 */
#define SAOI_GRADIENTS 2

/**
 * Request: their curvatures at the point whose gradients were just told; only with `approx` 100.
 */
#define SAOI_CURVATURES 3

/**
 * Outcome: none yet.
 */
#define SAOI_RUNNING 0

/**
 * Outcome: feasible, and a search for a lower feasible point nearby has failed.
 */
#define SAOI_CONVERGED 1

/**
 * Outcome: feasible, and as good as was asked, or as noise or a kink allows.
 */
#define SAOI_SETTLED 2

/**
 * Outcome: no step lowers the violation any further.
 */
#define SAOI_INFEASIBLE 3

/**
 * Outcome: the objective falls without end.
 */
#define SAOI_UNBOUNDED 4

/**
 * Outcome: no progress is possible from a point that is not a solution.
 */
#define SAOI_STALLED 5

/**
 * Outcome: the iterations, evaluations or starts ran out.
 */
#define SAOI_LIMIT 6

/**
 * Outcome: the analysis failed where there was no way round, or the gradient check did.
 */
#define SAOI_FAILED 7

/**
 * Outcome: the caller ended the run.
 */
#define SAOI_INTERRUPTED 8

/**
 * Reduction: the sum over the ranks.
 */
#define SAOI_REDUCE_SUM 0

/**
 * Reduction: the largest over the ranks.
 */
#define SAOI_REDUCE_MAX 1

/**
 * Kind of function: the option `kind_c`, or else the scheme, decides.
 */
#define SAOI_KIND_UNKNOWN 0

/**
 * Kind of function: linear, like a volume.
 */
#define SAOI_KIND_LINEAR 1

/**
 * Kind of function: nearly linear in `1 / x`, like a stress or a displacement in sizing.
 */
#define SAOI_KIND_RECIPROCAL 2

/**
 * Kind of function: no entry of its gradient changes sign.
 */
#define SAOI_KIND_MONOTONE 3

/**
 * Kind of function: some entries of its gradient change sign.
 */
#define SAOI_KIND_NONMONOTONE 4

/**
 * An optimizer. One thread may use it at a time; different handles share nothing.
 */
typedef struct saoi saoi;

/**
 * Replaces each of `count` values by its `SAOI_REDUCE_SUM` or `SAOI_REDUCE_MAX` over all ranks,
 * with the same bits on each, and returns 0. It runs on the caller's thread, with traps masked.
 */
typedef int (*saoi_reduce_callback)(void *context, double *values, int64_t count, int operation);

/**
 * Sets `*f` and the `m` entries of `c` at `x`. Returns 0, or anything else if the analysis broke down.
 */
typedef int (*saoi_values_callback)(void *context, const double *x, double *f, double *c);

/**
 * Sets every entry of `gf` and `jacobian`, as `saoi_tell_gradients` takes them, at the `x` of the
 * last values. Returns 0, or anything else if the analysis broke down.
 */
typedef int (*saoi_gradients_callback)(void *context, const double *x, double *gf, double *jacobian);

/**
 * The figures of an outer iteration. Its size never changes: new figures take from `reserved`.
 */
typedef struct saoi_iteration {
    /**
     * Its number in this solve; 0 is the start.
     */
    int64_t number;
    /**
     * The steps that it rejected.
     */
    int64_t rejections;
    /**
     * The variables on their lower bound.
     */
    int64_t active_lower;
    /**
     * The variables on their upper bound.
     */
    int64_t active_upper;
    /**
     * The constraints within `feaslim` of a limit, or beyond it.
     */
    int64_t active_constraints;
    /**
     * The objective.
     */
    double objective;
    /**
     * The largest violation of a constraint.
     */
    double violation;
    /**
     * The 2-norm of the Lagrangian's projected gradient; -1 without `calc_kkt`.
     */
    double kkt_residual;
    /**
     * Its largest entry, against the size of the terms that make it up.
     */
    double relative_kkt_residual;
    /**
     * The step's 2-norm.
     */
    double step_norm;
    /**
     * The step's largest entry.
     */
    double largest_step;
    /**
     * The move limit of the step.
     */
    double move_limit;
    /**
     * The objective's decrease over its model's.
     */
    double quality;
    /**
     * `(f_prev - f) / (1 + |f_prev|)`.
     */
    double relative_decrease;
    /**
     * The cosine between this step and the one before: near -1 the run oscillates.
     */
    double direction;
    /**
     * The cosine between the step and the objective's gradient at its end.
     */
    double participation;
    /**
     * That gradient times the step, over the objective's change: 1 if it is linear along the step.
     */
    double expectation;
    /**
     * The largest relative error of the objective's model or an active constraint's: 0 is exact.
     */
    double model_error;
    int64_t reserved[6];
} saoi_iteration;

/**
 * The work of a run. Its size never changes: new counts take from `reserved`.
 */
typedef struct saoi_counts {
    /**
     * Requests for values, with those of finite differences.
     */
    int64_t values;
    /**
     * Requests for gradients.
     */
    int64_t gradients;
    /**
     * Analyses that failed.
     */
    int64_t failures;
    /**
     * Evaluations of subproblems.
     */
    int64_t passes;
    /**
     * Reductions over the ranks, since the handle was made.
     */
    int64_t reductions;
    int64_t reserved[7];
} saoi_counts;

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
 * A unit that is connected already moves to that file, as with Fortran's `open`. That is asked
 * only if a file cannot be written, or a resumed run has to shorten it.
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
 * Makes an optimizer for `n` variables that start at `x0`, and `m` constraints `c <= 0`.
 * A NULL array of bounds, an infinity, or 1e20 and beyond, is no bound. On an error `*out` is NULL.
 * Like all inputs, the arrays are copied during the call.
 */
int saoi_create(int64_t n,
                int64_t m,
                const double *x0,
                const double *lower,
                const double *upper,
                struct saoi **out);

/**
 * As `saoi_create`, for this rank's `n` variables, which may be none. `rank` counts from 0.
 * It is collective, so all ranks fail together. `saoi_mpi.h` calls it for a communicator.
 */
int saoi_create_distributed(int64_t n,
                            int64_t m,
                            const double *x0,
                            const double *lower,
                            const double *upper,
                            saoi_reduce_callback reduce,
                            void *context,
                            int rank,
                            struct saoi **out);

/**
 * For bindings to other languages: `saoi_create_distributed`, or with a NULL `reduce`
 * `saoi_create`, whose messages count variables and constraints from `index_base`, 0 or 1.
 */
int saoi_create_indexed(int64_t n,
                        int64_t m,
                        const double *x0,
                        const double *lower,
                        const double *upper,
                        int index_base,
                        saoi_reduce_callback reduce,
                        void *context,
                        int rank,
                        struct saoi **out);

/**
 * Frees the handle, which may be NULL. It is not collective.
 */
void saoi_destroy(struct saoi *s);

/**
 * What was wrong with this thread's last refused call, or "". It is valid until the next refusal.
 */
const char *saoi_last_error(void);

/**
 * The library's version, such as "1.2.3".
 */
const char *saoi_version(void);

/**
 * An outcome in one word, such as "converged".
 */
const char *saoi_outcome_name(int outcome);

/**
 * Sets an option, from the next outer iteration on. A preset never overrides an option set by
 * name. A run that ended at `outermax`, `max_evaluations` or `time_limit` goes on when that is raised.
 */
int saoi_set_option(struct saoi *s,
                    const char *name,
                    const char *value);

/**
 * Sets all the options of a line such as "preset=legacy, outermax=50", or none of them.
 */
int saoi_set_options(struct saoi *s, const char *line);

/**
 * Sets the option `dml_infinity`: the largest step, as a share of each variable's range.
 */
int saoi_set_move_limit(struct saoi *s, double share);

/**
 * Gives each of the `n` variables a move limit in its own units, from the next step on and beside
 * the method's own. Each must be above 0. An infinity is no limit, and NULL takes all away.
 */
int saoi_set_largest_moves(struct saoi *s, const double *moves);

/**
 * Sets the `n` bounds for every later step. NULL is no bound on that side. An iterate outside
 * them is moved onto them and analysed again, so call `saoi_ask` or `saoi_update` next.
 */
int saoi_set_bounds(struct saoi *s, const double *lower, const double *upper);

/**
 * Sets `lower <= c <= upper` in place of `c <= 0`. Equal limits make an equality, and NULL is no
 * limit on that side. New limits during a run count as `saoi_problem_changed`.
 */
int saoi_set_constraint_bounds(struct saoi *s, const double *lower, const double *upper);

/**
 * Makes the Jacobian sparse, in compressed rows: `m + 1` row starts, and a column for each entry,
 * all counted from `index_base`, 0 or 1. Columns may come in any order, and repeats are summed.
 * The pattern may be set again before any `saoi_tell_gradients`. A local group has one row in all.
 */
int saoi_set_sparsity(struct saoi *s,
                      const int64_t *row_start,
                      const int64_t *column,
                      int index_base);

/**
 * Names the `n` variables and the `m` constraints, for messages and the files. The names are copied.
 * A NULL array takes all names of its kind away, and a NULL or empty name leaves one entry without.
 */
int saoi_set_names(struct saoi *s,
                   const char *const *variables,
                   const char *const *constraints);

/**
 * A warm start: the next subproblem begins from these `m` multipliers, as `saoi_get_solution` gives them.
 */
int saoi_set_multipliers(struct saoi *s,
                         const double *multipliers);

/**
 * Says that the functions have changed, as in a continuation. A waiting request is dropped, and
 * the current point is evaluated again; `saoi_update` goes on from your point instead. Auto and the
 * MMA family keep all but the values that can no longer be compared. After `SAOI_DONE` the run goes on, with a fresh `outermax`.
 */
int saoi_problem_changed(struct saoi *s);

/**
 * Has a waiting request for gradients preceded by one for the values, for a caller whose finite
 * element solution is gone, as it is after `saoi_load`. At any other moment it does nothing.
 */
int saoi_reanalyse(struct saoi *s);

/**
 * Ends the run as `SAOI_INTERRUPTED`, with the best point so far. It is not for signal handlers.
 */
int saoi_interrupt(struct saoi *s);

/**
 * Has an interrupted run go on as if it had not been, with the request that was waiting. A run
 * that ended at `time_limit` gets that time anew. Any other run stays as it is.
 */
int saoi_proceed(struct saoi *s);

/**
 * Works until it needs something, and returns that request: `SAOI_VALUES`, `SAOI_GRADIENTS`,
 * `SAOI_CURVATURES` or `SAOI_DONE`. Asking twice repeats the request. `*x` is its point, or at the
 * end the solution. It is within the bounds, and valid until the next `saoi_ask` or `saoi_destroy`.
 */
int saoi_ask(struct saoi *s, const double **x);

/**
 * Answers `SAOI_VALUES` with the objective and the `m` constraints. NaN or an infinity counts as
 * `saoi_tell_failure`. In a distributed run every rank tells the values of the whole problem.
 */
int saoi_tell_values(struct saoi *s, double f, const double *c);

/**
 * Answers `SAOI_GRADIENTS`. A dense Jacobian comes row by row, or with `jacobian_order=columns`
 * column by column; a sparse one comes in the order of its pattern. With `needed_rows=true` it
 * holds only the rows that `saoi_get_needed_rows` names, without gaps.
 */
int saoi_tell_gradients(struct saoi *s, const double *gf, const double *jacobian);

/**
 * Lends storage for the answer to `SAOI_GRADIENTS`, which costs no copy when it is passed to
 * `saoi_tell_gradients`. It holds leftovers, so write every entry. Borrow it anew for each
 * request, and after `saoi_set_sparsity`.
 */
int saoi_gradient_buffers(struct saoi *s, double **gf, double **jacobian);

/**
 * Answers `SAOI_CURVATURES` with the diagonals of the Hessians, laid out as the gradients were.
 * The part whose `approx_f` or `approx_c` is not 100 is not read, and may be NULL.
 */
int saoi_tell_curvatures(struct saoi *s, const double *objective, const double *constraints);

/**
 * Answers any request: the analysis broke down at this point. The optimizer steps back.
 */
int saoi_tell_failure(struct saoi *s);

/**
 * Stands in for a collective call whose arguments this rank cannot give, so that the other ranks
 * are refused too and do not wait. Returns `SAOI_ERROR_INPUT`, with `reason` as the last error.
 * With a NULL `s` it only sets that error, for the use of bindings to other languages.
 */
int saoi_refuse(struct saoi *s, const char *reason);

/**
 * Returns 1 if `request` has been made and still waits for its answer, and otherwise 0. It does
 * no work, so it can tell whether a change of bounds or problem has dropped a request.
 */
int saoi_is_waiting_for(const struct saoi *s, int request);

/**
 * As `saoi_ask`, but with up to `most` points whose analyses do not depend on each other: those of
 * a difference gradient. They lie one after another in `*points`, which is valid until the next
 * ask. `*count` is at least 1, and a batch of one is an ordinary request. The iterates do not
 * depend on `most`.
 */
int saoi_ask_batch(struct saoi *s, int64_t most, int64_t *count, const double **points);

/**
 * Answers `SAOI_VALUES` for a batch: `f` has each point's objective, and `c` the `m` constraints of
 * one point after another. NaN marks a point whose analysis has failed, and the others still count.
 * `saoi_tell_values` and `saoi_tell_failure` answer the first point alone.
 */
int saoi_tell_batch(struct saoi *s, const double *f, const double *c);

/**
 * Gives the number of points whose values are waited for, or 0. It outlasts a checkpoint.
 */
int saoi_get_batch_size(const struct saoi *s, int64_t *count);

/**
 * One call an iteration, as codes call MMA. It takes the analysis at `x`, as `saoi_tell_values`
 * and `saoi_tell_gradients` would, and overwrites `x` with the next point (`SAOI_VALUES`) or with
 * the result (`SAOI_DONE`). All arrays must be the caller's own.
 *
 * `f` may be NULL. The objective's changes are then integrated from its gradients, and trusted no
 * more than with `inexact_gradients=true`. The caller may have changed `x`, and may call
 * `saoi_set_bounds` with bounds round it before each call.
 */
int saoi_update(struct saoi *s,
                double *x,
                const double *f,
                const double *gf,
                const double *c,
                const double *jacobian);

/**
 * Makes the last constraints local: `counts[k]` in group `k`, which share a unit. All their values
 * are told. Of their gradients, the Jacobian holds one row for each group, after the ordinary rows:
 * `sum(weight_j grad c_j)`. Call it before the first request, a sparsity pattern and any multipliers.
 * In a distributed run all ranks have the same groups, and each declares and tells its own constraints.
 */
int saoi_set_local_constraints(struct saoi *s,
                               int64_t groups,
                               const int64_t *counts);

/**
 * While `SAOI_GRADIENTS` is asked for, gives the weight of each local constraint (this rank's), group
 * after group. They are valid until the request is answered.
 */
int saoi_get_weights(struct saoi *s,
                     const double **weights);

/**
 * Gives the numbers of local groups and of local constraints (this rank's). Either may be NULL.
 */
int saoi_get_local_sizes(const struct saoi *s, int64_t *groups, int64_t *constraints);

/**
 * Has the result take one of the `count` `values` in a `variable`, counted from 0; with NULL, a whole
 * number. They are copied, and may come in any order, repeat, and reach beyond the bounds. Analyses
 * are also asked for in between. During a run, new choices count as `saoi_problem_changed`.
 */
int saoi_set_choices(struct saoi *s,
                     int64_t variable,
                     int64_t count,
                     const double *values);

/**
 * Gives the `n` variables and the objective that the continuous solve has reached, once the search
 * of the catalogue has begun. Either may be NULL.
 */
int saoi_get_continuous_optimum(const struct saoi *s, double *x, double *f);

/**
 * Runs to the end and returns the outcome, or an error. A NULL `gradients` sets `finite_diff=true`.
 * It also takes up a run that was loaded or left off, and then begins with the values.
 * The callbacks may read the handle, save it, set options, and call `saoi_problem_changed` or
 * `saoi_interrupt`.
 */
int saoi_solve(struct saoi *s,
               saoi_values_callback values,
               saoi_gradients_callback gradients,
               void *context);

/**
 * Gives the numbers of variables (this rank's) and of constraints. Either may be NULL.
 */
int saoi_get_sizes(const struct saoi *s, int64_t *n, int64_t *m);

/**
 * Gives the number of entries in the Jacobian that the present request asks for.
 */
int saoi_get_jacobian_size(const struct saoi *s, int64_t *entries);

/**
 * Returns 1 if the Jacobian has been given a sparsity pattern, and otherwise 0.
 */
int saoi_is_sparse(const struct saoi *s);

/**
 * Gives the constraints whose gradients the present request asks for, rising and counted from
 * `index_base`: all of them, unless `needed_rows=true`. `rows` has room for `m`, or is NULL.
 */
int saoi_get_needed_rows(const struct saoi *s, int64_t *count, int64_t *rows, int index_base);

/**
 * Gives an option's value as `saoi_set_option` takes it, valid until the next call of this function.
 */
int saoi_get_option(const struct saoi *s,
                    const char *name,
                    const char **value);

/**
 * Returns `SAOI_RUNNING`, or how the run ended: `SAOI_CONVERGED`, `SAOI_SETTLED` and so on.
 */
int saoi_get_outcome(const struct saoi *s);

/**
 * The outcome in sentences, with its cause and what to try; NULL on an error. It is valid until
 * the outcome changes.
 */
const char *saoi_get_message(const struct saoi *s);

/**
 * Gives the final point, or during a run the best so far, which need not be the last analysed.
 * Any of the four may be NULL. The multipliers are those of `L = f + sum(multiplier c)`: positive
 * at an upper limit and negative at a lower one.
 */
int saoi_get_solution(const struct saoi *s, double *x, double *f, double *c, double *multipliers);

/**
 * Gives the `n` multipliers of the bounds at the point of `saoi_get_solution`: positive at an upper
 * bound, negative at a lower one, and else 0. Short of a success they are estimates, from the gradients
 * at the latest iterate. One whose gradient is not known is NaN.
 */
int saoi_get_bound_multipliers(const struct saoi *s,
                               double *multipliers);

/**
 * As `saoi_get_solution`, for the latest iterate, which need not be the best point.
 */
int saoi_get_iterate(const struct saoi *s, double *x, double *f, double *c, double *multipliers);

/**
 * Gives the figures of the latest outer iteration. There are none until the start has its gradients.
 */
int saoi_get_iteration(const struct saoi *s,
                       struct saoi_iteration *iteration);

/**
 * Gives the work done so far.
 */
int saoi_get_counts(const struct saoi *s, struct saoi_counts *counts);

/**
 * Returns 0 if the last trial point was rejected or its analysis failed, and otherwise 1.
 */
int saoi_was_accepted(const struct saoi *s);

/**
 * Saves the run and the user data, at any moment. The file is replaced atomically.
 * In a distributed run the call is collective, and rank `r` writes `path.r`.
 */
int saoi_save(const struct saoi *s, const char *path);

/**
 * Makes an optimizer that goes on from a saved run with the same iterates. See `saoi_reanalyse`.
 */
int saoi_load(const char *path, struct saoi **out);

/**
 * As `saoi_load`, for a run that the same number of ranks saved. It is collective.
 */
int saoi_load_distributed(const char *path,
                          saoi_reduce_callback reduce,
                          void *context,
                          int rank,
                          struct saoi **out);

/**
 * Keeps a copy of `size` bytes of the caller's own, which every later `saoi_save` writes too.
 */
int saoi_set_user_data(struct saoi *s, const void *data, int64_t size);

/**
 * Gives the bytes that were set or loaded, valid until they are set again. Either may be NULL.
 */
int saoi_get_user_data(const struct saoi *s, const void **data, int64_t *size);

/**
 * Takes the oldest warning that has not been fetched; NULL if there is none. It is valid until the
 * next call of this function.
 */
const char *saoi_next_warning(struct saoi *s);

/**
 * Returns the length of the warning that `saoi_next_warning` would give; 0 if there is none.
 */
int saoi_next_warning_length(struct saoi *s);

/**
 * Prints SAOi's iteration table on the standard output unless `table` is 0, and writes its `.out`
 * files in `folder` unless that is NULL. A new run starts them afresh, and a loaded one goes on with
 * them. The option `iprint` sets how much is written. A file that cannot be written costs a warning,
 * and never the run.
 */
int saoi_set_report(struct saoi *s,
                    int table,
                    const char *folder);

/**
 * Tells auto and the mixed schemes the kind of each of the `m` constraints, as a `SAOI_KIND_...`.
 */
int saoi_set_constraint_kinds(struct saoi *s, const int *kinds);

/**
 * Sets Svanberg's `a`, `c` and `d`, each with `m` entries, for any preset but `legacy`.
 * Constraint `j` may exceed its limit by `a[j] z + y[j]`, and the objective gains
 * `mma_a0 z + sum(c y + d y^2 / 2)`. NULL takes the option `mma_a`, `mma_c` or `mma_d`.
 */
int saoi_set_artificial_variables(struct saoi *s,
                                  const double *a,
                                  const double *c,
                                  const double *d);

/**
 * Called from `SAOi_init`, has the result take one of the `count` `values` in a `variable`, counted
 * from 1; with a `count` of 0, a whole number. Fortran calls it as `SAOi_choices`.
 *
 * # Safety
 * `values` must hold `count` numbers.
 */
void saoi_legacy_set_choices(int variable, int count, const double *values);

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
 * Names the routine that writes out what a Fortran unit has buffered, for later runs; NULL is none.
 * Each checkpoint calls it for units 14 and 15, so that a resumed run can go on with their files.
 * C's streams need no such routine, and the Fortran module `saoi_legacy` supplies its own.
 *
 * # Safety
 * The routine must be valid in every later call of `saoi_legacy_run`.
 */
void saoi_legacy_set_flush(void (*flush_unit)(int unit));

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
