//! Newton's method for a subproblem with a low-rank term.
//!
//! An added vector is one more row of the dual. A removed one has `-t^2 / 2 = min(eta t + eta^2 / 2)`,
//! so the solution is a saddle point: the least over `eta` of the dual's maximum, a convex function
//! whose Hessian is a Schur complement of the Newton matrix (Woodbury's identity).
//!
//! Near the solution, Newton's steps in all multipliers at once get there in a few passes. Where
//! one fails, each `eta` gets its own maximisation, and a line search over them is safe.

use super::line_search::{LineSearch, Probe};
use super::newton::Task;
use super::{Dual, DualPoint, Limits, Newton};
use crate::kernel::Team;
use crate::problem::LowRank;
use crate::subproblem::algebra::Cholesky;
use crate::subproblem::{Budget, Status};

/// A joint step must leave at most this share of the residual.
const CONTRACTION: f64 = 0.7;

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
    /// For each `eta`, how they follow it; and then their own step.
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
        let mut status = Status::Failed;
        let sample = Some(dual.sampling_stride()).filter(|&stride| stride > 1);
        for stride in sample.into_iter().chain([1]) {
            status = self.find(newton, first, &mut Task { team, dual, limits, budget, stride });
        }
        newton.kept_from = None;
        multipliers.copy_from_slice(&self.multipliers[..rows]);
        status
    }

    /// Has `act` work on the multipliers before `first`, with `eta` held.
    fn at_eta<T>(
        &mut self,
        first: usize,
        Task { team, dual, budget, stride, .. }: &mut Task<'_>,
        act: impl FnOnce(&mut Task<'_>, &mut [f64]) -> T,
    ) -> T {
        self.least[first..].copy_from_slice(&self.multipliers[first..]);
        self.most[first..].copy_from_slice(&self.multipliers[first..]);
        let limits = Limits { least: &self.least, most: &self.most };
        act(&mut Task { team, dual: *dual, limits, budget, stride: *stride }, &mut self.multipliers)
    }

    fn move_by(&mut self, length: f64) {
        for (row, multiplier) in self.multipliers.iter_mut().enumerate() {
            *multiplier = self.origin[row] + length * self.step[row];
        }
    }

    /// The length of the dual's gradient, as far as the bounds let it act, in the scale of each row's reach.
    fn residual(&self, point: &DualPoint, first: usize) -> f64 {
        let limits = Limits { least: &self.least, most: &self.most };
        let square = |row: usize| {
            let gradient = point.gradient[row];
            let free = if row < first {
                limits.residual(row, self.multipliers[row], gradient)
            } else {
                gradient
            };
            if free == 0.0 { 0.0 } else { free * free / point.reach[row] }
        };
        (0..self.multipliers.len()).map(square).sum::<f64>().sqrt()
    }

    /// Takes joint steps while they contract. The last evaluation is at the multipliers that it leaves.
    fn leap(&mut self, newton: &mut Newton, first: usize, task: &mut Task<'_>) {
        let mut last = f64::INFINITY;
        loop {
            let is_maximal = self.at_eta(first, task, |task, at| newton.visit(task, at));
            let residual = self.residual(&newton.point, first);
            if residual > last {
                self.move_by(0.0);
                self.at_eta(first, task, |task, at| newton.visit(task, at));
            }
            let goes_on = residual < CONTRACTION * last
                && !(is_maximal && is_level(&newton.point, first, task))
                && task.budget.spent(task.team).is_none();
            if !goes_on {
                return;
            }
            last = residual;
            self.find_direction(newton, first, true);
            self.origin.clone_from(&self.multipliers);
            self.move_by(1.0);
        }
    }

    fn find(&mut self, newton: &mut Newton, first: usize, task: &mut Task<'_>) -> Status {
        let rows = task.limits.most.len();
        self.leap(newton, first, task);
        let mut status = self.at_eta(first, task, |task, at| newton.go_on(task, at));
        let mut blind_steps = 0;
        for iteration in 0.. {
            if status != Status::Solved || is_level(&newton.point, first, task) {
                break;
            }
            self.find_direction(newton, first, false);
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
                self.move_by(length);
                status = self.at_eta(first, task, |task, at| {
                    newton.visit(task, at);
                    newton.go_on(task, at)
                });
                let slope = self.descent(newton, first);
                next = search
                    .next(Probe { length, value: -newton.point.value, slope, curvature: 0.0 })
                    .filter(|_| !is_blind);
            }
        }
        status
    }

    fn descent(&self, newton: &Newton, first: usize) -> f64 {
        (first..self.step.len()).map(|row| -self.step[row] * newton.point.gradient[row]).sum()
    }

    /// Newton's step in `eta`, with the change of the other multipliers that keeps them optimal,
    /// or if it `is_joint` makes them so.
    fn find_direction(&mut self, newton: &Newton, first: usize, is_joint: bool) {
        let point = &newton.point;
        let removed = self.multipliers.len() - first;
        let place = point.rows.len() - removed;
        self.free.clear();
        self.free.extend((0..place).filter(|&a| {
            let (row, at) = (point.rows[a], self.multipliers[point.rows[a]]);
            let pull = if is_joint { point.gradient[row] } else { 0.0 };
            (self.least[row] < at || pull > 0.0)
                && (at < self.most[row] || pull < 0.0)
                && point.entry(a, a) > 0.0
        }));
        let free = &self.free;
        self.cholesky.factor(free.len(), |a, b| point.entry(free[a], free[b]));
        self.response.clear();
        for k in 0..removed {
            self.response.extend(free.iter().map(|&a| -point.entry(a, place + k)));
            self.cholesky.solve(&mut self.response[k * free.len()..]);
        }
        let pull = |&a: &usize| if is_joint { point.gradient[point.rows[a]] } else { 0.0 };
        self.response.extend(free.iter().map(pull));
        self.cholesky.solve(&mut self.response[removed * free.len()..]);
        let response = |k: usize| free.iter().zip(&self.response[k * free.len()..]);
        self.cholesky.factor(removed, |k, l| {
            let followed: f64 =
                response(l).map(|(&a, change)| point.entry(a, place + k) * change).sum();
            let entry = -point.entry(place + k, place + l) - followed;
            if k == l { entry.max(1e-12) } else { entry }
        });
        self.step.clear();
        self.step.resize(first, 0.0);
        self.step.extend((0..removed).map(|k| {
            let followed: f64 = response(k).map(|(a, change)| pull(a) * change).sum();
            -point.gradient[first + k] - followed
        }));
        self.cholesky.solve(&mut self.step[first..]);
        for k in 0..=removed {
            let length = self.step.get(first + k).copied().unwrap_or(1.0);
            for (&a, change) in response(k) {
                self.step[point.rows[a]] += change * length;
            }
        }
    }
}

/// Whether the slope in every `eta` has vanished.
fn is_level(point: &DualPoint, first: usize, task: &Task<'_>) -> bool {
    let mut slopes = point.gradient.iter().zip(&point.tolerance).skip(first);
    slopes.all(|(slope, tolerance)| slope.abs() <= 10.0 * task.slack() * tolerance)
}
