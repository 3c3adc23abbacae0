//! What is done to a solve from outside: a start, new bounds or functions, an interruption.

use super::points::{Best, Place};
use super::state::{AfterNoise, Purpose, Resumption, Solve, State};
use crate::kernel::assign;
use crate::optimizer::analysis::Stage;
use crate::optimizer::shared::Shared;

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

    /// Begins at the trial point's variables.
    pub(in crate::optimizer) fn begin(&mut self, shared: &mut Shared, is_first: bool) {
        self.state = self.analyse_afresh(shared, Purpose::Start { is_first });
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

    /// Has the point that it stands at analysed afresh: the `result`, once the run is done. False
    /// if that was to happen anyway.
    pub(in crate::optimizer) fn restart(&mut self, result: Option<&[f64]>) -> bool {
        let points = &mut self.points;
        let stays_at_trial = match self.state {
            State::Fresh => return false,
            State::Values(purpose) => purpose.is_start(),
            State::Gradients(purpose) => !matches!(purpose, Purpose::Probe | Purpose::Challenge),
            State::Noise(then) => matches!(then, AfterNoise::Gradients(_)),
            _ => false,
        };
        if let State::Ended(_) = self.state {
            self.convergence.progress.renew_limits(self.latest.as_ref());
            result.inspect(|x| assign(&mut points.trial.x, x));
        } else if !stays_at_trial && self.latest.is_some() {
            assign(&mut points.trial.x, &points.iterate.x);
        }
        points.best.place = Place::Nowhere;
        self.analysis.cancel();
        self.state = State::Fresh;
        true
    }

    /// Ends it where it stands, for good.
    pub(in crate::optimizer) fn abandon(&mut self) {
        self.analysis.cancel();
        self.state = State::Ended(Resumption::None);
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
        self.contest = None;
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
