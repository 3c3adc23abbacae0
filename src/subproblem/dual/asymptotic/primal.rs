//! The step that minimises the Lagrangian, variable by variable, in one tile.

use super::problem::AsymptoticSubproblem;
use crate::kernel::*;
use crate::problem::{Side, bowl};
use pulp::Simd;
use std::ops::Range;

/// Newton's method has converged when it moves by less than this share of the way to the nearest
/// asymptote: the error that is left is the square of it.
const CONVERGED: f64 = 1e-8;
const MOST_ITERATIONS: usize = 100;
/// Keeps a curvature or a weight that has rounded to zero from being divided by.
const TINY: f64 = 1e-200;

/// The sides that the Lagrangian holds in a tile, with their multipliers.
#[inline(always)]
pub(super) fn weighted<'a>(
    sides: &'a [Side],
    multipliers: &'a [f64],
    present: &Functions<'a>,
) -> impl Iterator<Item = (&'a Side, f64)> + Clone + use<'a> {
    let weight = |index: usize| index.checked_sub(1).map_or(1.0, |row| multipliers[row]);
    let all = present.numbers().map(move |index| (&sides[index], weight(index)));
    all.filter(|(_, weight)| *weight != 0.0)
}

/// Svanberg's terms share their asymptotes, and so have a minimum in closed form.
#[inline(always)]
pub(super) fn solve_shared<'a, S: Simd>(
    simd: S,
    problem: &AsymptoticSubproblem<'_>,
    sides: impl Iterator<Item = (&'a Side, f64)> + Clone,
    range: &Range<usize>,
    [step, curvature, slope]: [&mut [f64]; 3],
) {
    slope.fill(0.0);
    curvature.fill(0.0);
    for (side, weight) in sides {
        let terms = problem.model.terms(side, range);
        each_entry!(simd, terms.span, |at| {
            let [g, b] = terms.shared(at);
            at.set(slope, g.fma(weight, at.get(slope)));
            at.set(curvature, b.fma(weight, at.get(curvature)));
        });
    }
    let [width, lower, upper] =
        [problem.model.width, problem.lower, problem.upper].map(|all| part(all, range));
    each_variable!(simd, range, |at| {
        let (g, b, width) = (at.get(slope), at.get(curvature), at.get(width));
        let (p, q) = (g.fma(0.5, b).at_least(TINY), g.fma(-0.5, b).at_least(TINY));
        // (sqrt(q) - sqrt(p)) / (sqrt(q) + sqrt(p)), without its cancellation.
        let roots = p.sqrt() + q.sqrt();
        let s = (-g * width / (roots * roots)).at_least(at.get(lower)).at_most(at.get(upper));
        let (above, below) = (width - s, width + s);
        let ratio = width / (above * below);
        let cubes = p * below * below * below + q * above * above * above;
        at.set(step, s);
        at.set(curvature, ratio * ratio * cubes * 2.0 / (above * below));
    });
}

/// Terms with asymptotes of their own take Newton's method, kept in a bracket, from the last step.
#[inline(always)]
pub(super) fn solve_stored<'a, S: Simd>(
    simd: S,
    problem: &AsymptoticSubproblem<'_>,
    sides: impl Iterator<Item = (&'a Side, f64)> + Clone,
    range: &Range<usize>,
    [step, curvature, slope, spread, left, right]: [&mut [f64]; 6],
) {
    let Some(stored) = problem.model.stored else {
        return;
    };
    let [width, lower, upper, below, above] =
        [problem.model.width, problem.lower, problem.upper, &stored.nearest[0], &stored.nearest[1]]
            .map(|all| part(all, range));
    left.fill(f64::NEG_INFINITY);
    right.fill(f64::INFINITY);
    for _ in 0..MOST_ITERATIONS {
        for sums in [&mut *slope, &mut *curvature, &mut *spread] {
            sums.fill(0.0);
        }
        for (side, weight) in sides.clone() {
            let terms = problem.model.terms(side, range);
            each_entry!(simd, terms.span, |at| {
                let [g, pole, b] = terms.stored(at);
                let factor = (-pole * at.get(step) + 1.0).recip();
                let first = g * factor * factor * weight;
                at.set(slope, first + at.get(slope));
                at.set(curvature, (first * pole * factor).fma(2.0, at.get(curvature)));
                at.set(spread, b.fma(weight, at.get(spread)));
            });
        }
        let mut largest = Largest::new(simd);
        each_variable!(simd, range, |at| {
            let (s, b) = (at.get(step), at.get(spread));
            let [_, first, second] = bowl(s, at.get(width));
            let first = b.fma(first, at.get(slope));
            let second = b.fma(second, at.get(curvature)).at_least(TINY);
            let (from, to) =
                (first.if_below(0.0, s, at.get(left)), first.if_above(0.0, s, at.get(right)));
            let (newton, middle) = (s - first / second, (from + to) * 0.5);
            let next = newton.if_below(from, middle, newton.if_above(to, middle, newton));
            let next = next.at_least(at.get(lower)).at_most(at.get(upper));
            let nearest = at.get(below).at_least(at.get(above));
            largest.take((next - s).abs() * nearest / s.abs().fma(nearest, 1.0));
            at.set(left, from);
            at.set(right, to);
            at.set(step, next);
            at.set(curvature, second);
        });
        if largest.total() <= CONVERGED {
            break;
        }
    }
}
