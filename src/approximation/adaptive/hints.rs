//! The size that a variable is first taken to have.

use crate::kernel::{Team, fit};

/// Sets each variable's size at the start `x`. For one that starts at 0, minus a guess.
pub(super) fn first_hints(_: &mut Team, x: &[f64], hints: &mut Vec<f64>) {
    fit(hints, x.len());
    hints.iter_mut().zip(x).for_each(|(hint, x)| *hint = if *x == 0.0 { -1.0 } else { x.abs() });
}
