//! The augmented Lagrangian's gradient, and what the steps teach of its curvature.

use super::sizes::Sizes;
use crate::config::tuning::local::*;
use crate::kernel::*;
use crate::optimizer::solve::method::Context;
use crate::problem::Point;
use serde::{Deserialize, Serialize};
use std::collections::VecDeque;

/// A step, and the change of the gradient along it.
#[derive(Debug, Default, Serialize, Deserialize)]
pub(super) struct Pair {
    pub s: Vec<f64>,
    pub y: Vec<f64>,
}

#[derive(Debug, Default, Serialize, Deserialize)]
pub(super) struct Curvature {
    /// The Lagrangian's gradient `r` at the iterate.
    pub gradient: Vec<f64>,
    /// The diagonal `D` that the pairs update.
    pub diagonal: Vec<f64>,
    /// A running mean of `y^2 / s.y`, the diagonal that the BFGS update would add, in units of the sizes.
    learnt: Vec<f64>,
    /// Oldest first.
    pub pairs: VecDeque<Pair>,
    #[serde(skip)]
    latest: Pair,
    /// `sum |terms of r|` for each variable.
    #[serde(skip)]
    slopes: Vec<f64>,
}

/// The step that has led to the iterate.
#[derive(Clone, Copy)]
pub(super) struct Arrival<'a> {
    pub origin: &'a Point,
    /// What the new multipliers, and no curvature, have added to `s.y`.
    pub shift: f64,
    pub is_kept: bool,
}

impl Curvature {
    /// Sets the gradient for these `multipliers` of the rows, and gives its product with `s`.
    pub(super) fn set_gradient(
        &mut self,
        cx: &mut Context<'_>,
        multipliers: &[f64],
        s: &[f64],
    ) -> f64 {
        self.sum_gradients(cx, multipliers, s, None)[0]
    }

    /// Also sets the slopes, and with an `origin` the latest pair. Gives the products of `r` and of the
    /// slopes with the `sizes`, and then `s.y` and `s'Ds`.
    fn sum_gradients(
        &mut self,
        cx: &mut Context<'_>,
        multipliers: &[f64],
        sizes: &[f64],
        origin: Option<&Point>,
    ) -> [f64; 4] {
        let (point, Self { gradient, slopes, latest, diagonal, .. }) = (cx.point, self);
        for array in [&mut *gradient, slopes, &mut latest.s, &mut latest.y, diagonal] {
            fit(array, point.x.len());
        }
        let out = [&mut gradient[..], slopes, &mut latest.s, &mut latest.y];
        let plan = Pass::over(&point.jacobian.pattern).writing(out).sums(4).scratch(1);
        let totals = pass!(cx.team, plan, |simd, tile| {
            let Tile { range, out: [r, slopes, s, y], functions, totals, mut scratch, .. } = tile;
            let (new, sizes) = (scratch.take(), part(sizes, &range));
            new.fill(0.0);
            slopes.fill(0.0);
            for function in functions.numbers() {
                let weight = function.checked_sub(1).map_or(1.0, |row| multipliers[row]);
                let (span, gradient) = point.gradient_of(function, &range);
                each_entry!(simd, span, |at| {
                    let term = at.entry(gradient) * weight;
                    at.prefetch(gradient);
                    at.set(new, at.get(new) + term);
                    at.set(slopes, at.get(slopes) + term.abs());
                });
            }
            let mut sums = [Sum::new(simd); 4];
            if let Some(origin) = origin {
                let [x, before, diagonal] =
                    [&point.x, &origin.x, &*diagonal].map(|all| part(all, &range));
                each_variable!(simd, range, |at| {
                    let (step, change) = (at.get(x) - at.get(before), at.get(new) - at.get(r));
                    at.set(s, step);
                    at.set(y, change);
                    sums[2].take(step * change);
                    sums[3].take(step * step * at.get(diagonal));
                });
            }
            each_variable!(simd, range, |at| {
                at.set(r, at.get(new));
                sums[0].take(at.get(new) * at.get(sizes));
                sums[1].take(at.get(slopes) * at.get(sizes));
            });
            join_all(sums, totals);
        });
        [totals[0], totals[1], totals[2], totals[3]]
    }

    /// Takes the gradients at the iterate, and gives `sum(slopes v)`.
    ///
    /// `D = ((slopes + |y|) / v + FLOOR mean(slopes v) / v^2 + LEARNT learnt) / stride`.
    pub(super) fn update(
        &mut self,
        cx: &mut Context<'_>,
        multipliers: &[f64],
        sizes: &Sizes,
        arrival: Option<Arrival<'_>>,
        stride: f64,
    ) -> f64 {
        let origin = arrival.map(|arrival| arrival.origin);
        let [_, reach, measured, modelled] = self.sum_gradients(cx, multipliers, &sizes.v, origin);
        let n = cx.point.x.len();
        let floor = *FLOOR * reach.max(1e-100) / cx.team.all_variables(n);
        // The shift is taken out along `D s`, as only its product with the step is known.
        let shift = arrival.filter(|_| modelled.is_normal()).map(|arrival| arrival.shift);
        let product = shift.map_or(0.0, |shift| measured - shift);
        let repair = shift.map_or(0.0, |shift| shift / modelled);
        let is_convex = product > 1e-3 * modelled;
        let (kept, taught) = match is_convex {
            true => (1.0 - *LEARNING, *LEARNING / (product + 0.01 * modelled)),
            false => (1.0, 0.0),
        };
        // If the longest stride is still too short, what has been learnt is of another place.
        let is_stale = stride >= STRIDES[2];
        let kept = if is_stale { *RETAINED * kept } else { kept };
        if is_stale && shift.is_some() {
            self.pairs.pop_front();
        }
        fit(&mut self.learnt, n);
        let Self { diagonal, learnt, latest: Pair { s, y }, slopes, .. } = self;
        let plan = Pass::variables(n).writing([diagonal, learnt, y]).reading(2);
        pass!(cx.team, plan, |simd, Tile { range, out: [diagonal, learnt, y], .. }| {
            let [s, slopes, v] = [&*s, &*slopes, &sizes.v].map(|all| part(all, &range));
            each_variable!(simd, range, |at| {
                let change = match origin {
                    Some(_) => (at.get(diagonal) * at.get(s)).fma(-repair, at.get(y)),
                    None => at.splat(0.0),
                };
                at.set(y, change);
                let inverse = at.get(v).recip();
                let unit = inverse * inverse;
                let mean = (change * taught).fma(change, at.get(learnt) * unit * kept);
                at.set(learnt, mean * at.get(v) * at.get(v));
                let guess = inverse.fma(floor, at.get(slopes) + change.abs()) * inverse;
                at.set(diagonal, (mean.fma(*LEARNT, guess) * stride.recip()).at_most(1e250));
            });
        });
        if is_convex && arrival.is_some_and(|arrival| arrival.is_kept) {
            self.pairs.push_back(std::mem::take(&mut self.latest));
            if self.pairs.len() > *PAIRS {
                self.latest = self.pairs.pop_front().unwrap_or_default();
            }
        }
        reach
    }
}
