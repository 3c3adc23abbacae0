//! What a caller of `update` may do to the points of a solve.

use super::state::{Purpose, Solve, State};
use crate::kernel::{Reduction, assign};
use crate::optimizer::analysis::Stage;
use crate::optimizer::shared::Shared;
use crate::problem::{Curvature, Model};

impl Solve {
    /// Takes `x` in place of the point of the waiting step, if it differs from that by no more than
    /// the step is long, or than single precision rounds. The method then keeps its past.
    pub(in crate::optimizer) fn amend_step(&mut self, shared: &mut Shared, x: &[f64]) -> bool {
        use Purpose::{Challenge, Landing, Prediction, Probe, Recheck, Step};
        let is_step = matches!(
            self.state,
            State::Values(Step | Prediction | Probe | Challenge | Landing | Recheck)
        );
        if !(is_step && matches!(self.analysis.stage, Stage::Values)) {
            return false;
        }
        let (iterate, trial) = (&self.points.iterate, &mut self.points.trial);
        let mut squares = [0.0; 3];
        for ((x, proposed), origin) in x.iter().zip(&trial.x).zip(&iterate.x) {
            let parts = [x - proposed, x - origin, x * f64::from(f32::EPSILON)];
            squares.iter_mut().zip(parts).for_each(|(sum, part)| *sum += part * part);
        }
        shared.team.reduce(&mut squares, Reduction::Sum);
        let [amendment, norm, rounding] = squares.map(f64::sqrt);
        if amendment > self.attempt.size.norm.max(rounding) {
            return false;
        }
        assign(&mut trial.x, x);
        self.step.s = x.iter().zip(&iterate.x).map(|(x, origin)| x - origin).collect();
        let largest = shared.team.max(self.step.s.iter().fold(0.0, |most, s| s.abs().max(most)));
        // A step that the caller has cut short is no sign of convergence.
        let size = &mut self.attempt.size;
        (size.norm, size.largest) = (size.norm.max(norm), size.largest.max(largest));

        let (none, mut slopes) = (Curvature::default(), Vec::new());
        let (gradient, jacobian) = (&iterate.gradient, &iterate.jacobian);
        let model = Model { gradient, jacobian, objective: none, rows: none };
        model.changes(&mut shared.team, &self.step.s, &mut slopes);
        for (change, slope) in self.step.changes.iter_mut().zip(slopes) {
            change.linear = slope.linear;
        }
        true
    }

    /// Lets the iterate replace a best point that the bounds exclude, or that is best only by an
    /// objective that nobody has told.
    pub(in crate::optimizer) fn review_best(&mut self, shared: &mut Shared) {
        let (points, problem) = (&mut self.points, &shared.problem);
        if self.latest.is_none() || !points.best.exists() {
            return;
        }
        let is_as_feasible =
            points.iterate.infeasibility <= points.best.infeasibility.max(shared.feasibility());
        let is_excluded = |x| problem.bounds.window.is_some() && !problem.bounds.contains(x);
        if (problem.lacks_objective && is_as_feasible)
            || shared.team.any(points.x_of(&points.best).is_some_and(is_excluded))
        {
            points.make_iterate_best();
        }
    }
}
