//! The penalties `mu` of an l1 merit `f + sum(mu_j violation_j)`.

use crate::config::tuning::acceptance::MARGIN;
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(crate) struct Penalties(Vec<f64>);

impl Penalties {
    pub(crate) fn clear(&mut self) {
        self.0.clear();
    }

    /// Powell's (1978) rule: a penalty rises at once to what its multiplier needs, and falls by
    /// halves. `most` gives its limit, from the row and that need.
    pub(crate) fn follow(&mut self, multipliers: &[f64], most: impl Fn(usize, f64) -> f64) {
        self.0.resize(multipliers.len(), 0.0);
        for (row, penalty) in self.0.iter_mut().enumerate() {
            let needed = *MARGIN * multipliers[row].abs();
            *penalty = needed.max(0.5 * (*penalty + needed)).min(most(row, needed));
        }
    }

    /// `sum(mu_j of_row(j))`.
    pub(crate) fn weigh(&self, of_row: impl Fn(usize) -> f64) -> f64 {
        self.0.iter().enumerate().map(|(row, penalty)| penalty * of_row(row)).sum()
    }
}
