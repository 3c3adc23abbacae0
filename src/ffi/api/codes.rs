//! The numbers that calls return. They never change, and new ones may be added.

use crate::{Error, Outcome, Request};
use std::ffi::{CStr, c_int};

/// Success. A refused call returns a negative `SAOI_ERROR_...`, and leaves the handle as it was.
pub const SAOI_OK: c_int = 0;
/// A null pointer, a size, a bound, a start or a sparsity pattern.
pub const SAOI_ERROR_INPUT: c_int = -1;
/// An option's name or value.
pub const SAOI_ERROR_OPTION: c_int = -2;
/// A call out of turn.
pub const SAOI_ERROR_ORDER: c_int = -3;
/// The problem does not fit in memory.
pub const SAOI_ERROR_MEMORY: c_int = -4;
/// A checkpoint could not be written or read.
pub const SAOI_ERROR_CHECKPOINT: c_int = -5;
/// The call was refused on another rank, or the ranks disagree or cannot communicate.
pub const SAOI_ERROR_DISTRIBUTED: c_int = -6;
/// A fault in the library. The handle can then only be destroyed.
pub const SAOI_ERROR_INTERNAL: c_int = -7;

/// Request: nothing more, as the run has an outcome.
pub const SAOI_DONE: c_int = 0;
/// Request: the objective and the constraints.
pub const SAOI_VALUES: c_int = 1;
/// Request: their gradients at the point whose values were just told.
pub const SAOI_GRADIENTS: c_int = 2;
/// Request: their curvatures at the point whose gradients were just told; only with `approx` 100.
pub const SAOI_CURVATURES: c_int = 3;

/// Outcome: none yet.
pub const SAOI_RUNNING: c_int = 0;
/// Outcome: feasible, and a search for a lower feasible point nearby has failed.
pub const SAOI_CONVERGED: c_int = 1;
/// Outcome: feasible, and as good as was asked, or as noise or a kink allows.
pub const SAOI_SETTLED: c_int = 2;
/// Outcome: no step lowers the violation any further.
pub const SAOI_INFEASIBLE: c_int = 3;
/// Outcome: the objective falls without end.
pub const SAOI_UNBOUNDED: c_int = 4;
/// Outcome: no progress is possible from a point that is not a solution.
pub const SAOI_STALLED: c_int = 5;
/// Outcome: the iterations, evaluations or starts ran out.
pub const SAOI_LIMIT: c_int = 6;
/// Outcome: the analysis failed where there was no way round, or the gradient check did.
pub const SAOI_FAILED: c_int = 7;
/// Outcome: the caller ended the run.
pub const SAOI_INTERRUPTED: c_int = 8;

/// Reduction: the sum over the ranks.
pub const SAOI_REDUCE_SUM: c_int = 0;
/// Reduction: the largest over the ranks.
pub const SAOI_REDUCE_MAX: c_int = 1;

pub(super) fn of_error(error: &Error) -> c_int {
    match error {
        Error::Input(_) => SAOI_ERROR_INPUT,
        Error::Option(_) => SAOI_ERROR_OPTION,
        Error::Order(_) => SAOI_ERROR_ORDER,
        Error::Memory(_) => SAOI_ERROR_MEMORY,
        Error::Checkpoint(_) => SAOI_ERROR_CHECKPOINT,
        Error::Distributed(_) => SAOI_ERROR_DISTRIBUTED,
    }
}

pub(super) fn of_request(request: Request) -> c_int {
    match request {
        Request::Done => SAOI_DONE,
        Request::Values => SAOI_VALUES,
        Request::Gradients => SAOI_GRADIENTS,
        Request::Curvatures => SAOI_CURVATURES,
    }
}

pub(super) fn of_outcome(outcome: Option<Outcome>) -> c_int {
    match outcome {
        None => SAOI_RUNNING,
        Some(Outcome::Converged) => SAOI_CONVERGED,
        Some(Outcome::Settled) => SAOI_SETTLED,
        Some(Outcome::Infeasible) => SAOI_INFEASIBLE,
        Some(Outcome::Unbounded) => SAOI_UNBOUNDED,
        Some(Outcome::Stalled) => SAOI_STALLED,
        Some(Outcome::Limit) => SAOI_LIMIT,
        Some(Outcome::Failed) => SAOI_FAILED,
        Some(Outcome::Interrupted) => SAOI_INTERRUPTED,
    }
}

pub(super) fn outcome_name(outcome: c_int) -> &'static CStr {
    match outcome {
        SAOI_RUNNING => c"running",
        SAOI_CONVERGED => c"converged",
        SAOI_SETTLED => c"settled",
        SAOI_INFEASIBLE => c"infeasible",
        SAOI_UNBOUNDED => c"unbounded",
        SAOI_STALLED => c"stalled",
        SAOI_LIMIT => c"limit",
        SAOI_FAILED => c"failed",
        SAOI_INTERRUPTED => c"interrupted",
        _ => c"unknown",
    }
}
