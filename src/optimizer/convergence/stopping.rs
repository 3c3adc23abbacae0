//! The two places where a solve can claim to be at its end: after an outer iteration, and, for a
//! method that looks ahead, before its next step is analysed.

use super::evidence::Convergence;
use super::lookahead::{Claim, Position, Prediction};
use super::progress::{named_tolerance_met, tolerance_met};
use crate::optimizer::analysis::lagrangian_noise;
use crate::optimizer::notice::Iteration;
use crate::optimizer::outcome::Reason;
use crate::optimizer::shared::Shared;
use crate::problem::{Point, Step, StepSize};

/// A method that has no original to follow goes on past a small step which changes the objective by
/// more than this share of it, or near 0 of this share of its descent.
const STILL_GAINING: f64 = 1e-4;

impl Convergence {
    /// The reason to end at the iterate, which a step of this size has reached from `previous`.
    pub(in crate::optimizer) fn stop(
        &mut self,
        shared: &Shared,
        [previous, iterate]: [&Point; 2],
        multipliers: &[f64],
        figures: &Iteration,
        size: StepSize,
        is_whole_step: bool,
    ) -> Option<Reason> {
        if self.progress.has_diverged(figures, size.largest_variable) {
            return Some(Reason::Divergence);
        }
        if !is_whole_step || self.infeasibility.is_restoring() {
            return None;
        }
        let (config, at) = (shared.config(), self.position(shared, iterate, multipliers));
        let (properties, change) =
            (config.method.properties(), iterate.objective - previous.objective);
        if properties.looks_ahead {
            self.lookahead.note_step(config, &at, figures, change);
            return None;
        }
        let tolerances = &config.tolerances;
        // Its steps never vanish, so only a tolerance that was set by name says anything.
        if properties.weighs_groups {
            let is_feasible = iterate.infeasibility <= tolerances.feasibility;
            return named_tolerance_met(tolerances, figures).filter(|_| is_feasible);
        }
        let has_stalled =
            self.progress.has_stalled(tolerances, figures, multipliers, size.largest_variable);
        let is_feasible = iterate.infeasibility <= tolerances.feasibility;
        let is_gaining =
            change.abs() > STILL_GAINING * iterate.objective.abs().max(STILL_GAINING * at.descent);
        let is_obeyed = |reason: &Reason| {
            properties.follows_original
                || (is_feasible && (has_stalled || !is_gaining || reason.is_requested(config)))
        };
        let is_hidden = is_feasible && change.abs() < 4.0 * at.noise;
        (tolerance_met(config, figures).filter(is_obeyed))
            .or(has_stalled.then_some(Reason::NoProgress))
            .or(is_hidden.then_some(Reason::NothingToGain))
    }

    fn position<'a>(&self, shared: &Shared, point: &'a Point, multipliers: &[f64]) -> Position<'a> {
        let descent = (self.progress.start_objective - point.objective).abs();
        Position {
            point,
            slope: self.kkt.sizes[0],
            descent,
            noise: lagrangian_noise(&self.noise, multipliers),
            trusts_values: !(shared.config().derivatives.are_inexact || self.drift.lasts()),
        }
    }

    /// What a step that has yet to be analysed suggests of the iterate.
    pub(in crate::optimizer) fn claim(
        &mut self,
        shared: &Shared,
        iterate: &Point,
        step: &Step,
        prediction: &Prediction,
    ) -> Option<Claim> {
        self.lookahead.claim(
            shared.config(),
            &self.position(shared, iterate, &step.multipliers),
            step,
            prediction,
        )
    }
}
