//! Solvers that move the step and the multipliers together, over one factored Newton system.
//!
//! The active set method is exact and quick near the solution, but may wander far from it. The
//! interior point method gets near from anywhere, and then hands over to it.

mod active_set;
mod barrier;
mod conditions;
mod interior;

use super::algebra::{Breakdown, Krylov};
use super::{Budget, Effort, Status};
use crate::kernel::Team;
use crate::problem::{Step, Subproblem};
use active_set::ActiveSet;
use conditions::Conditions;
use interior::Interior;

/// The share of a row's reach by which the Newton system is regularised.
const SHIFT: f64 = 1e-11;

/// Which of the two methods may run.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Route {
    ActiveSet,
    Interior,
    /// The active set method, and the interior point method if that fails.
    Both,
}

/// Work space, of which nothing bears on a later solve.
#[derive(Debug, Default)]
pub(super) struct PrimalDual {
    conditions: Conditions,
    krylov: Krylov,
    active_set: ActiveSet,
    interior: Interior,
}

/// What both methods work with throughout one solve.
struct Task<'a> {
    problem: &'a Subproblem<'a>,
    conditions: &'a mut Conditions,
    krylov: &'a mut Krylov,
    team: &'a mut Team,
    budget: &'a mut Budget,
}

/// Why a method ends without a solution.
#[derive(Debug)]
enum Stop {
    /// It got no further, though another start might.
    Stuck,
    /// The solve is over, with this status.
    Over(Status),
}

impl From<Breakdown> for Stop {
    fn from(_: Breakdown) -> Self {
        Self::Stuck
    }
}

impl Task<'_> {
    /// Counts an iteration against the limits.
    fn spend(&mut self) -> Result<(), Stop> {
        if let Some(limit) = self.budget.spent(self.team) {
            return Err(Stop::Over(limit));
        }
        self.budget.passes += 1;
        Ok(())
    }

    fn evaluate(&mut self, x: &[f64]) {
        self.conditions.evaluate(self.problem, x);
    }

    fn factor(&mut self, shift: f64) -> Result<(), Breakdown> {
        self.conditions.system.factor(self.problem.low_rank, shift)
    }

    /// Solves the Newton system, with the factor alone or to a relative accuracy.
    fn solve(&mut self, accuracy: Option<f64>, vector: &mut [f64]) {
        let (system, term) = (&mut self.conditions.system, self.problem.low_rank);
        match accuracy {
            Some(accuracy) => self.krylov.solve(system, term, accuracy, vector),
            None => system.solve(term, vector),
        }
    }
}

impl PrimalDual {
    /// Solves from the multipliers in `step`, and leaves a step inside the box however it ends.
    pub(super) fn solve(
        &mut self,
        route: Route,
        team: &mut Team,
        budget: &mut Budget,
        problem: &Subproblem<'_>,
        step: &mut Step,
    ) -> Effort {
        self.conditions.load(problem);
        let mut task = Task {
            problem,
            conditions: &mut self.conditions,
            krylov: &mut self.krylov,
            team,
            budget,
        };
        let mut result = Err(Stop::Stuck);
        if route != Route::Interior {
            result = self.active_set.solve_from(&mut task, &step.multipliers);
        }
        if route != Route::ActiveSet && matches!(result, Err(Stop::Stuck)) {
            result = self
                .interior
                .solve(&mut task, &mut self.active_set, &step.multipliers);
        }
        let status = match result {
            Ok(()) => Status::Solved,
            Err(Stop::Stuck) => Status::Failed,
            Err(Stop::Over(status)) => status,
        };
        let x = &self.active_set.x;
        if status != Status::Solved {
            task.evaluate(x);
        }
        let (value, residual) = self.conditions.deliver(problem, x, step);
        Effort {
            status,
            passes: budget.passes,
            value,
            residual,
        }
    }
}
