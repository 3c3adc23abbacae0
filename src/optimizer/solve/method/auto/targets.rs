//! The value that the subproblem aims at for each row, which is 0 unless rounding gets in the way.

use crate::approximation::adaptive::Separable;
use crate::optimizer::solve::method::contract::Context;

pub(super) fn set_targets(cx: &Context<'_>, _: &Separable, targets: &mut Vec<f64>) {
    targets.clear();
    for (row, resolution) in cx.rows.iter().zip(cx.resolution) {
        // Where rounding alone can break feaslim, aim for the safe side.
        let is_coarse = !row.is_equality && *resolution > 0.03 * cx.config.tolerances.feasibility;
        targets.push(if is_coarse { -3.0 * resolution } else { 0.0 });
    }
}
