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
/// The share of its size by which a mismatch would spoil any result.
const FAR_OFF: f64 = 3e-5;
const MOST_EVIDENCE: u8 = 10;
/// The mismatch that is let pass, as a share of the change.
const MISMATCH_SHARE: f64 = 0.1;

/// The step that has led to a point, after so many rejections.
#[derive(Clone, Copy)]
pub(in crate::optimizer) struct Move<'a> {
    pub origin: &'a Point,
    pub step: &'a Step,
    pub size: StepSize,
    pub rejections: u32,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(super) enum Slopes {
    #[default]
    Untried,
    /// A change has had nothing to do with them.
    Belied,
    /// They have foretold a change closely.
    BorneOut,
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(in crate::optimizer) struct Consistency {
    /// For each function, 2 for each short step over which it disagreed, less 1 for each that it agreed
    /// over: a wrong gradient is still right along some steps.
    disagreements: Vec<u8>,
    /// For each function, what the steps have shown of its slopes.
    slopes: Vec<Slopes>,
    largest_variable: f64,
    longest_step: f64,
    /// Whether a function has disagreed since the noise was last measured.
    has_news: bool,
    /// Whether it has by much.
    is_far_off: bool,
}

impl Consistency {
    /// Looks at the step to `point`, which `kkt` has measured.
    pub(super) fn observe(
        &mut self,
        point: &Point,
        Move { origin, step, size, rejections }: Move<'_>,
        kkt: &Kkt,
        noise: &[f64],
    ) {
        self.largest_variable = self.largest_variable.max(size.largest_variable);
        self.longest_step = self.longest_step.max(size.largest);
        // A size such as a bar's area acts through its reciprocal, however small it is beside the others.
        let is_short = (size.largest <= SHORT * self.largest_variable.min(self.longest_step)
            && size.largest_share <= SHORT)
            || rejections >= 4;
        self.disagreements.resize(kkt.sizes.len(), 0);
        self.slopes.resize(kkt.sizes.len(), Slopes::Untried);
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
            let noise = 5.0 * noise.get(function).unwrap_or(&0.0);
            let is_unrelated =
                rise == 0.0 || mismatch > (slopes[1] - slopes[0]).abs() + 0.3 * movement;
            self.slopes[function] = self.slopes[function].max(match mismatch < 1e-3 * rise.abs() {
                true => Slopes::BorneOut,
                false if is_unrelated && movement > NOISE * (size + kkt.reaches[function]) => {
                    Slopes::Belied
                }
                false => Slopes::Untried,
            });
            let agrees =
                mismatch <= 0.5 * (slopes[1] - slopes[0]).abs() + MISMATCH_SHARE * movement;
            // No step is so long that it explains a change with no slope at either end.
            let is_short = is_short || (function == 0 && slopes == [0.0; 2]);
            if agrees && movement > ROUNDING * size + noise {
                self.disagreements[function] = self.disagreements[function].saturating_sub(1);
            } else if !agrees && is_short && mismatch > NOISE * size + noise {
                self.has_news = true;
                self.is_far_off |= mismatch > FAR_OFF * size;
                self.disagreements[function] =
                    (self.disagreements[function].min(MOST_EVIDENCE - 2)) + 2;
            }
        }
    }

    pub(super) fn slopes(&self, function: usize) -> Slopes {
        self.slopes.get(function).copied().unwrap_or_default()
    }

    pub(in crate::optimizer) fn has_news(&self) -> bool {
        self.has_news
    }

    /// Whether some function has disagreed by much, or more than once.
    pub(in crate::optimizer) fn is_glaring(&self) -> bool {
        self.is_far_off || self.disagreements.iter().any(|&count| count > 2)
    }

    /// Drops the evidence against each function in which `noise` has just been found.
    pub(in crate::optimizer) fn excuse(&mut self, noise: &[f64]) {
        (self.has_news, self.is_far_off) = (false, false);
        let noisy = self.disagreements.iter_mut().zip(noise).filter(|(_, noise)| **noise > 0.0);
        noisy.for_each(|(count, _)| *count = 0);
    }

    /// Drops all evidence, since the functions are changing.
    pub(in crate::optimizer) fn excuse_all(&mut self) {
        (self.has_news, self.is_far_off) = (false, false);
        self.disagreements.fill(0);
    }

    /// A function that bears on the solution and has disagreed over at least `steps` steps.
    pub(in crate::optimizer) fn suspect(&self, multipliers: &[f64], steps: u8) -> Option<usize> {
        (0..self.disagreements.len()).find(|&function| {
            self.disagreements[function] >= 2 * steps
                && (function == 0 || multipliers[function - 1] != 0.0)
        })
    }
}
