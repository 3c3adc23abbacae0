//! What is done to a solve from outside: a start, new bounds or functions, an interruption.

use super::points::{Best, Place};
use super::repeats::Postponed;
use super::state::{AfterNoise, Purpose, Resumption, Solve, State};
use crate::kernel::assign;
use crate::optimizer::analysis::Stage;
use crate::optimizer::convergence::Convergence;
use crate::optimizer::shared::Shared;

/// What has changed of the problem.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::optimizer) enum Changed {
    /// The functions or their limits, by the caller's word,
    Functions,
    /// or to judge by other values at the result.
    Unannounced,
    Bounds,
    /// So much that nothing of the method still holds.
    Everything,
}

impl Solve {
    pub(in crate::optimizer) fn new(start: &[f64], rows: usize) -> Self {
        let mut solve = Self::default();
        solve.points.multipliers = vec![0.0; rows];
        assign(&mut solve.points.trial.x, start);
        solve
    }

    /// The variables of the next start, unless a point is still being worked on.
    pub(in crate::optimizer) fn next_start(&mut self) -> Option<&mut Vec<f64>> {
        matches!(self.state, State::Fresh | State::Ended(_)).then_some(&mut self.points.trial.x)
    }

    /// Sets the rows' multipliers, from which the next subproblem starts.
    pub(in crate::optimizer) fn set_multipliers(&mut self, multipliers: Vec<f64>) {
        self.points.multipliers = multipliers;
    }

    /// Sets the weights that the local constraints start with, in the groups that have a multiplier.
    pub(in crate::optimizer) fn set_weights(&mut self, weights: Vec<f64>) {
        self.points.weights = weights;
    }

    pub(in crate::optimizer) fn note_new_local_limits(&mut self) {
        self.has_new_limits = true;
    }

    /// Begins at the trial point's variables.
    pub(in crate::optimizer) fn begin(&mut self, shared: &mut Shared, is_first: bool) {
        self.state = self.analyse_afresh(shared, Purpose::Start { is_first });
    }

    /// Goes on at `x` as at a point with no past. The functions, the figures and the limits stay.
    pub(in crate::optimizer) fn jump_to(&mut self, x: &[f64]) {
        self.abandon();
        (self.method, self.points.best.place) = Default::default();
        assign(&mut self.points.trial.x, x);
        (self.state, self.is_jumping) = (State::Fresh, true);
    }

    /// Takes the best point of an earlier solve as its own.
    pub(in crate::optimizer) fn adopt_result(&mut self, best: Best) {
        self.points.best = best;
    }

    /// Drops all that the last solve found.
    pub(in crate::optimizer) fn forget(&mut self) {
        self.points.best.place = Place::Nowhere;
        self.points.multipliers.fill(0.0);
        (self.convergence.progress, self.latest) = Default::default();
    }

    /// Memory has run out in a transition. The iterate stays, and will be analysed afresh.
    pub(in crate::optimizer) fn give_up_work_space(&mut self) {
        (self.method, self.solver, self.contest) = Default::default();
        self.analysis.cancel();
        if self.latest.is_some() {
            self.points.retreat_to_iterate();
        }
        self.state = State::Fresh;
    }

    /// Goes on after the end, if it can and no limit forbids it.
    pub(in crate::optimizer) fn reopen(&mut self, shared: &Shared) -> bool {
        self.state = match self.state {
            _ if self.limit(shared).is_some() => return false,
            State::Ended(Resumption::Build { has_previous }) => State::Build { has_previous },
            State::Ended(Resumption::Propose) => State::Propose,
            _ => return false,
        };
        self.convergence.lookahead.forget_last_step();
        true
    }

    /// Has the point that it stands at analysed again, or the `result` of a run that has ended without
    /// success. False if that was to happen anyway. With `is_updated`, the caller has analysed the waiting
    /// point by the time that it says anything.
    pub(in crate::optimizer) fn restart(
        &mut self,
        changed: Changed,
        result: Option<&[f64]>,
        is_updated: bool,
    ) -> bool {
        if changed == Changed::Everything || !self.keeps_past() {
            self.method = Default::default();
        }
        let stays_at_trial = match self.state {
            State::Fresh => return false,
            State::Values(purpose) => purpose.is_start() || (is_updated && self.keeps_past()),
            State::Gradients(purpose) => {
                !matches!(purpose, Purpose::Probe | Purpose::Challenge | Purpose::Repeat)
            }
            State::Noise(then) => matches!(then, AfterNoise::Gradients(_)),
            _ => false,
        };
        if let State::Ended(_) = self.state {
            self.convergence.progress.renew_limits(self.latest.as_ref());
            self.curve.was_solved = result.is_none();
        }
        let is_under_way = match (self.state, &self.analysis.stage) {
            (State::Values(purpose), _) => !purpose.is_start(),
            (State::Noise(AfterNoise::Gradients(_)), _) => false,
            (_, stage) => matches!(stage, Stage::Noise(_)),
        };
        let keeps_iterate = self.keeps_past() && result.is_none();
        if keeps_iterate && changed != Changed::Unannounced {
            self.withheld = self.withheld.take().or_else(|| self.points.take_earlier_best());
            self.convergence.drift.is_announced = true;
        }
        if !keeps_iterate || changed != Changed::Unannounced {
            self.points.best.place = Place::Nowhere;
        }
        if keeps_iterate && is_updated && is_under_way && changed != Changed::Bounds {
            return true;
        }
        self.analysis.cancel();
        if keeps_iterate && !stays_at_trial {
            self.postpone(changed);
            return true;
        }
        let points = &mut self.points;
        match result {
            Some(x) => assign(&mut points.trial.x, x),
            None if !stays_at_trial && self.latest.is_some() => {
                assign(&mut points.trial.x, &points.iterate.x);
            }
            None => {}
        }
        self.state = State::Fresh;
        true
    }

    /// Puts off what it was about to do until the iterate has been analysed again.
    fn postpone(&mut self, changed: Changed) {
        let has_previous = match self.state {
            State::Build { has_previous } | State::Ended(Resumption::Build { has_previous }) => {
                has_previous
            }
            State::Noise(AfterNoise::End(_)) => !self.attempt.has_probed,
            _ => false,
        };
        let postponed = match self.state {
            _ if changed == Changed::Bounds => Postponed::BUILD,
            State::Values(Purpose::Repeat)
            | State::Gradients(Purpose::Repeat)
            | State::Build { .. }
                if self.postponed.is_some() =>
            {
                self.postponed.unwrap_or(Postponed::BUILD)
            }
            State::Values(purpose) | State::Gradients(purpose) => Postponed::Step(purpose),
            state @ (State::Propose | State::Challenge | State::StepBack(_)) => {
                Postponed::State(state)
            }
            State::Noise(AfterNoise::Propose) => Postponed::PROPOSE,
            _ if has_previous => Postponed::PROPOSE,
            _ => Postponed::BUILD,
        };
        if postponed == Postponed::BUILD {
            self.contest = None;
            self.convergence.lookahead = Default::default();
        }
        (self.postponed, self.state) = (Some(postponed), State::Build { has_previous });
    }

    /// Whether these values of the result differ from its own by more than noise can explain.
    pub(in crate::optimizer) fn has_other_values(
        &self,
        result: &Best,
        objective: Option<f64>,
        constraints: &[f64],
    ) -> bool {
        let Convergence { drift, kkt, noise, .. } = &self.convergence;
        // Artificial variables are part of the result's objective.
        let objective = objective.filter(|_| self.points.iterate.unabsorbed.is_empty());
        let told = objective.map(|new| (0, result.objective, new)).into_iter();
        let rows = result.constraints.iter().zip(constraints).enumerate();
        told.chain(rows.map(|(j, (old, new))| (1 + j, *old, *new))).any(|(function, old, new)| {
            let size = old.abs() + kkt.sizes.get(function).unwrap_or(&0.0);
            (new - old).abs() > drift.margin(function, size, noise)
        })
    }

    /// Ends it where it stands, for good.
    pub(in crate::optimizer) fn abandon(&mut self) {
        self.analysis.cancel();
        (self.state, self.postponed) = (State::Ended(Resumption::None), None);
    }

    /// Whether new bounds exclude the iterate. A best point that they exclude is given up.
    pub(in crate::optimizer) fn is_outside_new_bounds(&mut self, shared: &mut Shared) -> bool {
        let is_working = matches!(
            self.state,
            State::Build { .. } | State::Propose | State::Challenge | State::StepBack(_)
        );
        if !(is_working && std::mem::take(&mut shared.problem.bounds_have_changed)) {
            return false;
        }
        let (bounds, points) = (&shared.problem.bounds, &mut self.points);
        self.convergence.progress.forget_idling();
        (self.contest, self.withheld) = (None, None);
        self.postponed = self.postponed.map(|_| Postponed::BUILD);
        if shared.team.any(points.x_of(&points.best).is_some_and(|x| !bounds.contains(x))) {
            points.make_iterate_best();
        }
        self.state = match self.state {
            State::StepBack(_) => State::Propose,
            State::Challenge => State::Build { has_previous: false },
            state => state,
        };
        shared.team.any(!bounds.contains(&points.iterate.x))
    }

    /// Whether a point that is yet to be handed out for its values may lie outside new bounds.
    pub(in crate::optimizer) fn would_ask_outside(&self, shared: &Shared) -> bool {
        let excludes = |x: &[f64]| !shared.problem.bounds.contains(x);
        match self.analysis.stage {
            Stage::Idle => false,
            Stage::Noise(ref line) => excludes(&line.x) || excludes(&line.origin),
            Stage::Values | Stage::Sweep(_) => excludes(&self.points.trial.x) || excludes(self.x()),
            _ => self.analysis.repeats_values && excludes(self.x()),
        }
    }
}
