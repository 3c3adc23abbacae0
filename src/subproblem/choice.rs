//! Which methods suit a subproblem's shape, in the order in which they are tried.

use super::primal_dual::Route;
use crate::problem::Subproblem;
use crate::settings::SolverChoice;

/// Above this many rows the dense Newton matrix costs more than it saves.
const MOST_NEWTON_ROWS: usize = 2000;
/// Up to this many compressed rows, forming their dense matrix is cheaper than a sparse factor.
const FEW_COMPRESSED_ROWS: usize = 16;
/// Full rows are many if they outnumber twice the variables by this much.
const MANY_MORE_ROWS: usize = 60;
/// The multiplications of a factorisation, for each entry, that take as long as a pass of L-BFGS-B.
const WORK_OF_A_PASS: f64 = 200.0;
/// If a factorisation takes as long as so many passes, L-BFGS-B first gets the time of so many.
const COSTLY_FACTOR: f64 = 100.0;
const HEAD_START: f64 = 3.0;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Method {
    Dual(DualMethod),
    PrimalDual(Route),
}

/// A method that sees only the dual, and so also works over ranks.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum DualMethod {
    Newton,
    Lbfgsb,
    Pacbb,
}

const NEWTON: Method = Method::Dual(DualMethod::Newton);
const LBFGSB: Method = Method::Dual(DualMethod::Lbfgsb);
const PACBB: Method = Method::Dual(DualMethod::Pacbb);
const PRIMAL_DUAL: Method = Method::PrimalDual(Route::ActiveSet);

/// The dual methods for so many rows, which is all that ranks have in common.
pub(super) fn for_dual(requested: SolverChoice, rows: usize) -> &'static [Method] {
    match requested {
        SolverChoice::Newton => &[NEWTON],
        SolverChoice::Lbfgsb => &[LBFGSB],
        SolverChoice::Pacbb => &[PACBB],
        _ if rows <= MOST_NEWTON_ROWS => &[NEWTON, LBFGSB],
        _ => &[LBFGSB],
    }
}

/// Whether the method for a few variables goes ahead of all others.
pub(super) fn is_small(
    requested: SolverChoice,
    problem: &Subproblem<'_>,
    is_distributed: bool,
) -> bool {
    requested == SolverChoice::Auto && !is_distributed && super::small::suits(problem)
}

pub(super) fn for_quadratic(
    requested: SolverChoice,
    problem: &Subproblem<'_>,
    is_distributed: bool,
) -> &'static [Method] {
    let pattern = &problem.model.jacobian.pattern;
    let (variables, rows) = (pattern.variables(), pattern.rows());
    // A low-rank term makes the dual a saddle, which a first-order method cannot climb.
    let is_saddle = problem.low_rank.is_some();
    match requested {
        _ if is_distributed && is_saddle => return &[NEWTON],
        _ if is_distributed => return for_dual(requested, rows),
        SolverChoice::Interior => return &[Method::PrimalDual(Route::Interior)],
        SolverChoice::ActiveSet => return &[PRIMAL_DUAL],
        SolverChoice::Newton => return &[NEWTON],
        SolverChoice::Lbfgsb | SolverChoice::Pacbb if !is_saddle => {
            return for_dual(requested, rows);
        }
        _ => {}
    }
    let fits_newton = rows <= MOST_NEWTON_ROWS;
    let suits_newton = match pattern.is_sparse() {
        true => rows <= FEW_COMPRESSED_ROWS,
        false => fits_newton && rows <= 2 * variables + MANY_MORE_ROWS,
    };
    let is_large_and_full = !pattern.is_sparse() && rows.min(variables) > MOST_NEWTON_ROWS;
    let methods: &[Method] = match (suits_newton, fits_newton) {
        (true, _) => &[NEWTON, PRIMAL_DUAL, LBFGSB],
        (false, true) => &[PRIMAL_DUAL, NEWTON, LBFGSB],
        _ if is_large_and_full && !is_saddle => &[LBFGSB, PRIMAL_DUAL],
        _ => &[PRIMAL_DUAL, LBFGSB],
    };
    &methods[..methods.len() - usize::from(is_saddle)]
}

/// The passes that L-BFGS-B gets ahead of the primal-dual methods, if any. Where the factor fills
/// in, it may be done before the first factorisations would be, and else leaves them a good start.
pub(super) fn head_start(
    requested: SolverChoice,
    problem: &Subproblem<'_>,
    relative_work: impl FnOnce() -> Option<f64>,
) -> Option<u64> {
    let is_free = requested == SolverChoice::Auto && problem.low_rank.is_none();
    let passes = is_free.then(relative_work)?? / WORK_OF_A_PASS;
    (passes >= COSTLY_FACTOR).then_some((HEAD_START * passes) as u64)
}
