//! The candidate models of a function, made from the newest past point `k`, with `d = x_k - x`
//! and `y = g_k - g`.

use super::response::Response;
use super::selection::Round;
use super::separable::{Sample, Separable};
use crate::config::tuning::models::LARGEST_POWER;
use crate::kernel::*;
use crate::problem::powers::Move;
use std::ops::Range;

/// A slope that changes by more than this factor was 0, but for rounding, at one of its points.
const LARGEST_RATIO: f64 = 1e12;
/// Stands in for an excess `q` that the two gradients do not define.
const UNDEFINED: f64 = 100.0;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Kind {
    /// With no past point: reciprocal where the variable is positive and `g < 0`, else linear.
    #[default]
    Unfitted,
    Linear,
    /// One curvature in the scaled variables, on the function's pattern.
    Spherical,
    /// `c = y / d`.
    Secant,
    /// `p = -1` on positive variables, spherical on the rest.
    Reciprocal,
    /// The power that matches `g_k` (Fadel, Riley and Barthelemy 1990), or else the secant.
    Exponent,
    /// One power for all positive variables, under an exponential [`Response`]: exact for a product
    /// of powers. Spherical on the rest.
    Product,
}

/// What has been found out about one function.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Fit {
    pub kind: Kind,
    pub has_power: bool,
    pub has_quadratic: bool,
    /// Whether any term is.
    pub is_concave: bool,
    /// Whether it is known to have the same gradient at all points that judge.
    pub keeps_its_slopes: bool,
    /// Whether it is a full row of positive variables, and rises with none.
    pub only_falls: bool,
    /// `y.d / |d/w|^2`.
    pub sphere: f64,
    /// The mean `q`, weighted by `|g w|`, for the variables that hardly moved.
    pub mean_excess: f64,
    /// The one `q` and the common factor `ln rho` that best explain `ln(g_k / g)`.
    pub common_excess: f64,
    pub log_gain: f64,
    pub response: Response,
    /// The largest, the sum and the 2-norm of `|g w|`.
    pub steepest: f64,
    pub total_slope: f64,
    pub slope_norm: f64,
    /// The chosen model's error at the past points, and the change of the gradient there.
    pub missed: f64,
    pub observed: f64,
}

impl Fit {
    /// Whether every `q` is -2 and every `c` is 0, as for most rows in sizing. They are then not stored.
    #[inline(always)]
    pub(super) fn is_all_reciprocal(&self) -> bool {
        self.only_falls && matches!(self.kind, Kind::Unfitted | Kind::Reciprocal)
    }

    fn is_stored(&self) -> bool {
        self.kind != Kind::Linear && !self.is_all_reciprocal()
    }
}

/// The arrays that one function's candidates are made from, in one tile.
#[derive(Clone, Copy)]
pub(super) struct Newest<'a> {
    pub x: &'a [f64],
    pub w: &'a [f64],
    pub inverse: &'a [f64],
    pub gradient: &'a [f64],
    lower: &'a [f64],
    there: &'a [f64],
    gradient_there: &'a [f64],
    least_move: f64,
    /// A variable that moves by more and keeps its slope has no curvature.
    proving_move: f64,
}

/// One entry's `c` or `(q, c)` in each candidate.
pub(super) struct Candidates<R> {
    pub spherical: R,
    pub secant: R,
    pub reciprocal: [R; 2],
    pub exponent: [R; 2],
    pub product: [R; 2],
}

impl<'a> Newest<'a> {
    /// Without a past point that knows the function, the iterate stands in.
    #[inline(always)]
    pub(super) fn new(
        sample: Sample<'a>,
        function: usize,
        least_move: f64,
        tile: &Range<usize>,
    ) -> (Span<'a>, Self) {
        let (span, gradient) = sample.point.gradient_of(function, tile);
        let past = sample.history.past().front().filter(|past| past.knows(function));
        let newest = Self {
            x: part(&sample.point.x, tile),
            w: part(&sample.scale.w, tile),
            inverse: part(&sample.scale.inverse, tile),
            gradient,
            lower: part(&sample.bounds.lower, tile),
            there: part(&past.map_or(sample.point, |past| &past.point).x, tile),
            gradient_there: past.map_or(gradient, |past| past.gradient(function, span)),
            least_move,
            proving_move: if function > 0 { least_move } else { f64::INFINITY },
        };
        (span, newest)
    }

    /// Above 0 if the function may curve in a variable that has `moved` so far.
    #[inline(always)]
    fn bends<C: Cursor<Number: Real>>(&self, at: C, moved: C::Number) -> C::Number {
        let (g, g_there) = (at.entry(self.gradient), at.entry(self.gradient_there));
        moved.if_above(self.proving_move, (g_there - g).abs(), g.abs() + g_there.abs())
    }

    /// `excess` is the entry's `q` as `measure` left it.
    #[inline(always)]
    pub(super) fn candidates<C: Cursor<Number: Real>>(
        &self,
        at: C,
        fit: &Fit,
        excess: C::Number,
    ) -> Candidates<C::Number> {
        let (g, g_there, none) =
            (at.entry(self.gradient), at.entry(self.gradient_there), at.splat(0.0));
        let (d, inverse, lower) =
            (at.get(self.there) - at.get(self.x), at.get(self.inverse), at.get(self.lower));
        let moved = (d * inverse).abs();
        let spherical = self.bends(at, moved).if_above(0.0, inverse * inverse * fit.sphere, none);
        let secant = moved.if_above(self.least_move, (g_there - g) / d, spherical);
        let excess = lower.if_above(
            0.0,
            moved.if_above(self.least_move, excess, fit.mean_excess),
            UNDEFINED,
        );
        let elsewhere = lower.if_above(0.0, none, spherical);
        Candidates {
            spherical,
            secant,
            reciprocal: [lower.if_above(0.0, -2.0, none), elsewhere],
            product: [lower.if_above(0.0, fit.common_excess, none), elsewhere],
            exponent: [
                excess.if_below(UNDEFINED, excess, none),
                excess.if_below(UNDEFINED, none, secant),
            ],
        }
    }
}

impl Sample<'_> {
    /// Sets `ln(x_k / x)` for past point `k`.
    #[inline(always)]
    pub(super) fn logarithms<S: pulp::Simd>(
        self,
        simd: S,
        k: usize,
        tile: &Range<usize>,
        log: &mut [f64],
    ) {
        let (x, lower) = (part(&self.point.x, tile), part(&self.bounds.lower, tile));
        let there = part(&self.history.past()[k].point.x, tile);
        each_variable!(simd, *tile, |at| {
            for array in [x, there, lower] {
                at.prefetch(array);
            }
            at.set(log, Move::logarithm(at.get(x), at.get(there), at.get(lower)));
        });
    }
}

impl Separable {
    /// The `|d/w|` below which a variable has hardly moved.
    pub(super) fn least_move(
        &self,
        team: &mut Team,
        Sample { point, history, scale, .. }: Sample<'_>,
    ) -> f64 {
        let Some(past) = history.past().front() else {
            return 0.0;
        };
        let largest = pass!(
            team,
            Pass::variables(point.x.len()).maxima(1),
            |simd, Tile { range, totals, .. }| {
                let (x, there, inverse) = (
                    part(&point.x, &range),
                    part(&past.point.x, &range),
                    part(&scale.inverse, &range),
                );
                let mut largest = Largest::new(simd);
                each_variable!(simd, range, |at| largest
                    .take((at.get(there) - at.get(x)).abs() * at.get(inverse)));
                largest.join(&mut totals[0]);
            }
        );
        (1e-4 * largest[0]).max(1e-12)
    }

    /// Begins each fit afresh with the sums that the candidates need, and finds the entrants' powers.
    pub(super) fn measure(&mut self, team: &mut Team, round: &Round<'_>) {
        const SUMS: usize = 14;
        let Round { sample, least_move, ref batch, .. } = *round;
        let needs_logarithms = batch.clone().any(|function| round.fits_powers(function));
        let plan = round.plan().for_each(SUMS, 1).scratch(1);
        let plan = plan.writing([&mut self.objective[0]]).writing_rows([&mut self.rows[0]]);
        let crew = round.crew(team);
        let totals = pass!(team, plan, |simd, tile| {
            let Tile { range, out: [own], rows: [mut rows], functions, mut scratch, .. } = tile;
            let log = scratch.take();
            if needs_logarithms && !functions.is_empty() {
                sample.logarithms(simd, 0, &range, log);
            }
            for (function, totals) in functions {
                let (span, newest) = Newest::new(sample, function, least_move, &range);
                let out = if function == 0 { &mut *own } else { rows.row(function - 1) };
                let (mut sums, mut steepest) = ([Sum::new(simd); SUMS], Largest::new(simd));
                each_entry!(simd, span, |at| {
                    let (g, g_there) = (at.entry(newest.gradient), at.entry(newest.gradient_there));
                    at.prefetch(newest.gradient);
                    at.prefetch(newest.gradient_there);
                    let slope = (g * at.get(newest.w)).abs();
                    steepest.take(slope);
                    sums[0].take(slope);
                    sums[1].take(slope * slope);
                    sums[11].take(g.at_most(0.0));
                    sums[13].take(g.at_least(0.0));
                    let d = at.get(newest.there) - at.get(newest.x);
                    let moved = (d * at.get(newest.inverse)).abs();
                    sums[2].take((g_there - g) * d);
                    sums[3].take(newest.bends(at, moved).if_above(0.0, moved * moved, 0.0));
                });
                for past in round.witnesses_of_all(function) {
                    let there = past.gradient(function, span);
                    each_entry!(simd, span, |at| sums[12]
                        .take((at.entry(there) - at.entry(newest.gradient)).abs()));
                }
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
                        sums[6].take(weight);
                        sums[7].take(weight * log);
                        sums[8].take(weight * growth);
                        sums[9].take(weight * log * log);
                        sums[10].take(weight * log * growth);
                        let excess = (growth / log)
                            .at_least(-LARGEST_POWER - 1.0)
                            .at_most(LARGEST_POWER - 1.0);
                        let excess = ratio.if_above(1.0 / LARGEST_RATIO, excess, UNDEFINED);
                        let excess = log.abs().if_above(
                            0.0,
                            moved.if_above(least_move, excess, UNDEFINED),
                            UNDEFINED,
                        );
                        let weight = excess.if_below(UNDEFINED, slope, 0.0);
                        at.set_entry(out, excess);
                        sums[4].take(weight * excess);
                        sums[5].take(weight);
                    });
                }
                join_all(sums, totals);
                steepest.join(&mut totals[SUMS]);
            }
        });
        let is_full_and_positive =
            sample.scale.all_positive && !sample.point.jacobian.pattern.is_sparse();
        crew.fill(&mut self.fits[batch.clone()], |place, fit| {
            let sums = &totals[(SUMS + 1) * place..][..=SUMS];
            let is_linear = sample.scale.all_positive && sums[11] == 0.0;
            let [common_excess, log_gain] = match round.fits_powers(batch.start + place) {
                true => [0.0; 2],
                false => [fit.common_excess, fit.log_gain],
            };
            *fit = Fit {
                common_excess,
                log_gain,
                kind: if is_linear { Kind::Linear } else { Kind::Unfitted },
                keeps_its_slopes: sums[12] == 0.0
                    && round.witnesses_of_all(batch.start + place).len() > 0,
                only_falls: is_full_and_positive && sums[13] == 0.0,
                steepest: sums[SUMS],
                total_slope: sums[0],
                slope_norm: sums[1].sqrt(),
                ..Fit::default()
            };
            fit.sphere = if sums[3] > least_move * least_move { sums[2] / sums[3] } else { 0.0 };
            let [weight, log, growth, square, product] = [6, 7, 8, 9, 10].map(|place| sums[place]);
            // A power from variables that hardly moved would be fitted to their rounding.
            if square > weight * least_move * least_move {
                // Where all variables grew alike, q and rho cannot be told apart, and rho stays 1.
                let weight = weight * (1.0 + 1e-6);
                let excess = (product - log * growth / weight) / (square - log * log / weight);
                fit.common_excess = excess.clamp(-LARGEST_POWER - 1.0, LARGEST_POWER - 1.0);
                fit.log_gain = (growth - fit.common_excess * log) / weight;
            }
            fit.mean_excess = if sums[5] > 0.0 { sums[4] / sums[5] } else { UNDEFINED };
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
        let plan =
            Pass::over(&sample.point.jacobian.pattern).of_functions(batch.clone()).for_each(3, 0);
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
                let mut used = [Sum::new(simd); 3];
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
                    used[0].take(q.abs());
                    used[1].take(c.abs());
                    used[2].take((at.entry(newest.gradient) * q).at_most(c).at_most(0.0));
                });
                join_all(used, totals);
            }
        });
        for (fit, used) in self.fits[batch].iter_mut().zip(totals.chunks(3)) {
            fit.is_concave = used[2] != 0.0;
            fit.has_power = used[0] != 0.0 || fit.is_all_reciprocal();
            fit.has_quadratic = used[1] != 0.0;
        }
    }
}
