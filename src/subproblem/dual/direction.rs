//! The Newton direction: the maximum of the dual's quadratic model within the multipliers' bounds.

use super::DualPoint;
use crate::subproblem::algebra::Cholesky;

/// One row of the Newton matrix.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Unknown {
    /// How far its multiplier may move.
    pub least: f64,
    pub most: f64,
    /// What is added to its diagonal.
    pub damping: f64,
    /// The result.
    pub step: f64,
}

/// An active set method with a projected search, which can change many bounds at once.
#[derive(Debug, Default)]
pub(super) struct Direction {
    pub unknowns: Vec<Unknown>,
    cholesky: Cholesky,
    free: Vec<usize>,
    /// The model's gradient at the present step.
    slope: Vec<f64>,
    newton: Vec<f64>,
    change: Vec<f64>,
}

impl Direction {
    /// Sets the steps, and gives the number of factorisations that it took.
    pub(super) fn solve(&mut self, point: &DualPoint) -> u64 {
        self.slope.clear();
        self.slope.extend(point.rows.iter().map(|&row| point.gradient[row]));
        self.free.clear();
        let mut face_is_solved = true;
        let most = 20 + 2 * point.rows.len().min(50) as u64;
        for factorisations in 0..most {
            if face_is_solved && !self.release(point) {
                return factorisations;
            }
            let (free, unknowns) = (&self.free, &self.unknowns);
            self.cholesky.factor(free.len(), |a, b| entry(point, unknowns, free[a], free[b]));
            self.newton.clear();
            self.newton.extend(free.iter().map(|&a| self.slope[a]));
            self.cholesky.solve(&mut self.newton);
            face_is_solved = self.advance(point) || self.free.is_empty();
        }
        most
    }

    /// Frees the rows that the slope pulls off their bounds, and says whether there were any.
    fn release(&mut self, point: &DualPoint) -> bool {
        let before = self.free.len();
        for (a, unknown) in self.unknowns.iter().enumerate() {
            let noise = 0.1 * point.tolerance[point.rows[a]];
            let (can_rise, can_fall) = (unknown.step < unknown.most, unknown.step > unknown.least);
            let pulled =
                (can_rise && self.slope[a] > noise) || (can_fall && self.slope[a] < -noise);
            if (pulled || (can_rise && can_fall)) && !self.free[..before].contains(&a) {
                self.free.push(a);
            }
        }
        self.free.len() > before
    }

    /// Moves along the Newton step's projection, and says whether no bound was in the way.
    fn advance(&mut self, point: &DualPoint) -> bool {
        let room = |unknown: &Unknown, newton: f64| {
            let bound = if newton > 0.0 { unknown.most } else { unknown.least };
            if newton == 0.0 { f64::INFINITY } else { (bound - unknown.step) / newton }
        };
        let rooms =
            self.free.iter().zip(&self.newton).map(|(&a, &newton)| room(&self.unknowns[a], newton));
        let first_bound = rooms.fold(1.0, f64::min);
        // Up to the first bound the model is sure to rise; beyond it that must be checked.
        let mut length = first_bound;
        for longer in [1.0, 0.25, 0.03].into_iter().filter(|&longer| longer > first_bound) {
            if self.gain(point, longer) > self.gain(point, first_bound) {
                length = longer;
                break;
            }
        }
        self.project(length);
        for (&a, change) in self.free.iter().zip(&self.change) {
            for b in 0..self.slope.len() {
                self.slope[b] -= entry(point, &self.unknowns, a, b) * change;
            }
        }
        let mut newton = self.newton.iter().zip(&self.change);
        self.free.retain(|&a| {
            let (unknown, (&newton, change)) =
                (&mut self.unknowns[a], newton.next().unwrap_or((&0.0, &0.0)));
            let stays_free = room(unknown, newton) > length;
            unknown.step = match stays_free {
                true => unknown.step + change,
                false if newton > 0.0 => unknown.most,
                false => unknown.least,
            };
            stays_free
        });
        first_bound >= 1.0
    }

    fn project(&mut self, length: f64) {
        self.change.clear();
        self.change.extend(self.free.iter().zip(&self.newton).map(|(&a, newton)| {
            let Unknown { least, most, step, .. } = self.unknowns[a];
            (length * newton).max(least - step).min(most - step)
        }));
    }

    fn gain(&mut self, point: &DualPoint, length: f64) -> f64 {
        self.project(length);
        let moves = || self.free.iter().zip(&self.change);
        let curvature = |a| {
            moves().map(|(&b, change)| entry(point, &self.unknowns, a, b) * change).sum::<f64>()
        };
        moves().map(|(&a, change)| change * (self.slope[a] - 0.5 * curvature(a))).sum()
    }
}

fn entry(point: &DualPoint, unknowns: &[Unknown], a: usize, b: usize) -> f64 {
    point.entry(a, b) + if a == b { unknowns[a].damping } else { 0.0 }
}
