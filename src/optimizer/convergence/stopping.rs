//! The two places where a solve can end of itself: after an outer iteration, and, for a method that
//! looks ahead, before its next step is analysed.

use super::evidence::Convergence;
use super::finding::{Exhaustion, Finding, assess};
use super::lookahead::{Claim, Position, Prediction};
use super::progress::tolerance_met;
use super::proof::{Case, Proof};
use crate::config::Config;
use crate::optimizer::analysis::lagrangian_noise;
use crate::optimizer::notice::Iteration;
use crate::optimizer::outcome::Reason;
use crate::optimizer::shared::Shared;
use crate::problem::{Point, Step, StepSize};

/// What comes of a [`Claim`].
pub(in crate::optimizer) enum Conclusion {
    End(Reason),
    /// The step is to be taken after all.
    NotYet,
    /// A feasible dead end that is not shown to be a solution. It may only lack a neighbour.
    Retry {
        lacks_neighbour: bool,
    },
}

impl Convergence {
    /// The reason to end at the iterate, which a step of this size has reached after so many failures.
    pub(in crate::optimizer) fn stop(
        &mut self,
        shared: &mut Shared,
        case: Case<'_>,
        figures: &Iteration,
        size: StepSize,
        failures: u32,
    ) -> Option<Reason> {
        if self.progress.has_diverged(figures, size.largest_variable) {
            return Some(Reason::Divergence);
        }
        // A step that failures have shortened says nothing about convergence.
        if failures > 0 || self.infeasibility.is_restoring() {
            return None;
        }
        let config = shared.config();
        if config.method.properties().looks_ahead {
            let change =
                case.previous.map_or(0.0, |previous| figures.objective - previous.objective);
            self.lookahead.note_step(
                config,
                &self.position(case.iterate, case.multipliers),
                figures,
                change,
            );
            return None;
        }
        let has_stalled = self.progress.has_stalled(
            &config.tolerances,
            figures,
            case.multipliers,
            size.largest_variable,
        );
        let met = tolerance_met(config, figures).or(has_stalled.then_some(Reason::NoProgress));
        let is_awaiting = !has_stalled && met.is_some_and(|reason| awaits_proof(config, reason));
        let noise = lagrangian_noise(&self.noise, case.multipliers);
        let is_hidden = noise > 0.0
            && figures.is_feasible
            && case.previous.is_some_and(|previous| {
                (previous.objective - figures.objective).abs() <= 4.0 * noise
            });
        if met.is_none() && !is_hidden {
            return None;
        }
        self.reassess(shared, case);
        match met {
            None => (self.finding == Finding::HiddenByNoise).then_some(Reason::NothingToGain),
            Some(_) if is_awaiting && self.finding == Finding::Unproven => None,
            met => met,
        }
    }

    /// Finds what the iterate of a method that does not look ahead is worth.
    pub(in crate::optimizer) fn reassess(&mut self, shared: &mut Shared, case: Case<'_>) {
        self.assess(shared, case, Exhaustion::ANY);
    }

    fn assess(&mut self, shared: &mut Shared, case: Case<'_>, effort: Exhaustion) -> Proof {
        let (finding, proof) = assess(shared, case, &self.noise, effort);
        let is_feasible = case.iterate.violation <= shared.feasibility();
        self.finding = if is_feasible { finding } else { Finding::Unproven };
        proof
    }

    fn position<'a>(&self, point: &'a Point, multipliers: &[f64]) -> Position<'a> {
        let descent = (self.progress.start_objective - point.objective).abs();
        Position {
            point,
            slope: self.kkt.sizes[0],
            descent,
            noise: lagrangian_noise(&self.noise, multipliers),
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
            &self.position(iterate, &step.multipliers),
            step,
            prediction,
        )
    }

    /// Tests a claim, with the multipliers of the step that it rests on.
    pub(in crate::optimizer) fn conclude(
        &mut self,
        shared: &mut Shared,
        case: Case<'_>,
        claim: Claim,
    ) -> Conclusion {
        self.measure_iterate(shared, case.iterate, case.multipliers);
        self.finding = Finding::Unproven;
        let is_dead_end = claim == Claim::DeadEnd;
        if case.iterate.violation > shared.feasibility() {
            return if is_dead_end {
                Conclusion::End(Reason::NoProgress)
            } else {
                Conclusion::NotYet
            };
        }
        let effort = match claim {
            Claim::Solution => Exhaustion::Stepping(shared.config().tolerances.gain.sqrt()),
            Claim::Requested(_) => Exhaustion::ANY,
            Claim::DeadEnd => self
                .lookahead
                .gained_by_recovery(case.iterate)
                .map_or(Exhaustion::DeadEnd, Exhaustion::Restarted),
        };
        let is_inexact = shared.config().derivatives.are_inexact;
        let proof = (!is_inexact).then(|| self.assess(shared, case, effort));
        let is_solved =
            is_inexact || matches!(self.finding, Finding::Proven | Finding::HiddenByNoise);
        match claim {
            Claim::Requested(reason) => Conclusion::End(reason),
            Claim::Solution if !is_solved || self.doubtful_row(shared, case.iterate).is_some() => {
                Conclusion::NotYet
            }
            _ if is_solved => Conclusion::End(Reason::NothingToGain),
            // A fresh start does not help where the gradients are wrong.
            _ if case.differences.is_none()
                && self.consistency.suspect(case.multipliers, 2).is_some() =>
            {
                Conclusion::End(Reason::NoProgress)
            }
            _ => Conclusion::Retry {
                lacks_neighbour: proof.is_some_and(|proof| proof.curvature == 0.0),
            },
        }
    }
}

/// A method that has no original to follow goes on past a small step until the point is
/// proven or nothing more is gained, unless the user has chosen the step tolerances.
fn awaits_proof(config: &Config, reason: Reason) -> bool {
    let tolerances = &config.tolerances;
    matches!(reason, Reason::StepNorm | Reason::LargestStep)
        && !config.method.properties().follows_original
        && !(config.derivatives.are_inexact
            || tolerances.step_norm.is_chosen
            || tolerances.largest_step.is_chosen)
}
