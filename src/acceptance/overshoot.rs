//! Steps that the merit would accept, but that are likely to lead far astray.

use super::merit::Decrease;
use super::trial::Trial;
use crate::config::tuning::acceptance::{FIRST_RATIO, LONG};

/// A first step that keeps little of its promise may have flown over the minimum onto a plateau.
/// A long step that raises both the merit and the objective does not follow a curved valley.
pub(crate) fn has_overshot(trial: &Trial<'_>, decrease: Decrease, is_first: bool) -> bool {
    let Trial { origin, point, radius, .. } = *trial;
    let is_feasible = origin.violation.max(point.violation) == 0.0;
    (is_first && is_feasible && decrease.ratio < *FIRST_RATIO)
        || (decrease.ratio < 0.0 && point.objective > origin.objective && radius > *LONG)
}
