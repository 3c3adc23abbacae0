//! Newton's method for a subproblem with a low-rank term.
//!
//! An added vector is one more row of the dual. A removed one has `-t^2 / 2 = min(eta t + eta^2 / 2)`,
//! so the solution is a saddle point: the least over `eta` of the dual's maximum, a convex function
//! whose Hessian is a Schur complement of the Newton matrix (Woodbury's identity).

use super::line_search::{LineSearch, Probe};
use super::{Dual, Limits, Newton};
use crate::kernel::Team;
use crate::problem::LowRank;
use crate::subproblem::algebra::Cholesky;
use crate::subproblem::{Budget, Status};

#[derive(Debug, Default)]
pub(crate) struct Saddle {
    /// The constraints' multipliers, those of the added vectors, and `eta`; and their bounds.
    multipliers: Vec<f64>,
    least: Vec<f64>,
    most: Vec<f64>,
    origin: Vec<f64>,
    step: Vec<f64>,
    /// The places in the Newton matrix of the multipliers that follow `eta`.
    free: Vec<usize>,
    /// For each `eta`, how they follow it.
    response: Vec<f64>,
    cholesky: Cholesky,
}

impl Saddle {
    #[expect(clippy::too_many_arguments, reason = "those of `Newton::maximize`, and the term")]
    pub(crate) fn solve(
        &mut self,
        newton: &mut Newton,
        term: &LowRank,
        team: &mut Team,
        dual: &mut dyn Dual,
        limits: Limits<'_>,
        budget: &mut Budget,
        multipliers: &mut [f64],
    ) -> Status {
        let (rows, all) = (multipliers.len(), multipliers.len() + term.len());
        let first = all - term.removed.len();
        for (own, given, rest) in [
            (&mut self.multipliers, &*multipliers, 0.0),
            (&mut self.least, limits.least, f64::NEG_INFINITY),
            (&mut self.most, limits.most, f64::INFINITY),
        ] {
            own.clear();
            own.extend_from_slice(given);
            own.resize(all, rest);
        }
        newton.kept_from = Some(rows);
        let mut maximize = |saddle: &mut Self, newton: &mut Newton| {
            saddle.least[first..].copy_from_slice(&saddle.multipliers[first..]);
            saddle.most[first..].copy_from_slice(&saddle.multipliers[first..]);
            let limits = Limits { least: &saddle.least, most: &saddle.most };
            newton.maximize(team, dual, limits, budget, &mut saddle.multipliers)
        };
        let mut status = maximize(self, newton);
        let mut blind_steps = 0;
        for iteration in 0.. {
            let point = &newton.point;
            let is_met = |row: usize| point.gradient[row].abs() <= 10.0 * point.tolerance[row];
            if status != Status::Solved || (first..all).all(is_met) {
                break;
            }
            self.find_direction(newton, first);
            let (slope, value) = (self.descent(newton, first), -newton.point.value);
            // A gain below what the rows' tolerances are worth cannot guide a line search. So near
            // the solution none is needed, and two full steps finish the job.
            let worth: f64 = (0..rows)
                .map(|row| self.multipliers[row].abs() * newton.point.tolerance[row])
                .sum();
            let is_blind = slope <= worth + 1e-14 * value.abs();
            blind_steps += u32::from(is_blind);
            if slope <= 0.0 || blind_steps > 2 {
                break;
            }
            if iteration == 40 {
                status = Status::Failed;
                break;
            }
            self.origin.clone_from(&self.multipliers);
            let mut search = LineSearch::new(value, slope, f64::INFINITY);
            let mut next = Some(1.0);
            while let (Some(length), Status::Solved) = (next, status) {
                for row in 0..all {
                    self.multipliers[row] = self.origin[row] + length * self.step[row];
                }
                status = maximize(self, newton);
                let slope = self.descent(newton, first);
                next = search
                    .next(Probe { length, value: -newton.point.value, slope, curvature: 0.0 })
                    .filter(|_| !is_blind);
            }
        }
        newton.kept_from = None;
        multipliers.copy_from_slice(&self.multipliers[..rows]);
        status
    }

    fn descent(&self, newton: &Newton, first: usize) -> f64 {
        (first..self.step.len()).map(|row| -self.step[row] * newton.point.gradient[row]).sum()
    }

    /// Newton's step in `eta`, with the change of the other multipliers that keeps them optimal.
    fn find_direction(&mut self, newton: &Newton, first: usize) {
        let point = &newton.point;
        let removed = self.multipliers.len() - first;
        let place = point.rows.len() - removed;
        self.free.clear();
        self.free.extend((0..place).filter(|&a| {
            let row = point.rows[a];
            self.least[row] < self.multipliers[row]
                && self.multipliers[row] < self.most[row]
                && point.entry(a, a) > 0.0
        }));
        let free = &self.free;
        self.cholesky.factor(free.len(), |a, b| point.entry(free[a], free[b]));
        self.response.clear();
        for k in 0..removed {
            self.response.extend(free.iter().map(|&a| -point.entry(a, place + k)));
            self.cholesky.solve(&mut self.response[k * free.len()..]);
        }
        let response = |k: usize| free.iter().zip(&self.response[k * free.len()..]);
        self.cholesky.factor(removed, |k, l| {
            let followed: f64 =
                response(l).map(|(&a, change)| point.entry(a, place + k) * change).sum();
            let entry = -point.entry(place + k, place + l) - followed;
            if k == l { entry.max(1e-12) } else { entry }
        });
        self.step.clear();
        self.step.resize(first, 0.0);
        self.step.extend(point.gradient[first..].iter().map(|gradient| -gradient));
        self.cholesky.solve(&mut self.step[first..]);
        for k in 0..removed {
            for (&a, change) in response(k) {
                self.step[point.rows[a]] += change * self.step[first + k];
            }
        }
    }
}
