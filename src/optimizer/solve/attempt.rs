//! How the present outer iteration has gone.

use crate::problem::StepSize;
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Copy, Default, Serialize, Deserialize)]
pub(in crate::optimizer) struct Attempt {
    /// The steps rejected so far.
    pub rejections: u32,
    /// Whether one has been since the last subproblem.
    pub is_just_rejected: bool,
    /// Whether the iterate has been analysed again, and was as before.
    pub has_repeated: bool,
    /// Whether an earlier point that is far lower has been analysed again.
    pub has_rechecked: bool,
    /// The rejections of a method that a checkpoint did not bring along.
    pub lost_rejections: u32,
    /// Failed analyses since the last subproblem; they shorten the step.
    pub failures: u32,
    /// How often the differences at the iterate have been refined.
    pub refinements: u32,
    /// Whether the last analysis was a probe of a challenge, and whether the step is to such a probe.
    pub has_probed: bool,
    pub is_probe: bool,
    /// How the last subproblem ended, and its move limit.
    pub subproblem_message: i32,
    pub move_limit: f64,
    pub size: StepSize,
}
