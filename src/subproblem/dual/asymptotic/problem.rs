//! A subproblem of the MMA family, and what its models predict.

use crate::problem::{AsymptoticModel, Change, Side};
use serde::{Deserialize, Serialize};

/// Svanberg's (3.1), in the step.
#[derive(Clone, Copy)]
pub(crate) struct AsymptoticSubproblem<'a> {
    pub model: AsymptoticModel<'a>,
    /// The objective, and then the constraints.
    pub sides: &'a [Side],
    /// For each row, a residual too small to matter.
    pub resolution: &'a [f64],
    /// A finite box inside all asymptotes.
    pub lower: &'a [f64],
    pub upper: &'a [f64],
    /// About the most that `z` can be; 0 if no row has an `a`.
    pub z_scale: f64,
}

/// One side's model at a step.
#[derive(Debug, Clone, Copy, Default, Serialize, Deserialize)]
pub(crate) struct Prediction {
    pub change: Change,
    /// The change's derivative by `rho`: Svanberg's `d` (4.7).
    pub bowl: f64,
}
