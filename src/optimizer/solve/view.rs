//! What the rest of the optimizer may read of a solve.

use super::attempt::Attempt;
use super::points::{Best, Points};
use super::state::{Purpose, Solve, State};
use crate::approximation::adaptive::Experience;
use crate::kernel::fit;
use crate::optimizer::analysis::{Analysis, Stage};
use crate::optimizer::convergence::Progress;
use crate::optimizer::notice::{Iteration, Role};
use crate::optimizer::shared::Shared;
use crate::problem::{Point, Step};

impl Solve {
    pub(in crate::optimizer) fn state(&self) -> State {
        self.state
    }

    /// Whether new options may take effect now.
    pub(in crate::optimizer) fn is_between_iterations(&self) -> bool {
        matches!(self.state, State::Fresh | State::Build { .. } | State::Ended(_))
    }

    /// Whether the next request is for the point that it stood at when the problem changed.
    pub(in crate::optimizer) fn is_restarting(&self) -> bool {
        self.state == State::Fresh
            || (matches!(self.state, State::Build { .. }) && self.postponed.is_some())
    }

    /// Whether a change has been announced since the iterate was analysed.
    pub(in crate::optimizer) fn is_change_announced(&self) -> bool {
        self.convergence.drift.is_announced
    }

    /// Whether a restart would go on from the iterate and the past points.
    pub(in crate::optimizer) fn keeps_past(&self) -> bool {
        self.latest.is_some() && self.method.follows_changes()
    }

    /// The point of the latest request.
    pub(in crate::optimizer) fn x(&self) -> &[f64] {
        match self.state {
            State::Build { .. } | State::Curvatures { .. } => &self.points.iterate.x,
            _ => self.analysis.moved_x().unwrap_or(&self.points.trial.x),
        }
    }

    /// `None` until the start has its gradients.
    pub(in crate::optimizer) fn iterate(&self) -> Option<&Point> {
        self.latest.map(|_| &self.points.iterate)
    }

    /// Writes the multipliers of the bounds at `x`, by those of the rows and the iterate's gradients.
    pub(in crate::optimizer) fn bound_multipliers(
        &self,
        shared: &Shared,
        x: &[f64],
        multipliers: &[f64],
        found: &mut [f64],
    ) {
        let (config, bounds) = (shared.config(), shared.problem.open_bounds());
        let is_one_solve = !config.starts.is_multi_start && shared.problem.choices.is_empty();
        // Another start has led elsewhere, and new limits may have made other rows.
        let is_near = |iterate: &&Point| {
            iterate.values.len() == multipliers.len() && (is_one_solve || iterate.x == x)
        };
        let ends = [x, self.convergence.path.start()];
        bounds.multipliers(ends, self.iterate().filter(is_near), multipliers, found);
        if config.derivatives.are_differences {
            // No difference can be taken along a variable that its bounds fix.
            let fixed = (0..x.len()).filter(|&i| bounds.lower[i] == bounds.upper[i]);
            fixed.for_each(|i| found[i] = f64::NAN);
        }
    }

    /// The best point with its own variables, and the bounds' multipliers while its gradients are known.
    pub(in crate::optimizer) fn result(&self, shared: &Shared) -> Best {
        let mut best = self.points.copy_of_best();
        fit(&mut best.bound_multipliers, best.x.len());
        self.bound_multipliers(shared, &best.x, &best.multipliers, &mut best.bound_multipliers);
        best
    }

    /// The largest violation at which each row is met.
    pub(in crate::optimizer) fn row_tolerances(&self, shared: &Shared) -> Vec<f64> {
        let tolerance = |row: usize| shared.feasibility() / self.convergence.row_sizes.weight(row);
        (0..shared.problem.rows.len()).map(tolerance).collect()
    }

    /// The figures of the iterate.
    pub(in crate::optimizer) fn latest(&self) -> Option<&Iteration> {
        self.latest.as_ref()
    }

    pub(in crate::optimizer) fn points(&self) -> &Points {
        &self.points
    }

    /// The last step, how its outer iteration has gone, and whether its point was accepted.
    pub(in crate::optimizer) fn last_step(&self) -> (&Step, Attempt, Option<bool>) {
        (&self.step, self.attempt, self.was_accepted)
    }

    pub(in crate::optimizer) fn progress(&self) -> &Progress {
        &self.convergence.progress
    }

    pub(in crate::optimizer) fn experience(&self) -> Option<&Experience> {
        self.method.experience()
    }

    /// The request that waits, and all that goes with it.
    pub(in crate::optimizer) fn analysis(&self) -> &Analysis {
        &self.analysis
    }

    /// What the values that are waited for will serve.
    pub(in crate::optimizer) fn role_of_values(&self) -> Role {
        match (&self.analysis.stage, self.state) {
            _ if self.analysis.repeats_values => Role::Repeat,
            (Stage::Sweep(_), _) => Role::Difference,
            (Stage::Noise(_), _) => Role::Noise,
            (_, State::Values(Purpose::Repeat)) if self.is_change_announced() => Role::Start,
            (_, State::Values(Purpose::Result(_) | Purpose::Repeat)) => Role::Repeat,
            (_, State::Values(Purpose::Step | Purpose::Prediction)) => Role::Step,
            (_, State::Values(purpose)) if purpose.is_start() => Role::Start,
            _ => Role::Probe,
        }
    }
}
