//! The value that the subproblem aims at for each row, and when a row is met.
//!
//! `slopes` has the largest and the sum of each function's `|g w|`.

use crate::config::tuning::elastic::{AT_REST, SAFE_SIDE};
use crate::config::tuning::stopping::{FEASIBILITY, FLAT_FEASIBILITY};
use crate::optimizer::solve::method::contract::Context;
use crate::problem::{Bounds, Point};

/// Whether row `j` is within `feaslim`, and no step could or need bring it closer: it is off by more
/// than all its slopes reach, or it has lost its slope on the way, as `(x - 1)^4 = 0` does. To go on
/// would only drive its multiplier up.
fn is_at_rest(cx: &Context<'_>, slopes: &[[f64; 2]], j: usize) -> bool {
    let (violation, reach) = (cx.rows[j].violation(cx.point.values[j]), slopes[1 + j][1]);
    let tolerance = cx.tolerance_of(j);
    *AT_REST
        && violation > 0.0
        && violation <= tolerance
        && (violation > reach
            || (reach <= 1e-6 * tolerance && violation <= *FLAT_FEASIBILITY * reach))
}

pub(super) fn set_targets(cx: &Context<'_>, slopes: &[[f64; 2]], targets: &mut Vec<f64>) {
    targets.clear();
    for (j, row) in cx.rows.iter().enumerate() {
        // Where rounding or noise alone can break feaslim, aim for the safe side.
        let margin = (3.0 * cx.measures.resolution[j]).max(2.0 * cx.noise_of(1 + j));
        let is_coarse = *SAFE_SIDE && !row.is_equality && margin > 0.1 * cx.tolerance_of(j);
        targets.push(match is_at_rest(cx, slopes, j) {
            true => cx.point.values[j],
            false if is_coarse => -margin,
            false => 0.0,
        });
    }
}

/// Whether each row is met at the iterate to a small share of its `sum |g w|` or `sum |g x|`.
pub(super) fn are_rows_met(cx: &Context<'_>, slopes: &[[f64; 2]]) -> bool {
    (0..cx.rows.len()).all(|j| {
        let size = slopes[1 + j][1].max(cx.measures.sizes[1 + j]);
        cx.rows[j].violation(cx.point.values[j]) <= *FEASIBILITY * size + 2.0 * cx.noise_of(1 + j)
            || is_at_rest(cx, slopes, j)
            || cx.row_sizes.are_inert[j]
    })
}

/// Whether the iterate meets the rows, and the bounds alone leave its objective no way down. The
/// rows' multipliers are then 0, where a degenerate subproblem would give any.
pub(super) fn needs_no_rows(cx: &mut Context<'_>, slopes: &[[f64; 2]]) -> bool {
    let (Point { x, gradient, .. }, Bounds { lower, upper, .. }) = (cx.point, cx.bounds);
    let can_fall =
        |i: usize| (gradient[i] > 0.0 && x[i] > lower[i]) || (gradient[i] < 0.0 && x[i] < upper[i]);
    !cx.rows.is_empty()
        && cx.point.unabsorbed.is_empty()
        && cx.is_feasible(cx.point)
        && are_rows_met(cx, slopes)
        && !cx.team.any((0..x.len()).any(can_fall))
}
