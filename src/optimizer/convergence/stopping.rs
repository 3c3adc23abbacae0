//! The two places where a solve can end of itself: after an outer iteration, and, for a method that
//! looks ahead, before its next step is analysed.

use super::evidence::Convergence;
use super::lookahead::{Claim, Outlook};
use super::progress::tolerance_met;
use crate::config::{Config, MethodKind};
use crate::optimizer::notice::Iteration;
use crate::optimizer::outcome::Reason;
use crate::optimizer::shared::Shared;
use crate::problem::{Point, Step, StepSize};

/// What comes of a [`Claim`].
pub(in crate::optimizer) enum Conclusion {
    Solved,
    /// The step is to be taken after all.
    NotYet,
    /// Forward quotients cannot decide it.
    NeedsRefinement,
    /// No solution. A fresh start does not help where the gradients are wrong.
    DeadEnd {
        may_recover: bool,
    },
}

impl Convergence {
    /// The reason to end at the iterate, which a step of this size has reached after so many failures.
    pub(in crate::optimizer) fn stop(
        &mut self,
        shared: &Shared,
        iterate: &Point,
        multipliers: &[f64],
        figures: &Iteration,
        size: StepSize,
        failures: u32,
    ) -> Option<Reason> {
        let config = shared.config();
        if self.progress.has_diverged(figures, size.largest_variable) {
            return Some(Reason::Divergence);
        }
        // A step that failures have shortened says nothing about convergence.
        if config.method == MethodKind::Auto || failures > 0 {
            return None;
        }
        let has_stalled = self.progress.has_stalled(
            &config.tolerances,
            figures,
            multipliers,
            size.largest_variable,
        );
        let is_proven = || self.kkt.is_proof(iterate, multipliers, config.tolerances.feasibility);
        tolerance_met(config, figures)
            .filter(|&reason| has_stalled || !awaits_proof(config, reason) || is_proven())
            .or(has_stalled.then_some(Reason::NoProgress))
    }

    /// What a step that has yet to be analysed suggests of the iterate.
    pub(in crate::optimizer) fn claim(
        &mut self,
        shared: &Shared,
        iterate: &Point,
        step: &Step,
        outlook: &Outlook,
    ) -> Option<Claim> {
        self.lookahead.claim(shared.config(), iterate, self.kkt.sizes[0], step, outlook)
    }

    /// Tests a claim with the `multipliers` of the step that it rests on.
    pub(in crate::optimizer) fn conclude(
        &mut self,
        shared: &mut Shared,
        iterate: &Point,
        multipliers: &mut [f64],
        claim: Claim,
    ) -> Conclusion {
        let (tolerance, derivatives) = (shared.feasibility(), shared.config().derivatives);
        let is_feasible = iterate.violation <= tolerance;
        if is_feasible && derivatives.are_differences && iterate.has_forward_quotients() {
            return Conclusion::NeedsRefinement;
        }
        self.measure_iterate(shared, iterate, multipliers);
        let mut is_proven =
            derivatives.are_inexact || self.kkt.is_proof(iterate, multipliers, tolerance);
        if !is_proven && claim == Claim::DeadEnd && self.kkt.is_rounding(self.nearby_terms) {
            // The multipliers are then rounding as well.
            multipliers.fill(0.0);
            is_proven = true;
        }
        match claim {
            _ if is_proven && is_feasible => Conclusion::Solved,
            Claim::Solution => Conclusion::NotYet,
            Claim::DeadEnd => Conclusion::DeadEnd {
                may_recover: self.consistency.suspect(multipliers, 2).is_none(),
            },
        }
    }
}

/// The MMA family has no original to follow, so it goes on past a small step until the point is
/// proven or nothing more is gained, unless the user has chosen the step tolerances.
fn awaits_proof(config: &Config, reason: Reason) -> bool {
    let tolerances = &config.tolerances;
    matches!(reason, Reason::StepNorm | Reason::LargestStep)
        && config.method == MethodKind::MovingAsymptotes
        && !(config.derivatives.are_inexact
            || tolerances.step_norm.is_chosen
            || tolerances.largest_step.is_chosen)
}
