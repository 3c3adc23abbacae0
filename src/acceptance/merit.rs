//! The l1 merit `f + sum(mu_j violation_j)`, which a step must bring below that of the worst of the
//! last few iterates (Grippo, Lampariello and Lucidi 1986).

use super::trial::Trial;
use crate::config::tuning::acceptance::{EXCESS, MEMORY};
use crate::problem::{Change, Penalties, Point, Rows};
use serde::{Deserialize, Serialize};
use std::collections::VecDeque;

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(crate) struct Merit {
    penalties: Penalties,
    /// The objective and the rows' values of each, newest first.
    iterates: VecDeque<(f64, Vec<f64>)>,
}

/// What a step has done to the merit.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Decrease {
    pub achieved: f64,
    pub promised: f64,
    /// The first over the second, with the rounding added to both.
    pub ratio: f64,
    /// Whether the merit is below the worst of the last few iterates, by Armijo's share of the promise.
    pub is_sufficient: bool,
    /// The size of the merit's terms.
    pub size: f64,
}

impl Merit {
    pub(crate) fn remember(&mut self, iterate: &Point) {
        let oldest = (self.iterates.len() >= *MEMORY).then(|| self.iterates.pop_back()).flatten();
        let mut values = oldest.unwrap_or_default().1;
        values.clone_from(&iterate.values);
        self.iterates.push_front((iterate.objective, values));
    }

    /// The functions have changed, so the earlier iterates cannot be compared with.
    pub(crate) fn forget_iterates(&mut self) {
        self.iterates.clear();
    }

    /// Has the penalties follow the multipliers. None exceeds `most`.
    pub(crate) fn follow(&mut self, multipliers: &[f64], prices: &[f64], most: &[f64]) {
        let limit = |row: usize, needed: f64| (*EXCESS * needed.max(prices[row])).min(most[row]);
        self.penalties.follow(multipliers, limit);
    }

    pub(crate) fn penalty(&self, rows: &Rows, values: &[f64]) -> f64 {
        self.penalties.weigh(|row| rows[row].violation(values[row]))
    }

    pub(crate) fn at(&self, rows: &Rows, point: &Point) -> f64 {
        point.objective + self.penalty(rows, &point.values)
    }

    /// The decrease from `point` if the functions change as predicted.
    pub(crate) fn promised(&self, rows: &Rows, point: &Point, changes: &[Change]) -> f64 {
        let relief = |j: usize| {
            rows[j].violation(point.values[j])
                - rows[j].violation(point.values[j] + changes[1 + j].total())
        };
        self.penalties.weigh(relief) - changes[0].total()
    }

    /// The highest merit of the last few iterates.
    pub(crate) fn worst(&self, rows: &Rows) -> f64 {
        self.iterates
            .iter()
            .map(|(objective, values)| objective + self.penalty(rows, values))
            .fold(f64::NEG_INFINITY, f64::max)
    }

    /// The highest penalty of the last few iterates.
    pub(crate) fn worst_penalty(&self, rows: &Rows) -> f64 {
        self.iterates.iter().map(|(_, values)| self.penalty(rows, values)).fold(0.0, f64::max)
    }

    pub(crate) fn compare(&self, trial: &Trial<'_>) -> Decrease {
        let Trial { rows, origin, point, rounding, .. } = *trial;
        let promised = self.promised(rows, origin, trial.changes).max(0.0);
        let after = self.at(rows, point);
        let achieved = self.at(rows, origin) - after;
        Decrease {
            achieved,
            promised,
            ratio: (achieved + rounding) / (promised + rounding),
            is_sufficient: after <= self.worst(rows) - 1e-4 * promised + rounding,
            size: self.size(origin.objective, trial.sizes),
        }
    }

    /// The size of its terms, given `sum |g_i x_i|` of each function.
    pub(crate) fn size(&self, objective: f64, sizes: &[f64]) -> f64 {
        objective.abs() + sizes[0] + self.penalties.weigh(|row| sizes[1 + row])
    }
}
