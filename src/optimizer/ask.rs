//! The work between a tell and the next request.

use super::best::Place;
use super::method::{AnyMethod, Context, Intent};
use super::{Attempt, Notice, Phase, Purpose, Reason, Request, Run, SubproblemSolve};
use crate::Result;
use std::time::Instant;

/// Lends a method what it works with.
macro_rules! context {
    ($run:ident) => {
        &mut Context {
            team: &mut $run.team,
            solver: &mut $run.solver,
            settings: &$run.settings,
            bounds: &$run.bounds,
            rows: &$run.rows,
            hints: &$run.hints,
            point: &$run.current,
            multipliers: &$run.multipliers,
            sizes: &$run.kkt.sizes,
            slopes: &$run.kkt.slopes,
            resolution: &$run.kkt.resolution,
            user_curvatures: &$run.user_curvatures,
            rejections: $run.attempt.rejections,
            failures: $run.attempt.failures,
            gradients_disagree: $run.consistency.suspect(&$run.multipliers, 1).is_some(),
        }
    };
}
pub(super) use context;

impl Run {
    pub(super) fn request(&self) -> Option<Request> {
        match self.phase {
            _ if self.reanalysing => Some(Request::Values),
            Phase::Values | Phase::Difference => Some(Request::Values),
            Phase::Gradients => Some(Request::Gradients),
            Phase::Curvatures => Some(Request::Curvatures),
            Phase::Done => Some(Request::Done),
            _ => None,
        }
    }

    pub(super) fn ask(&mut self) -> Result<Request> {
        self.agree_on_definition()?;
        self.lift_limit();
        loop {
            self.check_ranks()?;
            if let Some(request) = self.request() {
                return Ok(request);
            }
            if self.settings_have_changed
                && matches!(self.phase, Phase::SetUp | Phase::Restart | Phase::Build)
            {
                self.apply_settings()?;
            }
            if self.has_left_the_bounds() {
                self.problem_changed();
                continue;
            }
            match self.phase {
                Phase::SetUp => self.first_start(),
                Phase::NextStart => self.next_start(),
                Phase::Restart => self.analyse_start(if self.latest.is_some() {
                    Purpose::Restart
                } else {
                    Purpose::Start
                }),
                Phase::Build => self.begin_iteration(),
                Phase::Propose => self.propose(),
                Phase::StepBack => self.step_back(),
                _ => self.perturb(),
            }
        }
    }

    /// Takes up a run whose limit has been raised.
    fn lift_limit(&mut self) {
        let reason = self.ending.as_ref().map(|ending| ending.reason);
        if let (
            Phase::Done,
            Some(latest),
            Some(Reason::Iterations | Reason::Evaluations | Reason::StartOnly),
        ) = (self.phase, &self.latest, reason)
            && !self.settings.multi_start
            && self.progress.limit(&self.given, latest.number).is_none()
        {
            self.ending = None;
            self.phase = if std::mem::take(&mut self.attempt.is_cut_short) {
                Phase::Propose
            } else {
                Phase::Build
            };
        }
    }

    /// Whether new bounds exclude the iterate. A best point that they exclude is given up.
    fn has_left_the_bounds(&mut self) -> bool {
        if !(self.bounds_have_changed
            && matches!(self.phase, Phase::Build | Phase::Propose | Phase::StepBack))
        {
            return false;
        }
        self.bounds_have_changed = false;
        self.progress.forget_idling();
        let best_is_outside = self.best_x().is_some_and(|x| !self.bounds.contains(x));
        if self.team.any(best_is_outside) {
            self.crown(Place::Current);
        }
        if self.phase == Phase::StepBack {
            self.phase = Phase::Propose;
        }
        self.team.any(!self.bounds.contains(&self.current.x))
    }

    fn first_start(&mut self) {
        if self.settings.random_start {
            self.draw_start();
        }
        self.analyse_start(Purpose::Start);
    }

    fn next_start(&mut self) {
        self.best.forget();
        self.draw_start();
        self.multipliers.fill(0.0);
        (self.progress, self.latest) = Default::default();
        self.analyse_start(Purpose::Start);
    }

    /// Asks for `trial.x` as a point with no past.
    fn analyse_start(&mut self, purpose: Purpose) {
        if let Some((count, first)) = self.bounds.clamp(&mut self.trial.x) {
            let name = self.index_base.name("x", first);
            self.notices.warn(format!("the start is outside its bounds in {count} of its variables, the first being {name}; it is moved onto them"));
        }
        if self.phase != Phase::SetUp {
            self.method.forget();
        }
        (self.consistency, self.trail, self.needed, self.attempt) = Default::default();
        self.progress.forget_idling();
        self.differences.forget();
        self.step.multipliers.clone_from(&self.multipliers);
        (self.has_previous, self.bounds_have_changed) = (false, false);
        (self.phase, self.purpose) = (Phase::Values, purpose);
    }

    fn begin_iteration(&mut self) {
        if let Some(limit) =
            self.progress.limit(&self.settings, self.latest.map_or(0, |latest| latest.number))
        {
            return self.end(limit, String::new());
        }
        if self.lacks_curvatures() {
            self.phase = Phase::Curvatures;
            return;
        }
        self.settings.random_draw = self.random.draw();
        self.given.random_draw = self.settings.random_draw;
        self.attempt = Attempt::default();
        self.step.multipliers.clone_from(&self.multipliers);
        self.rescue_best(Place::Trial);
        let is_same = AnyMethod::select(&mut self.method, &self.settings, &self.rows);
        let previous = (self.has_previous && is_same).then_some(&mut self.trial);
        self.method.get().build(context!(self), previous);
        self.has_previous = false;
        self.phase = Phase::Propose;
    }

    fn propose(&mut self) {
        if self.progress.evaluations >= self.given.max_evaluations as u32 {
            self.attempt.is_cut_short = true;
            return self.end(Reason::Evaluations, String::new());
        }
        let clock = self.notices.listening.then(Instant::now);
        let (intent, effort) = self.method.get().propose(context!(self), &mut self.step);
        (self.attempt.effort, self.attempt.failures) = (effort, 0);
        self.counts.passes += effort.passes;
        if let Some(clock) = clock.filter(|_| effort.passes > 0) {
            self.notices.post(|| {
                Notice::Subproblem(SubproblemSolve {
                    iteration: self.latest.map_or(0, |latest| latest.number) + 1,
                    rejections: self.attempt.rejections,
                    passes: effort.passes,
                    value: self.current.objective + effort.value,
                    residual: effort.residual,
                    objective: self.current.objective,
                    violation: self.current.violation,
                    seconds: clock.elapsed().as_secs_f64(),
                })
            });
        }
        if matches!(intent, Intent::Finish | Intent::GiveUp) && self.concludes(intent) {
            return;
        }
        self.purpose = if intent == Intent::Probe { Purpose::Probe } else { Purpose::Step };
        self.take_step();
    }

    /// Shortens the step along its own line, faster the more analyses have failed.
    fn step_back(&mut self) {
        let share = 0.5f64.powi(self.attempt.failures.div_ceil(2).min(3) as i32);
        self.step.s.iter_mut().for_each(|s| *s *= share);
        for change in &mut self.step.changes {
            change.linear *= share;
            change.curved *= share * share;
        }
        self.take_step();
    }

    fn take_step(&mut self) {
        self.rescue_best(Place::Trial);
        self.attempt.size =
            self.bounds.advance(&mut self.team, &self.current.x, &self.step.s, &mut self.trial.x);
        self.phase = Phase::Values;
    }
}
