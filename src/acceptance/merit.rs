//! The l1 merit `f + sum(mu_j violation_j)`, which a step must bring below that of the worst of the
//! last few iterates (Grippo, Lampariello and Lucidi 1986).

use crate::config::tuning::acceptance::{EXCESS, MARGIN, MEMORY};
use crate::problem::{Change, Point, Rows};
use serde::{Deserialize, Serialize};
use std::collections::VecDeque;

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(crate) struct Merit {
    penalties: Vec<f64>,
    /// The objective and the rows' values of each, newest first.
    iterates: VecDeque<(f64, Vec<f64>)>,
}

impl Merit {
    pub(crate) fn remember(&mut self, iterate: &Point) {
        let oldest = (self.iterates.len() >= MEMORY).then(|| self.iterates.pop_back()).flatten();
        let mut values = oldest.unwrap_or_default().1;
        values.clone_from(&iterate.values);
        self.iterates.push_front((iterate.objective, values));
    }

    /// Powell's (1978) rule: a penalty rises at once and falls by halves. None exceeds `most`.
    pub(crate) fn follow(&mut self, multipliers: &[f64], prices: &[f64], most: &[f64]) {
        self.penalties.resize(multipliers.len(), 0.0);
        for (row, penalty) in self.penalties.iter_mut().enumerate() {
            let needed = MARGIN * multipliers[row].abs();
            *penalty = needed
                .max(0.5 * (*penalty + needed))
                .min(EXCESS * needed.max(prices[row]))
                .min(most[row]);
        }
    }

    pub(crate) fn penalty(&self, rows: &Rows, values: &[f64]) -> f64 {
        self.penalties
            .iter()
            .zip(rows.iter().zip(values))
            .map(|(penalty, (row, &value))| penalty * row.violation(value))
            .sum()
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
        self.penalties.iter().enumerate().map(|(j, penalty)| penalty * relief(j)).sum::<f64>()
            - changes[0].total()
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

    pub(crate) fn admits(&self, rows: &Rows, trial: &Point, promised: f64, rounding: f64) -> bool {
        self.at(rows, trial) <= self.worst(rows) - 1e-4 * promised + rounding
    }

    /// The size of its terms, given `sum |g_i x_i|` of each function.
    pub(crate) fn size(&self, objective: f64, sizes: &[f64]) -> f64 {
        objective.abs()
            + sizes[0]
            + self
                .penalties
                .iter()
                .zip(&sizes[1..])
                .map(|(penalty, size)| penalty * size)
                .sum::<f64>()
    }
}
