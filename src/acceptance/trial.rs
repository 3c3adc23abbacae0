//! What an acceptance test sees: the current, the trial and the predicted values. It knows no model.

use crate::problem::{Change, Point, Rows};

/// A step from `origin` to `point` that has been analysed.
#[derive(Clone, Copy)]
pub(crate) struct Trial<'a> {
    pub rows: &'a Rows,
    pub origin: &'a Point,
    pub point: &'a Point,
    pub is_from_feasible: bool,
    /// For each function, its predicted change and its `sum |g x|`.
    pub changes: &'a [Change],
    pub sizes: &'a [f64],
    pub multipliers: &'a [f64],
    /// The radius of the least box round the step.
    pub radius: f64,
    /// The change of the merit that rounding and noise can explain.
    pub rounding: f64,
    /// The steps rejected before it, and whether it is to be accepted in any case.
    pub rejections: u32,
    pub is_forced: bool,
}

/// `f + sum(lambda c)` of one number for each function.
pub(crate) fn lagrangian(multipliers: &[f64], mut numbers: impl Iterator<Item = f64>) -> f64 {
    let objective = numbers.next().unwrap_or(0.0);
    objective
        + multipliers
            .iter()
            .zip(numbers)
            .map(|(multiplier, number)| multiplier * number)
            .sum::<f64>()
}

/// The change of the Lagrangian between two points.
pub(crate) fn lagrangian_rise(multipliers: &[f64], from: &Point, to: &Point) -> f64 {
    lagrangian(multipliers, (0..=multipliers.len()).map(|k| to.value(k) - from.value(k)))
}

impl Trial<'_> {
    /// The Lagrangian of one part of each predicted change.
    pub(super) fn predicted(&self, part: fn(&Change) -> f64) -> f64 {
        lagrangian(self.multipliers, self.changes.iter().map(part))
    }

    /// The Lagrangian's true change over its linear one, if that is a descent.
    pub(crate) fn share_of_slope(&self) -> Option<f64> {
        let slope = self.predicted(|change| change.linear);
        (slope < 0.0).then(|| lagrangian_rise(self.multipliers, self.origin, self.point) / slope)
    }
}
