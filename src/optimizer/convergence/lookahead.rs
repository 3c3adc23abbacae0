//! When a method that looks ahead may stop. The tests look at the next step before it is analysed,
//! so the last analysis of a run is at its solution. They only make claims: the challenge decides.

use crate::config::Config;
use crate::config::tuning::stopping::*;
use crate::optimizer::challenge::Size;
use crate::optimizer::notice::Iteration;
use crate::optimizer::outcome::Reason;
use crate::problem::{Point, Step, StepSize};
use serde::{Deserialize, Serialize};

/// What the proposed step looks like.
pub(in crate::optimizer) struct Prediction {
    /// The trust region's radius, and that of the least box round the step.
    pub radius: f64,
    pub step_radius: f64,
    pub size: StepSize,
    /// The merit's predicted decrease, its rounding, and its part for the violations.
    pub promised: f64,
    pub rounding: f64,
    pub penalty: f64,
    pub is_elastic: bool,
    /// Whether each row is met at the iterate as well as it can or need be.
    pub are_rows_met: bool,
}

impl Prediction {
    fn removes_less_than(&self, share: f64) -> bool {
        self.is_elastic && self.promised < share * self.penalty * self.radius.min(1.0)
    }

    /// Whether the violation hardly falls, which may be for the objective's sake.
    pub(in crate::optimizer) fn is_held_back(&self) -> bool {
        self.removes_less_than(*HELD_BACK)
    }

    /// Whether only the box keeps the step from gaining more, as at a start that is far too small.
    fn is_growing(&self) -> bool {
        self.radius >= 1.0 && self.step_radius >= 0.9 * self.radius && self.promised > self.rounding
    }
}

/// What a step suggests of the iterate.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(in crate::optimizer) enum Claim {
    /// The step's `gain` is small against any size that the objective may turn out to have.
    Solution { gain: f64 },
    /// A stop that the user asked for is met, at a solution or not.
    Requested { reason: Reason, gain: f64 },
    /// The steps have vanished or gain nothing, at a solution or not.
    DeadEnd,
}

/// The iterate, as the tests see it.
pub(super) struct Position<'a> {
    pub point: &'a Point,
    /// The objective's `sum |g x|`, and how far it has fallen in this solve.
    pub slope: f64,
    pub descent: f64,
    /// That of the Lagrangian.
    pub noise: f64,
    /// Whether its values may be compared with earlier ones.
    pub trusts_values: bool,
}

#[derive(Debug, Default, Serialize, Deserialize)]
pub(in crate::optimizer) struct Lookahead {
    idle_steps: u32,
    /// The figures of the last step that was taken in full, and by how much it changed the objective.
    last: Option<(Iteration, f64)>,
    /// The objective and the violation at the last gain, and the iterations since.
    mark: Option<[f64; 2]>,
    stale_iterations: u32,
    /// The steps in a row that have hardly changed the objective.
    calm_steps: u32,
    /// The radius of the least box round the last step that was taken, and round the last proposed.
    step_radii: [f64; 2],
    /// The objective's size, once a claim has had it measured.
    pub size: Option<f64>,
    /// Whether a step has been taken only to put variables on their bounds.
    pub has_reached_bound: bool,
}

impl Lookahead {
    /// Takes the figures of a step that has changed the objective by `change`.
    pub(super) fn note_step(
        &mut self,
        config: &Config,
        at: &Position<'_>,
        figures: &Iteration,
        change: f64,
    ) {
        self.last = Some((*figures, change));
        self.step_radii[0] = self.step_radii[1];
        let size = self.size.unwrap_or(figures.objective.abs());
        let is_calm =
            change.abs() <= config.tolerances.gain.max(*CALM) * size.max(*CALM * at.descent);
        self.calm_steps = if is_calm { self.calm_steps + 1 } else { 0 };
        let has_gained = self.mark.is_none_or(|[objective, violation]| {
            figures.objective
                < objective - config.tolerances.gain.min(*STALE_GAIN) * size - 2.0 * at.noise
                || (violation > config.tolerances.feasibility
                    && at.point.infeasibility < 0.99 * violation)
        });
        if has_gained || !at.trusts_values {
            (self.mark, self.stale_iterations) =
                (Some([figures.objective, at.point.infeasibility]), 0);
        } else {
            self.stale_iterations += 1;
        }
    }

    pub(super) fn claim(
        &mut self,
        config: &Config,
        at: &Position<'_>,
        step: &Step,
        prediction: &Prediction,
    ) -> Option<Claim> {
        let (point, tolerances) = (at.point, &config.tolerances);
        let is_feasible = point.infeasibility <= tolerances.feasibility;
        self.step_radii[1] = prediction.step_radius;
        let rows = step.multipliers.iter().zip(&point.values);
        let owed: f64 = rows.map(|(multiplier, value)| (multiplier * value).abs()).sum();
        let gain = step.changes[0].total().abs() + owed;
        // A loose tolerance leaves out a constant that is added to the objective.
        let size = point.objective.abs().min(at.slope + at.descent);
        if let Some(reason) = self.request(config, prediction, gain, size).filter(|_| is_feasible) {
            return Some(Claim::Requested { reason, gain });
        }

        self.idle_steps =
            if prediction.promised <= prediction.rounding { self.idle_steps + 1 } else { 0 };
        if prediction.step_radius < LEAST_STEP[usize::from(is_feasible)]
            || prediction.radius < *LEAST_RADIUS
            || self.idle_steps > *PATIENCE
            || self.stale_iterations >= STALE_ITERATIONS[1]
            || (!is_feasible && prediction.removes_less_than(*STUCK) && !prediction.is_growing())
        {
            (self.idle_steps, self.stale_iterations) = (0, 0);
            return Some(Claim::DeadEnd);
        }
        // A step tolerance that is named takes the place of the default one.
        let is_replaced = !tolerances.gain_is_named
            && [tolerances.step_norm, tolerances.largest_step]
                .iter()
                .any(|step| step.named().is_some());
        // Noise does not hide that an earlier feasible iterate was lower by more than twice itself.
        let has_lost = self.mark.is_some_and(|[objective, violation]| {
            violation <= tolerances.feasibility && point.objective > objective + 2.0 * at.noise
        });
        let is_hidden = gain <= *HIDDEN_GAIN * at.noise
            || self.last.is_some_and(|(_, change)| change.abs() < at.noise);
        let is_small = gain
            <= tolerances.gain
                * point.objective.abs().max(Size::floor(config, at.descent, at.noise));
        // Where the steps shrink quickly, one more makes the variables far more exact.
        let is_sharpening = prediction.step_radius > *EXACT
            && prediction.step_radius <= *QUICKLY * self.step_radii[0]
            && prediction.promised > prediction.rounding;
        let is_spent = (is_hidden && !has_lost && at.noise > 0.0)
            || self.stale_iterations >= STALE_ITERATIONS[0]
            || (!at.trusts_values && prediction.step_radius <= *SETTLED);
        // Inexact gradients may be of any scale, so their promise says nothing of what a step gains.
        let is_gaining = config.derivatives.are_inexact && self.calm_steps < *CALM_STEPS;
        let is_done = (is_spent || (is_small && !is_replaced && !is_sharpening)) && !is_gaining;
        let gain = if is_spent { 0.0 } else { gain };
        (is_done && prediction.are_rows_met).then_some(Claim::Solution { gain })
    }

    /// The tolerance, set by name, that the next step or the last one meets.
    fn request(
        &self,
        config: &Config,
        prediction: &Prediction,
        gain: f64,
        size: f64,
    ) -> Option<Reason> {
        let (tolerances, (last, change)) = (&config.tolerances, self.last?);
        let is_within =
            |measure: f64, limit: Option<f64>| limit.is_some_and(|limit| measure <= limit);
        let kkt = tolerances.kkt.and_then(|kkt| kkt.residual.named());
        let loose = (tolerances.gain > *STALE_GAIN).then_some(tolerances.gain * size);
        let tests = [
            (
                Reason::StepNorm,
                prediction.size.norm.min(last.step_norm),
                tolerances.step_norm.named(),
            ),
            (
                Reason::LargestStep,
                prediction.size.largest.min(last.largest_step),
                tolerances.largest_step.named(),
            ),
            (Reason::KktResidual, last.kkt_residual, kkt),
            (
                Reason::ObjectiveChange,
                last.relative_decrease.abs(),
                tolerances.objective_change.named(),
            ),
            // One small promise may only be that of a small radius.
            (Reason::NothingToGain, gain.max(change.abs()), loose),
        ];
        tests
            .into_iter()
            .find(|&(_, measure, limit)| is_within(measure, limit))
            .map(|(reason, ..)| reason)
    }

    /// The tolerances have changed, so the last step says nothing.
    pub(in crate::optimizer) fn forget_last_step(&mut self) {
        (self.last, self.stale_iterations) = (None, 0);
    }
}
