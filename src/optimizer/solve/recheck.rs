//! Keeps inexact gradients, which cannot be challenged, from settling far above an earlier point.

use super::repeats::Postponed;
use super::state::{Solve, State};
use crate::config::tuning::stopping::OUTDONE;
use crate::optimizer::convergence::Finding;
use crate::optimizer::shared::Shared;

impl Solve {
    /// True if the step is set to analyse such a point again, since the functions may have changed unannounced.
    pub(super) fn plans_recheck(&mut self, shared: &Shared, postponed: Postponed) -> bool {
        let (points, start) = (&self.points, self.convergence.progress.start_objective);
        let (objective, gain) =
            (points.iterate.objective, points.iterate.objective - points.best.objective);
        let is_outdone = !shared.problem.lacks_objective
            && points.best.infeasibility <= shared.feasibility()
            && gain > OUTDONE[0] * objective.abs() + OUTDONE[1] * (start - objective).abs();
        let Some(best) = points.x_of(&points.best).filter(|_| is_outdone) else {
            return false;
        };
        if std::mem::replace(&mut self.attempt.has_rechecked, true)
            || self.evaluations_left(shared) == 0
        {
            self.convergence.finding = Finding::Outdone { gain };
            return false;
        }
        self.step.s = best.iter().zip(&points.iterate.x).map(|(to, from)| to - from).collect();
        (self.postponed, self.attempt.has_probed) = (Some(postponed), true);
        true
    }

    pub(super) fn judge_recheck(&mut self, shared: &mut Shared, has_values: bool) -> State {
        if has_values {
            self.points.make_iterate_best();
            self.rank_trial(shared);
        }
        self.take_up_postponed(shared)
    }
}
