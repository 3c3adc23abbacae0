//! Min-max problems: Svanberg's `z`, which row `j` may exceed 0 by `a_j` times, at the cost `a0 z`.
//!
//! A point comes with its best `z` taken from its rows and added to its objective, so the merit and
//! the tests for the end need not know of it. Only the subproblem has its change as a variable.

use crate::config::tuning::maximum::*;
use crate::optimizer::solve::method::contract::Context;
use crate::problem::{Change, Point, Relaxation};

#[derive(Debug, Default)]
pub(super) struct Maximum {
    /// Each row's `a`. Empty if the problem is no min-max.
    shares: Vec<f64>,
    /// `a0`, and the size of `z` at the iterate.
    cost: f64,
    level: f64,
    /// The largest and the sum of `|g w| / a`, each of the row that has most.
    slopes: [f64; 2],
}

impl Maximum {
    pub(super) fn fit(&mut self, cx: &Context<'_>, slopes: &[[f64; 2]]) {
        let prices = &cx.config.moving.artificial;
        self.shares.clear();
        (self.cost, self.level, self.slopes) = (prices.a0, 0.0, [0.0; 2]);
        if cx.point.unabsorbed.is_empty() {
            return;
        }
        self.shares.extend(cx.rows.iter().map(|row| cx.hints.price(prices, row.source).a));
        self.level = ((cx.point.objective - cx.point.value(0)) / self.cost).abs();
        for (row, &a) in self.shares.iter().enumerate().filter(|(_, a)| **a > 0.0) {
            for (most, slope) in self.slopes.iter_mut().zip(slopes[1 + row]) {
                *most = most.max(slope / a);
            }
        }
    }

    /// The largest `|g w|` that the objective has through `z`.
    pub(super) fn steepest(&self) -> f64 {
        self.cost * self.slopes[0]
    }

    /// The change of `z`, as the subproblem's variable.
    pub(super) fn relaxation(&self) -> Option<Relaxation<'_>> {
        let size = (self.level + self.slopes[1]).max(1e-100);
        (!self.shares.is_empty()).then(|| Relaxation {
            linear: self.cost,
            quadratic: *PROXIMITY * self.cost / size,
            least: -*LARGEST_RISE * size,
            most: *LARGEST_RISE * size,
            shares: &self.shares,
        })
    }

    /// Adds the change of the best `z` to the functions' predicted changes. It counts as curved,
    /// since the linear parts are compared with gradients.
    pub(super) fn absorb(&self, point: &Point, changes: &mut [Change]) {
        let Some(relaxation) = self.relaxation() else {
            return;
        };
        let rise = relaxation.needed(|row| point.values[row] + changes[1 + row].total());
        changes[0].curved += self.cost * rise;
        for (change, a) in changes[1..].iter_mut().zip(&self.shares) {
            change.curved -= a * rise;
        }
    }
}
