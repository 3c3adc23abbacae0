//! A projected Newton method on the dual, damped as Levenberg's is.
//!
//! The matrix counts only the variables inside the box, so it is singular when few are, and zero
//! when none is. The damping stands for the curvature of those that a step will set free.

use super::direction::{Direction, Unknown};
use super::line_search::{LineSearch, Probe};
use super::{Dual, DualPoint, Limits, Query};
use crate::kernel::Team;
use crate::subproblem::{Budget, Status};

/// Up to this many rows, the matrix covers all: that is cheaper than a pass to find those needed.
const FEW_ROWS: usize = 24;
/// An offset below this share of the multipliers is kept apart from them.
const SMALL_OFFSET: f64 = 1e-6;
/// The sample of a smooth field is good to some five digits, and its passes cost little.
const SAMPLE_SLACK: f64 = 1e5;

#[derive(Debug, Default)]
pub(crate) struct Newton {
    /// The dual at the multipliers that were returned.
    pub point: DualPoint,
    /// It fails rather than form a matrix of more rows.
    pub widest: usize,
    /// Rows from this one on are always in the matrix.
    pub(super) kept_from: Option<usize>,
    direction: Direction,
    /// The multipliers are `base + offset`; `trial` holds the same for a probe, and their sum.
    base: Vec<f64>,
    offset: Vec<f64>,
    trial: [Vec<f64>; 3],
    is_split: bool,
    step: Vec<f64>,
    /// The share of each row's reach that is added to the diagonal.
    damping: f64,
}

/// What stays the same throughout one maximisation.
pub(super) struct Task<'a> {
    pub team: &'a mut Team,
    pub dual: &'a mut dyn Dual,
    pub limits: Limits<'a>,
    pub budget: &'a mut Budget,
    pub stride: usize,
}

impl Task<'_> {
    /// The factor on the rows' tolerances.
    pub(super) fn slack(&self) -> f64 {
        if self.stride > 1 { SAMPLE_SLACK } else { 1.0 }
    }
}

impl Newton {
    /// Maximises from `multipliers`. The last evaluation is at those returned.
    pub(crate) fn maximize(
        &mut self,
        team: &mut Team,
        dual: &mut dyn Dual,
        limits: Limits<'_>,
        budget: &mut Budget,
        multipliers: &mut [f64],
    ) -> Status {
        let stride = dual.sampling_stride();
        let mut task = Task { team, dual, limits, budget, stride };
        // The maximum of a sample is a cheap start for that of the whole.
        if stride > 1 && !multipliers.is_empty() {
            self.climb(&mut task, multipliers);
        }
        task.stride = 1;
        self.climb(&mut task, multipliers)
    }

    /// Evaluates the dual at `multipliers`, moved within their limits, and says whether it is greatest there.
    pub(super) fn visit(&mut self, task: &mut Task<'_>, multipliers: &mut [f64]) -> bool {
        task.limits.clamp(multipliers);
        self.base.clear();
        self.base.extend_from_slice(multipliers);
        for vector in [&mut self.offset, &mut self.step, &mut self.point.gradient] {
            vector.clear();
            vector.resize(multipliers.len(), 0.0);
        }
        self.damping = 0.0;
        self.probe(task, 0.0);
        self.unmet_rows(task).next().is_none()
    }

    fn climb(&mut self, task: &mut Task<'_>, multipliers: &mut [f64]) -> Status {
        self.visit(task, multipliers);
        self.go_on(task, multipliers)
    }

    /// Maximises from the point last [visited](Self::visit).
    pub(super) fn go_on(&mut self, task: &mut Task<'_>, multipliers: &mut [f64]) -> Status {
        let rows = multipliers.len();
        let mut status = Status::Failed;
        for _ in 0..50 + 5 * rows.min(100) {
            if self.unmet_rows(task).next().is_none() {
                status = Status::Solved;
                break;
            }
            if let Some(limit) = task.budget.spent(task.team) {
                status = limit;
                break;
            }
            if !self.iterate(task) {
                break;
            }
        }
        multipliers.copy_from_slice(&self.trial[2]);
        status
    }

    /// How far a multiplier may fall and rise.
    fn room(&self, limits: Limits<'_>, row: usize) -> [f64; 2] {
        [limits.least[row], limits.most[row]]
            .map(|bound| (bound - self.base[row]) - self.offset[row])
    }

    /// The rows whose residual is above their tolerance and above the rounding of the step.
    fn unmet_rows(&self, task: &Task<'_>) -> impl Iterator<Item = usize> {
        let point = &self.point;
        let rounded =
            if self.is_split && task.dual.is_compensated() { &self.offset } else { &self.trial[2] };
        let root = |a: usize| point.entry(a, a).abs().sqrt();
        let spread: f64 =
            point.rows.iter().enumerate().map(|(a, &row)| root(a) * rounded[row].abs()).sum();
        // A compensated dual can do better than its first rounding, so that is no reason to stop.
        let rounding = if task.dual.is_compensated() && !self.is_split {
            0.0
        } else {
            4.0 * f64::EPSILON * spread
        };
        let (slack, limits) = (task.slack(), task.limits);
        (0..self.base.len()).filter(move |&row| {
            let (gradient, [fall, rise]) = (point.gradient[row], self.room(limits, row));
            let noise = point.rows.binary_search(&row).map_or(0.0, |a| rounding * root(a));
            let is_blocked = if gradient > 0.0 { rise <= 0.0 } else { fall >= 0.0 };
            !(is_blocked || gradient.abs() <= slack * point.tolerance[row] + noise)
        })
    }

    /// One direction and its line search; false if they lead nowhere.
    fn iterate(&mut self, task: &mut Task<'_>) -> bool {
        self.step.fill(0.0);
        let in_matrix = |row: usize| self.point.rows.binary_search(&row).is_ok();
        let (present, absent) = self.unmet_rows(task).fold((0, 0), |(present, absent), row| {
            if in_matrix(row) { (present + 1, absent) } else { (present, absent + 1) }
        });
        if self.point.rows.len() + absent > self.widest {
            return false;
        }
        if absent > present {
            self.probe(task, 0.0);
        }
        let longest = self.find_direction(task.limits, task.budget);
        let slope = self.slope();
        if !(slope > 0.0 && slope.is_finite()) {
            return false;
        }
        let (curvature, reach) = (self.curvature(), self.weigh(&self.step).powi(2));
        let mut search = LineSearch::new(self.point.value, slope, longest);
        let mut probe = self.probe(task, 1.0);
        while let Some(length) = search.next(probe)
            && task.budget.spent(task.team).is_none()
        {
            probe = self.probe(task, length);
        }
        std::mem::swap(&mut self.base, &mut self.trial[0]);
        std::mem::swap(&mut self.offset, &mut self.trial[1]);
        // The curvature that the line really had, beyond the matrix's, is the damping that was needed.
        let missed = ((slope - probe.slope) / probe.length - curvature) / reach;
        self.damping = match probe.length {
            ..0.5 if missed > 0.0 => (0.1 * missed).min(1.0),
            length => 0.03 * self.damping / length.max(1.0),
        };
        probe.length > 0.0
    }

    /// Sets `step`, and gives the multiple of it at which a bound is met.
    fn find_direction(&mut self, limits: Limits<'_>, budget: &mut Budget) -> f64 {
        self.direction.unknowns.clear();
        for (a, &row) in self.point.rows.iter().enumerate() {
            let [least, most] = self.room(limits, row);
            let (gradient, reach) = (self.point.gradient[row], self.point.reach[row]);
            let mut damping = self.damping * reach;
            if self.point.entry(a, a) == 0.0 {
                // Nothing free answers this row: guess its multiplier's size, or head for its bound.
                let guess = (gradient.abs() / reach).max(self.base[row].abs()).min(most - least);
                damping = if damping > 0.0 { damping } else { gradient.abs() / guess };
                damping = damping.max(1e-3 * gradient.abs() / (most - least)).clamp(1e-200, 1e200);
            }
            self.direction.unknowns.push(Unknown {
                least: least.min(0.0),
                most: most.max(0.0),
                damping,
                step: 0.0,
            });
        }
        budget.factorisations += self.direction.solve(&self.point);
        let mut longest = f64::INFINITY;
        for (unknown, &row) in self.direction.unknowns.iter().zip(&self.point.rows) {
            self.step[row] = unknown.step;
            if unknown.step != 0.0 {
                longest =
                    longest.min((unknown.least / unknown.step).max(unknown.most / unknown.step));
            }
        }
        longest
    }

    /// Evaluates the dual at `length` along the step.
    fn probe(&mut self, task: &mut Task<'_>, length: f64) -> Probe {
        let mut trial = std::mem::take(&mut self.trial);
        trial.iter_mut().for_each(Vec::clear);
        let [base, offset, sum] = &mut trial;
        let rows = self.base.len();
        self.point.rows.clear();
        for row in 0..rows {
            let (least, most) = (task.limits.least[row], task.limits.most[row]);
            let (moved, [fall, rise]) = (length * self.step[row], self.room(task.limits, row));
            let (whole, part) = match moved {
                _ if moved <= fall => (least, least - self.base[row]),
                _ if moved >= rise => (most, most - self.base[row]),
                _ => (self.base[row] + (self.offset[row] + moved), self.offset[row] + moved),
            };
            offset.push(part);
            sum.push(whole.max(least).min(most));
            let may_move = (least < whole && whole < most)
                || self.step[row] != 0.0
                || task.limits.residual(row, whole, self.point.gradient[row]) > 0.0;
            if rows <= FEW_ROWS || may_move || self.kept_from.is_some_and(|first| row >= first) {
                self.point.rows.push(row);
            }
        }
        self.is_split = offset.iter().any(|&part| part != 0.0)
            && self.weigh(offset) <= SMALL_OFFSET * self.weigh(&self.base);
        base.extend_from_slice(if self.is_split { &self.base } else { sum });
        if !self.is_split {
            offset.fill(0.0);
        }
        let split = self.is_split.then_some([&base[..], offset]);
        self.point.evaluate(
            task.team,
            task.dual,
            &Query { multipliers: sum, split, stride: task.stride },
        );
        self.trial = trial;
        task.budget.passes += u64::from(task.stride == 1);
        Probe { length, value: self.point.value, slope: self.slope(), curvature: self.curvature() }
    }

    fn slope(&self) -> f64 {
        self.step.iter().zip(&self.point.gradient).map(|(step, gradient)| step * gradient).sum()
    }

    fn curvature(&self) -> f64 {
        let steps = self.point.rows.iter().map(|&row| self.step[row]).enumerate();
        let row_sum = |a| steps.clone().map(|(b, step)| self.point.entry(a, b) * step).sum::<f64>();
        steps.clone().filter(|&(_, step)| step != 0.0).map(|(a, step)| step * row_sum(a)).sum()
    }

    /// A norm of the multipliers that does not depend on the rows' units.
    fn weigh(&self, multipliers: &[f64]) -> f64 {
        multipliers
            .iter()
            .zip(&self.point.reach)
            .map(|(entry, reach)| entry * entry * reach)
            .sum::<f64>()
            .sqrt()
    }
}
