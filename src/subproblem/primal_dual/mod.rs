//! Solvers that move the step and the multipliers together, over one factored Newton system.
//!
//! The active set method is exact and quick near the solution, but may wander far from it. The
//! interior point method gets near from anywhere, and then hands over to it.

mod active_set;
mod barrier;
mod conditions;
mod interior;
mod patience;
mod task;

use super::algebra::Krylov;
use super::{Budget, Effort, Status};
use crate::kernel::Team;
use crate::problem::{Step, Subproblem};
use active_set::ActiveSet;
use conditions::Conditions;
use interior::Interior;
use task::{Precision, Stop, Task};

/// The method that a solve begins with.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Route {
    /// If that is slow to settle, the interior point method takes over.
    ActiveSet,
    Interior,
}

/// Work space, of which nothing bears on a later solve.
#[derive(Debug, Default)]
pub(super) struct PrimalDual {
    conditions: Conditions,
    krylov: Krylov,
    active_set: ActiveSet,
    interior: Interior,
}

impl PrimalDual {
    /// The multiplications of a factorisation, for each entry and unknown; `None` if there is no factor.
    pub(super) fn relative_work(&mut self, problem: &Subproblem<'_>) -> Option<f64> {
        self.conditions.lay_out(problem);
        self.conditions.system.relative_work().ok()
    }

    /// Solves from the multipliers in `step`, and leaves a step inside the box however it ends.
    pub(super) fn solve(
        &mut self,
        route: Route,
        team: &mut Team,
        budget: &mut Budget,
        problem: &Subproblem<'_>,
        step: &mut Step,
    ) -> Effort {
        self.conditions.load(team, problem);
        let workers = self.conditions.system.workers(team);
        let mut task = Task {
            problem,
            conditions: &mut self.conditions,
            krylov: &mut self.krylov,
            team,
            workers,
            budget,
            sharpness: 0,
            precision: Precision::Double,
        };
        let mut result = Err(Stop::Stuck);
        if route == Route::ActiveSet {
            result = self.active_set.solve_from(&mut task, &step.multipliers);
        }
        if matches!(result, Err(Stop::Stuck)) {
            (task.sharpness, task.precision) = (0, Precision::Double);
            result = self.interior.solve(&mut task, &mut self.active_set, &step.multipliers);
        }
        if matches!(result, Err(Stop::Stuck)) && task.precision == Precision::Lacking {
            (task.sharpness, task.precision) = (0, Precision::Extended);
            result = self.interior.solve(&mut task, &mut self.active_set, &step.multipliers);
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
        let (value, residual) = self.conditions.deliver(team, problem, x, step);
        Effort { status, passes: budget.passes, value, residual }
    }
}
