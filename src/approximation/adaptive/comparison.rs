//! What each candidate model of a function predicts at a past point, against what was found there.

use super::candidates::{Fit, Newest};
use crate::kernel::*;
use crate::problem::powers::Move;
use pulp::Simd;

/// The places of the candidates.
pub(super) const LINEAR: usize = 0;
const SPHERICAL: usize = 1;
const SECANT: usize = 2;
const RECIPROCAL: usize = 3;
pub(super) const EXPONENT: usize = 4;
pub(super) const PRODUCT: usize = 5;
pub(super) const CANDIDATES: usize = 6;

/// The totals for one function and one point: each candidate's change and squared error in slope;
/// for the product, its slope times that error and its squared slope; and `|d/w|^2`.
pub(super) const SUMS: usize = 2 * CANDIDATES + 3;
pub(super) const SLOPE_TIMES_ERROR: usize = SUMS - 3;
pub(super) const SQUARED_SLOPE: usize = SUMS - 2;
pub(super) const SQUARED_DISTANCE: usize = SUMS - 1;

/// A set of candidates, by their places. The linear one is in every set.
pub(super) type CandidateSet = [bool; CANDIDATES];

/// One function at one past point, in one tile.
pub(super) struct Comparison<'a> {
    pub span: Span<'a>,
    pub newest: Newest<'a>,
    pub fit: &'a Fit,
    pub excess: &'a [f64],
    pub there: &'a [f64],
    /// `ln(x_k / x)`, if a candidate of the set has powers.
    pub log: &'a [f64],
    pub gradient_there: &'a [f64],
}

impl Comparison<'_> {
    /// Adds to the [`SUMS`]. Each candidate has a loop of its own, which fits in the registers.
    #[inline(always)]
    pub(super) fn add_all<S: Simd>(&self, simd: S, candidates: &CandidateSet, totals: &mut [f64]) {
        self.add::<S, LINEAR>(simd, candidates, totals);
        self.add::<S, SPHERICAL>(simd, candidates, totals);
        self.add::<S, SECANT>(simd, candidates, totals);
        self.add::<S, RECIPROCAL>(simd, candidates, totals);
        self.add::<S, EXPONENT>(simd, candidates, totals);
        self.add::<S, PRODUCT>(simd, candidates, totals);
    }

    #[inline(always)]
    fn add<S: Simd, const CANDIDATE: usize>(
        &self,
        simd: S,
        candidates: &CandidateSet,
        totals: &mut [f64],
    ) {
        if !candidates[CANDIDATE] {
            return;
        }
        let Self { span, newest, fit, excess, there, log, gradient_there } = *self;
        let [mut change, mut square, mut product, mut slopes, mut distance] = [Sum::new(simd); 5];
        each_entry!(simd, span, |at| {
            let (x, g, g_there) =
                (at.get(newest.x), at.entry(newest.gradient), at.entry(gradient_there));
            let (w, moved) = (at.get(newest.w), Move { x, s: at.get(there) - x, log: at.get(log) });
            let none = at.splat(0.0);
            let all = newest.candidates(
                at,
                fit,
                if CANDIDATE == EXPONENT { at.entry(excess) } else { none },
            );
            let term = match CANDIDATE {
                LINEAR => moved.quadratic(g, none),
                SPHERICAL => moved.quadratic(g, all.spherical),
                SECANT => moved.quadratic(g, all.secant),
                RECIPROCAL => moved.reciprocal(g, all.reciprocal),
                EXPONENT => moved.power(g, all.exponent),
                _ => moved.power(g, all.product),
            };
            let (slope, error) = (term.slope * w, (term.slope - g_there) * w);
            change.take(term.change);
            square.take(error * error);
            if CANDIDATE == LINEAR {
                at.prefetch(newest.gradient);
                at.prefetch(gradient_there);
                let scaled = moved.s * at.get(newest.inverse);
                distance.take((g.abs() + g_there.abs()).if_above(0.0, scaled * scaled, 0.0));
            } else if CANDIDATE == EXPONENT {
                at.prefetch(excess);
            } else if CANDIDATE == PRODUCT {
                product.take(slope * (slope - g_there * w));
                slopes.take(slope * slope);
            }
        });
        join_all([change, square], &mut totals[2 * CANDIDATE..]);
        match CANDIDATE {
            LINEAR => distance.join(&mut totals[SQUARED_DISTANCE]),
            PRODUCT => join_all([product, slopes], &mut totals[SLOPE_TIMES_ERROR..]),
            _ => {}
        }
    }
}
