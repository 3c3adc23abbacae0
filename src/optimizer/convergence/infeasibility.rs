//! When the violation alone is minimised, and when that has shown a point to be locally infeasible.

use serde::{Deserialize, Serialize};

/// The method takes over again once the least violation has fallen to this share, so that a solve
/// can go back and forth only so often.
const GOAL: f64 = 0.1;
/// After so many subproblems this share will do: linear models creep along curved rows, where the
/// method's own need not.
const LATE_GOAL: (u32, f64) = (10, 0.9);
/// The phases that may begin although a feasible point is known.
const MOST_RETURNS: u32 = 2;
/// The violation is stationary if a step promises less than this share of it,
const PROMISE: f64 = 1e-6;
/// and would gain less than this share if it were as long as the variables are large.
const SLOPE: f64 = 1e-3;
/// So many subproblems may pass without a hundredth of the violation being removed.
const PATIENCE: u32 = 30;

/// What the next step of the restoration phase looks like.
pub(in crate::optimizer) struct ViolationPrediction {
    /// The decrease of the violation that it promises, and the one that means nothing.
    pub promised: f64,
    pub rounding: f64,
    /// The trust region's radius, and that of the least box round the step.
    pub radius: f64,
    pub step_radius: f64,
}

#[derive(Debug, Default, Serialize, Deserialize)]
pub(in crate::optimizer) struct Infeasibility {
    /// The violation at which the present phase is done, early and late.
    goal: Option<[f64; 2]>,
    /// Its subproblems so far.
    subproblems: u32,
    returns: u32,
    /// The violation at the last gain, and the subproblems since.
    mark: (f64, u32),
    /// Whether the violation is stationary at the least violated point.
    pub(super) is_certain: bool,
}

impl Infeasibility {
    pub(in crate::optimizer) fn is_restoring(&self) -> bool {
        self.goal.is_some()
    }

    /// Begins a phase at an infeasible dead end, unless one is under way or they have been of no use.
    pub(in crate::optimizer) fn begins(&mut self, least_violation: f64, tolerance: f64) -> bool {
        self.returns += u32::from(least_violation <= tolerance);
        if self.is_restoring() || self.returns > MOST_RETURNS {
            return false;
        }
        self.goal = Some([GOAL, LATE_GOAL.1].map(|share| (share * least_violation).max(tolerance)));
        self.subproblems = 0;
        (self.mark, self.is_certain) = ((f64::INFINITY, 0), false);
        true
    }

    /// Ends the phase if an iterate with this violation has reached its goal.
    pub(in crate::optimizer) fn ends_at(&mut self, violation: f64) -> bool {
        let is_late = self.subproblems >= LATE_GOAL.0;
        self.goal.take_if(|goal| violation <= goal[usize::from(is_late)]).is_some()
    }

    pub(in crate::optimizer) fn abandon(&mut self) {
        self.goal = None;
    }

    /// Whether the phase gets no further from an iterate with this violation.
    pub(in crate::optimizer) fn is_stuck(
        &mut self,
        violation: f64,
        least_violation: f64,
        next: &ViolationPrediction,
    ) -> bool {
        self.subproblems += 1;
        self.mark = if violation < 0.99 * self.mark.0 {
            (violation, 0)
        } else {
            (self.mark.0, self.mark.1 + 1)
        };
        let is_level =
            |slope: f64| next.promised <= next.rounding + slope * violation * next.step_radius;
        // A flat start, such as that of a cubic, looks stationary until the steps have grown.
        let is_growing =
            next.radius >= 1.0 && next.step_radius >= 0.9 * next.radius && !is_level(0.0);
        let is_stationary =
            is_level(SLOPE) && next.promised <= next.rounding + PROMISE * violation && !is_growing;
        if !(is_stationary || self.mark.1 > PATIENCE || next.radius < 1e-10) {
            return false;
        }
        if violation <= 1.001 * least_violation {
            self.is_certain = is_level(10.0 * SLOPE);
        }
        self.mark = (f64::INFINITY, 0);
        true
    }
}
