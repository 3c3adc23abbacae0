//! When a method that looks ahead may stop, by tests that do not depend on units. They look at the
//! next step before it is analysed, so the last analysis of a run is at its solution.

use crate::config::Config;
use crate::config::tuning::stopping::*;
use crate::problem::{Point, Step, StepSize};
use serde::{Deserialize, Serialize};

/// What the proposed step looks like.
pub(in crate::optimizer) struct Outlook {
    /// The trust region's radius, and that of the least box round the step.
    pub radius: f64,
    pub step_radius: f64,
    pub size: StepSize,
    /// The merit's predicted decrease, its rounding, and its part for the violations.
    pub promised: f64,
    pub rounding: f64,
    pub penalty: f64,
    pub is_elastic: bool,
    /// The largest violation at the iterate, as a share of its row's size.
    pub scaled_violation: f64,
}

impl Outlook {
    fn removes_less_than(&self, share: f64) -> bool {
        self.is_elastic && self.promised < share * self.penalty * self.radius.min(1.0)
    }

    /// Whether the violation hardly falls, which may be for the objective's sake.
    pub(in crate::optimizer) fn is_held_back(&self) -> bool {
        self.removes_less_than(HELD_BACK)
    }
}

/// What a step suggests of the iterate.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::optimizer) enum Claim {
    /// Nothing is left to gain.
    Solution,
    /// The steps have vanished, at a solution or not.
    DeadEnd,
}

#[derive(Debug, Default, Serialize, Deserialize)]
pub(in crate::optimizer) struct Lookahead {
    start_objective: Option<f64>,
    idle_steps: u32,
    /// The objective and the violation at the last dead end, and the fresh starts made since.
    dead_end: Option<[f64; 2]>,
    recoveries: u32,
}

impl Lookahead {
    /// `slope_size` is the objective's `sum |g x|`.
    pub(super) fn claim(
        &mut self,
        config: &Config,
        point: &Point,
        slope_size: f64,
        step: &Step,
        outlook: &Outlook,
    ) -> Option<Claim> {
        let tolerances = &config.tolerances;
        let is_feasible = point.violation <= tolerances.feasibility;
        self.idle_steps =
            if outlook.promised <= outlook.rounding { self.idle_steps + 1 } else { 0 };
        if outlook.step_radius < LEAST_STEP[usize::from(is_feasible)]
            || outlook.radius < LEAST_RADIUS
            || self.idle_steps > PATIENCE
            || (!is_feasible && outlook.removes_less_than(STUCK))
        {
            self.idle_steps = 0;
            return Some(Claim::DeadEnd);
        }

        // The objective's size leaves out a constant that is added to it, and does not vanish with it.
        let descent =
            (*self.start_objective.get_or_insert(point.objective) - point.objective).abs();
        let size = point.objective.abs().min(slope_size + descent).max(NEAR_ZERO * descent);
        let owed: f64 = step
            .multipliers
            .iter()
            .zip(&point.values)
            .map(|(multiplier, value)| (multiplier * value).abs())
            .sum();
        let gain = step.changes[0].total().abs() + owed;
        let (norm, largest) = (tolerances.step_norm, tolerances.largest_step);
        let is_done = if norm.is_named && norm.value > 0.0 {
            outlook.size.norm <= norm.value
        } else if largest.is_named && largest.value > 0.0 {
            outlook.size.largest <= largest.value
        } else {
            gain <= tolerances.gain * size
                || (config.derivatives.are_inexact && outlook.step_radius <= SETTLED)
        };
        (is_done && outlook.scaled_violation <= FEASIBILITY).then_some(Claim::Solution)
    }

    /// Whether the Lagrangian has no slope worth a step, given the largest entry of its gradient
    /// and of its terms in the scaled variables.
    pub(in crate::optimizer) fn is_level(&self, point: &Point, residual: f64, terms: f64) -> bool {
        let descent = self.start_objective.map_or(0.0, |start| (start - point.objective).abs());
        // Where no row is active the terms vanish with the residual, and the objective stands in.
        let of_objective = 0.1 * point.objective.abs().min(descent).max(0.2 * descent);
        residual <= LEVEL * terms.max(of_objective)
    }

    /// Takes note of a dead end. One that is clearly better than the last earns new fresh starts.
    pub(in crate::optimizer) fn note_dead_end(&mut self, point: &Point) {
        let is_better = |[objective, violation]: [f64; 2]| {
            let has_descended = point.objective < objective - 1e-3 * objective.abs()
                && point.violation <= violation.max(1e-12);
            has_descended || point.violation < 0.5 * violation
        };
        if self.dead_end.is_none_or(is_better) {
            (self.dead_end, self.recoveries) = (Some([point.objective, point.violation]), 0);
        }
    }

    /// Whether another fresh start may be made from this dead end; it is then counted.
    pub(in crate::optimizer) fn grants_recovery(&mut self, is_feasible: bool) -> bool {
        let is_granted = self.recoveries < MOST_RECOVERIES[usize::from(is_feasible)];
        self.recoveries += u32::from(is_granted);
        is_granted
    }
}
