//! The size of each row, which says when it is met and whether it is anything but rounding.
//!
//! `feaslim` is in the user's units, in which a whole row may be smaller than that.

use super::consistency::{Consistency, Slopes};
use super::kkt::Kkt;
use crate::optimizer::shared::Shared;
use crate::problem::Point;
use serde::{Deserialize, Serialize};

/// A row of at least this size is met within `feaslim`, and a smaller one within so much less.
const USUAL_SIZE: f64 = 0.1;
/// A row that loses its slope on the way, as `x^2 = 0` does, keeps this share of its largest value as its size.
const FLAT: f64 = 1e-3;
/// A row that has never been larger than this, nor followed its slopes, is rounding.
const ROUNDING: f64 = 1e-13;
/// The free variables do not move a row if they reach less than this share of its `sum |a x|`.
const IMMOVABLE: f64 = 1e-10;

#[derive(Debug, Default, Serialize, Deserialize)]
pub(in crate::optimizer) struct RowSizes {
    /// The largest magnitude of each at any iterate.
    largest: Vec<f64>,
    /// The factor, at least 1, on each violation that is compared with `feaslim`. Empty if all are 1.
    weights: Vec<f64>,
    /// The rows that are met, and whose slopes are rounding. A multiplier could turn such a slope
    /// into any force at all.
    pub are_inert: Vec<bool>,
    /// Those, and the small rows that have yet to follow their slopes. A probe will show whether they bind.
    pub may_be_inert: Vec<bool>,
}

impl RowSizes {
    /// Takes the measures of a new iterate.
    pub(super) fn update(
        &mut self,
        shared: &Shared,
        point: &Point,
        kkt: &Kkt,
        consistency: &Consistency,
        noise: &[f64],
    ) {
        let (rows, config) = (&shared.problem.rows, shared.config());
        let tolerance = config.tolerances.feasibility;
        // A quotient magnifies rounding by the inverse of its step.
        let magnified = if config.derivatives.are_differences { 1e7 } else { 1.0 };
        self.largest.resize(rows.len(), 0.0);
        self.weights.clear();
        self.are_inert.clear();
        self.may_be_inert.clear();
        for (j, row) in rows.iter().enumerate() {
            let (value, reach, terms) = (point.values[j], kkt.reaches[1 + j], kkt.sizes[1 + j]);
            self.largest[j] = self.largest[j].max(value.abs());
            let is_within =
                |level: f64, magnified: f64| self.largest[j] <= level && reach <= magnified * level;
            let slopes = consistency.slopes(1 + j);
            let is_tiny = is_within(ROUNDING * row.limit.abs().max(1.0), magnified);
            let is_suspect = slopes != Slopes::BorneOut
                && (is_tiny || is_within(tolerance, magnified.min(100.0)));
            let is_rounding = is_suspect && (is_tiny || slopes == Slopes::Belied);
            let is_immovable = reach < IMMOVABLE * terms;
            let size = if is_immovable {
                terms
            } else {
                reach.max(value.abs()).max(FLAT * self.largest[j])
            };
            let error = (100.0 * kkt.resolution[j]).max(4.0 * noise.get(1 + j).unwrap_or(&0.0));
            // Differences give no slope by a fixed variable, and so no terms.
            let is_unknown =
                !point.has_gradient(1 + j) || (config.derivatives.are_differences && reach == 0.0);
            let is_own = !(config.tolerances.feasibility_is_chosen || is_rounding || is_unknown)
                && shared.problem.hints.is_hard(config, rows, point, j);
            let weight = if is_own {
                (USUAL_SIZE / size).min(tolerance / error).clamp(1.0, 1e100)
            } else {
                1.0
            };
            self.weights.push(weight);
            self.are_inert
                .push(is_rounding || (is_immovable && weight * row.violation(value) <= tolerance));
            self.may_be_inert.push(is_suspect || self.are_inert[j]);
        }
    }

    pub(in crate::optimizer) fn forget_weights(&mut self) {
        self.weights.clear();
    }

    pub(in crate::optimizer) fn weight(&self, row: usize) -> f64 {
        self.weights.get(row).copied().unwrap_or(1.0)
    }

    /// The largest weighted violation of a point with these constraints and this largest violation.
    pub(in crate::optimizer) fn infeasibility(
        &self,
        shared: &Shared,
        constraints: &[f64],
        violation: f64,
    ) -> f64 {
        let rows =
            shared.problem.rows.iter().zip(&self.weights).filter(|(_, weight)| **weight > 1.0);
        rows.map(|(row, weight)| weight * row.violation(row.value(constraints)))
            .fold(violation, f64::max)
    }
}
