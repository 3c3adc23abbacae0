//! Rules 1, 2, 20 and 21, which fit one curvature to each function from the previous iterate.

use crate::config::Rule;
use crate::kernel::*;
use crate::problem::Point;

/// The least `d.d` that a rule divides by.
const LEAST_SQUARE: f64 = 1e-10;

/// The weighted `d.d`; then for each function `g.d`, `g_prev.d`, and `d.d` where `g` is not zero.
#[derive(Debug, Clone, Default)]
pub(crate) struct Secant(Vec<f64>);

impl Secant {
    pub(crate) fn measure(
        &mut self,
        team: &mut Team,
        point: &Point,
        previous: &Point,
        weight: &[f64],
    ) {
        let functions = 1 + point.values.len();
        let plan =
            Pass::over_whole_rows(&point.jacobian.pattern).sums(1 + 3 * functions).scratch(1);
        let totals = pass!(team, plan, |simd, Tile { range, totals, mut scratch, .. }| {
            let (d, weight) = (scratch.take(), part(weight, &range));
            let (x, before) = (part(&point.x, &range), part(&previous.x, &range));
            let mut square = Sum::new(simd);
            each_variable!(simd, range, |at| {
                let step = at.get(before) - at.get(x);
                at.set(d, step);
                square.take(step * step * at.get_or(weight, 1.0));
            });
            square.join(&mut totals[0]);
            for (function, sums) in totals[1..].chunks_exact_mut(3).enumerate() {
                for (side, point) in [point, previous].into_iter().enumerate() {
                    let (span, gradient) = point.gradient_of(function, &range);
                    let [mut slope, mut square] = [Sum::new(simd); 2];
                    each_entry!(simd, span, |at| {
                        let (g, d) = (at.entry(gradient), at.get(d));
                        slope.take(g * d);
                        square.take(g.abs().if_above(0.0, d * d, 0.0));
                    });
                    slope.join(&mut sums[side]);
                    if side == 0 {
                        square.join(&mut sums[2]);
                    }
                }
            }
        });
        totals.clone_into(&mut self.0);
    }

    pub(crate) fn curvature(
        &self,
        rule: Rule,
        function: usize,
        point: &Point,
        previous: &Point,
    ) -> f64 {
        let [slope, slope_before, own_square] =
            [1, 2, 3].map(|offset| self.0[3 * function + offset]);
        let square =
            if rule == Rule::SparseSpherical && function > 0 { own_square } else { self.0[0] };
        // Where the previous gradient was not asked for, the values serve instead.
        let rise = match rule {
            Rule::SphericalByGradients if previous.has_gradient(function) => slope_before - slope,
            _ => 2.0 * (previous.value(function) - point.value(function) - slope),
        };
        rise / square.max(LEAST_SQUARE)
    }
}
