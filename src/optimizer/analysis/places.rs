//! Where a difference moves a variable to: always within its bounds, and elsewhere after each failure.

use crate::problem::{Bounds, Point};

/// Failed analyses in one variable are met by the other side, and then by shorter steps.
pub(super) const MOST_RETRIES: u32 = 7;

/// For a forward quotient of variable `i` at `x`.
pub(super) fn first(bounds: &Bounds, i: usize, x: f64, step: f64, retries: u32) -> f64 {
    let (lower, upper) = (bounds.lower[i], bounds.upper[i]);
    // The step must change the variable in more than its last digits.
    let step = step.max(1e-11 * x.abs()) * 0.5f64.powi(retries as i32 / 2);
    let (up, down) = ((x + step).min(upper), (x - step).max(lower));
    let [first, second] =
        if x + step <= upper || up - x >= x - down { [up, down] } else { [down, up] };
    let moved = if retries % 2 == 1 && second != x { second } else { first };
    if lower < upper { moved } else { x }
}

/// Opposite the forward step, or else halfway along it.
pub(super) fn second(bounds: &Bounds, point: &Point, i: usize, retries: u32) -> f64 {
    let (x, first) = (point.x[i], point.difference_steps.get(i).map_or(0.0, |step| *step));
    let step = first * 0.5f64.powi(retries as i32 / 2);
    let has_room = (bounds.lower[i]..=bounds.upper[i]).contains(&(x - step));
    if has_room && retries.is_multiple_of(2) { x - step } else { x + 0.5 * step }
}
