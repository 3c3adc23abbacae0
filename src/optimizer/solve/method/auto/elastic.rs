//! What it costs to violate a row in a subproblem, where the box leaves no other choice.

use crate::config::tuning::elastic::*;
use crate::problem::{Point, Rows, Step};
use serde::{Deserialize, Serialize};

#[derive(Debug, Default, Serialize, Deserialize)]
pub(super) struct Elastic {
    /// The logarithm of the factor by which the cost has been raised.
    stiffness: f64,
    /// The objective's largest `|g w|`.
    #[serde(skip)]
    objective_scale: f64,
    /// The largest of the last correction's multipliers, in units of its row's price.
    weight: f64,
    /// For each row, the multiplier at which it pulls as hard as the objective.
    #[serde(skip)]
    prices: Vec<f64>,
    #[serde(skip)]
    limits: [Vec<f64>; 2],
}

impl Elastic {
    pub(super) fn forget(&mut self) {
        self.weight = 0.0;
    }

    pub(super) fn objective_scale(&self) -> f64 {
        self.objective_scale
    }

    pub(super) fn prices(&self) -> &[f64] {
        &self.prices
    }

    /// The least and the largest multipliers.
    pub(super) fn limits(&self) -> &[Vec<f64>; 2] {
        &self.limits
    }

    pub(super) fn largest_multipliers(&self) -> &[f64] {
        &self.limits[1]
    }

    /// In units of a row's price.
    fn cost(&self) -> f64 {
        *FIRST_COST * self.stiffness.exp()
    }

    /// `steepest` is the objective's largest `|g w|`.
    pub(super) fn set_prices(&mut self, point: &Point, slopes: &[[f64; 2]], steepest: f64) {
        self.objective_scale = steepest;
        if self.objective_scale < 1e-200 {
            self.objective_scale =
                if point.objective == 0.0 { 1.0 } else { point.objective.abs().max(1e-200) };
        }
        self.prices.clear();
        for (j, value) in point.values.iter().map(|value| value.abs()).enumerate() {
            let size = if slopes[1 + j][0] > 0.0 { slopes[1 + j][0] } else { value };
            self.prices.push(self.objective_scale / if size > 1e-100 { size } else { 1.0 });
        }
    }

    /// Sets the limits on the multipliers. Gives the largest weight that the correction may have.
    pub(super) fn set_limits(&mut self, rows: &Rows, are_inert: &[bool]) -> f64 {
        let cost = self.cost();
        self.limits.iter_mut().for_each(Vec::clear);
        for ((row, price), &is_inert) in rows.iter().zip(&self.prices).zip(are_inert) {
            let most = if is_inert { 0.0 } else { cost * price };
            self.limits[0].push(if row.is_equality { -most } else { 0.0 });
            self.limits[1].push(most);
        }
        (*WEIGHT_GROWTH * self.weight.max(1.0)).min(cost)
    }

    /// Sets the multipliers that the correction is built with: these, scaled down to `heaviest`.
    pub(super) fn weigh(&mut self, multipliers: &[f64], heaviest: f64, weights: &mut Vec<f64>) {
        let heaviness = self.heaviness(multipliers);
        self.weight = heaviness.min(heaviest);
        weights.clear();
        weights.extend(
            multipliers.iter().map(|multiplier| multiplier * (heaviest / heaviness).min(1.0)),
        );
    }

    /// Whether the multipliers are far from the `weights` that the correction assumed.
    pub(super) fn have_drifted(&self, multipliers: &[f64], weights: &[f64]) -> bool {
        let norm = |of: &dyn Fn(usize) -> f64| {
            (0..self.prices.len()).map(|j| (of(j) / self.prices[j]).powi(2)).sum::<f64>().sqrt()
        };
        norm(&|j| multipliers[j] - weights[j]) > *DRIFT * norm(&|j| multipliers[j])
    }

    /// The largest multiplier, in units of its row's price.
    fn heaviness(&self, multipliers: &[f64]) -> f64 {
        let weights = multipliers.iter().zip(&self.prices);
        weights.map(|(multiplier, price)| multiplier.abs() / price).fold(0.0, f64::max)
    }

    /// Whether a row is violated because it costs too much to meet.
    pub(super) fn is_active(&self, multipliers: &[f64]) -> bool {
        multipliers
            .iter()
            .zip(&self.limits[1])
            .any(|(multiplier, &most)| most > 0.0 && multiplier.abs() >= most)
    }

    /// Lets no row be violated cheaply.
    pub(super) fn hold_feasibility(&mut self) {
        self.stiffness = self.stiffness.max((*FIRM_COST / *FIRST_COST).ln());
    }

    /// The share of the violation, at the rows' prices, that the step's models remove.
    pub(super) fn share_removed(&self, rows: &Rows, point: &Point, step: &Step) -> f64 {
        let violation = |share: f64| -> f64 {
            let value = |j: usize| point.values[j] + share * step.changes[1 + j].total();
            self.prices
                .iter()
                .enumerate()
                .map(|(j, price)| price * rows[j].violation(value(j)))
                .sum()
        };
        1.0 - violation(1.0) / violation(0.0).max(f64::MIN_POSITIVE)
    }

    /// Raises the cost, unless it is at its limit.
    pub(super) fn stiffen(&mut self, multipliers: &mut [f64]) -> bool {
        let factor = (*LARGEST_COST / self.cost()).min(*STIFFENING);
        if factor < 2.0 {
            return false;
        }
        self.stiffness += factor.ln();
        self.weight *= factor;
        multipliers.iter_mut().for_each(|multiplier| *multiplier *= factor);
        true
    }

    /// Sizes have grown by this factor, and the prices fallen with them. The rows are to cost no less.
    pub(super) fn follow_sizes(&mut self, factor: f64) {
        self.hold_feasibility();
        self.stiffness = (self.stiffness + factor.ln()).min((*LARGEST_COST / *FIRST_COST).ln());
    }

    /// Lowers a raised cost tenfold if the multipliers are far below it.
    pub(super) fn relax(&mut self, multipliers: &[f64]) {
        if self.heaviness(multipliers) < 0.01 * self.cost() && *COST_FALLS {
            self.stiffness = (self.stiffness - std::f64::consts::LN_10).max(0.0);
        }
    }
}
