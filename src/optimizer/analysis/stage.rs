//! The states of an analysis, and what it comes to.

use super::noise_line::NoiseLine;
use super::sweep::Sweep;
use serde::{Deserialize, Serialize};

/// What the optimizer wants next.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Request {
    /// The objective and the constraints at [`Optimizer::x`](crate::Optimizer::x).
    Values,
    /// Their gradients at the point whose values were just told.
    Gradients,
    /// Their curvatures at the point whose gradients were just told; only with `approx` 100.
    Curvatures,
    /// Nothing: the run has an [`Outcome`](crate::Outcome).
    Done,
}

/// What an analysis waits for.
#[derive(Debug, Default, Serialize, Deserialize)]
pub(in crate::optimizer) enum Stage {
    #[default]
    Idle,
    Values,
    Gradients {
        /// Whether they are then compared with differences.
        is_checked: bool,
    },
    /// The values at the points of the differences.
    Sweep(Box<Sweep>),
    /// The values along a line, for their noise.
    Noise(Box<NoiseLine>),
    Curvatures,
}

/// What the solve is told once its wish has been met, or cannot be.
#[derive(Debug)]
pub(in crate::optimizer) enum Answer {
    Told,
    /// With the cause.
    Failed(String),
    /// With the sentence on the worst derivative.
    WrongGradients(String),
}
