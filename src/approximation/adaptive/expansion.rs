//! The convex quadratic expansion of the models at a step.

use super::sample::Sample;
use super::separable::Separable;
use super::{Correction, RowErrors};
use crate::config::tuning::models::LARGEST_FALL;
use crate::kernel::*;
use crate::problem::powers::{ConvexPowers, Move, Terms};
use crate::problem::{Expandable, Expansion, LowRank, MoveBox, Point};
use std::ops::Range;

/// The models of all functions.
#[derive(Clone, Copy)]
pub(crate) struct Models<'a> {
    pub sample: Sample<'a>,
    pub move_box: &'a MoveBox,
    /// The value that each row aims for: 0, or a little less.
    pub targets: &'a [f64],
    pub separable: &'a Separable,
    pub correction: Option<&'a Correction>,
    /// They count only with a correction.
    pub row_errors: &'a RowErrors,
    /// The least curvature is `floor / w^2`.
    pub floor: f64,
}

impl ConvexPowers for Models<'_> {
    fn point(&self) -> &Point {
        self.sample.point
    }

    fn terms(&self, function: usize, tile: &Range<usize>) -> Terms<'_> {
        self.separable.terms(self.sample.point, function, tile)
    }

    fn value(&self, row: usize) -> f64 {
        self.separable.offset(self.sample.point, row, self.targets[row])
    }

    fn total_slope(&self, function: usize) -> f64 {
        self.separable.slopes(function)[1]
    }

    fn floor(&self) -> f64 {
        self.floor
    }
}

impl Expandable for Models<'_> {
    fn convex_powers(&self) -> Option<&dyn ConvexPowers> {
        let are_powers = self.correction.is_none() && self.sample.scale.all_positive;
        (are_powers && self.separable.are_convex(self.sample.rows)).then_some(self)
    }

    fn low_rank(&self) -> Option<&LowRank> {
        self.correction.and_then(Correction::term)
    }

    fn move_box(&self) -> &MoveBox {
        self.move_box
    }

    /// The curvature of the expansion's Lagrangian is the size of the models'. As much of it as
    /// can be stays with the inequalities, where it serves whatever their multipliers turn out to
    /// be. With a correction all goes to the objective, which is convex only if it keeps `B0`.
    fn expand(&self, team: &mut Team, s: &[f64], multipliers: &[f64], out: &mut Expansion) {
        let Sample { point, bounds, rows, scale, .. } = self.sample;
        let (n, pattern, is_folded) =
            (point.x.len(), &point.jacobian.pattern, self.correction.is_some());
        let (start, diagonal) =
            self.correction.map_or((&[][..], &[][..]), |term| (&term.start, &term.diagonal));
        out.jacobian.pattern = pattern.clone();
        let MoveBox { lower: down, upper: up } = &mut out.room;
        for array in [&mut out.gradient, &mut out.curvature, &mut *down, &mut *up] {
            fit(array, n);
        }
        let fall =
            if self.separable.fits.iter().any(|fit| fit.has_power) { *LARGEST_FALL } else { 1.0 };
        fit(&mut out.jacobian.values, pattern.len());
        fit(&mut out.row_share, if is_folded { 0 } else { n });
        fit(&mut out.row_curvature, if is_folded { 0 } else { pattern.len() });
        let plan = Pass::over(pattern).reading(8).for_each(1, 0).scratch(2);
        let plan =
            plan.writing([&mut out.gradient, &mut out.curvature, &mut out.row_share, down, up]);
        let plan = plan.writing_rows([&mut out.jacobian.values, &mut out.row_curvature]);
        let totals = pass!(team, plan, |simd, tile| {
            let Tile {
                range,
                out,
                rows: [mut slopes, mut curvatures],
                mut functions,
                mut scratch,
                ..
            } = tile;
            let [gradient, total, share, down, up] = out;
            let (x, s, lower) =
                (part(&point.x, &range), part(s, &range), part(&bounds.lower, &range));
            let (start, diagonal) = (part(start, &range), part(diagonal, &range));
            let (log, kept) = (scratch.take(), scratch.take());
            let (objective, mut change) = (self.separable.terms(point, 0, &range), Sum::new(simd));
            each_variable!(simd, range, |at| {
                let (x, s) = (at.get(x), at.get(s));
                let moved = Move { x, s, log: Move::logarithm(x, x + s, at.get(lower)) };
                let (term, extra) =
                    (objective.at(at, moved), at.get_or(start, 0.0) - at.get_or(diagonal, 0.0));
                at.set(log, moved.log);
                at.set(gradient, extra.fma(s, term.slope));
                at.set(total, term.curvature + extra);
                at.set(kept, at.splat(0.0));
                change.take((extra * s * s).fma(0.5, term.change));
            });
            if let Some((_, objective)) = functions.next() {
                change.join(&mut objective[0]);
            }
            for (function, sums) in functions {
                let (row, multiplier) = (function - 1, multipliers[function - 1]);
                let (terms, mut change) =
                    (self.separable.terms(point, 1 + row, &range), Sum::new(simd));
                let (slopes, curvatures) = (slopes.row(row), curvatures.row(row));
                let most = if rows[row].is_equality { 0.0 } else { f64::INFINITY };
                each_entry!(simd, terms.span, |at| {
                    let term = terms.at(at, Move { x: at.get(x), s: at.get(s), log: at.get(log) });
                    at.set_entry(slopes, term.slope);
                    at.prefetch(slopes);
                    at.set(total, term.curvature.fma(multiplier, at.get(total)));
                    change.take(term.change);
                    if !is_folded {
                        let convex = term.curvature.at_least(0.0).at_most(most);
                        at.set_entry(curvatures, convex);
                        at.prefetch(curvatures);
                        at.set(kept, convex.fma(multiplier, at.get(kept)));
                    }
                });
                change.join(&mut sums[0]);
            }
            let [inverse, least, most] =
                [&scale.inverse, &self.move_box.lower, &self.move_box.upper]
                    .map(|array| part(array, &range));
            each_variable!(simd, range, |at| {
                let (s, floor) = (at.get(s), (at.get(x) + at.get(s)) * -fall);
                let floor = at.get(lower).if_above(0.0, floor, f64::NEG_INFINITY);
                at.set(down, (at.get(least) - s).at_least(floor));
                at.set(up, at.get(most) - s);
                if is_folded {
                    at.set(total, at.get(total).at_least(at.get(start)));
                } else {
                    let (size, kept) = (at.get(total).abs(), at.get(kept));
                    at.set(share, kept.if_above(size, size / kept, 1.0));
                    at.set(
                        total,
                        (size - kept).at_least(at.get(inverse) * at.get(inverse) * self.floor),
                    );
                }
            });
        });
        out.objective = totals[0];
        out.values.clear();
        out.values.extend(
            totals[1..]
                .iter()
                .enumerate()
                .map(|(row, change)| self.separable.offset(point, row, self.targets[row]) + change),
        );
        if let Some(correction) = self.correction {
            self.row_errors.add_to(team, s, &correction.weights, out);
        }
    }
}
