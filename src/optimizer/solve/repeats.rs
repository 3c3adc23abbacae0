//! Analyses the iterate again, to learn whether the problem has changed, and goes on with what still holds.

use super::lending::context;
use super::points::{Best, Place};
use super::state::{AfterNoise, Purpose, Resumption, Solve, State};
use crate::kernel::assign;
use crate::optimizer::convergence::{Finding, Repeats};
use crate::optimizer::outcome::Reason;
use crate::optimizer::shared::Shared;
use serde::{Deserialize, Serialize};

/// What a repeat has put off. It is done only if nothing has changed.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(super) enum Postponed {
    /// The analysis of the step.
    Step(Purpose),
    State(State),
    /// A measurement of noise, and what follows one.
    Noise(AfterNoise),
    AfterNoise(AfterNoise),
    /// The end of a challenge, and that of a method which does not look ahead.
    Finding(Finding),
    Stop(Reason),
}

impl Solve {
    /// Whether a change that nobody has announced could be noticed and followed.
    pub(super) fn watches_for_drift(&self, shared: &Shared) -> bool {
        let derivatives = shared.config().derivatives;
        self.method.follows_changes()
            && !(derivatives.are_differences || derivatives.are_inexact || shared.weighs_groups())
    }

    /// Whether the next step must wait for a repeat: the last was rejected for values that may not
    /// be comparable, or several have been outliers.
    pub(super) fn doubts_iterate(&mut self, shared: &Shared) -> bool {
        let drift = &self.convergence.drift;
        let was_rejected = std::mem::take(&mut self.attempt.is_just_rejected);
        (was_rejected && drift.outdates_iterate())
            || (drift.is_suspected() && self.watches_for_drift(shared))
    }

    pub(super) fn repeat(&mut self, shared: &mut Shared, postponed: Postponed) -> State {
        if self.evaluations_left(shared) == 0 {
            return self.end(
                shared,
                Reason::Evaluations,
                Resumption::Build { has_previous: false },
            );
        }
        // The trial point is no longer the iterate before.
        (self.postponed, self.attempt.has_probed) =
            (Some(postponed), self.attempt.has_probed || !self.method.looks_ahead());
        self.ask_for_repeat()
    }

    fn ask_for_repeat(&mut self) -> State {
        self.points.vacate_trial();
        assign(&mut self.points.trial.x, &self.points.iterate.x);
        self.analysis.ask_for_values();
        State::Values(Purpose::Repeat)
    }

    /// The method takes in the iterate before, whose storage the repeat after an announcement needs.
    pub(super) fn repeat_after_change(&mut self, shared: &mut Shared, has_previous: bool) -> State {
        if has_previous {
            self.build(shared, true);
        }
        let is_outside = shared.team.any(!shared.problem.bounds.contains(&self.points.iterate.x));
        let state = self.ask_for_repeat();
        if is_outside || !self.method.continues_as(shared.config().method) {
            return self.analyse_afresh(shared, Purpose::Restart);
        }
        state
    }

    /// The repeat has its values.
    pub(super) fn judge_repeat(&mut self, shared: &mut Shared) -> State {
        let (points, convergence) = (&self.points, &mut self.convergence);
        if !convergence.drift.is_announced {
            let ends = [&points.iterate, &points.trial];
            match convergence.drift.read(ends, &convergence.kkt, &convergence.noise) {
                Repeats::Steady => return self.resume(shared),
                Repeats::Undecided => {
                    return self.repeat(shared, self.postponed.unwrap_or(Postponed::PROPOSE));
                }
                Repeats::Changed | Repeats::Drifting if convergence.drift.is_news() => {
                    shared.notices.warn(
                        "the same point has given other values, so the functions have changed; following them".into(),
                    );
                }
                Repeats::Changed | Repeats::Drifting => {}
            }
            self.points.best.place = Place::Nowhere;
        }
        self.weigh_trial(shared, Purpose::Repeat);
        self.rank_trial(shared);
        self.ask_for_gradients(shared, Purpose::Repeat)
    }

    /// The repeat has its gradients. If it differs from the iterate, it becomes a restart.
    pub(super) fn compare_repeat(&mut self, shared: &mut Shared) -> State {
        let (iterate, trial) = (&self.points.iterate, &self.points.trial);
        let differs = (trial.objective, &trial.values) != (iterate.objective, &iterate.values)
            || !trial.has_gradients_of(iterate)
            || (self.has_new_limits || trial.told != iterate.told);
        let is_same = !shared.team.any(differs);
        self.convergence.drift.settle_announcement(is_same);
        if is_same {
            let best = &mut self.points.best;
            let is_better = |held: &mut Best| {
                best.yields_to(held.objective, held.infeasibility, shared.feasibility())
            };
            if let Some(held) = self.withheld.take_if(is_better) {
                *best = held;
            }
            self.withheld = None;
            return self.resume(shared);
        }
        self.forget_values();
        self.take_point(shared, Purpose::Restart)
    }

    /// A repeat that the solve has asked for by itself has failed, and so shows nothing.
    pub(super) fn skip_repeat(&mut self, shared: &mut Shared) -> State {
        self.convergence.drift.settle_announcement(true);
        self.resume(shared)
    }

    fn resume(&mut self, shared: &mut Shared) -> State {
        self.attempt.has_repeated = true;
        self.take_up_postponed(shared)
    }

    pub(super) fn take_up_postponed(&mut self, shared: &mut Shared) -> State {
        match self.postponed.take().unwrap_or(Postponed::PROPOSE) {
            _ if shared.problem.bounds_have_changed => State::Build { has_previous: false },
            Postponed::Step(_) if self.evaluations_left(shared) == 0 => State::Propose,
            Postponed::Step(purpose) => self.take_step(shared, purpose),
            Postponed::State(State::Propose) if self.limit(shared).is_some() => {
                State::Build { has_previous: false }
            }
            Postponed::State(state) => state,
            Postponed::Noise(then) => self.measure_noise(shared, then),
            Postponed::AfterNoise(AfterNoise::End(reason)) => {
                self.finish_after_noise(shared, reason)
            }
            Postponed::AfterNoise(_) => self.propose_after_noise(shared),
            Postponed::Finding(finding) => self.close_contest(shared, finding),
            Postponed::Stop(reason) => self.finish(shared, reason, false),
        }
    }

    /// A restart has become the iterate, and the trial point is the iterate of the old problem.
    /// Gives whether the method is to take that as a past point.
    pub(super) fn carry_over(&mut self, shared: &mut Shared) -> bool {
        let (before, after) = (&self.points.trial, &self.points.iterate);
        let has_moved = shared.team.any(before.x != after.x);
        // New limits leave the gradients, and so the secants, as they were.
        if has_moved || shared.team.any(!after.has_gradients_of(before)) {
            self.convergence.drift.begin_anew();
            self.curve = Default::default();
        } else if !shared.weighs_groups() {
            self.curve.follow_limits(before, after);
        }
        let before = (!has_moved).then_some(&mut self.points.trial);
        self.method.get().follow_change(context!(self, shared), before);
        has_moved
    }

    /// The trial point has its gradients. If the functions may have changed on the way there, no
    /// earlier point is evidence of anything.
    pub(super) fn count_point(&mut self, is_accepted: bool) {
        let convergence = &mut self.convergence;
        convergence.drift.count_point();
        if convergence.drift.lasts() {
            convergence.consistency.excuse_all();
        }
        if is_accepted && convergence.drift.outdates_iterate() {
            (convergence.drift.is_announced, self.withheld) = (false, None);
            convergence.drift.begin_anew();
        }
    }
}

impl Postponed {
    pub(super) const PROPOSE: Self = Self::State(State::Propose);
    pub(super) const BUILD: Self = Self::State(State::Build { has_previous: false });
}
