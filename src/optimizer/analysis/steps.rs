//! The step of each difference: long enough to rise above the noise, and short enough for the curvature.

use crate::optimizer::shared::Shared;
use crate::problem::Bounds;
use serde::{Deserialize, Serialize};

/// The step for exact values, as a share of the variable's size.
const RELATIVE_STEP: f64 = 1e-7;
/// With exact values, a longer step than this share proves nothing.
const COARSE: f64 = 1e-4;
/// The longest central step, as such a share; beyond it the third derivative matters.
const LONGEST: f64 = 5e-3;
/// Over a central step, the curvature should change the Lagrangian by this multiple of its noise:
/// enough to be measured, and little enough to stay a parabola.
const CURVED_CHANGE: f64 = 200.0;
/// A step that is this many times too long is worth taking again.
const TOO_LONG: f64 = 30.0;
/// The largest share by which a step should change any function: below the first its quotients
/// are mostly rounding, the second is aimed at, and above the third a stretched step is too long.
const CHANGE: [f64; 3] = [1e-12, 1e-9, 1e-4];
/// The most that a step is stretched by at a time, with rough values and with exact ones.
const STRETCH: [f64; 2] = [30.0, 1e4];
/// A stretched step stays within this share of the range, or without one within this multiple of the size.
const FARTHEST: [f64; 2] = [1e-3, 1e6];
/// The usual error of a quotient, as a share of the noise over its step.
const QUOTIENT_ERROR: f64 = 0.3;

/// What lasts from one sweep to the next.
#[derive(Debug, Default, Serialize, Deserialize)]
pub(in crate::optimizer) struct Differences {
    /// The first point of all, as a hint of each variable's size.
    pub(super) start: Vec<f64>,
    /// Whether some variable's quotients are too rough to prove anything.
    pub is_coarse: bool,
    /// Whether each forward sweep is followed by a second.
    pub is_second_order: bool,
    /// For each variable, its step in the last sweep and the factor on its size;
    pub steps: Vec<f64>,
    pub(super) stretch: Vec<f64>,
    /// and from the last second sweep, the magnitude of the Lagrangian's curvature; or nothing.
    pub curvatures: Vec<f64>,
    /// For the present sweep: the noise against the functions' size, that of each function, and
    /// the weight of each in the Lagrangian.
    pub(super) relative_noise: f64,
    pub(super) noise: Vec<f64>,
    pub(super) weights: Vec<f64>,
    /// Each function's `sum |g x|` at the iterate, or nothing.
    pub(super) sizes: Vec<f64>,
    /// Whether the last second sweep showed its own steps to be too long.
    pub were_too_long: bool,
    /// For each variable that has been moved in this solve, the objective's largest quotient.
    steepest: Vec<Option<f64>>,
}

impl Differences {
    /// Goes back to forward quotients, for a new solve.
    pub(super) fn forget(&mut self) {
        *self = Self { start: std::mem::take(&mut self.start), ..Self::default() };
    }

    /// Makes room for so many variables.
    pub(super) fn fit(&mut self, variables: usize) {
        self.steps.resize(variables, 0.0);
        self.stretch.resize(variables, 1.0);
        self.steepest.resize(variables, None);
    }

    /// Whether variable `i` has been moved, and has never changed the objective.
    pub(super) fn is_ignored(&self, i: usize) -> bool {
        self.steepest.get(i) == Some(&Some(0.0))
    }

    pub(super) fn note_objective(&mut self, i: usize, quotient: f64) {
        self.steepest[i] = Some(quotient.abs().max(self.steepest[i].unwrap_or(0.0)));
    }

    /// The share by which a step of variable `i` has changed the objective where that was steepest.
    /// A step that was long enough there is so at a minimum too.
    pub(super) fn past_change(&self, i: usize, step: f64, objective: f64) -> f64 {
        let size = objective.abs().max(self.sizes.first().map_or(0.0, |size| *size));
        (self.steepest[i].unwrap_or(0.0) * step.abs() / size.max(1e-300)).min(CHANGE[1])
    }

    /// Whether the steps follow from the noise.
    pub(in crate::optimizer) fn are_adapted(&self, shared: &Shared) -> bool {
        self.relative_noise > 0.0 && shared.config().derivatives.step.is_none()
    }

    /// The size of variable `i`, at `x`.
    fn size(&self, shared: &Shared, i: usize, x: f64) -> f64 {
        let bounds = shared.problem.open_bounds();
        let start = self.start.get(i).map(|start| start.abs()).filter(|&start| start > 0.0);
        let size = x.abs().max(start.unwrap_or(1.0)).min(bounds.upper[i] - bounds.lower[i]);
        size * self.stretch.get(i).unwrap_or(&1.0)
    }

    pub(super) fn lagrangian_noise(&self) -> f64 {
        self.noise.iter().zip(&self.weights).map(|(noise, weight)| noise * weight).sum()
    }

    /// Notes whether the user's own step is too long for variable `i`, at `x`.
    pub(super) fn note_step(&mut self, shared: &Shared, i: usize, x: f64) {
        let (size, step) = (self.size(shared, i, x), shared.config().derivatives.step);
        self.is_coarse |= size > 0.0 && step.is_some_and(|step| step > COARSE * size);
    }

    /// The step of variable `i`, at `x`.
    pub(super) fn step(&self, shared: &Shared, i: usize, x: f64) -> f64 {
        if let Some(step) = shared.config().derivatives.step {
            return step;
        }
        let size = self.size(shared, i, x);
        // The errors of a forward quotient, `noise / h` and `h f'' / 2`, balance here.
        let forward = self.relative_noise.sqrt().max(RELATIVE_STEP) * size;
        if !(self.is_second_order && self.are_adapted(shared)) {
            return forward;
        }
        let longest = self.relative_noise.cbrt().min(LONGEST).max(forward / size) * size;
        let Some(curvature) = self.curvatures.get(i) else {
            return forward;
        };
        // A row without a multiplier has no part in that noise, but needs its quotient too.
        let least = if self.noise.len() > 1 { 0.03 * forward } else { 0.01 * RELATIVE_STEP * size };
        (2.0 * CURVED_CHANGE * self.lagrangian_noise() / curvature).sqrt().min(longest).max(least)
    }

    /// Fits the size of variable `i` to the largest share by which its step has changed a function.
    /// Says whether the step is worth taking again.
    pub(super) fn stretches(&mut self, shared: &Shared, i: usize, x: f64, change: f64) -> bool {
        let (bounds, is_rough) = (shared.problem.open_bounds(), self.are_adapted(shared));
        let (width, size) = (bounds.upper[i] - bounds.lower[i], self.size(shared, i, x));
        let factor = if shared.config().derivatives.step.is_some() {
            1.0
        } else if change < CHANGE[0] && is_rough {
            STRETCH[0].min(width.min(1.0) / size).min(1e3 / self.stretch[i]).max(1.0)
        } else if change < CHANGE[0] {
            let farthest = (FARTHEST[0] * width).min(FARTHEST[1] * x.abs().max(1.0));
            (CHANGE[1] / change).min(STRETCH[1]).min(farthest / self.step(shared, i, x)).max(1.0)
        } else if change > CHANGE[2] && !is_rough {
            (CHANGE[1] / change).max(self.stretch[i].recip())
        } else {
            1.0
        };
        self.stretch[i] *= factor;
        !(0.5..=2.0).contains(&factor)
    }

    /// The error that noise of 1 makes in the quotients, over a move of the variables' own size.
    pub(in crate::optimizer) fn magnification(&self, bounds: &Bounds, x: &[f64]) -> f64 {
        let of = |(i, step): (usize, &f64)| {
            let room = (x[i] - bounds.lower[i]).min(bounds.upper[i] - x[i]);
            if *step > 0.0 { QUOTIENT_ERROR * x[i].abs().min(room) / step } else { 0.0 }
        };
        self.steps.iter().enumerate().map(of).sum()
    }

    /// Takes the curvature that the steps of variable `i` have shown.
    pub(super) fn note_curvature(&mut self, shared: &Shared, i: usize, x: f64, curvature: f64) {
        self.curvatures.resize(self.steps.len(), 0.0);
        self.curvatures[i] = curvature;
        self.were_too_long |=
            self.are_adapted(shared) && self.steps[i] > TOO_LONG * self.step(shared, i, x);
    }
}
