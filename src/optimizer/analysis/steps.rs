//! The step of each difference: long enough to rise above the noise, and short enough for the curvature.

use crate::optimizer::shared::Shared;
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
/// The factor on a variable's size when its step has changed no value by more than the noise, and its limit.
const STRETCH: [f64; 2] = [30.0, 1e3];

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
    /// Whether the last second sweep showed its own steps to be too long.
    pub were_too_long: bool,
    /// For each variable that has been moved in this solve, whether that ever changed the objective.
    is_felt: Vec<Option<bool>>,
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
        self.is_felt.resize(variables, None);
    }

    /// Whether variable `i` has been moved, and has never changed the objective.
    pub(super) fn is_ignored(&self, i: usize) -> bool {
        self.is_felt.get(i) == Some(&Some(false))
    }

    pub(super) fn note_objective(&mut self, i: usize, has_changed: bool) {
        *self.is_felt[i].get_or_insert(false) |= has_changed;
    }

    /// Whether the steps follow from the noise.
    pub(in crate::optimizer) fn are_adapted(&self, shared: &Shared) -> bool {
        self.relative_noise > 0.0 && shared.config().derivatives.step.is_none()
    }

    /// The size of variable `i`, at `x`.
    fn size(&self, shared: &Shared, i: usize, x: f64) -> f64 {
        let bounds = &shared.problem.bounds;
        let start = self.start.get(i).map(|start| start.abs()).filter(|&start| start > 0.0);
        let size = x.abs().max(start.unwrap_or(1.0)) * self.stretch.get(i).unwrap_or(&1.0);
        size.min(bounds.upper[i] - bounds.lower[i])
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

    /// Takes variable `i` to be larger, since its step changed nothing. False if that is no use.
    pub(super) fn stretches(&mut self, shared: &Shared, i: usize, x: f64) -> bool {
        let before = self.size(shared, i, x);
        let may_grow = self.are_adapted(shared) && before < 1.0 && self.stretch[i] < STRETCH[1];
        if may_grow {
            self.stretch[i] *= STRETCH[0].min(1.0 / before);
        }
        self.size(shared, i, x) > 2.0 * before
    }

    /// Takes the curvature that the steps of variable `i` have shown.
    pub(super) fn note_curvature(&mut self, shared: &Shared, i: usize, x: f64, curvature: f64) {
        self.curvatures.resize(self.steps.len(), 0.0);
        self.curvatures[i] = curvature;
        self.were_too_long |=
            self.are_adapted(shared) && self.steps[i] > TOO_LONG * self.step(shared, i, x);
    }
}
