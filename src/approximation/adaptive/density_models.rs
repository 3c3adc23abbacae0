//! The models of a problem of densities: quadratic, with curvatures that are a formula in the slopes.
//!
//! With `R` a variable's range and `t` its share of that, its *width* is
//! `stride R (LEAST_WIDTH + GREY_WIDTH t (1 - t))`, and the Lagrangian has the curvature
//! `(|g| + sum |lambda a| + |y|) / width`. Without `y`, the change of its gradient over the last step,
//! that is the optimality criteria update; `y` holds back the few variables whose slopes swing, and
//! so lets the rest take long steps. Row `j` keeps `kappa_j (|a| + |a_k - a|) / width` as its own, so
//! that a step stays within a curved row. BFGS does the rest.

use super::density_memory::{DensityMemory, Diagonals};
use super::sample::Sample;
use super::scale::{LEAST_SIZE, Reach};
use crate::config::tuning::densities::*;
use crate::kernel::*;
use crate::problem::*;

/// All that is known when the models of densities are made.
#[derive(Clone, Copy)]
pub(crate) struct DensitySample<'a> {
    pub sample: Sample<'a>,
    pub densities: Densities<'a>,
    /// The factor on all widths.
    pub stride: f64,
    /// Whether the layout is still forming. Every density then has the same width, and there is
    /// no BFGS term, as under MMA.
    pub is_opening: bool,
}

#[derive(Debug, Default)]
pub(crate) struct DensityModels {
    /// `1 / width` of each variable.
    weight: Vec<f64>,
    /// The objective's diagonal `B0`.
    start: Vec<f64>,
    /// Each row's `kappa`.
    shares: Vec<f64>,
    /// `|a| + |a_k - a|` of each entry. Empty while no row's slopes change, as those of a volume.
    magnitudes: Vec<f64>,
    /// Each function's mean `R |g|` over the densities.
    pulls: Vec<f64>,
    memory: DensityMemory,
}

named_sums! {
    /// What is measured of each function. The largest `|g| extent` follows among its totals.
    Measures {
        /// The sum of `|g| extent`, and that of `R |g|` over the densities.
        slope,
        pull,
        /// `y.d` over the last step `d`, and what a row's model with `kappa = 1` makes of it.
        curvature,
        unit_curvature,
        /// The sum of `|y|`.
        slope_change,
    }
}

/// A density's range `R`, and what stands in for it in another variable, of size `w`.
#[inline(always)]
fn extent<R: Real>(range: R, w: R) -> R {
    range.if_above(0.0, range, w * *OTHERS_EXTENT)
}

impl DensitySample<'_> {
    /// The share of its extent that a variable may move within a radius of 1.
    fn largest_move(&self) -> f64 {
        LARGEST_MOVE[usize::from(!self.is_opening)]
    }

    /// The radius of the least box that holds the step `s`, and the step's size in the user's units.
    pub(crate) fn measure(&self, team: &mut Team, s: &[f64]) -> (f64, StepSize) {
        let totals = pass!(team, Pass::variables(s.len()).sums(1).maxima(2), |simd, tile| {
            let densities = self.densities.tile(&tile.range);
            let [s, w] = [s, &self.sample.scale.w].map(|all| part(all, &tile.range));
            let (mut squares, [mut share, mut largest]) = (Sum::new(simd), [Largest::new(simd); 2]);
            each_variable!(simd, tile.range, |at| {
                let s = at.get(s).abs();
                squares.take(s * s);
                share.take(s / extent(densities.range(at), at.get_or(w, LEAST_SIZE)));
                largest.take(s);
            });
            squares.join(&mut tile.totals[0]);
            share.join(&mut tile.totals[1]);
            largest.join(&mut tile.totals[2]);
        });
        let size = StepSize { norm: totals[0].sqrt(), largest: totals[2], ..StepSize::default() };
        (totals[1] / self.largest_move(), size)
    }
}

impl DensityModels {
    /// Sets the widths, the rows' models, the move box, and the largest and the sum of each
    /// function's `|g| extent`, all in one pass.
    pub(crate) fn fit(
        &mut self,
        team: &mut Team,
        known: DensitySample<'_>,
        linear_rows: &[bool],
        reach: Reach,
        move_box: &mut MoveBox,
        slopes: &mut Vec<[f64; 2]>,
    ) {
        let Sample { point, bounds, history, scale, rows, .. } = known.sample;
        let past = history.past().front();
        let (grey, most) =
            (if known.is_opening { 0.0 } else { *GREY_WIDTH }, known.largest_move() * reach.radius);
        let mut arrays = [&mut self.weight, &mut move_box.lower, &mut move_box.upper];
        arrays.iter_mut().for_each(|array| fit(array, point.x.len()));
        let plan = Pass::over(&point.jacobian.pattern).reading(8).scratch(3);
        let plan = plan.writing(arrays.map(Vec::as_mut_slice));
        let totals = pass!(team, plan.for_each(Measures::LEN, 1).sums(1), |simd, tile| {
            let Tile { range, out: [weight, down, up], functions, totals, mut scratch, .. } = tile;
            let there = &past.map_or(point, |past| &past.point).x;
            let [x, there, lower, upper, w] =
                [&point.x, there, &bounds.lower, &bounds.upper, &scale.w]
                    .map(|all| part(all, &range));
            let (densities, mut count) = (known.densities.tile(&range), Sum::new(simd));
            let [ranges, extents, back] = [(); 3].map(|()| scratch.take());
            each_variable!(simd, range, |at| {
                let (x, lower, upper) = (at.get(x), at.get(lower), at.get(upper));
                let range = densities.range(at);
                let extent = extent(range, at.get_or(w, LEAST_SIZE));
                let filled = range.if_above(0.0, (x - at.get(densities.lower)) / extent, 0.5);
                let width = (filled - filled * filled).fma(grey, *LEAST_WIDTH) * extent;
                at.set(weight, (width * known.stride).recip());
                let most =
                    (extent * most).at_most(((upper - lower) * reach.share).at_most(reach.largest));
                at.set(down, (lower - x).at_least(-most.at_most(densities.largest_fall(at, x))));
                at.set(up, (upper - x).at_most(most));
                at.set(ranges, range);
                at.set(extents, extent);
                at.set(back, at.get(there) - x);
                count.take(range.if_above(0.0, 1.0, 0.0));
            });
            count.join(&mut totals[0]);
            for (function, totals) in functions {
                let (span, gradient) = point.gradient_of(function, &range);
                let past = past.filter(|past| past.knows(function));
                let gradient_there = past.map_or(gradient, |past| past.gradient(function, span));
                let (mut sums, mut steepest) = (Measures::new(simd), Largest::new(simd));
                each_entry!(simd, span, |at| {
                    let (g, d) = (at.entry(gradient), at.get(back));
                    steepest.take(g.abs() * at.get(extents));
                    sums.slope.take(g.abs() * at.get(extents));
                    sums.pull.take(g.abs() * at.get(ranges));
                    let y = at.entry(gradient_there) - g;
                    sums.curvature.take(y * d);
                    sums.unit_curvature.take((g.abs() + y.abs()) * at.get(weight) * d * d);
                    sums.slope_change.take(y.abs());
                });
                sums.join(totals);
                steepest.join(&mut totals[Measures::LEN]);
            }
        });
        let (of_functions, own) = totals.as_chunks::<{ Measures::LEN + 1 }>();
        let (sums, count) = (of_functions.iter().map(|totals| Measures::read(totals)), own[0]);
        let do_rows_change =
            *MAGNITUDES && sums.clone().skip(1).any(|sums| sums.slope_change > 0.0);
        fit(&mut self.magnitudes, if do_rows_change { point.jacobian.values.len() } else { 0 });
        slopes.clear();
        slopes.extend(
            of_functions.iter().map(|totals| [totals[Measures::LEN], Measures::read(totals).slope]),
        );
        self.pulls.clear();
        self.pulls.extend(sums.clone().map(|sums| sums.pull / count.max(1.0)));
        self.shares.clear();
        self.shares.extend(sums.skip(1).enumerate().map(|(row, sums)| {
            let measured = if sums.unit_curvature > 0.0 {
                ROW_MARGIN[usize::from(!known.sample.trusts_values)] * sums.curvature
                    / sums.unit_curvature
            } else {
                0.0
            };
            match rows[row].is_equality || linear_rows[row] {
                true => 0.0,
                false => measured.clamp(f64::from(known.is_opening), *LARGEST_ROW_SHARE),
            }
        }));
    }

    /// Sets the objective's curvature for these multipliers. It is at least `floor / (R width)`.
    pub(crate) fn build(
        &mut self,
        team: &mut Team,
        known: DensitySample<'_>,
        multipliers: &[f64],
        floor: f64,
    ) {
        let (Sample { point, scale, .. }, own) = (known.sample, self.pulls[0]);
        let pulls = multipliers.iter().zip(&self.pulls[1..]);
        let of_rows: f64 = pulls.map(|(multiplier, pull)| multiplier.abs() * pull).sum();
        // The multipliers of an infeasible subproblem are costs, and would freeze the design. An
        // objective that has no densities in it gives nothing to compare them with.
        let share = if own > 0.0 { (*HEAVIEST_ROWS * own / of_rows).min(1.0) } else { 1.0 };
        let least = (*LEAST_PULL * (own + share * of_rows)).max(floor);
        fit(&mut self.start, point.x.len());
        let (past, has_magnitudes) =
            (known.sample.history.past().front(), !self.magnitudes.is_empty());
        let plan = Pass::over(&point.jacobian.pattern).reading(6).scratch(1);
        let plan = plan.writing([&mut self.start]).writing_rows([&mut self.magnitudes]);
        pass!(team, plan, |simd, tile| {
            let Tile { range, out: [start], rows: [mut stored], functions, mut scratch, .. } = tile;
            let y = scratch.take();
            start.fill(0.0);
            y.fill(0.0);
            for function in functions.numbers() {
                let (span, here) = point.gradient_of(function, &range);
                let past = past.filter(|past| past.knows(function));
                let there = past.map_or(here, |past| past.gradient(function, span));
                let row = function.checked_sub(1);
                let weight = row.map_or(1.0, |row| share * multipliers[row]);
                let rest = weight.abs() * row.map_or(1.0, |row| (1.0 - self.shares[row]).max(0.0));
                if weight != 0.0 {
                    each_entry!(simd, span, |at| {
                        at.set(start, at.entry(here).abs().fma(rest, at.get(start)));
                        at.set(y, (at.entry(there) - at.entry(here)).fma(weight, at.get(y)));
                    });
                }
                if let Some(row) = row.filter(|_| has_magnitudes) {
                    let magnitudes = stored.row(row);
                    each_entry!(simd, span, |at| {
                        let a = at.entry(here);
                        at.set_entry(magnitudes, a.abs() + (at.entry(there) - a).abs());
                    });
                }
            }
            let there = &past.map_or(point, |past| &past.point).x;
            let [x, there, w, weight] =
                [&point.x, there, &scale.w, &self.weight].map(|all| part(all, &range));
            let densities = known.densities.tile(&range);
            each_variable!(simd, range, |at| {
                let (range, w, y) =
                    (densities.range(at), at.get_or(w, LEAST_SIZE), at.get(y).abs());
                let pull = extent(range, w).recip().fma(least, at.get(start) + y);
                // The slope of a variable that is no density says nothing of its curvature, and one
                // that acts on the whole design is far stiffer than an element.
                let s = (at.get(there) - at.get(x)).abs().at_least(w * *LEAST_SECANT);
                at.set(start, (pull * at.get(weight)).at_least(range.if_above(0.0, 0.0, y / s)));
            });
        });
        if known.is_opening || !*BFGS {
            return self.memory.resize(0, 0);
        }
        let Self { start, weight, shares, magnitudes, .. } = self;
        let diagonals = Diagonals { start, weight, shares, magnitudes };
        self.memory.build(team, known.sample, multipliers, diagonals);
    }

    pub(crate) fn model<'a>(&'a self, point: &'a Point) -> Model<'a> {
        let [stored, weight, scale] =
            [&self.magnitudes, &self.weight, &self.shares].map(Vec::as_slice);
        Model {
            gradient: &point.gradient,
            jacobian: &point.jacobian,
            objective: Curvature::stored(&self.start, 0.0),
            rows: Curvature {
                form: Form::MAGNITUDE,
                stored,
                weight,
                scale,
                ..Curvature::default()
            },
        }
    }

    pub(crate) fn low_rank(&self) -> Option<&LowRank> {
        self.memory.term()
    }
}
