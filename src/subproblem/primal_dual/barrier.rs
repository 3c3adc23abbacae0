//! The bounds of the unknowns as an interior point method sees them, and its passes over them.

use super::conditions::Conditions;
use crate::kernel::*;
use std::ops::Range;

/// For each unknown, the distances to its lower and its upper bound, and the forces with which
/// those push back. One with no room to move has gaps of 1 and pushes of 0.
///
/// The distances are kept apart from the unknown, whose rounding would swamp a small one.
#[derive(Debug, Default)]
pub(super) struct Barriers {
    gap: [Vec<f64>; 2],
    push: [Vec<f64>; 2],
}

/// Mehrotra's aim: each gap times its push is to be `level`, less `weight` times the term of second
/// order in the `predicted` change. The default aims at 0.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Aim<'a> {
    pub level: f64,
    pub predicted: &'a [f64],
    pub weight: f64,
}

/// What a direction does to the barriers.
#[derive(Debug, Clone, Copy)]
pub(super) struct Direction {
    /// The length at which a gap or a push would reach 0.
    pub longest: f64,
    /// The sum of the products of gap and push, as a polynomial in the length.
    products: [f64; 3],
}

/// How each gap changes with the unknown.
const SENSE: [f64; 2] = [1.0, -1.0];
/// What a pass's divisions are worth, in arrays read.
const WORK: usize = 6;

impl Direction {
    pub(super) fn products(&self, length: f64) -> f64 {
        self.products[0] + length * (self.products[1] + length * self.products[2])
    }
}

impl Aim<'_> {
    #[inline(always)]
    fn part(self, range: &Range<usize>) -> Self {
        let predicted = part(self.predicted, range);
        Self { predicted, ..self }
    }

    /// What one push would become if its unknown stood still.
    #[inline(always)]
    fn push<C: Cursor<Number = R>, R: Real>(
        self,
        at: C,
        side: usize,
        inverse_gap: R,
        push: R,
    ) -> R {
        let widening = at.get_or(self.predicted, 0.0) * inverse_gap * SENSE[side];
        let second_order = widening * (widening + 1.0) * push * self.weight;
        push.if_above(0.0, inverse_gap * self.level + second_order, 0.0)
    }

    /// The changes of one gap and its push, and the inverse of the gap.
    #[inline(always)]
    fn response<C: Cursor<Number = R>, R: Real>(
        self,
        at: C,
        side: usize,
        [gap, push]: [R; 2],
        change: R,
    ) -> [R; 3] {
        let (inverse, widening) = (gap.recip(), change * SENSE[side]);
        let rise = self.push(at, side, inverse, push) - push * (widening * inverse + 1.0);
        [widening, rise, inverse]
    }
}

#[inline(always)]
fn parts<'a>(sides: &'a [Vec<f64>; 2], range: &Range<usize>) -> [&'a [f64]; 2] {
    [part(&sides[0], range), part(&sides[1], range)]
}

fn plan<'a>(unknowns: &[f64]) -> Pass<'a> {
    Pass::variables(unknowns.len()).reading(WORK)
}

impl Barriers {
    pub(super) fn fit(&mut self, unknowns: usize) {
        for vector in self.gap.iter_mut().chain(&mut self.push) {
            fit(vector, unknowns);
        }
    }

    /// Puts an unknown on the central path of this level, or fixes it if it has no `gaps`. Gives
    /// what its bounds add to the Newton system's diagonal.
    #[inline]
    pub(super) fn centre(&mut self, unknown: usize, gaps: Option<[f64; 2]>, level: f64) -> f64 {
        let mut stiffness = gaps.map_or(f64::INFINITY, |_| 0.0);
        for side in 0..2 {
            let (gap, push) = gaps.map_or((1.0, 0.0), |gaps| (gaps[side], level / gaps[side]));
            (self.gap[side][unknown], self.push[side][unknown]) = (gap, push);
            stiffness += push / gap;
        }
        stiffness
    }

    /// The distance to the bound that lies in the direction of `change`.
    #[inline]
    pub(super) fn gap_ahead(&self, unknown: usize, change: f64) -> f64 {
        self.gap[usize::from(change > 0.0)][unknown]
    }

    /// Adds the bounds' part to the Newton system's diagonal.
    pub(super) fn stiffen(&self, team: &mut Team, diagonal: &mut [f64]) {
        let plan = plan(diagonal).writing([diagonal]);
        pass!(team, plan, |simd, Tile { range, out: [diagonal], .. }| {
            let (gap, push) = (parts(&self.gap, &range), parts(&self.push, &range));
            each_variable!(simd, range, |at| {
                let stiffness = at.get(push[0]) / at.get(gap[0]) + at.get(push[1]) / at.get(gap[1]);
                let total = at.get(diagonal) + stiffness;
                at.set(diagonal, at.get(push[0]).if_above(0.0, total, f64::INFINITY));
            });
        });
    }

    /// The Newton system's right side.
    pub(super) fn unbalanced(
        &self,
        team: &mut Team,
        aim: Aim<'_>,
        force: &[f64],
        right: &mut [f64],
    ) {
        pass!(team, plan(force).writing([right]), |simd, Tile { range, out: [right], .. }| {
            let (gap, push) = (parts(&self.gap, &range), parts(&self.push, &range));
            let (aim, force) = (aim.part(&range), part(force, &range));
            each_variable!(simd, range, |at| {
                let up = aim.push(at, 0, at.get(gap[0]).recip(), at.get(push[0]));
                let down = aim.push(at, 1, at.get(gap[1]).recip(), at.get(push[1]));
                at.set(right, up - down - at.get(force));
            });
        });
    }

    pub(super) fn assess(&self, team: &mut Team, aim: Aim<'_>, change: &[f64]) -> Direction {
        let totals =
            pass!(team, plan(change).sums(3).maxima(1), |simd, Tile { range, totals, .. }| {
                let (gap, push) = (parts(&self.gap, &range), parts(&self.push, &range));
                let (aim, change) = (aim.part(&range), part(change, &range));
                let (mut products, mut fastest_fall) = ([Sum::new(simd); 3], Largest::new(simd));
                for side in 0..2 {
                    each_variable!(simd, range, |at| {
                        let (gap, push) = (at.get(gap[side]), at.get(push[side]));
                        let [widening, rise, inverse] =
                            aim.response(at, side, [gap, push], at.get(change));
                        fastest_fall.take(-widening * inverse);
                        fastest_fall.take(-rise / push.at_least(f64::MIN_POSITIVE));
                        products[0].take(gap * push);
                        products[1].take(gap * rise + widening * push);
                        products[2].take(widening * rise);
                    });
                }
                for (sum, total) in products.into_iter().zip(&mut *totals) {
                    sum.join(total);
                }
                fastest_fall.join(&mut totals[3]);
            });
        Direction {
            longest: totals[3].max(0.5).recip(),
            products: [totals[0], totals[1], totals[2]],
        }
    }

    /// Moves the barriers and `x` by `length` times `change`.
    pub(super) fn advance(
        &mut self,
        team: &mut Team,
        aim: Aim<'_>,
        (length, change): (f64, &[f64]),
        conditions: &Conditions,
        x: &mut [f64],
    ) {
        let ([gap_below, gap_above], [push_up, push_down]) = (&mut self.gap, &mut self.push);
        let plan = plan(change).writing([x, gap_below, push_up, gap_above, push_down]);
        pass!(team, plan, |simd,
                           Tile {
                               range,
                               out: [x, gap_below, push_up, gap_above, push_down],
                               ..
                           }| {
            let (aim, change) = (aim.part(&range), part(change, &range));
            for (side, gaps, pushes) in [(0, gap_below, push_up), (1, gap_above, push_down)] {
                each_variable!(simd, range, |at| {
                    let (gap, push) = (at.get(gaps), at.get(pushes));
                    let [widening, rise, _] = aim.response(at, side, [gap, push], at.get(change));
                    at.set(gaps, widening.fma(length, gap));
                    at.set(pushes, rise.fma(length, push));
                });
            }
            let (least, most) = (part(&conditions.least, &range), part(&conditions.most, &range));
            each_variable!(simd, range, |at| {
                let moved = at.get(change).fma(length, at.get(x));
                at.set(x, moved.at_least(at.get(least)).at_most(at.get(most)));
            });
        });
    }
}
