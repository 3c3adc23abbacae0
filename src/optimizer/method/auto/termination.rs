//! When to stop, by tests that do not depend on units. They look at the next step before it is
//! analysed, so the last analysis of a run is at its solution.

use crate::approximation::adaptive::Lag;
use crate::optimizer::method::{Context, Intent};
use crate::problem::{Point, Step, StepSize};
use serde::{Deserialize, Serialize};

/// A row counts as met within this share of its size, besides `feaslim`.
const FEASIBILITY: f64 = 1e-7;
/// An objective near 0 is measured against this share of its descent so far.
const NEAR_ZERO: f64 = 1e-7;
/// The scaled KKT residual of a solution, as a share of its terms. It is stricter than the proof,
/// so that this test, and not the user's units, decides where a run ends.
const LEVEL: f64 = 2e-4;
/// The steps in a row that may promise no more than rounding.
const PATIENCE: u32 = 8;
/// With inexact gradients, a step of this radius has vanished.
const SETTLED: f64 = 1e-4;

/// What the proposed step looks like.
pub(super) struct Outlook {
    /// The trust region's radius, and that of the least box round the step.
    pub radius: f64,
    pub step_radius: f64,
    pub size: StepSize,
    /// The merit's predicted decrease, its rounding, and its part for the violations.
    pub promised: f64,
    pub rounding: f64,
    pub penalty: f64,
    pub is_elastic: bool,
}

impl Outlook {
    fn removes_less_than(&self, share: f64) -> bool {
        self.is_elastic && self.promised < share * self.penalty * self.radius.min(1.0)
    }

    /// Whether the violation hardly falls, which may be for the objective's sake.
    pub(super) fn is_held_back(&self) -> bool {
        self.removes_less_than(1e-3)
    }
}

#[derive(Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Termination {
    start_objective: Option<f64>,
    idle_steps: u32,
    /// The objective and the violation at the last dead end.
    dead_end: Option<[f64; 2]>,
}

impl Termination {
    pub(super) fn intent(
        &mut self,
        cx: &Context<'_>,
        step: &Step,
        outlook: &Outlook,
        row_size: impl Fn(usize) -> f64,
    ) -> Intent {
        let (point, settings, rows) = (cx.point, cx.settings, 0..cx.rows.len());
        let is_within_feaslim = point.violation <= settings.feasibility_tolerance;
        self.idle_steps =
            if outlook.promised <= outlook.rounding { self.idle_steps + 1 } else { 0 };
        let least_step = if is_within_feaslim { 1e-13 } else { 1e-16 };
        let is_stuck = !is_within_feaslim && outlook.removes_less_than(1e-6);
        if outlook.step_radius < least_step
            || outlook.radius < 1e-11
            || self.idle_steps > PATIENCE
            || is_stuck
        {
            self.idle_steps = 0;
            return Intent::GiveUp;
        }

        // The objective's size leaves out a constant that is added to it, and does not vanish with it.
        let descent =
            (*self.start_objective.get_or_insert(point.objective) - point.objective).abs();
        let size = point.objective.abs().min(cx.sizes[0] + descent).max(NEAR_ZERO * descent);
        let owed: f64 = rows.clone().map(|j| (step.multipliers[j] * point.values[j]).abs()).sum();
        let gain = step.changes[0].total().abs() + owed;
        let is_done = if settings.is_named("xtol") && settings.step_tolerance > 0.0 {
            outlook.size.norm <= settings.step_tolerance
        } else if settings.is_named("xtol_inf") && settings.largest_step_tolerance > 0.0 {
            outlook.size.largest <= settings.largest_step_tolerance
        } else {
            gain <= settings.tolerance * size
                || (settings.inexact_gradients && outlook.step_radius <= SETTLED)
        };
        let is_met = |j: usize| {
            cx.rows[j].violation(point.values[j]) <= FEASIBILITY * row_size(j).max(cx.sizes[1 + j])
        };
        if is_done && rows.into_iter().all(is_met) { Intent::Finish } else { Intent::Step }
    }

    /// Whether the Lagrangian has no slope worth a step, in the scaled variables.
    pub(super) fn is_level(&self, point: &Point, lag: &Lag) -> bool {
        let descent = self.start_objective.map_or(0.0, |start| (start - point.objective).abs());
        // Where no row is active the terms vanish with the residual, and the objective stands in.
        let of_objective = 0.1 * point.objective.abs().min(descent).max(0.2 * descent);
        lag.residual <= LEVEL * lag.terms.max(of_objective)
    }

    /// Whether this dead end is clearly better than the last one.
    pub(super) fn has_advanced(&mut self, point: &Point) -> bool {
        let is_better = |[objective, violation]: [f64; 2]| {
            let has_descended = point.objective < objective - 1e-3 * objective.abs()
                && point.violation <= violation.max(1e-12);
            has_descended || point.violation < 0.5 * violation
        };
        let has_advanced = self.dead_end.is_none_or(is_better);
        if has_advanced {
            self.dead_end = Some([point.objective, point.violation]);
        }
        has_advanced
    }
}
