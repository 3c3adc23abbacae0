//! The steps by which a solve comes to its end, or finds that it has more to try.

use super::lending::case;
use super::repeats::Postponed;
use super::state::{AfterNoise, Purpose, Resumption, Solve, State};
use crate::config::tuning::challenge::CLEARED;
use crate::optimizer::challenge::Challenge;
use crate::optimizer::convergence::{Claim, FinalState, Finding, ViolationPrediction};
use crate::optimizer::outcome::{Ending, Outcome, Reason};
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
    /// The functions may have changed since the iterate was analysed.
    Repeat,
    /// Another method takes over.
    Rebuild,
    /// The solve ends for this reason unless the challenge finds a lower point.
    Contest(Box<Challenge>, Reason),
    End(Reason, Resumption),
}

impl Solve {
    /// Whether better differences at the iterate could change what follows.
    pub(super) fn needs_refinement(&self, shared: &Shared) -> bool {
        let (iterate, differences) = (&self.points.iterate, &self.analysis.differences);
        shared.config().derivatives.are_differences
            && (iterate.infeasibility <= shared.feasibility() || differences.are_adapted(shared))
            && (iterate.has_forward_quotients() || differences.were_too_long)
            && self.may_refine()
    }

    pub(super) fn may_refine(&self) -> bool {
        self.attempt.refinements < MOST_REFINEMENTS
    }

    /// Weighs the claim of a step that has not been analysed. The method's own step is the cheapest
    /// probe, so it is taken as long as it has something to offer.
    pub(super) fn conclude(&mut self, shared: &mut Shared, claim: Claim) -> Proposed {
        let is_feasible = self.points.iterate.infeasibility <= shared.feasibility();
        if self.convergence.drift.outdates_iterate() && (is_feasible || claim == Claim::DeadEnd) {
            return Proposed::Repeat;
        }
        let (reason, gain) = match claim {
            Claim::DeadEnd if !is_feasible => return self.leave_dead_end(shared),
            _ if !is_feasible => return Proposed::Take(Purpose::Step),
            Claim::Solution { gain } => (Reason::NothingToGain, gain),
            Claim::Requested { reason, gain } => (reason, gain),
            Claim::DeadEnd => (Reason::NothingToGain, 0.0),
        };
        if shared.config().derivatives.are_inexact {
            return match self.plans_recheck(shared, Postponed::PROPOSE) {
                true => Proposed::Take(Purpose::Recheck),
                false => self.end_at_iterate(shared, reason),
            };
        }
        let mut challenge = Challenge::new(shared, case!(self), &self.step.multipliers);
        let (size, may_step) = (challenge.size(), matches!(claim, Claim::Solution { .. }));
        self.convergence.lookahead.size = Some(size.size);
        let is_doubtful = self.convergence.doubtful_row(shared, &self.points.iterate).is_some();
        if may_step && (gain > size.negligible || is_doubtful || self.reaches_bound(shared)) {
            return Proposed::Take(Purpose::Step);
        }
        if gain <= *CLEARED * size.negligible && self.needs_refinement(shared) {
            return Proposed::Refine;
        }
        if self.is_noise_unknown(shared) && self.look_rough(shared, &self.step.multipliers, 2) {
            return Proposed::MeasureNoise;
        }
        if !challenge.is_cleared(shared, &mut self.solver, case!(self)) {
            match claim {
                Claim::Requested { .. } if gain > *CLEARED * size.negligible => {
                    return self.end_at_iterate(shared, reason);
                }
                Claim::DeadEnd if self.is_noise_unknown(shared) => return Proposed::MeasureNoise,
                Claim::DeadEnd
                    if self.convergence.has_wrong_gradients(
                        shared.config(),
                        &self.step.multipliers,
                        2,
                    ) =>
                {
                    return self.end_at_iterate(shared, Reason::NoProgress);
                }
                _ => {}
            }
        }
        self.adopt_multipliers(shared);
        Proposed::Contest(Box::new(challenge), reason)
    }

    /// Whether the step puts a variable on a bound, which a result should meet exactly. One such
    /// step is taken, since among many variables another is always about to.
    fn reaches_bound(&mut self, shared: &mut Shared) -> bool {
        let (bounds, x) = (&shared.problem.bounds, &self.points.iterate.x);
        let reaches = |(i, &s): (usize, &f64)| {
            s != 0.0 && (s <= bounds.lower[i] - x[i] || s >= bounds.upper[i] - x[i])
        };
        let lookahead = &mut self.convergence.lookahead;
        let is_due = !lookahead.has_reached_bound
            && shared.team.any(self.step.s.iter().enumerate().any(reaches));
        lookahead.has_reached_bound |= is_due;
        is_due
    }

    /// The steps have vanished at an infeasible iterate.
    fn leave_dead_end(&mut self, shared: &mut Shared) -> Proposed {
        if self.needs_refinement(shared) {
            Proposed::Refine
        } else if self.is_noise_unknown(shared) {
            Proposed::MeasureNoise
        } else if self.begins_restoration(shared) {
            Proposed::Rebuild
        } else {
            self.end_at_iterate(shared, Reason::NoProgress)
        }
    }

    /// The restoration phase takes its step, or is perturbed, or has failed.
    pub(super) fn weigh_restoration(
        &mut self,
        shared: &mut Shared,
        prediction: &ViolationPrediction,
    ) -> Proposed {
        let (violation, least) =
            (self.points.iterate.infeasibility, self.points.best.infeasibility);
        if !self.convergence.infeasibility.is_stuck(violation, least, prediction) {
            return Proposed::Take(Purpose::Step);
        }
        if self.method.get().perturb() {
            return Proposed::Again;
        }
        self.end_at_iterate(shared, Reason::NoProgress)
    }

    /// The method has evidence of its own for the end.
    pub(super) fn end_by_finding(&mut self, shared: &mut Shared, finding: Finding) -> Proposed {
        if finding.rests_on_best() && self.plans_confirmation(shared) {
            return Proposed::Take(Purpose::Recheck);
        }
        self.convergence.finding = finding;
        self.end_at_iterate(shared, Reason::NothingToGain)
    }

    pub(super) fn end_at_iterate(&mut self, shared: &mut Shared, reason: Reason) -> Proposed {
        self.adopt_multipliers(shared);
        Proposed::End(reason, Resumption::Build { has_previous: false })
    }

    /// Measures the iterate with the multipliers of the step from it, which are the better ones.
    fn adopt_multipliers(&mut self, shared: &mut Shared) {
        self.points.multipliers.clone_from(&self.step.multipliers);
        self.convergence.measure_iterate(shared, &self.points.iterate, &self.step.multipliers);
        self.revise_last_figures(shared);
    }

    /// Whether the values look printed under differences, or have disagreed with the gradients over so many steps.
    fn look_rough(&self, shared: &Shared, multipliers: &[f64], steps: u8) -> bool {
        match shared.config().derivatives.are_differences {
            true => self.points.iterate.looks_rounded(),
            false => self.convergence.consistency.suspect(multipliers, steps).is_some(),
        }
    }

    pub(super) fn is_noise_unknown(&self, shared: &Shared) -> bool {
        !self.analysis.noise.was_measured(shared) && self.analysis.noise.may_measure(shared)
    }

    /// At a dead end, whether the violation is now to be minimised by itself.
    pub(super) fn begins_restoration(&mut self, shared: &Shared) -> bool {
        if !self.convergence.may_restore(&self.final_state(shared))
            || self.convergence.infeasibility.is_restoring()
        {
            return false;
        }
        // Sizes that are taken far from the feasible points say little, so `feaslim` is met first.
        let (best, tolerance) = (&self.points.best, shared.feasibility());
        let is_plain = best.violation > tolerance;
        let least = if is_plain { best.violation } else { best.infeasibility };
        let begins = self.convergence.infeasibility.begins(least, tolerance);
        if begins && is_plain {
            self.convergence.row_sizes.forget_weights();
            self.size_rows(shared);
        }
        begins
    }

    /// Ends after an outer iteration. Values that look rough have their noise measured first.
    pub(super) fn finish(
        &mut self,
        shared: &mut Shared,
        reason: Reason,
        has_previous: bool,
    ) -> State {
        if !reason.is_standstill() || shared.weighs_groups() {
            return self.end(shared, reason, Resumption::Build { has_previous });
        }
        if self.convergence.drift.outdates_iterate() {
            return self.repeat(shared, Postponed::Stop(reason));
        }
        if self.look_rough(shared, &self.points.multipliers, 1) && self.is_noise_unknown(shared) {
            return self.measure_noise(shared, AfterNoise::End(reason));
        }
        self.challenge_stop(shared, reason)
    }

    pub(super) fn finish_after_noise(&mut self, shared: &mut Shared, reason: Reason) -> State {
        self.take_noise(shared);
        self.challenge_stop(shared, reason)
    }

    /// A method that does not look ahead has come to a standstill.
    fn challenge_stop(&mut self, shared: &mut Shared, reason: Reason) -> State {
        let (points, has_previous) = (&self.points, !self.attempt.has_probed);
        let resumption = Resumption::Build { has_previous };
        let is_feasible = points.iterate.infeasibility <= shared.feasibility();
        if !is_feasible && reason != Reason::NoProgress {
            shared.hand_over_to_auto("a constraint is violated by much of its own size");
            return State::Build { has_previous: false };
        }
        let may_recheck = shared.config().derivatives.are_inexact && self.method.follows_changes();
        if is_feasible && may_recheck && self.plans_recheck(shared, Postponed::Stop(reason)) {
            return self.take_step(shared, Purpose::Recheck);
        }
        let points = &self.points;
        if !is_feasible
            || shared.config().derivatives.are_inexact
            || self.convergence.has_wrong_gradients(shared.config(), &points.multipliers, 1)
        {
            return self.end_at_result(shared, reason, has_previous);
        }
        self.method.get().free_work_space();
        (self.step.changes, self.solver) = Default::default();
        let case = case!(self, has_previous.then_some(&points.trial));
        let mut challenge = Challenge::new(shared, case, &points.multipliers);
        let change = (points.trial.objective - points.iterate.objective).abs();
        let is_early =
            reason.is_requested(shared.config()) && change > 1e3 * challenge.size().negligible;
        if is_early && !challenge.is_cleared(shared, &mut self.solver, case) {
            return self.end(shared, reason, resumption);
        }
        self.contest(shared, challenge, reason, has_previous)
    }

    pub(super) fn fail(&mut self, shared: &mut Shared, reason: Reason, detail: String) -> State {
        let state = self.end(shared, reason, Resumption::None);
        self.ending.iter_mut().for_each(|ending| ending.detail.clone_from(&detail));
        state
    }

    pub(super) fn final_state<'a>(&'a self, shared: &'a Shared) -> FinalState<'a> {
        let (iterate, differences) = (&self.points.iterate, &self.analysis.differences);
        FinalState {
            shared,
            iterate,
            multipliers: &self.points.multipliers,
            least_violation: [self.points.best.violation, self.points.best.infeasibility],
            has_coarse_differences: shared.config().derivatives.are_differences
                && (differences.is_coarse
                    || self.method.looks_ahead() && iterate.has_forward_quotients()),
        }
    }

    /// How it stands for a `reason` that comes from outside, and that changes nothing.
    pub(in crate::optimizer) fn verdict_so_far(&self, shared: &Shared, reason: Reason) -> Ending {
        let is_measured = self.latest.is_some() && self.convergence.has_measured(shared);
        match reason {
            Reason::Time if !is_measured || self.is_restarting() => {
                Ending { outcome: Outcome::Limit, reason, detail: String::new() }
            }
            _ => self.convergence.verdict(&self.final_state(shared), reason),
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
        // An announcement has withheld the best point, and no analysis has succeeded since.
        let is_withheld = self.convergence.drift.is_announced && !self.points.best.exists();
        let is_result = ending.outcome.is_success() && !self.convergence.finding.rests_on_best();
        if is_result || keeps_last || is_withheld {
            self.points.make_iterate_best();
        }
        if reason == Reason::NoProgress {
            self.convergence.infeasibility.abandon();
        }
        (self.contest, self.convergence.finding) = (None, Finding::Untested);
        (self.postponed, self.withheld) = (None, None);
        self.analysis.cancel();
        self.ending = Some(ending);
        State::Ended(resumption)
    }
}
