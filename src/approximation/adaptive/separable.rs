//! A separable model of each function, with the terms of [`powers`](crate::problem::powers).

use super::candidates::{Fit, Kind};
use crate::config::tuning::correction::FAITHFUL;
use crate::kernel::*;
use crate::problem::powers::{OneTerm, Terms};
use crate::problem::{Point, Row};
use std::ops::Range;

/// One pass keeps totals for so many functions,
const LEAST_BATCH: usize = 4096;
/// or for more where it would take more passes than this, since each also visits all variables.
const MOST_BATCHES: usize = 8;

/// The excesses of a reciprocal function in any tile of full rows.
static RECIPROCAL: [f64; ROW_TILE] = [-2.0; ROW_TILE];

#[derive(Debug, Default)]
pub(crate) struct Separable {
    /// The rows that the user has declared linear, to be set before a fit. May be empty.
    pub linear_rows: Vec<bool>,
    pub(super) fits: Vec<Fit>,
    /// `q` and `c` of the objective, and of the rows.
    pub(super) objective: [Vec<f64>; 2],
    pub(super) rows: [Vec<f64>; 2],
}

/// The functions in runs that are short enough for their totals to stay small.
pub(super) fn batches(functions: usize) -> impl Iterator<Item = Range<usize>> {
    let len = functions.div_ceil(MOST_BATCHES).max(LEAST_BATCH);
    (0..functions).step_by(len).map(move |first| first..functions.min(first + len))
}

impl Separable {
    #[inline(always)]
    pub(super) fn terms<'a>(
        &'a self,
        point: &'a Point,
        function: usize,
        tile: &Range<usize>,
    ) -> Terms<'a> {
        let (span, gradient) = point.gradient_of(function, tile);
        let ([excess, quadratic], fit) =
            (if function == 0 { &self.objective } else { &self.rows }, &self.fits[function]);
        Terms {
            span,
            gradient,
            excess: match fit.has_power {
                true if fit.is_all_reciprocal() => &RECIPROCAL[..span.len],
                true => span.of(excess),
                false => &[],
            },
            quadratic: if fit.has_quadratic { span.of(quadratic) } else { &[] },
            is_reciprocal: matches!(fit.kind, Kind::Unfitted | Kind::Reciprocal) || !fit.has_power,
        }
    }

    /// The true change of a function whose model, as the subproblem sees it, changes by this.
    pub(crate) fn true_change(&self, function: usize, modelled: f64) -> f64 {
        self.fits[function].response.outer(modelled)
    }

    /// The inverse of that.
    pub(crate) fn modelled_change(&self, function: usize, change: f64) -> f64 {
        self.fits[function].response.inner(change)
    }

    /// Each variable in which a function's model is not constant, with its term.
    pub(crate) fn changes<'a>(
        &'a self,
        point: &'a Point,
        function: usize,
    ) -> impl Iterator<Item = (usize, OneTerm)> {
        let (span, gradient) = point.gradient_of(function, &(0..point.x.len()));
        let ([excess, quadratic], fit) =
            (if function == 0 { &self.objective } else { &self.rows }, &self.fits[function]);
        let term = move |(k, &slope): (usize, &f64)| {
            let excess = match fit.has_power {
                true if fit.is_all_reciprocal() => RECIPROCAL[0],
                true => excess[span.start + k],
                false => 0.0,
            };
            let quadratic = if fit.has_quadratic { quadratic[span.start + k] } else { 0.0 };
            (span.variable(k), OneTerm { x: point.x[span.variable(k)], slope, excess, quadratic })
        };
        gradient
            .iter()
            .enumerate()
            .map(term)
            .filter(|(_, term)| term.slope != 0.0 || term.quadratic != 0.0)
    }

    /// A row's value at the iterate as the subproblem sees it: how far its model is from `target`.
    pub(crate) fn offset(&self, point: &Point, row: usize, target: f64) -> f64 {
        -self.modelled_change(1 + row, target - point.values[row])
    }

    /// Whether the subproblem of these models is convex at any multipliers.
    pub(super) fn are_convex(&self, rows: &[Row]) -> bool {
        let is_linear = |fit: &Fit| !fit.has_power && !fit.has_quadratic;
        self.fits.iter().all(|fit| !fit.is_concave)
            && rows.iter().zip(&self.fits[1..]).all(|(row, fit)| !row.is_equality || is_linear(fit))
    }

    /// The largest and the sum of a function's `|g w|`.
    pub(crate) fn slopes(&self, function: usize) -> [f64; 2] {
        [self.fits[function].steepest, self.fits[function].total_slope]
    }

    /// Whether the models that the multipliers weigh explain the past points so well that no
    /// correction is worth its cost.
    pub(crate) fn are_faithful(&self, multipliers: &[f64]) -> bool {
        let weights = || {
            [1.0]
                .into_iter()
                .chain(multipliers.iter().map(|multiplier| multiplier.abs()))
                .zip(&self.fits)
        };
        let missed: f64 = weights().map(|(weight, fit)| weight * fit.missed).sum();
        missed <= *FAITHFUL * weights().map(|(weight, fit)| weight * fit.observed).sum::<f64>()
    }
}
