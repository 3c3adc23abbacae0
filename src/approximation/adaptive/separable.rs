//! A separable model of each function, whose term in one variable is
//!
//! `g x ((x'/x)^p - 1) / p + c s^2 / 2`, with `s = x' - x`.
//!
//! The power `p` is 1 but for positive variables, and is kept as its excess `q = p - 1`.

use super::candidates::{Fit, Kind};
use super::{History, Scale};
use crate::config::tuning::correction::FAITHFUL;
use crate::kernel::*;
use crate::problem::{Bounds, Point, Row};
use std::ops::Range;

/// The functions that one pass keeps totals for.
const BATCH: usize = 4096;

/// All that is known when models are made.
#[derive(Clone, Copy)]
pub(crate) struct Sample<'a> {
    pub bounds: &'a Bounds,
    /// Empty if only the models' curvatures are wanted.
    pub rows: &'a [Row],
    pub point: &'a Point,
    pub history: &'a History,
    pub scale: &'a Scale,
    /// Whether values may be compared with gradients.
    pub trusts_values: bool,
}

#[derive(Debug, Default)]
pub(crate) struct Separable {
    /// The rows that the user has declared linear, to be set before a fit. May be empty.
    pub linear_rows: Vec<bool>,
    pub(super) fits: Vec<Fit>,
    /// `q` and `c` of the objective, and of the rows.
    pub(super) objective: [Vec<f64>; 2],
    pub(super) rows: [Vec<f64>; 2],
    /// `ln(x_k / x)` for the newest past points.
    pub(super) logs: [Vec<f64>; 3],
}

/// A variable's move from `x` by `s`, with `ln(x'/x)`.
#[derive(Clone, Copy)]
pub(super) struct Move<R> {
    pub x: R,
    pub s: R,
    pub log: R,
}

/// A term's change, slope and curvature at the end of a move.
#[derive(Clone, Copy)]
pub(super) struct Term<R> {
    pub change: R,
    pub slope: R,
    pub curvature: R,
}

impl<R: Real> Move<R> {
    /// `ln(x'/x)` where the lower bound is positive, and 0 elsewhere.
    #[inline(always)]
    pub(super) fn logarithm(x: R, moved: R, lower: R) -> R {
        ln(lower.select_below(
            x.splat(f64::MIN_POSITIVE),
            x.splat(1.0),
            (moved / x).larger(x.splat(1e-300)),
        ))
    }

    #[inline(always)]
    pub(super) fn quadratic(self, g: R, c: R) -> Term<R> {
        let cs = c * self.s;
        Term { change: (cs * 0.5 + g) * self.s, slope: g + cs, curvature: c }
    }

    /// The change and slope of `power`, where `q` is -2 and `c` is 0, or `q` is 0.
    #[inline(always)]
    pub(super) fn reciprocal(self, g: R, [q, c]: [R; 2]) -> Term<R> {
        let ratio = q.select_below(q.splat(0.0), self.x / (self.x + self.s), q.splat(1.0));
        let cs = c * self.s;
        Term {
            change: (cs * 0.5 + g * ratio) * self.s,
            slope: g * ratio * ratio + cs,
            curvature: c,
        }
    }

    #[inline(always)]
    pub(super) fn power(self, g: R, [q, c]: [R; 2]) -> Term<R> {
        let (p, moved, growth) = (q + 1.0, self.x + self.s, exp(q * self.log));
        // Near p = 0 and s = 0 the quotient cancels, and its series takes over.
        let z = p * self.log;
        let series = self.x * self.log * (z * (z * (z * (1.0 / 24.0) + 1.0 / 6.0) + 0.5) + 1.0);
        let stretched = z.abs().select_below(z.splat(1e-3), series, (growth * moved - self.x) / p);
        let (none, cs) = (z.splat(0.0), c * self.s);
        Term {
            change: g * none.select_below(q.abs(), stretched, self.s) + cs * self.s * 0.5,
            slope: g * growth + cs,
            curvature: none.select_below(q.abs(), g * q * growth / moved, none) + c,
        }
    }
}

/// One function's model in one tile.
#[derive(Clone, Copy)]
pub(super) struct Terms<'a> {
    pub span: Span<'a>,
    pub gradient: &'a [f64],
    /// Either is empty if it is 0 throughout.
    excess: &'a [f64],
    quadratic: &'a [f64],
}

impl Terms<'_> {
    /// The curvature at `x` itself.
    #[inline(always)]
    pub(super) fn curvature<C: Cursor<Number: Real>>(&self, at: C, x: C::Number) -> C::Number {
        let q = at.entry_or(self.excess, 0.0);
        q.abs().if_above(0.0, at.entry(self.gradient) * q / x, 0.0)
            + at.entry_or(self.quadratic, 0.0)
    }

    #[inline(always)]
    pub(super) fn at<C: Cursor<Number: Real>>(
        &self,
        at: C,
        moved: Move<C::Number>,
    ) -> Term<C::Number> {
        let (g, c) = (at.entry(self.gradient), at.entry_or(self.quadratic, 0.0));
        at.prefetch(self.gradient);
        at.prefetch(if self.excess.is_empty() { self.gradient } else { self.excess });
        if self.excess.is_empty() {
            moved.quadratic(g, c)
        } else {
            moved.power(g, [at.entry(self.excess), c])
        }
    }
}

/// The functions in runs that are short enough for their totals to stay small.
pub(super) fn batches(functions: usize) -> impl Iterator<Item = Range<usize>> {
    (0..functions).step_by(BATCH).map(move |first| first..functions.min(first + BATCH))
}

impl Separable {
    pub(crate) fn fit(&mut self, team: &mut Team, sample: Sample<'_>) {
        let point = sample.point;
        self.fits.clear();
        self.fits.resize(1 + point.values.len(), Fit::default());
        self.objective.iter_mut().for_each(|array| fit(array, point.x.len()));
        self.rows.iter_mut().for_each(|array| fit(array, point.jacobian.values.len()));
        for (log, past) in self.logs.iter_mut().zip(sample.history.past()) {
            fit(log, point.x.len());
            pass!(
                team,
                Pass::variables(log.len()).reading(4).writing([log]),
                |simd, Tile { range, out: [log], .. }| {
                    let (x, there, lower) = (
                        part(&point.x, &range),
                        part(&past.point.x, &range),
                        part(&sample.bounds.lower, &range),
                    );
                    each_variable!(simd, range, |at| at
                        .set(log, Move::logarithm(at.get(x), at.get(there), at.get(lower))));
                }
            );
        }
        let least_move = self.least_move(team, sample);
        for batch in batches(self.fits.len()) {
            self.measure(team, sample, least_move, batch.clone());
            self.select(team, sample, least_move, batch.clone());
            for row in batch.clone().filter_map(|function| function.checked_sub(1)) {
                if self.linear_rows.get(row) == Some(&true) {
                    let fit = &mut self.fits[1 + row];
                    (fit.kind, fit.response, fit.missed) =
                        (Kind::Linear, Default::default(), fit.observed);
                }
            }
            self.store(team, sample, least_move, batch);
        }
    }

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
            excess: if fit.has_power { span.of(excess) } else { &[] },
            quadratic: if fit.has_quadratic { span.of(quadratic) } else { &[] },
        }
    }

    /// The true change of a function whose model, as the subproblem sees it, changes by this.
    pub(crate) fn true_change(&self, function: usize, modelled: f64) -> f64 {
        self.fits[function].response.outer(modelled)
    }

    /// A row's value at the iterate as the subproblem sees it: how far its model is from `target`.
    pub(crate) fn offset(&self, point: &Point, row: usize, target: f64) -> f64 {
        -self.fits[1 + row].response.inner(target - point.values[row])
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
        missed <= FAITHFUL * weights().map(|(weight, fit)| weight * fit.observed).sum::<f64>()
    }
}
