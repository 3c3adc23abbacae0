//! The one pass that gives the step, every model's change, and the Newton matrix.

use super::primal::{solve_shared, solve_stored, weighted};
use super::problem::AsymptoticSubproblem;
use crate::kernel::*;
use crate::problem::{SideTerms, bowl};
use crate::subproblem::dual::{MOST_TILED_ROWS, Query, add_sparse_gram};

/// The totals are so many sums for each side, the count of variables, and the matrix. The sums are
/// `g.s`, the rest of the change, `sum |g s|`, the reach, and `sum(d(s) / range)`.
pub(super) const SIDE: usize = 5;

/// What the sides' terms share at the step.
struct Shape<'a> {
    is_stored: bool,
    step: &'a [f64],
    /// `d(s)` and its slope.
    bowl: [&'a [f64]; 2],
    /// `s / (1 - t^2) - s`, and the slope of `s / (1 - t^2)`.
    skew: [&'a [f64]; 2],
}

impl Shape<'_> {
    /// A term's `g s`, the rest of it, and its slope.
    #[inline(always)]
    fn term<C: Cursor<Number: Real>>(&self, terms: &SideTerms<'_>, at: C) -> [C::Number; 3] {
        let (s, bowl, tilt) = (at.get(self.step), at.get(self.bowl[0]), at.get(self.bowl[1]));
        if self.is_stored {
            let [g, pole, b] = terms.stored(at);
            let factor = (-pole * s + 1.0).recip();
            [g * s, g * s * pole * s * factor + b * bowl, g * factor * factor + b * tilt]
        } else {
            let [g, b] = terms.shared(at);
            [g * s, g * at.get(self.skew[0]) + b * bowl, g * at.get(self.skew[1]) + b * tilt]
        }
    }
}

/// `wanted` are the sides of the matrix, counted from the one after the objective.
pub(super) fn sum_up<'t>(
    team: &'t mut Team,
    problem: &AsymptoticSubproblem<'_>,
    query: &Query<'_>,
    wanted: &[usize],
    step: &mut [f64],
) -> &'t [f64] {
    let (model, sides, count) = (problem.model, problem.sides, wanted.len());
    let pattern = &model.point.jacobian.pattern;
    let (is_sparse, is_stored) = (pattern.is_sparse(), model.stored.is_some());
    let plan = Pass::over(pattern)
        .whole_rows_if(count > MOST_TILED_ROWS)
        .of_functions(0..sides.len())
        .for_each(SIDE, 0)
        .reading(8 + count * count / 16)
        .writing([step])
        .sums(1 + count * count)
        .scratch(6 + if is_sparse { 0 } else { count })
        .sampling(query.stride);
    pass!(team, plan, |simd, tile| {
        let Tile { range, out: [step], functions, totals, mut scratch, .. } = tile;
        let [root, inside, depth, tilt, skew, lean] = std::array::from_fn(|_| scratch.take());
        if is_stored {
            solve_stored(
                simd,
                problem,
                weighted(sides, query.multipliers, &functions),
                &range,
                [step, root, inside, depth, tilt, skew],
            );
        } else {
            solve_shared(
                simd,
                problem,
                weighted(sides, query.multipliers, &functions),
                &range,
                [step, root, inside],
            );
        }

        // `root` turns from the Lagrangian's curvature into one over its square root.
        let [width, lower, upper] =
            [model.width, problem.lower, problem.upper].map(|all| part(all, &range));
        each_variable!(simd, range, |at| {
            let (s, width, lower, upper) =
                (at.get(step), at.get(width), at.get(lower), at.get(upper));
            let [d, slope, _] = bowl(s, width);
            let half = width.recip() * 0.5;
            at.set(depth, d);
            at.set(tilt, slope);
            at.set(skew, s * d * half);
            at.set(lean, s.fma(slope, d).fma(half, 1.0));
            at.set(inside, (s - lower).at_most(upper - s).if_above(0.0, 1.0, 0.0));
            at.set(root, lower.if_below(upper, at.get(root).sqrt().recip(), 0.0));
        });
        totals[0] += range.len() as f64;

        let shape = Shape { is_stored, step, bowl: [depth, tilt], skew: [skew, lean] };
        let (matrix, mut place) = (&mut totals[1..], 0);
        for (index, sums) in functions {
            let terms = model.terms(&sides[index], &range);
            let is_kept = !is_sparse && wanted.get(place).is_some_and(|row| 1 + row == index);
            let column = if is_kept { scratch.array(place) } else { &mut [] };
            place += usize::from(is_kept);
            if terms.span.len == 0 {
                column.fill(0.0);
            }
            let [mut linear, mut curved, mut size, mut reach, mut bowls] = [Sum::new(simd); SIDE];
            each_entry!(simd, terms.span, |at| {
                let [line, rest, slope] = shape.term(&terms, at);
                let scaled = slope * at.get(root);
                linear.take(line);
                curved.take(rest);
                size.take(line.abs());
                reach.take(scaled * scaled);
                bowls.take(at.get(depth) * at.get(terms.inverse_range));
                if is_kept {
                    at.set(column, scaled * at.get(inside));
                }
            });
            join_all([linear, curved, size, reach, bowls], sums);
        }
        if is_sparse {
            let slopes = |row: usize| {
                let (terms, shape) = (model.terms(&sides[1 + row], &range), &shape);
                (0..terms.span.len).map(move |k| {
                    let i = terms.span.variable(k);
                    (i, shape.term(&terms, Single(i, k))[2])
                })
            };
            add_sparse_gram(slopes, wanted, inside, root, matrix);
        } else {
            add_gram(simd, &scratch, count, matrix);
        }
    })
}
