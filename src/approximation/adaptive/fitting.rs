//! The two passes that fit the candidates: one finds what they are made from, and one stores the chosen.

use super::candidates::{Fit, Kind, Newest, UNDEFINED};
use super::round::Round;
use super::sample::Sample;
use super::separable::Separable;
use crate::config::tuning::models::{CONVEX_SPHERES, LARGEST_POWER, MEAN_EXCESS};
use crate::kernel::*;
use std::ops::Range;

/// A slope that changes by more than this factor was 0, but for rounding, at one of its points.
const LARGEST_RATIO: f64 = 1e12;

named_sums! {
    /// What a function's candidates are made from. The largest `|g w|` follows among its totals.
    Measures {
        /// The sum of `|g w|` and of its square.
        slope,
        squared_slope,
        /// The sums of the negative and of the positive entries of `g`.
        falling,
        rising,
        /// `y.d`, and `|d/w|^2` over the variables in which the function may curve.
        curvature,
        squared_move,
        /// The entries' own `q`, weighted by `|g w|`, and the sum of those weights.
        excess,
        excess_weight,
        /// The regression of `growth = ln(g_k / g)` on `log = ln(x_k / x)`, with the same weights.
        weight,
        log,
        growth,
        squared_log,
        log_growth,
    }
}

named_sums! {
    /// Each is 0 if the stored model has no such term.
    Used {
        power,
        quadratic,
        concave,
    }
}

impl Separable {
    /// Begins each fit afresh with the sums that the candidates need, and finds the powers of those that take part.
    pub(super) fn measure(&mut self, team: &mut Team, round: &Round<'_>) {
        let Round { sample, least_move, ref batch, .. } = *round;
        let needs_logarithms = batch.clone().any(|function| round.fits_powers(function));
        let plan = round.plan().for_each(Measures::LEN, 1).scratch(1);
        let plan = plan.writing([&mut self.objective[0]]).writing_rows([&mut self.rows[0]]);
        let workers = round.workers(team);
        let totals = pass!(team, plan, |simd, tile| {
            let Tile { range, out: [own], rows: [mut rows], functions, mut scratch, .. } = tile;
            let log = scratch.take();
            if needs_logarithms && !functions.is_empty() {
                sample.logarithms(simd, 0, &range, log);
            }
            for (function, totals) in functions {
                let (span, newest) = Newest::new(sample, function, least_move, &range);
                let out = if function == 0 { &mut *own } else { rows.row(function - 1) };
                let (mut sums, mut steepest) = (Measures::new(simd), Largest::new(simd));
                each_entry!(simd, span, |at| {
                    let (g, g_there) = (at.entry(newest.gradient), at.entry(newest.gradient_there));
                    at.prefetch(newest.gradient);
                    at.prefetch(newest.gradient_there);
                    let slope = (g * at.get(newest.w)).abs();
                    steepest.take(slope);
                    sums.slope.take(slope);
                    sums.squared_slope.take(slope * slope);
                    sums.falling.take(g.at_most(0.0));
                    sums.rising.take(g.at_least(0.0));
                    let d = at.get(newest.there) - at.get(newest.x);
                    let moved = (d * at.get(newest.inverse)).abs();
                    sums.curvature.take((g_there - g) * d);
                    sums.squared_move.take(newest.bends(at, moved).if_above(
                        0.0,
                        moved * moved,
                        0.0,
                    ));
                });
                if round.fits_powers(function) {
                    each_entry!(simd, span, |at| {
                        let (g, log) = (at.entry(newest.gradient), at.get(log));
                        let (slope, ratio) =
                            ((g * at.get(newest.w)).abs(), at.entry(newest.gradient_there) / g);
                        let d = at.get(newest.there) - at.get(newest.x);
                        let moved = (d * at.get(newest.inverse)).abs();
                        // The weighted regression of ln(g_k / g) on ln(x_k / x).
                        let ratio = ratio.if_below(LARGEST_RATIO, ratio, 0.0);
                        let (growth, weight) =
                            (ln(ratio), ratio.if_above(1.0 / LARGEST_RATIO, slope, 0.0));
                        sums.weight.take(weight);
                        sums.log.take(weight * log);
                        sums.growth.take(weight * growth);
                        sums.squared_log.take(weight * log * log);
                        sums.log_growth.take(weight * log * growth);
                        let excess = (growth / log)
                            .at_least(-*LARGEST_POWER - 1.0)
                            .at_most(*LARGEST_POWER - 1.0);
                        let excess = ratio.if_above(1.0 / LARGEST_RATIO, excess, UNDEFINED);
                        let excess = log.abs().if_above(
                            0.0,
                            moved.if_above(least_move, excess, UNDEFINED),
                            UNDEFINED,
                        );
                        let weight = excess.if_below(UNDEFINED, slope, 0.0);
                        at.set_entry(out, excess);
                        sums.excess.take(weight * excess);
                        sums.excess_weight.take(weight);
                    });
                }
                sums.join(totals);
                steepest.join(&mut totals[Measures::LEN]);
            }
        });
        let is_full_and_positive =
            sample.scale.all_positive && !sample.point.jacobian.pattern.is_sparse();
        workers.fill(&mut self.fits[batch.clone()], |place, fit| {
            let totals = &totals[(Measures::LEN + 1) * place..];
            let sums = Measures::read(totals);
            let is_linear = sample.scale.all_positive && sums.falling == 0.0;
            let [common_excess, log_gain] = match round.fits_powers(batch.start + place) {
                true => [0.0; 2],
                false => [fit.common_excess, fit.log_gain],
            };
            *fit = Fit {
                common_excess,
                log_gain,
                kind: if is_linear { Kind::Linear } else { Kind::Unfitted },
                only_falls: is_full_and_positive && sums.rising == 0.0,
                steepest: totals[Measures::LEN],
                total_slope: sums.slope,
                slope_norm: sums.squared_slope.sqrt(),
                ..Fit::default()
            };
            fit.sphere = if sums.squared_move > least_move * least_move {
                sums.curvature / sums.squared_move
            } else {
                0.0
            };
            // One variable's concavity, spread over all, would let a step run far past an inequality.
            let row = (batch.start + place).checked_sub(1).and_then(|row| sample.rows.get(row));
            if *CONVEX_SPHERES && row.is_some_and(|row| !row.is_equality) {
                fit.sphere = fit.sphere.max(0.0);
            }
            let Measures { weight, log, growth, squared_log, log_growth, .. } = sums;
            // A power from variables that hardly moved would be fitted to their rounding.
            if squared_log > weight * least_move * least_move {
                // Where all variables grew alike, q and rho cannot be told apart, and rho stays 1.
                let weight = weight * (1.0 + 1e-6);
                let excess =
                    (log_growth - log * growth / weight) / (squared_log - log * log / weight);
                fit.common_excess = excess.clamp(-*LARGEST_POWER - 1.0, *LARGEST_POWER - 1.0);
                fit.log_gain = (growth - fit.common_excess * log) / weight;
            }
            fit.mean_excess = if sums.excess_weight > 0.0 && *MEAN_EXCESS {
                sums.excess / sums.excess_weight
            } else {
                UNDEFINED
            };
        });
    }

    /// Writes the chosen models' `q` and `c`.
    pub(super) fn store(
        &mut self,
        team: &mut Team,
        sample: Sample<'_>,
        least_move: f64,
        batch: Range<usize>,
    ) {
        let all_positive = sample.scale.all_positive;
        let ([own_excess, own_quadratic], [excess, quadratic], fits) =
            (&mut self.objective, &mut self.rows, &self.fits);
        let plan = Pass::over(&sample.point.jacobian.pattern)
            .of_functions(batch.clone())
            .for_each(Used::LEN, 0);
        let plan = plan.writing([own_excess, own_quadratic]).writing_rows([excess, quadratic]);
        let totals = pass!(team, plan, |simd, tile| {
            let Tile { range, out, rows: [mut excess, mut quadratic], functions, .. } = tile;
            let [own_excess, own_quadratic] = out;
            for (function, totals) in functions.filter(|(function, _)| fits[*function].is_stored())
            {
                let ((span, newest), fit) =
                    (Newest::new(sample, function, least_move, &range), &fits[function]);
                let (excess, quadratic) = match function {
                    0 => (&mut *own_excess, &mut *own_quadratic),
                    _ => (excess.row(function - 1), quadratic.row(function - 1)),
                };
                // Unhindered, the first step of the variables that are not positive has `|s/w| = 1`.
                let sphere = if function == 0 { fit.slope_norm + 1e-6 * fit.steepest } else { 0.0 };
                // Memory that is never written costs nothing.
                let is_curved = match fit.kind {
                    Kind::Unfitted => function == 0 && !all_positive,
                    Kind::Reciprocal | Kind::Product => !all_positive,
                    _ => true,
                };
                let mut used = Used::new(simd);
                each_entry!(simd, span, |at| {
                    let (all, none) = (newest.candidates(at, fit, at.entry(excess)), at.splat(0.0));
                    let [q, c] = match fit.kind {
                        Kind::Spherical => [none, all.spherical],
                        Kind::Secant => [none, all.secant],
                        Kind::Reciprocal => all.reciprocal,
                        Kind::Exponent => all.exponent,
                        Kind::Product => all.product,
                        _ => {
                            let (inverse, quadratic) = (
                                at.get(newest.inverse),
                                at.get(newest.lower).if_above(0.0, 0.0, sphere),
                            );
                            [
                                at.entry(newest.gradient).if_below(0.0, all.reciprocal[0], none),
                                quadratic * inverse * inverse,
                            ]
                        }
                    };
                    at.set_entry(excess, q);
                    if is_curved {
                        at.set_entry(quadratic, c);
                    }
                    at.prefetch(newest.gradient);
                    at.prefetch(newest.gradient_there);
                    at.prefetch(excess);
                    used.power.take(q.abs());
                    used.quadratic.take(c.abs());
                    used.concave.take((at.entry(newest.gradient) * q).at_most(c).at_most(0.0));
                });
                used.join(totals);
            }
        });
        for (fit, used) in self.fits[batch].iter_mut().zip(totals.chunks(Used::LEN).map(Used::read))
        {
            fit.is_concave = used.concave != 0.0;
            fit.has_power = used.power != 0.0 || fit.is_all_reciprocal();
            fit.has_quadratic = used.quadratic != 0.0;
        }
    }
}
