//! Analyses the best point again before an end that has no challenge, since the functions may have changed unannounced.

use super::points::Place;
use super::repeats::Postponed;
use super::state::{Solve, State};
use crate::config::tuning::stopping::OUTDONE;
use crate::optimizer::convergence::Finding;
use crate::optimizer::shared::Shared;

impl Solve {
    /// True if the step is set to a best point that inexact gradients would settle far above.
    pub(super) fn plans_recheck(&mut self, shared: &Shared, postponed: Postponed) -> bool {
        let (points, start) = (&self.points, self.convergence.progress.start_objective);
        let (objective, gain) =
            (points.iterate.objective, points.iterate.objective - points.best.objective);
        let is_outdone = !shared.problem.lacks_objective
            && points.best.infeasibility <= shared.feasibility()
            && gain > OUTDONE[0] * objective.abs() + OUTDONE[1] * (start - objective).abs();
        let is_planned = is_outdone && self.steps_to_best(shared, postponed);
        if is_outdone && !is_planned {
            self.convergence.finding = Finding::Outdone { gain };
        }
        is_planned
    }

    /// True if it is set to a best point that is about to become the result.
    pub(super) fn plans_confirmation(&mut self, shared: &Shared) -> bool {
        self.points.best.place != Place::Iterate && self.steps_to_best(shared, Postponed::PROPOSE)
    }

    fn steps_to_best(&mut self, shared: &Shared, postponed: Postponed) -> bool {
        let points = &self.points;
        let is_due = !self.attempt.has_rechecked && self.evaluations_left(shared) > 0;
        let Some(best) = points.x_of(&points.best).filter(|_| is_due) else {
            return false;
        };
        self.attempt.has_rechecked = true;
        self.step.s = best.iter().zip(&points.iterate.x).map(|(to, from)| to - from).collect();
        (self.postponed, self.attempt.has_probed) = (Some(postponed), true);
        true
    }

    pub(super) fn judge_recheck(&mut self, shared: &mut Shared, has_values: bool) -> State {
        let (trial, best) = (&self.points.trial, &self.points.best);
        let is_feasible = trial.violation <= best.violation.max(shared.feasibility());
        if has_values && !(is_feasible && trial.objective == best.objective) {
            self.points.make_iterate_best();
            self.rank_trial(shared);
        }
        self.take_up_postponed(shared)
    }
}
