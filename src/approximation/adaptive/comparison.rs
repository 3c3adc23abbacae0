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

/// As [`Comparison::add_all`] with every candidate, for one compressed row at each of `N` points. Its
/// entries fill no vector, so the candidates do: each is a power, with the excess 0 or -2 if no other.
#[inline(always)]
pub(super) fn add_side_by_side<S: Simd, const N: usize>(
    simd: S,
    points: [Comparison<'_>; N],
    totals: &mut [f64],
) {
    const LANES: usize = 8;
    let Comparison { span, newest, fit, excess, .. } = points[0];
    let (mut sums, mut distances) = ([[[0.0; LANES]; 4]; N], [0.0; N]);
    for entry in 0..span.len {
        let at = Single(span.variable(entry), entry);
        let (x, g, w) = (at.get(newest.x), at.entry(newest.gradient), at.get(newest.w));
        let all = newest.candidates(at, fit, at.entry(excess));
        let q: [f64; LANES] =
            [0.0, 0.0, 0.0, all.reciprocal[0], all.exponent[0], all.product[0], 0.0, 0.0];
        let c: [f64; LANES] = [
            0.0,
            all.spherical,
            all.secant,
            all.reciprocal[1],
            all.exponent[1],
            all.product[1],
            0.0,
            0.0,
        ];
        for k in 0..N {
            let Comparison { there, log, gradient_there, .. } = points[k];
            let (s, log, g_there) = (at.get(there) - x, at.get(log), at.entry(gradient_there));
            let scaled = s * at.get(newest.inverse);
            distances[k] += (g.abs() + g_there.abs()).if_above(0.0, scaled * scaled, 0.0);
            let [change, square, product, slopes] = sums[k].each_mut().map(|sums| &mut sums[..]);
            each_variable!(simd, 0..LANES, |lane| {
                let moved = Move { x: lane.splat(x), s: lane.splat(s), log: lane.splat(log) };
                let term = moved.power(lane.splat(g), [lane.get(&q), lane.get(&c)]);
                let (slope, error) = (term.slope * w, (term.slope - g_there) * w);
                lane.set(change, lane.get(change) + term.change);
                lane.set(square, error.fma(error, lane.get(square)));
                lane.set(product, slope.fma(error, lane.get(product)));
                lane.set(slopes, slope.fma(slope, lane.get(slopes)));
            });
        }
    }
    for (k, totals) in totals.as_chunks_mut::<SUMS>().0[..N].iter_mut().enumerate() {
        let [change, square, product, slopes] = sums[k];
        for candidate in 0..CANDIDATES {
            totals[2 * candidate] += change[candidate];
            totals[2 * candidate + 1] += square[candidate];
        }
        totals[SLOPE_TIMES_ERROR] += product[PRODUCT];
        totals[SQUARED_SLOPE] += slopes[PRODUCT];
        totals[SQUARED_DISTANCE] += distances[k];
    }
}
