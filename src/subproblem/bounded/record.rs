//! What both minimisers keep: the box, the iterate, the trial point and the best point so far.

use crate::kernel::check_room;
use serde::{Deserialize, Serialize};

use super::dot;

/// Values this close, relative to their size, may differ by rounding alone. It is generous because
/// a dual value is a sum of millions of terms.
const ROUNDING: f64 = 1e-11;
/// A value that has cancelled to zero still carries the rounding of terms about this much of the first.
const CANCELLED: f64 = 1e-4;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Record {
    pub lower: Vec<f64>,
    pub upper: Vec<f64>,
    pub x: Vec<f64>,
    pub gradient: Vec<f64>,
    /// The search runs from `x` through `target`, which lies in the box.
    pub target: Vec<f64>,
    pub direction: Vec<f64>,
    pub trial: Vec<f64>,
    pub best: Vec<f64>,
    /// Points accepted so far, the start included.
    pub iterates: usize,
    value: f64,
    first_value: f64,
    best_value: f64,
    best_residual: f64,
    evaluations: usize,
    last_gain: usize,
}

impl Record {
    pub fn start(&mut self, x: &[f64], lower: &[f64], upper: &[f64]) {
        if x.len() > self.x.capacity() {
            check_room(64.0 * x.len() as f64);
        }
        lower.clone_into(&mut self.lower);
        upper.clone_into(&mut self.upper);
        self.x.clear();
        self.x.extend((0..x.len()).map(|i| x[i].max(lower[i]).min(upper[i])));
        for copy in [&mut self.target, &mut self.trial, &mut self.best] {
            copy.clone_from(&self.x);
        }
        self.gradient.resize(x.len(), 0.0);
        self.direction.resize(x.len(), 0.0);
        (self.iterates, self.evaluations, self.last_gain) = (0, 0, 0);
    }

    pub fn project(&self, i: usize, value: f64) -> f64 {
        value.max(self.lower[i]).min(self.upper[i])
    }

    /// The largest entry of `P(x - g) - x`, formed so that a tiny `g` is not lost against `x`.
    pub fn residual(&self, x: &[f64], gradient: &[f64]) -> f64 {
        (0..x.len())
            .map(|i| gradient[i].min(x[i] - self.lower[i]).max(x[i] - self.upper[i]))
            .fold(0.0, |largest, entry| entry.abs().max(largest))
    }

    fn rounding(&self, value: f64) -> f64 {
        ROUNDING * value.abs().max(CANCELLED * self.first_value.abs())
    }

    /// Notes the result at the trial point. False if that evaluation failed.
    pub fn observe(&mut self, value: f64, gradient: &[f64]) -> bool {
        self.evaluations += 1;
        if !value.is_finite() || !gradient.iter().all(|g| g.is_finite()) {
            return false;
        }
        if self.iterates == 0 {
            (self.first_value, self.best_value) = (value, f64::INFINITY);
        }
        let residual = self.residual(&self.trial, gradient);
        let rounding = self.rounding(value);
        let level = value <= self.best_value + rounding;
        if value < self.best_value - rounding || (level && residual < self.best_residual) {
            self.best.copy_from_slice(&self.trial);
            self.best_value = self.best_value.min(value);
            (self.best_residual, self.last_gain) = (residual, self.evaluations);
        }
        true
    }

    /// Whether the best point is stationary, or has stood for too long. A slow run earns more patience.
    pub fn is_exhausted(&self, patience: usize) -> bool {
        let stationary = self.iterates > 0 && self.best_residual == 0.0;
        stationary || self.evaluations - self.last_gain > patience + self.last_gain / 2
    }

    /// The change in value from the iterate to the trial point at `step`, and the slope there.
    /// Where rounding would swamp the change, the trapezoid rule on the slopes gives it.
    pub fn change(&self, value: f64, gradient: &[f64], step: f64, first_slope: f64) -> (f64, f64) {
        let slope = dot(gradient, &self.direction);
        let (seen, implied) = (value - self.value, 0.5 * step * (first_slope + slope));
        let swamped = seen.abs().max(implied.abs()) <= self.rounding(value);
        (if swamped { implied } else { seen }, slope)
    }

    /// Makes the trial point the iterate.
    pub fn accept(&mut self, value: f64, gradient: &[f64]) {
        self.x.copy_from_slice(&self.trial);
        self.gradient.copy_from_slice(gradient);
        self.value = value;
        self.iterates += 1;
    }

    /// Sets the direction from the target, and returns the slope along it.
    pub fn aim(&mut self) -> f64 {
        for i in 0..self.x.len() {
            self.direction[i] = self.target[i] - self.x[i];
        }
        dot(&self.gradient, &self.direction)
    }

    /// The longest step along the direction that keeps variable `i`, now at `from`, in the box.
    pub fn room(&self, i: usize, from: f64) -> f64 {
        match self.direction[i] {
            d if d > 0.0 => (self.upper[i] - from) / d,
            d if d < 0.0 => (self.lower[i] - from) / d,
            _ => f64::INFINITY,
        }
    }

    /// Puts the trial point at `step` along the direction. False if that is the iterate itself.
    pub fn place(&mut self, step: f64) -> bool {
        if step == 1.0 {
            // The target lies exactly on its bounds; x + (target - x) need not.
            self.trial.copy_from_slice(&self.target);
        } else {
            for i in 0..self.x.len() {
                self.trial[i] = self.project(i, self.x[i] + step * self.direction[i]);
            }
        }
        self.trial != self.x
    }
}
