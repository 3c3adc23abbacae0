//! Svanberg's (2002) test that a model lies above its function, and the remedy when it does not.

use crate::problem::{Change, Point};

/// How far a model may lie below its function.
const SLACK: f64 = 1e-7;
/// A constraint at or below this value is too far from active to matter.
const INACTIVE: f64 = -1e-4;

/// Whether a function's model, which changes by `change` from `point` to `trial`, is good enough.
pub(crate) fn is_conservative(
    function: usize,
    point: &Point,
    trial: &Point,
    change: Change,
) -> bool {
    let value = trial.value(function);
    value - (point.value(function) + change.total()) <= SLACK || (function > 0 && value <= INACTIVE)
}

/// The factor on a failed model's curvatures at rejection number `rejection`, from 1.
///
/// `rise` is the function's true change. The first factor makes the model exact at the trial point.
pub(crate) fn raising_factor(rise: f64, change: Change, rejection: u32, aggression: i32) -> f64 {
    let exact = (rise - change.linear) / change.curved;
    match rejection {
        1 if exact > 1.0 => exact.min(2.0),
        _ => 2.0 * f64::from(rejection).powi(aggression),
    }
}
