//! Notices gradients that disagree with the values.
//!
//! Over a short step, a function changes by something between its slopes `g.s` at the two ends.

use super::kkt::Kkt;
use crate::problem::{Point, Step, StepSize};
use serde::{Deserialize, Serialize};

/// The share of a function's size below which a mismatch may be the analysis's own noise,
const NOISE: f64 = 1e-6;
/// and below which a change may be rounding.
const ROUNDING: f64 = 1e-11;
/// A longer step than this share of the variables' size may pass a point of inflection,
/// unless many rejections have shortened it.
const SHORT: f64 = 0.05;
const MOST_EVIDENCE: u8 = 10;
/// The mismatch that is let pass, as a share of the change.
const LEEWAY: f64 = 0.1;

/// The step that has led to a point, after so many rejections.
#[derive(Clone, Copy)]
pub(in crate::optimizer) struct Move<'a> {
    pub origin: &'a Point,
    pub step: &'a Step,
    pub size: StepSize,
    pub rejections: u32,
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(in crate::optimizer) struct Consistency {
    /// For each function, 2 for each short step over which it disagreed, less 1 for each that it agreed
    /// over: a wrong gradient is still right along some steps.
    disagreements: Vec<u8>,
    largest_variable: f64,
}

impl Consistency {
    /// Looks at the step to `point`, which `kkt` has measured.
    pub(super) fn observe(
        &mut self,
        point: &Point,
        Move { origin, step, size, rejections }: Move<'_>,
        kkt: &Kkt,
    ) {
        self.largest_variable = self.largest_variable.max(size.largest_variable);
        let is_short = size.largest <= SHORT * self.largest_variable || rejections >= 4;
        self.disagreements.resize(kkt.sizes.len(), 0);
        for (function, change) in step.changes.iter().enumerate() {
            if !(origin.has_gradient(function) && point.has_gradient(function)) {
                continue;
            }
            let (rise, slopes) = (
                point.value(function) - origin.value(function),
                [change.linear, kkt.slopes[function]],
            );
            let size = point.value(function).abs() + kkt.sizes[function];
            let movement = rise.abs().max(slopes[0].abs()).max(slopes[1].abs());
            let mismatch = (rise - 0.5 * (slopes[0] + slopes[1])).abs();
            let agrees = mismatch <= 0.5 * (slopes[1] - slopes[0]).abs() + LEEWAY * movement;
            if agrees && movement > ROUNDING * size {
                self.disagreements[function] = self.disagreements[function].saturating_sub(1);
            } else if !agrees && is_short && mismatch > NOISE * size {
                self.disagreements[function] =
                    (self.disagreements[function].min(MOST_EVIDENCE - 2)) + 2;
            }
        }
    }

    /// A function that bears on the solution and has disagreed over at least `steps` steps.
    pub(in crate::optimizer) fn suspect(&self, multipliers: &[f64], steps: u8) -> Option<usize> {
        (0..self.disagreements.len()).find(|&function| {
            self.disagreements[function] >= 2 * steps
                && (function == 0 || multipliers[function - 1] != 0.0)
        })
    }
}
