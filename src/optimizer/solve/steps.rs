//! The steps that the transitions are made of.

use super::attempt::Attempt;
use super::ending::Proposed;
use super::lending::{case, context};
use super::method::Plan;
use super::points::Place;
use super::state::{AfterNoise, Purpose, Resumption, Solve, State};
use crate::acceptance::Judgement;
use crate::optimizer::analysis::Arrival;
use crate::optimizer::challenge::find_kink;
use crate::optimizer::convergence::Move;
use crate::optimizer::notice::{Notice, SubproblemSolve};
use crate::optimizer::outcome::Reason;
use crate::optimizer::shared::Shared;
use crate::subproblem::Effort;
use std::time::Instant;

/// The failed analyses along one step after which it is given up. It has then shrunk to 1e-9.
const MOST_FAILURES: u32 = 12;

impl Solve {
    pub(super) fn purpose_of_fresh_point(&self) -> Purpose {
        if self.latest.is_some() { Purpose::Restart } else { Purpose::Start { is_first: true } }
    }

    /// Asks for the trial point as one with no earlier values. A restart keeps a method that follows changes.
    pub(super) fn analyse_afresh(&mut self, shared: &mut Shared, purpose: Purpose) -> State {
        let problem = &mut shared.problem;
        if let Some((count, first)) = problem.bounds.clamp(&mut self.points.trial.x) {
            let name = problem.naming().name("x", first);
            shared.notices.warn(format!("the start is outside its bounds in {count} of its variables, the first being {name}; it is moved onto them"));
        }
        problem.bounds_have_changed = false;
        shared.options.set_handed_over(false, problem);
        if purpose != Purpose::Restart || !self.method.continues_as(shared.config().method) {
            (self.method, self.curve) = Default::default();
            self.convergence.drift.forget();
        }
        self.convergence.drift.settle_announcement(false);
        self.forget_values();
        self.analysis.ask_for_values();
        State::Values(purpose)
    }

    /// Drops all that rests on values from before a change.
    pub(super) fn forget_values(&mut self) {
        (self.trail, self.attempt, self.contest, self.refutations) = Default::default();
        (self.postponed, self.withheld) = (None, None);
        self.convergence.forget_path();
        if !self.is_jumping {
            self.analysis.forget();
        }
        self.step.multipliers.clone_from(&self.points.multipliers);
    }

    /// The limit that forbids another iteration.
    pub(in crate::optimizer) fn limit(&self, shared: &Shared) -> Option<Reason> {
        let iterations = self.latest.map_or(0, |latest| latest.number);
        self.convergence.progress.limit(shared.options.limits(), iterations)
    }

    pub(super) fn evaluations_left(&self, shared: &Shared) -> u32 {
        self.convergence.progress.evaluations_left(shared.options.limits())
    }

    pub(super) fn lacks_curvatures(&self, shared: &Shared) -> bool {
        !self.points.has_curvatures && shared.config().user_curvatures().contains(&true)
    }

    pub(super) fn ask_for_curvatures(&mut self, has_previous: bool) -> State {
        self.analysis.ask_for_curvatures();
        State::Curvatures { has_previous }
    }

    pub(super) fn build(&mut self, shared: &mut Shared, has_previous: bool) -> State {
        self.measure_if_rebuilt(shared);
        let last = std::mem::take(&mut self.attempt);
        let is_rebuilt = !self.method.is_built() && last.move_limit > 0.0;
        self.points.vacate_trial();
        let has_switched = self.select_method(shared);
        self.step.multipliers.clone_from(&self.points.multipliers);
        if is_rebuilt {
            let was_rejecting = self.was_accepted == Some(false) && !self.method.looks_ahead();
            self.attempt.lost_rejections = if was_rejecting { last.rejections } else { 0 };
            self.method.get().take_over(last.move_limit);
        }
        let previous = (has_previous && !has_switched).then_some(&mut self.points.trial);
        self.method.get().build(context!(self, shared), previous);
        State::Propose
    }

    /// Changes to the restoration phase or to the method of the options, and says whether it has.
    fn select_method(&mut self, shared: &Shared) -> bool {
        let (points, infeasibility) = (&mut self.points, &mut self.convergence.infeasibility);
        infeasibility.ends_at(points.iterate.infeasibility);
        let was_restoring = self.method.is_restoration();
        let has_switched = match infeasibility.is_restoring() {
            true => {
                let is_elsewhere = (shared.feasibility()..0.99 * points.iterate.infeasibility)
                    .contains(&points.best.infeasibility);
                self.method.restore(|| {
                    points.x_of(&points.best).filter(|_| is_elsewhere).map(<[f64]>::to_vec)
                })
            }
            false => self.method.select(shared.config().method),
        };
        if has_switched {
            self.convergence.lookahead = Default::default();
            self.convergence.path.forget_steps();
            self.convergence.progress.forget_idling();
        }
        // The multipliers of the violation are not those of the problem.
        if was_restoring != self.method.is_restoration() {
            points.multipliers.fill(0.0);
            self.size_rows(shared);
        }
        has_switched
    }

    /// A checkpoint's record holds the iterate, but none of its measures.
    pub(super) fn measure_if_rebuilt(&mut self, shared: &mut Shared) {
        if self.latest.is_some() && !self.convergence.has_measured(shared) {
            self.convergence.measure_iterate(
                shared,
                &self.points.iterate,
                &self.points.multipliers,
            );
            self.size_rows(shared);
        }
    }

    /// Solves a subproblem. A method that looks ahead has its step tested for the end before it is analysed.
    pub(super) fn propose(&mut self, shared: &mut Shared) -> Proposed {
        if self.plans_landing(shared) {
            return Proposed::Take(Purpose::Landing);
        }
        if let Some(limit) = self.limit_on_steps(shared) {
            return Proposed::End(limit, Resumption::Propose);
        }
        if self.doubts_iterate(shared) {
            return Proposed::Repeat;
        }
        if self.plans_prediction(shared) {
            return Proposed::Take(Purpose::Prediction);
        }
        if self.suspects_noise(shared) {
            return Proposed::MeasureNoise;
        }
        if self.doubts_quotients(shared) {
            return Proposed::Refine;
        }
        if let Some(longest) = self.method.kinks_to_follow()
            && self.method.get().is_struggling()
            && let Some(kink) = find_kink(shared, case!(self), &self.points.multipliers, longest)
        {
            // Forward quotients that straddle a kink are no tangent, and their errors can pass for one.
            let are_forward = shared.config().derivatives.are_differences
                && self.points.iterate.has_forward_quotients();
            if are_forward && self.may_refine() {
                return Proposed::Refine;
            }
            self.method.follow_kink(context!(self, shared), kink);
        }
        let clock = shared.notices.listening.then(Instant::now);
        let (plan, effort) = self.method.propose(context!(self, shared), &mut self.step);
        self.note_subproblem(shared, effort, clock);
        let prediction = match plan {
            Plan::Step => {
                // The same models would lead to the points that were rejected before the checkpoint.
                if let lost @ 1.. = std::mem::take(&mut self.attempt.lost_rejections) {
                    self.step.shorten(0.5f64.powi(lost.min(20) as i32));
                    self.attempt.failures = 1;
                }
                return Proposed::Take(Purpose::Step);
            }
            Plan::Probe => return Proposed::Take(Purpose::Probe),
            Plan::Restoring(prediction) => return self.weigh_restoration(shared, &prediction),
            Plan::End(finding) => return self.end_by_finding(shared, finding),
            Plan::GiveWay { is_smooth } => {
                self.refutations.is_smooth = is_smooth;
                self.method.leave_kink();
                self.convergence.lookahead.forget_last_step();
                return Proposed::Rebuild;
            }
            Plan::Tentative(prediction) => prediction,
        };
        let claim = self.convergence.claim(shared, &self.points.iterate, &self.step, &prediction);
        match self.method.get().review(context!(self, shared), &mut self.step, claim) {
            Some(claim) => self.conclude(shared, claim),
            None => Proposed::Take(Purpose::Step),
        }
    }

    fn note_subproblem(&mut self, shared: &mut Shared, effort: Effort, clock: Option<Instant>) {
        (self.attempt.subproblem_message, self.attempt.failures) = (effort.status as i32, 0);
        self.attempt.move_limit = self.method.get().move_limit();
        shared.counts.passes += effort.passes;
        let (Some(clock), 1.., iterate) = (clock, effort.passes, &self.points.iterate) else {
            return;
        };
        shared.notices.post(|| {
            Notice::Subproblem(SubproblemSolve {
                iteration: self.latest.map_or(0, |latest| latest.number) + 1,
                rejections: self.attempt.rejections,
                passes: effort.passes,
                value: iterate.objective + effort.value,
                residual: effort.residual,
                objective: iterate.objective,
                violation: iterate.violation,
                seconds: clock.elapsed().as_secs_f64(),
            })
        });
    }

    pub(super) fn take_step(&mut self, shared: &mut Shared, purpose: Purpose) -> State {
        self.points.vacate_trial();
        self.method.get().lend_storage(&mut self.points.trial);
        let (from, to) = (&self.points.iterate.x, &mut self.points.trial.x);
        self.attempt.size = shared.problem.bounds.advance(&mut shared.team, from, &self.step.s, to);
        self.analysis.ask_for_values();
        State::Values(purpose)
    }

    /// Shortens the step along its own line, faster the more analyses have failed.
    pub(super) fn step_back(&mut self, shared: &mut Shared, purpose: Purpose) -> State {
        self.step.shorten(0.5f64.powi(self.attempt.failures.div_ceil(2).min(3) as i32));
        self.take_step(shared, purpose)
    }

    /// The trial point has its values. Only a step can be rejected.
    pub(super) fn judge(&mut self, shared: &mut Shared, purpose: Purpose) -> Judgement {
        if self.convergence.drift.lasts() {
            self.points.best.place = Place::Nowhere;
        }
        self.weigh_trial(shared, purpose);
        self.rank_trial(shared);
        if purpose != Purpose::Step {
            return Judgement::Accept;
        }
        let (method, trial) = (self.method.get(), &self.points.trial);
        let judgement = method.judge(context!(self, shared), &self.step, trial, self.attempt.size);
        self.was_accepted = Some(judgement == Judgement::Accept);
        self.attempt.is_just_rejected = judgement != Judgement::Accept;
        self.attempt.rejections += u32::from(self.attempt.is_just_rejected);
        judgement
    }

    pub(super) fn checks_gradients(&self, shared: &Shared, purpose: Purpose) -> bool {
        purpose == Purpose::Start { is_first: true } && shared.config().derivatives.are_checked
    }

    pub(super) fn ask_for_gradients(&mut self, shared: &mut Shared, purpose: Purpose) -> State {
        if self.needs_noise_for_differences(shared, purpose) {
            return self.measure_noise(shared, AfterNoise::Gradients(purpose));
        }
        let is_checked = self.checks_gradients(shared, purpose);
        let origin = (!purpose.is_start()).then_some(&self.points.iterate);
        let arrival = Arrival {
            origin,
            multipliers: &self.step.multipliers,
            sizes: &self.convergence.kkt.sizes,
        };
        self.analysis.ask_for_gradients(shared, &mut self.points.trial, arrival, is_checked);
        State::Gradients(purpose)
    }

    /// The trial point has its gradients. Gives the cause if they are not usable.
    pub(super) fn measure(&mut self, shared: &mut Shared, purpose: Purpose) -> Result<(), String> {
        let (trial, Attempt { size, rejections, .. }) = (&self.points.trial, self.attempt);
        let arrival = Move { origin: &self.points.iterate, step: &self.step, size, rejections };
        let is_usable = match purpose {
            _ if purpose.is_start() => {
                self.convergence.measure_iterate(shared, trial, &self.step.multipliers)
            }
            Purpose::Probe => self.convergence.measure_probe(shared, trial, arrival),
            Purpose::Challenge if self.is_probing_slope() => {
                self.convergence.measure_probe(shared, trial, Move { rejections: 0, ..arrival })
            }
            Purpose::Challenge => {
                self.convergence.has_usable_gradients(shared, trial, &self.step.multipliers)
            }
            _ => self.convergence.measure_step(shared, trial, arrival),
        };
        if is_usable {
            return Ok(());
        }
        shared.counts.failures += 1;
        let cause = trial.bad_derivative(shared.problem.naming());
        Err(cause.unwrap_or_else(|| "a gradient on another rank is not finite".into()))
    }

    /// The trial point has its gradients, and is to be the iterate.
    pub(super) fn take_point(&mut self, shared: &mut Shared, purpose: Purpose) -> State {
        if let Err(cause) = self.measure(shared, purpose) {
            return self.after_failure(shared, purpose, &cause);
        }
        // The weights of the check are not those that a step needs.
        if self.checks_gradients(shared, purpose) && shared.weighs_groups() {
            self.points.vacate_trial();
            return self.analyse_afresh(shared, Purpose::Start { is_first: false });
        }
        if !purpose.is_start() {
            self.count_point(true);
        }
        let stop = self.advance_iterate(shared, purpose);
        let has_previous =
            !purpose.is_start() || (self.method.is_built() && self.carry_over(shared));
        match stop {
            Some(reason) => self.finish(shared, reason, has_previous),
            None => State::Build { has_previous },
        }
    }

    pub(super) fn learn(&mut self, shared: &mut Shared) -> State {
        self.count_point(false);
        self.points.vacate_trial();
        self.method.get().learn(context!(self, shared), Some(&mut self.points.trial));
        State::Propose
    }

    /// Makes the trial point the iterate, reports it, and gives the reason to end there.
    pub(super) fn advance_iterate(
        &mut self,
        shared: &mut Shared,
        purpose: Purpose,
    ) -> Option<Reason> {
        self.points.advance(&self.step.multipliers);
        self.has_new_limits = false;
        self.update_noise(shared);
        self.size_rows(shared);
        self.renew_landing(shared, !purpose.is_start());
        let (points, path) = (&self.points, &mut self.convergence.path);
        if let Purpose::Start { .. } = purpose {
            self.convergence.note_start(&points.iterate);
        } else if purpose == Purpose::Step && self.method.keeps_no_past() {
            path.follow(&mut shared.team, [&points.trial, &points.iterate], &points.multipliers);
        }
        let mut figures = self.figures(shared, !purpose.is_start());
        let has_jumped = std::mem::take(&mut self.is_jumping);
        figures.number += u32::from(has_jumped);
        // New bounds may exclude the iterate, or free it.
        let is_tested = purpose == Purpose::Step && !shared.problem.bounds_have_changed;
        // A step that failures have shortened says nothing about convergence, nor does a probe.
        let (Attempt { size, failures, is_probe, .. }, points) = (self.attempt, &self.points);
        let (ends, is_whole) = ([&points.trial, &points.iterate], failures == 0 && !is_probe);
        let mut stop = is_tested
            .then(|| {
                self.convergence.stop(shared, ends, &points.multipliers, &figures, size, is_whole)
            })
            .flatten();
        if stop == Some(Reason::NoProgress) && self.begins_restoration(shared) {
            stop = None;
        }
        let limit = || self.convergence.progress.limit(shared.options.limits(), figures.number);
        figures.is_last = stop.or_else(limit).is_some();
        self.latest = Some(figures);
        if purpose != Purpose::Restart || has_jumped {
            shared.notices.post(|| Notice::Iteration(figures));
        }
        stop.or_else(|| self.limit_after_landing(shared))
    }

    /// Finds a way round an analysis that failed for this cause.
    pub(super) fn after_failure(
        &mut self,
        shared: &mut Shared,
        purpose: Purpose,
        cause: &str,
    ) -> State {
        if purpose == Purpose::Repeat {
            if !self.convergence.drift.is_announced && self.points.best.exists() {
                return self.skip_repeat(shared);
            }
            return self.after_failure(shared, Purpose::Restart, cause);
        }
        if purpose.is_start() {
            // Logarithms and quotients fail on the very bounds that are there to guard them.
            self.points.vacate_trial();
            let has_moved = self.evaluations_left(shared) > 0
                && shared.problem.bounds.push_inside(&mut self.points.trial.x);
            if shared.team.any(has_moved) {
                shared
                    .notices
                    .warn(format!("{cause} at the start; trying it just inside its bounds"));
                return self.analyse_afresh(shared, purpose);
            }
            return self.fail(shared, Reason::FailedStart, format!("There {cause}."));
        }
        if purpose == Purpose::Challenge {
            shared.notices.warn(format!("{cause} at a probe beside the result"));
            return self.learn_from_probe(shared, false);
        }
        self.was_accepted = Some(false);
        self.attempt.failures += 1;
        if self.attempt.failures >= MOST_FAILURES {
            return self.fail(shared, Reason::FailedSteps, format!("At the last of them {cause}."));
        }
        shared.notices.warn(format!("{cause} at a trial point; stepping back"));
        if purpose != Purpose::Probe {
            return State::StepBack(purpose);
        }
        self.method.get().learn(context!(self, shared), None);
        State::Propose
    }
}
