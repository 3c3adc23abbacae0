//! The l1 merit `f + sum(mu_j violation_j)`, which a step must bring below that of the worst of the
//! last few iterates (Grippo, Lampariello and Lucidi 1986).

use crate::problem::{Point, Rows};
use serde::{Deserialize, Serialize};
use std::collections::VecDeque;

/// The iterates that are remembered.
const MEMORY: usize = 4;
/// A penalty is at least this multiple of its row's multiplier.
const MARGIN: f64 = 1.5;

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Merit {
    penalties: Vec<f64>,
    /// The objective and the rows' values of each, newest first.
    iterates: VecDeque<(f64, Vec<f64>)>,
}

impl Merit {
    pub(crate) fn remember(&mut self, iterate: &Point) {
        let oldest = (self.iterates.len() >= MEMORY as f64 as usize)
            .then(|| self.iterates.pop_back())
            .flatten();
        let mut values = oldest.unwrap_or_default().1;
        values.clone_from(&iterate.values);
        self.iterates.push_front((iterate.objective, values));
    }

    /// Powell's (1978) rule: a penalty rises at once and falls by halves. None exceeds `most`.
    pub(crate) fn follow(&mut self, multipliers: &[f64], most: &[f64]) {
        self.penalties.resize(multipliers.len(), 0.0);
        for (row, penalty) in self.penalties.iter_mut().enumerate() {
            let needed = MARGIN * multipliers[row].abs();
            let keep = 0.5;
            *penalty = needed
                .max(keep * *penalty + (1.0 - keep) * needed)
                .min(most[row]);
        }
    }

    pub(crate) fn of(&self, rows: &Rows, objective: f64, values: &[f64]) -> f64 {
        let penalty = |row: usize| self.penalties[row] * rows[row].violation(values[row]);
        objective + (0..rows.len()).map(penalty).sum::<f64>()
    }

    /// The merit that a step must beat.
    pub(crate) fn reference(&self, rows: &Rows) -> f64 {
        self.iterates
            .iter()
            .map(|(objective, values)| self.of(rows, *objective, values))
            .fold(f64::NEG_INFINITY, f64::max)
    }

    /// The change that rounding alone can make, given `sum |g_i x_i|` of each function.
    pub(crate) fn rounding(&self, objective: f64, sizes: &[f64]) -> f64 {
        let rows: f64 = self
            .penalties
            .iter()
            .zip(&sizes[1..])
            .map(|(penalty, size)| penalty * size)
            .sum();
        1e-14 * (objective.abs() + sizes[0] + rows)
    }
}
