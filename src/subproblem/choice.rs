//! Which methods suit a subproblem, in the order of their estimated cost, and what each may spend.
//!
//! A method that has a successor gets about the work that the successor would need, so a wrong
//! estimate costs a small multiple of the right one. All estimates come from sizes, never from a clock.

use super::dual::Limits;
use super::effort::Allowance;
use super::primal_dual::Route;
use crate::config::tuning::speed::POWER_DUAL;
use crate::problem::{LowRank, Pattern, Subproblem};
use crate::settings::SolverChoice;
use arrayvec::ArrayVec;

/// Above this many rows the dense Newton matrix costs more than it saves.
const MOST_NEWTON_ROWS: usize = 2000;
/// Up to this many compressed rows, forming their dense matrix is cheaper than a sparse factor.
const FEW_COMPRESSED_ROWS: usize = 16;
/// Full rows are many if they outnumber twice the variables by this much.
const MANY_MORE_ROWS: usize = 60;
/// With `r` rows in play a Newton direction takes some twenty factorisations, `3 r^3` multiplications.
/// A primal-dual iteration takes the time of 100 for each entry. They are level at `r^3 / entries` of:
const WORK_OF_AN_ENTRY: f64 = 32.0;
/// A Newton matrix of so many rows costs less than setting up the primal-dual methods.
const NARROW: usize = 32;
/// Over a low-rank term Newton's method takes five to fifty times the passes of the active set
/// method. Its fused and threaded passes make up for that only with so many variables.
const LEAST_SADDLE_VARIABLES: usize = 30_000;
/// With fewer variables a sequence of quadratic subproblems costs little, and is more exact where
/// variables have no curvature.
const LEAST_POWER_VARIABLES: f64 = 1000.0;
/// The multiplications of a factorisation, for each entry, that take as long as a pass of L-BFGS-B.
const WORK_OF_A_PASS: f64 = 200.0;
/// If a factorisation takes as long as so many passes, L-BFGS-B first gets the time of so many.
const COSTLY_FACTOR: f64 = 100.0;
const HEAD_START: f64 = 3.0;
/// A factor of more bytes, for each entry and unknown, has filled in.
const FILLED: usize = 1000;

/// Newton's method needs 3 to 30 passes where it suits, and several such solves for a saddle.
pub(super) const FOR_NEWTON: Allowance = Allowance { passes: 60, factorisations: 400 };
const FOR_SADDLE: Allowance = Allowance { passes: 200, factorisations: 1200 };
/// Enough for the interior point method in both precisions, with its tries at finishing.
const FOR_PRIMAL_DUAL: Allowance = Allowance { passes: 400, factorisations: 400 };
/// For a dual method that is slow but may be the only one to get there.
const AMPLE: Allowance = Allowance { passes: 1000, factorisations: 20_000 };

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Method {
    Dual(DualMethod),
    PrimalDual(Route),
    /// L-BFGS-B for the passes of [`head_start`], which are known once the factor has been laid out.
    HeadStart,
}

/// A method that sees only the dual, and so also works over ranks.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum DualMethod {
    /// It gives way rather than form a matrix of more than `widest` rows.
    Newton {
        widest: usize,
    },
    Lbfgsb,
    Pacbb,
}

/// Methods to be tried in turn.
pub(super) type Plan<M> = ArrayVec<(M, Allowance), 4>;

const NEWTON: DualMethod = DualMethod::Newton { widest: usize::MAX };
const LBFGSB: Method = Method::Dual(DualMethod::Lbfgsb);
const PRIMAL_DUAL: Method = Method::PrimalDual(Route::ActiveSet);

fn only<M>(method: M) -> Plan<M> {
    Plan::from_iter([(method, Allowance::UNLIMITED)])
}

/// The dual methods for so many rows, which is all that ranks have in common.
pub(super) fn for_dual(requested: SolverChoice, rows: usize) -> Plan<DualMethod> {
    match requested {
        SolverChoice::Newton => only(NEWTON),
        SolverChoice::Lbfgsb => only(DualMethod::Lbfgsb),
        SolverChoice::Pacbb => only(DualMethod::Pacbb),
        _ if rows <= MOST_NEWTON_ROWS => {
            Plan::from_iter([(NEWTON, AMPLE), (DualMethod::Lbfgsb, Allowance::UNLIMITED)])
        }
        _ => only(DualMethod::Lbfgsb),
    }
}

/// Whether convex power models are solved by their own dual. `variables` are those of all ranks.
pub(super) fn suits_power_dual(requested: SolverChoice, pattern: &Pattern, variables: f64) -> bool {
    *POWER_DUAL
        && matches!(requested, SolverChoice::Auto | SolverChoice::Newton)
        && !pattern.is_sparse()
        && variables >= LEAST_POWER_VARIABLES
        && (pattern.rows() as f64).powi(2) <= WORK_OF_AN_ENTRY * variables
}

pub(super) fn for_quadratic(
    requested: SolverChoice,
    problem: &Subproblem<'_>,
    multipliers: &[f64],
    is_distributed: bool,
) -> Plan<Method> {
    // A low-rank term makes the dual a saddle, which a first-order method cannot climb.
    let is_saddle = problem.low_rank.is_some();
    let duals = || {
        let plan = for_dual(requested, multipliers.len()).into_iter();
        plan.map(|(method, allowance)| (Method::Dual(method), allowance)).collect()
    };
    match requested {
        SolverChoice::Newton => duals(),
        _ if is_distributed && is_saddle => Plan::from_iter([(Method::Dual(NEWTON), AMPLE)]),
        _ if is_distributed => duals(),
        SolverChoice::Interior => only(Method::PrimalDual(Route::Interior)),
        SolverChoice::ActiveSet => only(PRIMAL_DUAL),
        SolverChoice::Lbfgsb | SolverChoice::Pacbb if !is_saddle => duals(),
        _ => by_cost(problem, multipliers),
    }
}

fn by_cost(problem: &Subproblem<'_>, multipliers: &[f64]) -> Plan<Method> {
    let pattern = &problem.model.jacobian.pattern;
    let mut plan = Plan::from_iter(newton_turn(problem, multipliers));
    if problem.low_rank.is_some() {
        plan.push((PRIMAL_DUAL, FOR_PRIMAL_DUAL));
        return plan;
    }
    // There a full factor costs as much as all of L-BFGS-B's passes, and several times the memory.
    if !pattern.is_sparse() && pattern.rows().min(pattern.variables()) > MOST_NEWTON_ROWS {
        plan.push((LBFGSB, AMPLE));
    }
    plan.extend([
        (Method::HeadStart, Allowance::UNLIMITED),
        (PRIMAL_DUAL, FOR_PRIMAL_DUAL),
        (LBFGSB, AMPLE),
    ]);
    plan
}

/// Newton's turn, where it is likely to cost less than the primal-dual methods.
fn newton_turn(problem: &Subproblem<'_>, multipliers: &[f64]) -> Option<(Method, Allowance)> {
    let pattern = &problem.model.jacobian.pattern;
    let (variables, rows) = (pattern.variables(), pattern.rows());
    let most_rows = match pattern.is_sparse() {
        true => FEW_COMPRESSED_ROWS,
        false => MOST_NEWTON_ROWS.min(2 * variables + MANY_MORE_ROWS),
    };
    let rank = problem.low_rank.map_or(0, LowRank::len);
    if rows > most_rows || (rank > 0 && variables < LEAST_SADDLE_VARIABLES) {
        return None;
    }
    let limits = Limits { least: problem.least_multiplier, most: problem.most_multiplier };
    let widest = widest_newton(pattern);
    let newton = Method::Dual(DualMethod::Newton { widest: widest + rank });
    (in_play(limits, multipliers) <= widest)
        .then_some((newton, if rank > 0 { FOR_SADDLE } else { FOR_NEWTON }))
}

/// The most rows in play with which Newton's method costs less than the primal-dual methods.
fn widest_newton(pattern: &Pattern) -> usize {
    ((WORK_OF_AN_ENTRY * pattern.len() as f64).cbrt() as usize).max(NARROW)
}

fn in_play(limits: Limits<'_>, multipliers: &[f64]) -> usize {
    let limits = limits.least.iter().zip(limits.most);
    limits.zip(multipliers).filter(|&((least, most), at)| least < at && at < most).count()
}

/// How a subproblem of the MMA family is solved.
pub(super) enum Asymptotic {
    Dual,
    /// Newton's method on the dual may have a turn first, with a matrix of up to so many rows.
    Expansions {
        newton: Option<usize>,
    },
}

pub(super) fn for_asymptotic(
    requested: SolverChoice,
    pattern: &Pattern,
    limits: Limits<'_>,
    multipliers: &[f64],
    is_distributed: bool,
) -> Asymptotic {
    let widest = widest_newton(pattern);
    match requested {
        _ if is_distributed => Asymptotic::Dual,
        SolverChoice::Interior | SolverChoice::ActiveSet => Asymptotic::Expansions { newton: None },
        SolverChoice::Auto if multipliers.len() > widest => Asymptotic::Expansions {
            newton: (in_play(limits, multipliers) <= widest).then_some(widest),
        },
        _ => Asymptotic::Dual,
    }
}

/// What L-BFGS-B gets ahead of the primal-dual methods, if anything, where a factorisation takes
/// `relative_work` multiplications for each entry. Where the factor fills in, L-BFGS-B may be done
/// before the first factorisations would be. Where there is none, L-BFGS-B is all there is.
pub(super) fn head_start(relative_work: Option<f64>) -> Option<Allowance> {
    let passes = relative_work.map_or(f64::INFINITY, |work| work / WORK_OF_A_PASS);
    (passes >= COSTLY_FACTOR).then(|| Allowance::of_passes((HEAD_START * passes) as u64))
}

/// Whether a factor that lacks so many bytes does so by its fill. L-BFGS-B then stands in for it.
/// Where even a small one has no room, the run would only creep on to the next lack.
pub(super) fn has_filled_in(problem: &Subproblem<'_>, bytes: usize) -> bool {
    let pattern = &problem.model.jacobian.pattern;
    !pattern.is_sparse() || bytes > FILLED * (pattern.len() + pattern.variables() + pattern.rows())
}
