//! Measures the points against the rows' sizes, and so finds the best.

use super::state::Solve;
use crate::optimizer::shared::Shared;

impl Solve {
    /// Takes the rows' sizes from the iterate, and ranks it against the best point by those.
    pub(super) fn size_rows(&mut self, shared: &Shared) {
        let (points, convergence) = (&mut self.points, &mut self.convergence);
        convergence.size_rows(shared, &points.iterate);
        let (sizes, iterate, best) =
            (&convergence.row_sizes, &mut points.iterate, &mut points.best);
        iterate.infeasibility =
            sizes.infeasibility(shared, &iterate.constraints, iterate.violation);
        if best.exists() {
            best.infeasibility = sizes.infeasibility(shared, &best.constraints, best.violation);
        }
        if best.yields_to(iterate.objective, iterate.infeasibility, shared.feasibility()) {
            points.make_iterate_best();
        }
    }

    /// The trial point has its values, and may be the best.
    pub(super) fn rank_trial(&mut self, shared: &Shared) {
        let (sizes, trial) = (&self.convergence.row_sizes, &mut self.points.trial);
        trial.infeasibility = sizes.infeasibility(shared, &trial.constraints, trial.violation);
        self.points.rank_trial(&self.step.multipliers, shared.feasibility());
    }
}
