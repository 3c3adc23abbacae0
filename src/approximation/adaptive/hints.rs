//! The size that a variable is taken to have where its value says nothing.

use crate::config::tuning::scale::AS_ZERO;
use crate::kernel::*;

/// Sets each variable's size at the start `x`. For one that starts at 0, minus a guess.
pub(super) fn first_hints(team: &mut Team, x: &[f64], hints: &mut Vec<f64>) {
    let largest = pass!(team, Pass::variables(x.len()).maxima(1), |simd, tile| {
        let (x, mut largest) = (part(x, &tile.range), Largest::new(simd));
        each_variable!(simd, tile.range, |at| largest.take(at.get(x).abs()));
        largest.join(&mut tile.totals[0]);
    });
    let least = *AS_ZERO * largest[0].min(1.0);
    fit(hints, x.len());
    pass!(team, Pass::variables(x.len()).writing([hints]), |simd, tile| {
        let (x, [hints]) = (part(x, &tile.range), tile.out);
        each_variable!(simd, tile.range, |at| {
            let size = at.get(x).abs();
            at.set(hints, size.if_above(least, size, -1.0));
        });
    });
}
