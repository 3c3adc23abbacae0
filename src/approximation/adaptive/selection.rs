//! Gives each function the candidate with the least sum, over the last three other points, of
//!
//! `(|w (grad m - g_k)| + |m - f_k| / |d/w|) / (|w (g_k - g)| + 1e-6 |w g|)`.

use super::candidates::{Fit, Kind, Newest};
use super::history::Past;
use super::response::Response;
use super::separable::{Move, Sample, Separable};
use crate::config::tuning::models::{AGEING, DOUBT_OF_LINEAR_EQUALITY, EXACT, STRONGEST_RESPONSE};
use crate::kernel::*;
use std::ops::Range;

/// Each kind, the factor on its score, and what it pays while one point is the only witness.
/// Secant and exponent match the newest gradient by construction, which is no evidence for them;
/// and a small curvature is the safer guess than none. Ties go to the earlier kind.
const KINDS: [(Kind, f64, f64); 6] = [
    (Kind::Linear, 2.0, 0.0),
    (Kind::Spherical, 1.0, 0.0),
    (Kind::Secant, 1.4, 0.5),
    (Kind::Reciprocal, 1.0, 0.0),
    (Kind::Exponent, 1.4, 0.5),
    (Kind::Product, 1.0, 0.02),
];
const PRODUCT: usize = 5;

/// The totals for one function and one point: each candidate's change and squared error in slope;
/// for the product, its slope times that error and its squared slope; and `|d/w|^2`.
const SUMS: usize = 2 * KINDS.len() + 3;

impl Separable {
    pub(super) fn select(
        &mut self,
        team: &mut Team,
        sample: Sample<'_>,
        least_move: f64,
        batch: Range<usize>,
    ) {
        let (point, past) = (sample.point, sample.history.past());
        let points = past.len().min(self.logs.len());
        if points == 0 {
            return;
        }
        let plan = Pass::over(&point.jacobian.pattern)
            .reading(16 * batch.len().min(8))
            .sums(SUMS * points * batch.len());
        let totals = pass!(team, plan, |simd, Tile { range, totals, .. }| {
            for (function, totals) in batch.clone().zip(totals.chunks_exact_mut(SUMS * points)) {
                let ((span, newest), fit) =
                    (Newest::new(sample, function, least_move, &range), &self.fits[function]);
                let excess =
                    span.of(if function == 0 { &self.objective[0] } else { &self.rows[0] });
                for (k, totals) in totals.chunks_exact_mut(SUMS).enumerate() {
                    let (there, log) =
                        (part(&past[k].point.x, &range), part(&self.logs[k], &range));
                    let gradient_there = past[k].gradient(function, span);
                    let mut sums = [Sum::new(simd); SUMS];
                    each_entry!(simd, span, |at| {
                        let (x, g, g_there) =
                            (at.get(newest.x), at.entry(newest.gradient), at.entry(gradient_there));
                        let (w, moved) =
                            (at.get(newest.w), Move { x, s: at.get(there) - x, log: at.get(log) });
                        for array in [newest.gradient, gradient_there, excess] {
                            at.prefetch(array);
                        }
                        let all = newest.candidates(at, fit, at.entry(excess));
                        let terms = [
                            moved.quadratic(g, at.splat(0.0)),
                            moved.quadratic(g, all.spherical),
                            moved.quadratic(g, all.secant),
                            moved.reciprocal(g, all.reciprocal),
                            moved.power(g, all.exponent),
                            moved.power(g, all.product),
                        ];
                        for (term, sums) in terms.iter().zip(sums.chunks_exact_mut(2)) {
                            let error = (term.slope - g_there) * w;
                            sums[0].take(term.change);
                            sums[1].take(error * error);
                        }
                        let (slope, scaled) =
                            (terms[PRODUCT].slope * w, moved.s * at.get(newest.inverse));
                        sums[SUMS - 3].take(slope * (slope - g_there * w));
                        sums[SUMS - 2].take(slope * slope);
                        sums[SUMS - 1].take((g.abs() + g_there.abs()).if_above(
                            0.0,
                            scaled * scaled,
                            0.0,
                        ));
                    });
                    join_all(sums, totals);
                }
            }
        });
        for (function, totals) in batch.zip(totals.chunks_exact(SUMS * points)) {
            if past[0].knows(function) {
                choose(&mut self.fits[function], sample, function, totals);
            }
        }
    }
}

fn choose(fit: &mut Fit, sample: Sample<'_>, function: usize, totals: &[f64]) {
    // The response whose slope at the newest point is the factor that all derivatives share there.
    let (change, strongest) = (totals[2 * PRODUCT], STRONGEST_RESPONSE / fit.total_slope);
    let response = Response(if change != 0.0 && strongest.is_finite() {
        (fit.log_gain / change).clamp(-strongest, strongest)
    } else {
        0.0
    });
    let (mut scores, mut missed) = ([0.0; KINDS.len()], [0.0; KINDS.len()]);
    let is_witness = |(past, sums): &(&Past, &[f64])| past.knows(function) && sums[SUMS - 1] > 0.0;
    let (value, mut witnesses) = (sample.point.value(function), 0);
    for (past, sums) in
        sample.history.past().iter().zip(totals.chunks_exact(SUMS)).filter(is_witness)
    {
        let (distance, observed) = (sums[SUMS - 1].sqrt(), sums[1].sqrt());
        let (rise, rounding) =
            (past.point.value(function) - value, 1e-14 * (value.abs() + fit.total_slope));
        let weight =
            AGEING.powi(witnesses) / (observed + 1e-6 * fit.slope_norm + f64::MIN_POSITIVE);
        for candidate in 0..KINDS.len() {
            let (mut change, mut square) = (sums[2 * candidate], sums[2 * candidate + 1]);
            if candidate == PRODUCT {
                change = response.outer(change);
                let gain = response.slope(change) - 1.0;
                square = (square + gain * (2.0 * sums[SUMS - 3] + gain * sums[SUMS - 2])).abs();
            }
            let in_value = ((change - rise).abs() - rounding).max(0.0) / distance;
            let error = square.sqrt() + if sample.trusts_values { in_value } else { 0.0 };
            scores[candidate] += weight * error;
            missed[candidate] += error;
        }
        fit.observed += observed;
        witnesses += 1;
    }
    let row = function.checked_sub(1).and_then(|row| sample.rows.get(row));
    let is_equality = row.is_some_and(|row| row.is_equality);
    for (score, (kind, doubt, handicap)) in scores.iter_mut().zip(KINDS) {
        let doubt =
            if is_equality && kind == Kind::Linear { DOUBT_OF_LINEAR_EQUALITY } else { doubt };
        // The secant matches one point of any quadratic, value and all, even of a product of two variables.
        let is_by_construction = is_equality && matches!(kind, Kind::Secant | Kind::Exponent);
        let is_exact = sample.trusts_values && *score <= EXACT && !is_by_construction;
        let is_proven = witnesses > 1 || is_exact;
        *score = doubt * (*score + if is_proven { 0.0 } else { handicap });
    }
    // A lead that rounding could explain must not decide, or a change of units would.
    let leads = |next: usize, best: usize| scores[next] < scores[best] * (1.0 - 1e-6) - 1e-9;
    let best = (1..KINDS.len()).fold(0, |best, next| if leads(next, best) { next } else { best });
    (fit.kind, fit.missed) = (KINDS[best].0, missed[best]);
    if best == PRODUCT {
        fit.response = response;
    }
}
