//! How near a point is to the KKT conditions, in one pass that also sizes up each function.

use crate::kernel::*;
use crate::problem::{Bounds, Point};
use serde::{Deserialize, Serialize};

/// A variable this near a bound is reported as active.
const ACTIVE: f64 = 1e-8;
/// The relative residual that proves convergence.
const PROOF: f64 = 1e-3;
/// Its limit when the entries are weighted by their variables.
const EVEN: f64 = 1e-2;
/// The share of their size at the start at which the terms have vanished.
const VANISHED: f64 = 1e-6;
/// A row with a multiplier may fall short of its limit by this share of its size.
const SLACK: f64 = 1e-5;
/// The share of a function's size that rounding the variables leaves uncertain.
const RESOLUTION: f64 = 1e-14;

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(in crate::optimizer) struct Kkt {
    /// The 2-norm and the largest entry of the Lagrangian's projected gradient.
    pub norm: f64,
    pub largest: f64,
    /// The largest `|g_0i| + sum |lambda_j g_ji|`, here and at the start.
    pub terms: f64,
    pub start_terms: f64,
    /// `largest` and `terms` with each entry times its variable, which frees them of its units.
    pub gain: f64,
    pub work: f64,
    pub active: [u64; 2],
    /// For each function, `sum |g_i x_i|` and `g.s`.
    pub sizes: Vec<f64>,
    pub slopes: Vec<f64>,
    /// For each row, a change too small to mean anything.
    pub resolution: Vec<f64>,
}

impl Kkt {
    /// Measures `point`, which the step `s` (or none) led to. False, and no change, if a gradient is not usable.
    pub(super) fn measure(
        &mut self,
        team: &mut Team,
        bounds: &Bounds,
        point: &Point,
        multipliers: &[f64],
        s: &[f64],
    ) -> bool {
        let functions = 1 + multipliers.len();
        let plan = Pass::over(&point.jacobian.pattern).sums(3 + 2 * functions).maxima(5).scratch(2);
        let totals = pass!(team, plan, |simd, Tile { range, totals, mut scratch, .. }| {
            let (x, s) = (part(&point.x, &range), part(s, &range));
            let (total, terms) = (scratch.take(), scratch.take());
            total.fill(0.0);
            terms.fill(0.0);
            let mut steepest = Largest::new(simd);
            for function in 0..functions {
                let weight = function.checked_sub(1).map_or(1.0, |row| multipliers[row]);
                let (span, gradient) = point.gradient_of(function, &range);
                let [mut size, mut slope] = [Sum::new(simd); 2];
                each_entry!(simd, span, |at| {
                    let g = at.entry(gradient);
                    at.prefetch(gradient);
                    size.take((g * at.get(x)).abs());
                    slope.take(g * at.get_or(s, 0.0));
                    steepest.take(g.abs());
                    at.set(total, g.fma(weight, at.get(total)));
                    at.set(terms, g.abs().fma(weight.abs(), at.get(terms)));
                });
                size.join(&mut totals[3 + 2 * function]);
                slope.join(&mut totals[4 + 2 * function]);
            }
            let (lower, upper) = (part(&bounds.lower, &range), part(&bounds.upper, &range));
            let [mut squares, mut at_lower, mut at_upper] = [Sum::new(simd); 3];
            let [mut largest, mut largest_terms, mut gain, mut work] = [Largest::new(simd); 4];
            each_variable!(simd, range, |at| {
                for array in [x, lower, upper, if s.is_empty() { x } else { s }] {
                    at.prefetch(array);
                }
                let (x, g) = (at.get(x), at.get(total));
                let (below, above) = (x - at.get(lower), at.get(upper) - x);
                // The proof allows for rounding alone, so that it holds in any units.
                let room = g.if_above(0.0, below, above);
                squares.take(room.if_above(ACTIVE, g * g, 0.0));
                largest.take(room.if_above(x.abs() * 1e-13, g.abs(), 0.0));
                largest_terms.take(at.get(terms));
                gain.take(g.abs() * room.at_most(x.abs()));
                work.take(at.get(terms) * x.abs());
                at_lower.take(below.if_above(ACTIVE, 0.0, 1.0));
                at_upper.take(above.if_above(ACTIVE, 0.0, 1.0));
            });
            join_all([squares, at_lower, at_upper], totals);
            for (total, most) in totals[3 + 2 * functions..].iter_mut().zip([
                largest,
                largest_terms,
                steepest,
                gain,
                work,
            ]) {
                most.join(total);
            }
        });
        let (sums, maxima) = totals[3..].split_at(2 * functions);
        if !(Point::is_usable(maxima[2]) && sums.iter().all(|sum| sum.is_finite())) {
            return false;
        }
        (self.norm, self.largest, self.terms) = (totals[0].sqrt(), maxima[0], maxima[1]);
        (self.gain, self.work) = (maxima[3], maxima[4]);
        self.active = [totals[1] as u64, totals[2] as u64];
        for (offset, kept) in [&mut self.sizes, &mut self.slopes].into_iter().enumerate() {
            kept.clear();
            kept.extend(sums.chunks_exact(2).map(|pair| pair[offset]));
        }
        self.resolution.clear();
        self.resolution.extend(self.sizes[1..].iter().map(|size| RESOLUTION * size));
        true
    }

    pub(in crate::optimizer) fn relative(&self) -> f64 {
        if self.largest == 0.0 { 0.0 } else { self.largest / self.terms }
    }

    /// Whether the terms are mere rounding beside those a short step away. They cannot
    /// vanish against their size at the start if the start was the solution.
    pub(super) fn is_rounding(&self, nearby_terms: f64) -> bool {
        self.terms <= 1e-8 * nearby_terms && self.start_terms <= 1e-3 * nearby_terms
    }

    /// Whether the measured point, if feasible, is proven a solution.
    pub(super) fn is_proof(&self, point: &Point, multipliers: &[f64], feasibility: f64) -> bool {
        let is_active =
            |row: usize| point.values[row] >= -feasibility.max(SLACK * self.sizes[1 + row]);
        let is_complementary =
            (0..multipliers.len()).all(|row| multipliers[row] <= 0.0 || is_active(row));
        // One variable with a steep slope, in small units or on a bound, must not hide the others.
        let is_even = self.gain <= EVEN * self.work.max(point.objective.abs())
            || self.largest <= VANISHED * self.terms;
        (self.relative() <= PROOF && is_complementary && is_even)
            || self.terms <= VANISHED * self.start_terms
    }
}
