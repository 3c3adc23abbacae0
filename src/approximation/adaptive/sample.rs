//! The iterate and the past points, which the models are fitted to.

use super::history::History;
use super::scale::Scale;
use crate::kernel::*;
use crate::problem::powers::Move;
use crate::problem::{Bounds, Point, Row};
use std::ops::Range;

/// All that is known when models are made.
#[derive(Clone, Copy)]
pub(crate) struct Sample<'a> {
    pub bounds: &'a Bounds,
    /// Empty if only the models' curvatures are wanted.
    pub rows: &'a [Row],
    pub point: &'a Point,
    pub history: &'a History,
    pub scale: &'a Scale,
    /// Whether values may be compared with gradients.
    pub trusts_values: bool,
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

    /// The `|d/w|` below which a variable has hardly moved.
    pub(super) fn least_move(self, team: &mut Team) -> f64 {
        let Self { point, history, scale, .. } = self;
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
}
