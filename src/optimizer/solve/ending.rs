//! The steps by which a solve comes to its end, or finds that it has more to try.

use super::lending::case;
use super::state::{AfterNoise, Purpose, Resumption, Solve, State};
use crate::optimizer::convergence::{Claim, Conclusion, FinalState, ViolationPrediction};
use crate::optimizer::outcome::{Outcome, Reason};
use crate::optimizer::shared::Shared;

/// The refinements at one iterate, of which each but the first corrects the steps of the last.
const MOST_REFINEMENTS: u32 = 3;

/// What has come of a subproblem.
pub(super) enum Proposed {
    Take(Purpose),
    /// The method has changed its mind.
    Again,
    /// The values may be rough, or the differences not good enough to go by.
    MeasureNoise,
    Refine,
    /// The violation alone is to be minimised.
    Restore,
    End(Reason, Resumption),
}

impl Solve {
    /// Whether better differences at the iterate could change what follows.
    pub(super) fn needs_refinement(&self, shared: &Shared) -> bool {
        let (iterate, differences) = (&self.points.iterate, &self.analysis.differences);
        shared.config().derivatives.are_differences
            && (iterate.violation <= shared.feasibility() || differences.are_adapted(shared))
            && (iterate.has_forward_quotients() || differences.were_too_long)
            && self.attempt.refinements < MOST_REFINEMENTS
    }

    /// Ends the solve at the iterate if the step's multipliers bear the claim out.
    pub(super) fn conclude(&mut self, shared: &mut Shared, claim: Claim) -> Proposed {
        if !matches!(claim, Claim::Requested(_)) && self.needs_refinement(shared) {
            return Proposed::Refine;
        }
        let case = case!(self, shared, &self.step.multipliers, None);
        let reason = match self.convergence.conclude(shared, case, claim) {
            Conclusion::NotYet => return Proposed::Take(Purpose::Step),
            Conclusion::End(reason) => reason,
            Conclusion::Retry { lacks_neighbour: false } if self.is_noise_unknown(shared) => {
                return Proposed::MeasureNoise;
            }
            Conclusion::Retry { lacks_neighbour } => {
                let (method, iterate) = (self.method.get(), &self.points.iterate);
                if (lacks_neighbour && method.look_around())
                    || (self.convergence.lookahead.grants_recovery(iterate)
                        && method.restart(iterate, &mut self.step))
                {
                    return Proposed::Again;
                }
                Reason::NoProgress
            }
        };
        if reason == Reason::NoProgress && self.is_noise_unknown(shared) {
            return Proposed::MeasureNoise;
        }
        if reason == Reason::NoProgress && self.begins_restoration(shared) {
            return Proposed::Restore;
        }
        self.end_at_iterate(shared, reason)
    }

    /// The restoration phase takes its step, or is perturbed, or has failed.
    pub(super) fn weigh_restoration(
        &mut self,
        shared: &mut Shared,
        prediction: &ViolationPrediction,
    ) -> Proposed {
        let (violation, least) = (self.points.iterate.violation, self.points.best.violation);
        if !self.convergence.infeasibility.is_stuck(violation, least, prediction) {
            return Proposed::Take(Purpose::Step);
        }
        if self.method.get().restart(&self.points.iterate, &mut self.step) {
            return Proposed::Again;
        }
        self.end_at_iterate(shared, Reason::NoProgress)
    }

    fn end_at_iterate(&mut self, shared: &Shared, reason: Reason) -> Proposed {
        self.points.multipliers.clone_from(&self.step.multipliers);
        self.revise_last_figures(shared);
        Proposed::End(reason, Resumption::Build { has_previous: false })
    }

    fn is_noise_unknown(&self, shared: &Shared) -> bool {
        !self.analysis.noise.was_measured(shared) && self.analysis.noise.may_measure(shared)
    }

    /// At a dead end, whether the violation is now to be minimised by itself.
    pub(super) fn begins_restoration(&mut self, shared: &Shared) -> bool {
        self.convergence.may_restore(&self.final_state(shared))
            && self
                .convergence
                .infeasibility
                .begins(self.points.best.violation, shared.feasibility())
    }

    /// Ends after an outer iteration. Values that look printed under differences, or that disagree with
    /// the gradients, have their noise measured first.
    pub(super) fn finish(
        &mut self,
        shared: &mut Shared,
        reason: Reason,
        has_previous: bool,
    ) -> State {
        let is_suspect = match shared.config().derivatives.are_differences {
            true => self.points.iterate.looks_rounded(),
            false => self.convergence.consistency.suspect(&self.points.multipliers, 1).is_some(),
        };
        if reason.is_standstill() && is_suspect && self.is_noise_unknown(shared) {
            return self.measure_noise(shared, AfterNoise::End(reason));
        }
        self.end(shared, reason, Resumption::Build { has_previous })
    }

    pub(super) fn finish_after_noise(&mut self, shared: &mut Shared, reason: Reason) -> State {
        self.take_noise(shared);
        let case = case!(self, shared, &self.points.multipliers, Some(&self.points.trial));
        self.convergence.reassess(shared, case);
        self.end(shared, reason, Resumption::Build { has_previous: true })
    }

    pub(super) fn fail(&mut self, shared: &mut Shared, reason: Reason, detail: String) -> State {
        let state = self.end(shared, reason, Resumption::None);
        self.ending.iter_mut().for_each(|ending| ending.detail.clone_from(&detail));
        state
    }

    fn final_state<'a>(&'a self, shared: &'a Shared) -> FinalState<'a> {
        let (iterate, differences) = (&self.points.iterate, &self.analysis.differences);
        FinalState {
            shared,
            iterate,
            multipliers: &self.points.multipliers,
            least_violation: self.points.best.violation,
            has_coarse_differences: shared.config().derivatives.are_differences
                && (differences.is_coarse
                    || self.method.looks_ahead() && iterate.has_forward_quotients()),
        }
    }

    pub(super) fn end(
        &mut self,
        shared: &mut Shared,
        reason: Reason,
        resumption: Resumption,
    ) -> State {
        if resumption != Resumption::None {
            self.measure_if_rebuilt(shared);
        }
        let final_state = self.final_state(shared);
        let ending = self.convergence.verdict(&final_state, reason);
        // The original's files hold the last iterate; its programs also change their functions
        // without saying so, which makes an earlier point only seem better.
        let keeps_last = final_state.ends_as_the_original() && ending.outcome == Outcome::Limit;
        if ending.outcome.is_success() || keeps_last {
            self.points.make_iterate_best();
        }
        if reason == Reason::NoProgress {
            self.convergence.infeasibility.abandon();
        }
        self.analysis.cancel();
        self.ending = Some(ending);
        State::Ended(resumption)
    }
}
