//! The size that a variable is taken to have where its value says nothing.

use crate::config::tuning::scale::AS_ZERO;
use crate::kernel::{Reduction, Team, fit};

/// Sets each variable's size at the start `x`. For one that starts at 0, minus a guess.
pub(super) fn first_hints(team: &mut Team, x: &[f64], hints: &mut Vec<f64>) {
    let mut largest = [x.iter().fold(0.0, |most, x| x.abs().max(most))];
    team.reduce(&mut largest, Reduction::Max);
    let least = AS_ZERO * largest[0].min(1.0);
    fit(hints, x.len());
    hints
        .iter_mut()
        .zip(x)
        .for_each(|(hint, x)| *hint = if x.abs() <= least { -1.0 } else { x.abs() });
}
