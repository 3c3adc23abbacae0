//! How near a point is to the KKT conditions, in one pass that also sizes up each function.

use crate::kernel::*;
use crate::problem::{Bounds, Point};
use serde::{Deserialize, Serialize};

/// A variable this near a bound is reported as active.
const ACTIVE: f64 = 1e-8;
/// The share of a function's size that rounding the variables leaves uncertain.
const RESOLUTION: f64 = 1e-14;

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(in crate::optimizer) struct Kkt {
    /// The 2-norm and the largest entry of the Lagrangian's projected gradient.
    pub norm: f64,
    pub largest: f64,
    /// The largest `|g_0i| + sum |lambda_j g_ji|`.
    pub terms: f64,
    pub active: [u64; 2],
    /// For each function, `sum |g_i x_i|`, `g.s` and `sum |g_i| extent_i`.
    pub sizes: Vec<f64>,
    pub slopes: Vec<f64>,
    pub reaches: Vec<f64>,
    /// For each row, a change too small to mean anything.
    pub resolution: Vec<f64>,
}

impl Kkt {
    /// Measures `point`, which the step `s` led to from the solve's `start`; either may be empty.
    /// False, and no change, if a gradient is not usable.
    pub(super) fn measure(
        &mut self,
        team: &mut Team,
        bounds: &Bounds,
        point: &Point,
        multipliers: &[f64],
        [s, start]: [&[f64]; 2],
    ) -> bool {
        let plan = Pass::over(&point.jacobian.pattern).for_each(3, 0).sums(3).maxima(3).scratch(3);
        let totals =
            pass!(team, plan, |simd, Tile { range, functions, totals, mut scratch, .. }| {
                let (x, s) = (part(&point.x, &range), part(s, &range));
                let (lower, upper) = (part(&bounds.lower, &range), part(&bounds.upper, &range));
                let start = if start.is_empty() { x } else { part(start, &range) };
                let (total, terms, extent) = (scratch.take(), scratch.take(), scratch.take());
                each_variable!(simd, range, |at| {
                    let (x, width) = (at.get(x), at.get(upper) - at.get(lower));
                    // Without bounds, one that has come only a short way may be far from its origin.
                    let travel = (x - at.get(start)).abs();
                    let near = (travel * 10.0).at_least(x.abs() * 1e-3).at_most(x.abs());
                    at.set(
                        extent,
                        Bounds::extent(width.if_below(f64::INFINITY, x, near), travel, width),
                    );
                });
                total.fill(0.0);
                terms.fill(0.0);
                let mut steepest = Largest::new(simd);
                for (function, sums) in functions {
                    let weight = function.checked_sub(1).map_or(1.0, |row| multipliers[row]);
                    let (span, gradient) = point.gradient_of(function, &range);
                    let [mut size, mut slope, mut reach] = [Sum::new(simd); 3];
                    each_entry!(simd, span, |at| {
                        let g = at.entry(gradient);
                        at.prefetch(gradient);
                        size.take((g * at.get(x)).abs());
                        slope.take(g * at.get_or(s, 0.0));
                        reach.take(g.abs() * at.get(extent));
                        steepest.take(g.abs());
                        at.set(total, g.fma(weight, at.get(total)));
                        at.set(terms, g.abs().fma(weight.abs(), at.get(terms)));
                    });
                    join_all([size, slope, reach], sums);
                }
                let [mut squares, mut at_lower, mut at_upper] = [Sum::new(simd); 3];
                let [mut largest, mut largest_terms] = [Largest::new(simd); 2];
                each_variable!(simd, range, |at| {
                    for array in [x, lower, upper, start, if s.is_empty() { x } else { s }] {
                        at.prefetch(array);
                    }
                    let (x, g) = (at.get(x), at.get(total));
                    let (below, above) = (x - at.get(lower), at.get(upper) - x);
                    // The relative residual allows for rounding alone, so that it holds in any units.
                    let room = g.if_above(0.0, below, above);
                    squares.take(room.if_above(ACTIVE, g * g, 0.0));
                    largest.take(room.if_above(x.abs() * 1e-13, g.abs(), 0.0));
                    largest_terms.take(at.get(terms));
                    at_lower.take(below.if_above(ACTIVE, 0.0, 1.0));
                    at_upper.take(above.if_above(ACTIVE, 0.0, 1.0));
                });
                join_all([squares, at_lower, at_upper], totals);
                for (total, most) in totals[3..].iter_mut().zip([largest, largest_terms, steepest])
                {
                    most.join(total);
                }
            });
        let (sums, totals) = totals.split_at(3 + 3 * multipliers.len());
        let maxima = &totals[3..];
        if !(Point::is_usable(maxima[2]) && sums.iter().all(|sum| sum.is_finite())) {
            return false;
        }
        (self.norm, self.largest, self.terms) = (totals[0].sqrt(), maxima[0], maxima[1]);
        self.active = [totals[1] as u64, totals[2] as u64];
        for (offset, kept) in
            [&mut self.sizes, &mut self.slopes, &mut self.reaches].into_iter().enumerate()
        {
            kept.clear();
            kept.extend(sums.chunks_exact(3).map(|sums| sums[offset]));
        }
        self.resolution.clear();
        self.resolution.extend(self.sizes[1..].iter().map(|size| RESOLUTION * size));
        true
    }

    pub(in crate::optimizer) fn relative(&self) -> f64 {
        if self.largest == 0.0 { 0.0 } else { self.largest / self.terms }
    }
}
