//! One solve as both primal-dual methods see it: its conditions, its factor and its budget.

use super::conditions::Conditions;
use crate::kernel::{Team, Workers};
use crate::problem::Subproblem;
use crate::subproblem::algebra::{Breakdown, Krylov};
use crate::subproblem::{Budget, Status};

/// The shares of a row's reach by which the Newton system is regularised. A solve moves on to the
/// next when rows are so nearly dependent that the shift hides the difference.
const SHIFTS: [f64; 4] = [1e-11, 1e-14, 1e-18, 1e-22];
/// So many of them are within the reach of doubles.
const DOUBLE_SHIFTS: usize = 2;
/// The share of its residual that a refined solution aims to leave,
const CLOSE: f64 = 1e-4;
/// and the most that it may.
const CLOSE_ENOUGH: f64 = 1e-2;

/// What both methods work with throughout one solve.
pub(super) struct Task<'a> {
    pub problem: &'a Subproblem<'a>,
    pub conditions: &'a mut Conditions,
    pub krylov: &'a mut Krylov,
    pub team: &'a mut Team,
    pub workers: Workers,
    pub budget: &'a mut Budget,
    /// Which of [`SHIFTS`] is in use.
    pub sharpness: usize,
    pub precision: Precision,
}

/// Twice double precision is 10 to 20 times as slow, and degenerate rows call for it in vain. So it
/// is used only after a solve in doubles has both called for it and failed.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Precision {
    Double,
    /// Doubles, though a smaller shift was called for.
    Lacking,
    Extended,
}

/// Why a method ends without a solution.
#[derive(Debug)]
pub(super) enum Stop {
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
    pub(super) fn spend(&mut self) -> Result<(), Stop> {
        if let Some(limit) = self.budget.spent(self.team) {
            return Err(Stop::Over(limit));
        }
        self.budget.passes += 1;
        Ok(())
    }

    pub(super) fn evaluate(&mut self, x: &[f64]) {
        self.conditions.evaluate(self.team, self.problem, x);
    }

    /// What the rows add to the elastic objective if they have these values.
    pub(super) fn penalty(&self, values: impl Iterator<Item = f64>) -> f64 {
        let limits = self.problem.least_multiplier.iter().zip(self.problem.most_multiplier);
        values.zip(limits).map(|(value, (least, most))| (least * value).max(most * value)).sum()
    }

    pub(super) fn factor(&mut self) -> Result<(), Breakdown> {
        self.budget.factorisations += 1;
        self.conditions.system.factor(self.team, self.problem.low_rank, SHIFTS[self.sharpness])
    }

    /// Makes later factors more exact, and says whether that was possible.
    pub(super) fn sharpen(&mut self) -> bool {
        let next = self.sharpness + 1;
        if !SHIFTS.get(next).is_some_and(|&shift| self.conditions.system.affords(shift)) {
            return false;
        }
        if next >= DOUBLE_SHIFTS && self.precision != Precision::Extended {
            self.precision = Precision::Lacking;
            return false;
        }
        self.sharpness = next;
        true
    }

    /// Solves the Newton system with the factor alone.
    pub(super) fn solve(&mut self, vector: &mut [f64]) {
        self.conditions.system.solve(&self.workers, self.problem.low_rank, vector);
    }

    /// Solves it with refinement, and says whether the factor was good enough for that.
    pub(super) fn solve_closely(&mut self, vector: &mut [f64]) -> bool {
        let (system, term) = (&mut self.conditions.system, self.problem.low_rank);
        self.krylov.solve(&self.workers, system, term, CLOSE, vector) <= CLOSE_ENOUGH
    }
}
