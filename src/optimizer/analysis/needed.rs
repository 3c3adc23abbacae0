//! Which constraints are near enough to active for their gradients to be worth an adjoint solve.

use crate::problem::{Point, Rows};
use serde::{Deserialize, Serialize};

/// A row may move this many times as far in the next step as it lately has.
const CAUTION: f64 = 2.0;
/// The share of a row's movement that is remembered from one point to the next.
const MEMORY: f64 = 0.5;

/// For each row, how far it has lately moved in one step.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(super) struct NeededRows(Vec<f64>);

impl NeededRows {
    /// The constraints to leave out at `trial`, which was reached from `origin`.
    pub(super) fn omitted(
        &mut self,
        rows: &Rows,
        trial: &Point,
        origin: Option<&Point>,
        multipliers: &[f64],
        margin: f64,
    ) -> Vec<bool> {
        self.0.resize(rows.len(), 0.0);
        let mut omitted = vec![true; rows.constraints()];
        for (j, row) in rows.iter().enumerate().filter(|(_, row)| row.sign != 0.0) {
            let moved = origin.map_or(0.0, |origin| (trial.values[j] - origin.values[j]).abs());
            self.0[j] = moved.max(MEMORY * self.0[j]);
            let reach = (CAUTION * self.0[j]).max(margin * row.limit.abs().max(1.0));
            if row.is_equality || multipliers[j] != 0.0 || trial.values[j] >= -reach {
                omitted[row.source] = false;
            }
        }
        omitted
    }
}
