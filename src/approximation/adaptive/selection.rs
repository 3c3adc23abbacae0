//! Gives each function the candidate with the least sum, over the last three other points, of
//!
//! `(|w (grad m - g_k)| + |m - f_k| / |d/w|) / (|w (g_k - g)| + 1e-6 |w g|)`.

use super::candidates::{Kind, Newest};
use super::separable::{Move, Sample, Separable};
use crate::kernel::*;
use std::ops::Range;

/// Ties go to the earlier one.
const KINDS: [Kind; 5] = [
    Kind::Linear,
    Kind::Spherical,
    Kind::Secant,
    Kind::Reciprocal,
    Kind::Exponent,
];
/// For one function and one point: each candidate's change and squared error in slope, then `|d/w|^2`.
const SUMS: usize = 2 * KINDS.len() + 1;
/// Secant and exponent match one point's gradient by construction, which proves nothing unless
/// they match its value too, to this accuracy;
const EXACT: f64 = 1e-8;
/// otherwise they pay this.
const HANDICAP: f64 = 0.5;

impl Separable {
    pub(super) fn select(
        &mut self,
        team: &mut Team,
        sample: Sample<'_>,
        least_move: f64,
        batch: Range<usize>,
    ) {
        let (point, past) = (sample.point, sample.history.past());
        let points = past.len().min(self.logs.len()).min(3.0 as usize);
        if points == 0 {
            return;
        }
        let plan = Pass::over(&point.jacobian.pattern)
            .reading(16 * batch.len().min(8))
            .sums(SUMS * points * batch.len());
        let totals = pass!(team, plan, |simd, Tile { range, totals, .. }| {
            for (function, totals) in batch.clone().zip(totals.chunks_exact_mut(SUMS * points)) {
                let ((span, newest), fit) = (
                    Newest::new(sample, function, least_move, &range),
                    &self.fits[function],
                );
                let excess = span.of(if function == 0 {
                    &self.objective[0]
                } else {
                    &self.rows[0]
                });
                for (k, totals) in totals.chunks_exact_mut(SUMS).enumerate() {
                    let (there, log) =
                        (part(&past[k].point.x, &range), part(&self.logs[k], &range));
                    let gradient_there = past[k].gradient(function, span);
                    let mut sums = [Sum::new(simd); SUMS];
                    each_entry!(simd, span, |at| {
                        let (x, g, g_there) = (
                            at.get(newest.x),
                            at.entry(newest.gradient),
                            at.entry(gradient_there),
                        );
                        let moved = Move {
                            x,
                            s: at.get(there) - x,
                            log: at.get(log),
                        };
                        let all = newest.candidates(at, fit, at.entry(excess));
                        let terms = [
                            moved.quadratic(g, at.splat(0.0)),
                            moved.quadratic(g, all.spherical),
                            moved.quadratic(g, all.secant),
                            moved.reciprocal(g, all.reciprocal[0], all.reciprocal[1]),
                            moved.power(g, all.exponent[0], all.exponent[1]),
                        ];
                        for candidate in 0..KINDS.len() {
                            let error = (terms[candidate].slope - g_there) * at.get(newest.w);
                            sums[2 * candidate].take(terms[candidate].change);
                            sums[2 * candidate + 1].take(error * error);
                        }
                        let scaled = moved.s * at.get(newest.inverse);
                        sums[SUMS - 1].take((g.abs() + g_there.abs()).if_above(
                            0.0,
                            scaled * scaled,
                            0.0,
                        ));
                    });
                    sums.into_iter()
                        .zip(totals)
                        .for_each(|(sum, total)| sum.join(total));
                }
            }
        });

        let known = batch
            .zip(totals.chunks_exact(SUMS * points))
            .filter(|&(function, _)| past[0].knows(function));
        for (function, totals) in known {
            let fit = &mut self.fits[function];
            let (mut scores, mut missed, mut witnesses) =
                ([0.0; KINDS.len()], [0.0; KINDS.len()], 0);
            let mut age = 1.0;
            for (past, sums) in past.iter().zip(totals.chunks_exact(SUMS)) {
                let (distance, observed) = (sums[SUMS - 1].sqrt(), sums[1].sqrt());
                if !(past.knows(function) && distance > 0.0) {
                    continue;
                }
                let rise = past.point.value(function) - point.value(function);
                let rounding = 1e-14 * (point.value(function).abs() + fit.total_slope);
                for candidate in 0..KINDS.len() {
                    let in_value =
                        ((sums[2 * candidate] - rise).abs() - rounding).max(0.0) / distance;
                    let error = sums[2 * candidate + 1].sqrt()
                        + if sample.trusts_values { in_value } else { 0.0 };
                    scores[candidate] +=
                        age * error / (observed + 1e-6 * fit.slope_norm + f64::MIN_POSITIVE);
                    missed[candidate] += error;
                }
                age *= 1.0;
                fit.observed += observed;
                witnesses += 1;
            }
            for candidate in [2, 4] {
                if witnesses == 1 && !(sample.trusts_values && scores[candidate] <= EXACT) {
                    scores[candidate] += HANDICAP;
                }
            }
            // A lead that rounding could explain must not decide, or a change of units would.
            let best = (1..KINDS.len()).fold(0, |best, next| {
                if scores[next] < scores[best] * (1.0 - 1e-6) - 1e-9 {
                    next
                } else {
                    best
                }
            });
            (fit.kind, fit.missed) = (KINDS[best], missed[best]);
        }
    }
}
