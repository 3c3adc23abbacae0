//! Solvers that move the step and the multipliers together, over one factored Newton system.
//!
//! The active set method is exact and quick near the solution, but may wander far from it. The
//! interior point method gets near from anywhere, and then hands over to it.

mod active_set;
mod barrier;
mod conditions;
mod interior;
mod patience;

use super::algebra::{Breakdown, Krylov};
use super::{Budget, Effort, Status};
use crate::kernel::Team;
use crate::problem::{Step, Subproblem};
use active_set::ActiveSet;
use conditions::Conditions;
use interior::Interior;

/// The shares of a row's reach by which the Newton system is regularised. A solve moves on to the
/// next when rows are so nearly dependent that the shift hides the difference.
const SHIFTS: [f64; 4] = [1e-11, 1e-14, 1e-18, 1e-22];
/// The share of its residual that a refined solution aims to leave,
const CLOSE: f64 = 1e-4;
/// and the most that it may.
const CLOSE_ENOUGH: f64 = 1e-2;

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

/// What both methods work with throughout one solve.
struct Task<'a> {
    problem: &'a Subproblem<'a>,
    conditions: &'a mut Conditions,
    krylov: &'a mut Krylov,
    team: &'a mut Team,
    budget: &'a mut Budget,
    /// Which of [`SHIFTS`] is in use.
    sharpness: usize,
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
        self.conditions.evaluate(self.team, self.problem, x);
    }

    fn factor(&mut self) -> Result<(), Breakdown> {
        self.conditions.system.factor(self.problem.low_rank, SHIFTS[self.sharpness])
    }

    /// Makes later factors more exact, and says whether that was possible.
    fn sharpen(&mut self) -> bool {
        let next = SHIFTS.get(self.sharpness + 1);
        let is_possible = next.is_some_and(|&shift| self.conditions.system.affords(shift));
        self.sharpness += usize::from(is_possible);
        is_possible
    }

    /// Solves the Newton system with the factor alone.
    fn solve(&mut self, vector: &mut [f64]) {
        self.conditions.system.solve(self.problem.low_rank, vector);
    }

    /// Solves it with refinement, and says whether the factor was good enough for that.
    fn solve_closely(&mut self, vector: &mut [f64]) -> bool {
        let (system, term) = (&mut self.conditions.system, self.problem.low_rank);
        self.krylov.solve(system, term, CLOSE, vector) <= CLOSE_ENOUGH
    }
}

impl PrimalDual {
    /// The multiplications of a factorisation, for each entry and unknown; `None` if it has no room.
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
        self.conditions.load(problem);
        let mut task = Task {
            problem,
            conditions: &mut self.conditions,
            krylov: &mut self.krylov,
            team,
            budget,
            sharpness: 0,
        };
        let mut result = Err(Stop::Stuck);
        if route == Route::ActiveSet {
            result = self.active_set.solve_from(&mut task, &step.multipliers);
        }
        if matches!(result, Err(Stop::Stuck)) {
            task.sharpness = 0;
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
        let (value, residual) = self.conditions.deliver(problem, x, step);
        Effort { status, passes: budget.passes, value, residual }
    }
}
