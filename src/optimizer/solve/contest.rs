//! A claim that the iterate is a solution, from its challenge to what follows from that.

use super::lending::{case, context};
use super::repeats::Postponed;
use super::state::{AfterNoise, Purpose, Resumption, Solve, State};
use crate::config::tuning::challenge::{LOST, MOST_REFUTATIONS};
use crate::config::tuning::kinks::MOST_RETURNS;
use crate::optimizer::analysis::lagrangian_noise;
use crate::optimizer::challenge::{Challenge, ProbeResult, Size};
use crate::optimizer::convergence::Finding;
use crate::optimizer::outcome::Reason;
use crate::optimizer::shared::Shared;
use serde::{Deserialize, Serialize};

/// A claim under challenge.
#[derive(Debug, Serialize, Deserialize)]
pub(super) struct Contest {
    challenge: Challenge,
    /// The test that has made the claim.
    reason: Reason,
    /// Whether the trial point is still the iterate before.
    has_previous: bool,
    /// What a probe has gained, if the solve could not go on from it. The challenge is then coarse.
    refuted_by: Option<f64>,
}

/// The claims of this solve that probes have refuted.
#[derive(Debug, Default, Serialize, Deserialize)]
pub(super) struct Refutations {
    /// How many since the objective has last fallen clearly, and what it was then.
    count: u32,
    level: Option<f64>,
    /// The objective at the last of them, if its probe broke a row that had no multiplier to charge for that.
    doubtful: Option<f64>,
    /// The claims at a kink that the tangents had given up before.
    kinks: u32,
    /// Whether they last gave up for lack of a kink.
    pub is_smooth: bool,
}

impl Solve {
    /// Has the `challenge` run to its end, and the solve end for this `reason` if the claim stands.
    pub(super) fn contest(
        &mut self,
        shared: &mut Shared,
        challenge: Challenge,
        reason: Reason,
        has_previous: bool,
    ) -> State {
        self.contest = Some(Contest { challenge, reason, has_previous, refuted_by: None });
        self.next_round(shared)
    }

    /// Sets the step to the next probe, or ends the challenge.
    fn next_round(&mut self, shared: &mut Shared) -> State {
        self.contest.take_if(|_| shared.problem.bounds_have_changed);
        let Some(Contest { challenge, has_previous, refuted_by, .. }) = &mut self.contest else {
            return State::Build { has_previous: false };
        };
        let (case, size) = (case!(self), challenge.size());
        // Across a kink the secants show a curvature that is not there.
        if let Some(longest) = self.method.kinks_to_follow()
            && let Some(kink) = challenge.kink(shared, case)
            && (kink.energy < longest || (kink.is_sharp && !self.refutations.is_smooth))
            && (kink.is_sharp || !challenge.is_cleared(shared, &mut self.solver, case))
        {
            self.refutations.kinks += u32::from(kink.energy >= longest);
            if self.refutations.kinks > *MOST_RETURNS {
                return self.close_contest(shared, Finding::UnresolvedKink);
            }
            self.contest = None;
            self.method.follow_kink(context!(self, shared), kink);
            return State::Propose;
        }
        let Some(step) = challenge.next_probe(shared, &mut self.solver, case) else {
            let (search, refuted_by, is_void) =
                (challenge.search(), *refuted_by, challenge.is_void());
            let has_rough_quotients = self.analysis.differences.are_adapted(shared);
            let finding = match refuted_by {
                None if self.is_lost_in_noise(shared, size) => Finding::LostInRounding,
                _ if is_void => Finding::Unreachable,
                Some(gain) => Finding::Refuted { gain, coarse: Some(search) },
                None if size.is_noisy || has_rough_quotients => Finding::HiddenByNoise(search),
                None => Finding::Stands(search),
            };
            return self.close_contest(shared, finding);
        };
        // A legacy program needs one more analysis after its probes, at the result.
        let needed = 1 + u32::from(shared.problem.is_legacy_program);
        if self.convergence.progress.evaluations_left(shared.options.limits()) < needed {
            let has_previous = *has_previous;
            return self.end_at_result(shared, Reason::Evaluations, has_previous);
        }
        (self.step, *has_previous) = (step, false);
        let (moves, bounds) = (shared.config().auto.moves, &shared.problem.bounds);
        for (s, (lower, upper)) in
            self.step.s.iter_mut().zip(bounds.lower.iter().zip(&bounds.upper))
        {
            let longest = moves.largest.min(moves.share * (upper - lower));
            *s = s.max(-longest).min(longest);
        }
        context!(self, shared).set_slopes(&mut self.step);
        self.attempt.has_probed = true;
        State::Challenge
    }

    /// Whether noise, or the errors that it makes in the quotients, could hide much of the objective.
    fn is_lost_in_noise(&self, shared: &Shared, size: Size) -> bool {
        let (iterate, bounds) = (&self.points.iterate, &shared.problem.bounds);
        let noise = lagrangian_noise(&self.convergence.noise, &self.points.multipliers);
        let (objective, range) = (iterate.objective.abs(), size.variation.max(case!(self).descent));
        // Near 0 the objective's size is not known, and a far start would make any noise look small.
        let is_drowned = size.is_noisy && noise > *LOST * objective.max(range.min(1.0));
        // So steep a function changes by that much with the last digits of its variables.
        let is_drowned = is_drowned || size.negligible > *LOST * objective.max(1.0);
        let hidden = noise * self.analysis.differences.magnification(bounds, &iterate.x);
        is_drowned
            || (shared.config().derivatives.are_differences
                && hidden > *LOST * objective.max(range))
    }

    /// The probe has its values.
    pub(super) fn judge_probe(&mut self, shared: &mut Shared) -> State {
        self.rank_trial(shared);
        let Some(contest) = &mut self.contest else {
            return self.next_round(shared);
        };
        match contest.challenge.judge(
            shared,
            [&self.points.iterate, &self.points.trial],
            &self.step,
        ) {
            ProbeResult::Lower(gain) => self.after_refutation(shared, gain),
            ProbeResult::NeedsGradients => self.ask_for_gradients(shared, Purpose::Challenge),
            ProbeResult::Spent => self.next_round(shared),
        }
    }

    /// Whether the probe under analysis can test the gradients: it goes down the slope, and so is
    /// short, or the objective is said to have no slope at all.
    pub(super) fn is_probing_slope(&self) -> bool {
        self.contest.as_ref().is_some_and(|contest| {
            contest.challenge.search().partings == 0 || self.convergence.kkt.reaches[0] == 0.0
        })
    }

    /// The probe has its gradients, or else its analysis has failed.
    pub(super) fn learn_from_probe(&mut self, shared: &mut Shared, is_usable: bool) -> State {
        match &mut self.contest {
            Some(contest) if is_usable => {
                contest.challenge.learn(shared, [&self.points.iterate, &self.points.trial])
            }
            Some(contest) => contest.challenge.note_failure(),
            None => {}
        }
        self.next_round(shared)
    }

    /// The method goes on from the probe if it may. If not, a coarse challenge tells a result that
    /// will do from one that will not, which auto then takes over from the original's method.
    fn after_refutation(&mut self, shared: &mut Shared, gain: f64) -> State {
        let (objective, limit) = (self.points.iterate.objective, self.limit(shared));
        let Some(Contest { challenge, reason, refuted_by, .. }) = &mut self.contest else {
            return self.next_round(shared);
        };
        let (config, refutations) = (shared.config(), &mut self.refutations);
        let (rows, sizes) = (&shared.problem.rows, &self.convergence.row_sizes);
        let is_broken = |j: usize| {
            sizes.weight(j) * rows[j].violation(self.points.trial.values[j]) > shared.feasibility()
        };
        let is_doubtful = (0..rows.len()).any(|j| self.step.multipliers[j] == 0.0 && is_broken(j));
        let is_back = |level: f64| (objective - level).abs() <= 10.0 * challenge.size().negligible;
        if is_doubtful && refutations.doubtful.is_some_and(is_back) {
            return self.close_contest(shared, Finding::Returned);
        }
        let follows_original = config.method.properties().follows_original;
        if refutations.level.is_none_or(|level| objective < level - 1e-3 * challenge.size().size) {
            (refutations.count, refutations.level) = (0, Some(objective));
        }
        let may_go_on = !follows_original && refutations.count < *MOST_REFUTATIONS;
        if reason.is_requested(config) || (refuted_by.is_some() && !follows_original) {
            if !reason.is_requested(config) {
                *reason = Reason::NoProgress;
            }
            return self.close_contest(shared, Finding::Refuted { gain, coarse: None });
        }
        if !may_go_on && refuted_by.is_none() {
            *refuted_by = Some(gain);
            challenge.coarsen();
            return self.next_round(shared);
        }
        if let Some(limit) = limit {
            return self.end(shared, limit, Resumption::Build { has_previous: false });
        }
        refutations.count += 1;
        refutations.doubtful = is_doubtful.then_some(objective);
        if follows_original {
            shared.hand_over_to_auto(&format!("a probe beside it is lower by {gain:.1e}"));
        } else {
            let (sizes, is_saddle) = (
                challenge.sizes(shared, case!(self), &self.points.trial),
                challenge.search().partings > 0,
            );
            self.method.get().go_on_from_probe(&self.points.trial, sizes, is_saddle);
        }
        (self.contest, self.was_accepted, self.attempt.is_probe) = (None, Some(true), true);
        self.convergence.lookahead.forget_last_step();
        self.convergence.progress.forget_idling();
        self.ask_for_gradients(shared, Purpose::Step)
    }

    pub(super) fn close_contest(&mut self, shared: &mut Shared, finding: Finding) -> State {
        if self.convergence.drift.is_announced {
            return self.repeat(shared, Postponed::Finding(finding));
        }
        let Some(Contest { challenge, reason, has_previous, .. }) = self.contest.take() else {
            return self.next_round(shared);
        };
        // Probes that belie the gradients may only have met noise.
        let looks_ahead = self.method.looks_ahead();
        let steps = 1 + u8::from(looks_ahead);
        if self.attempt.has_probed
            && self.convergence.has_wrong_gradients(
                shared.config(),
                &self.points.multipliers,
                steps,
            )
            && self.is_noise_unknown(shared)
        {
            return self.measure_noise(
                shared,
                if looks_ahead { AfterNoise::Propose } else { AfterNoise::End(reason) },
            );
        }
        self.convergence.finding = finding;
        if let Some(better) =
            challenge.better_multipliers(shared, case!(self), &self.points.multipliers)
        {
            better.clone_into(&mut self.points.multipliers);
            self.convergence.measure_iterate(shared, &self.points.iterate, better);
            self.revise_last_figures(shared);
        }
        self.end_at_result(shared, reason, has_previous)
    }

    /// A legacy program often writes its own output from its last analysis, which must not be a probe.
    pub(super) fn end_at_result(
        &mut self,
        shared: &mut Shared,
        reason: Reason,
        has_previous: bool,
    ) -> State {
        let is_due = shared.problem.is_legacy_program && self.attempt.has_probed;
        if is_due && self.evaluations_left(shared) > 0 {
            self.step.s.fill(0.0);
            return self.take_step(shared, Purpose::Result(reason));
        }
        self.end(shared, reason, Resumption::Build { has_previous })
    }
}
