//! Rule 8: the two-point diagonal quadratic approximation, in the positive variables `z = x + shift`.
//!
//! Each function is modelled in the intervening variables `z^p`, with a curvature `G` for each that
//! matches the previous gradient, and one more, `eta`, that matches the previous value.

use super::entries::{Pair, fill, pairs};
use crate::approximation::Evidence;
use crate::kernel::{Pass, Team, Tile};
use crate::problem::Point;
use std::ops::Range;

/// What makes a variable with this lower bound positive.
pub(crate) fn shift(lower: f64, tolerance: f64) -> f64 {
    if lower < tolerance { lower.abs() + tolerance } else { 0.0 }
}

/// `z` at this iterate and at another.
fn shifted(evidence: Evidence<'_>, other: &Point, i: usize) -> [f64; 2] {
    let x = [evidence.point.x[i], other.x[i]];
    let shift = match evidence.bounds.lower[i] {
        // An infinite shift would leave no digits of x.
        f64::NEG_INFINITY => 2.0 * x[0].abs().max(x[1].abs()).max(1.0),
        lower => shift(lower, evidence.config.shift_tolerance),
    };
    x.map(|x| (x + shift).max(1e-12 * f64::EPSILON))
}

/// One variable's share in one function's model.
struct Term {
    z: f64,
    p: f64,
    /// `D = z_prev^p - z^p`.
    span: f64,
    /// `G` and `H`.
    curvature: f64,
    share: f64,
}

impl Term {
    fn new([z, z_before]: [f64; 2], Pair { g, g_before, .. }: Pair) -> Self {
        let (a, b) = (g_before / g, z_before / z);
        let (turned, together) = (g_before * g <= 0.0, (a - 1.0) * (b - 1.0));
        let p = match g < 0.0 {
            _ if turned => 1.0,
            true if together >= 0.0 => -1.0,
            false if together <= 0.0 => 3.0,
            true => (1.0 + a.ln() / b.ln()).clamp(-2.0, 0.0),
            false => (1.0 + a.ln() / b.ln()).clamp(2.0, 4.0),
        };
        let span = z_before.powf(p) - z.powf(p);
        let curvature = match span.abs() < 1e-8 {
            true => 0.0,
            false => (g_before * z_before.powf(1.0 - p) - g * z.powf(1.0 - p)) / (p * span),
        };
        Self { z, p, span, curvature, share: if turned { curvature } else { 1.0 } }
    }
}

pub(super) fn two_point(
    team: &mut Team,
    evidence: Evidence<'_>,
    functions: Range<usize>,
    floor: f64,
    stored: &mut Vec<f64>,
) {
    let Evidence { point, previous, .. } = evidence;
    // For each function: its model's change without eta, sum(H D^2), and the count of p = 0.
    let sums = previous.map_or_else(Vec::new, |previous| {
        let plan =
            Pass::over_whole_rows(&point.jacobian.pattern).reading(64).sums(3 * functions.end);
        let totals = team.run(plan, |Tile { range, totals, .. }| {
            for function in functions.clone() {
                for pair in pairs(point, previous, function, &range) {
                    let Term { z, p, span, curvature, share } =
                        Term::new(shifted(evidence, previous, pair.variable), pair);
                    totals[3 * function] +=
                        span * (pair.g * z.powf(1.0 - p) / p + 0.5 * curvature * span);
                    totals[3 * function + 1] += share * span * span;
                    totals[3 * function + 2] += f64::from(p == 0.0);
                }
            }
        });
        totals.to_vec()
    });
    fill(team, evidence, functions, stored, |function, pair, previous| {
        let z = shifted(evidence, previous.unwrap_or(point), pair.variable);
        let Some(previous) = previous else {
            return if pair.g >= 0.0 { 1e-8 } else { -2.0 } * pair.g / z[0];
        };
        let Term { z, p, curvature, share, .. } = Term::new(z, pair);
        let [change, shares, zero_powers] = [0, 1, 2].map(|offset| sums[3 * function + offset]);
        let eta = 2.0 * (previous.value(function) - point.value(function) - change);
        let shares = if shares == 0.0 { 1e-8 } else { shares };
        let second = (eta * share / shares + curvature) * (p * z.powf(p - 1.0)).powi(2);
        (p - 1.0) * pair.g / z
            + if zero_powers > 0.0 { floor } else { second.max(floor).min(1e100) }
    });
}
