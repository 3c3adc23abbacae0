//! Finds variables that lag behind when the steps have become small. The size of the next step
//! cannot show them, since it rests on the very scales and curvatures that hold them back.

use super::{History, Scale};
use crate::config::tuning::scale::{GROWTH, LARGEST_GUESS, REMAINING};
use crate::kernel::{Pass, Team, Tile};
use crate::problem::{Bounds, Point};
use std::ops::Range;

pub(crate) struct Lag {
    /// The largest entry of the Lagrangian's projected gradient, and of its terms, each times `w`.
    pub residual: f64,
    pub terms: f64,
    /// Whether some variable has been given a larger size.
    pub has_rescaled: bool,
}

/// Sets a tile of the Lagrangian's gradient at `point`, with each term passed through `map`.
fn sum_terms(
    point: &Point,
    multipliers: &[f64],
    tile: &Range<usize>,
    map: impl Fn(f64) -> f64,
    sums: &mut [f64],
) {
    sums.fill(0.0);
    for (function, weight) in
        [1.0].iter().chain(multipliers).enumerate().filter(|(_, weight)| **weight != 0.0)
    {
        let (span, gradient) = point.gradient_of(function, tile);
        for (entry, g) in gradient.iter().enumerate() {
            sums[span.variable(entry)] += map(weight * g);
        }
    }
}

impl Scale {
    pub(crate) fn lag(
        &mut self,
        team: &mut Team,
        bounds: &Bounds,
        point: &Point,
        history: &History,
        multipliers: &[f64],
    ) -> Lag {
        let (w, may_guess) = (&self.w, !self.all_positive);
        let plan =
            Pass::over(&point.jacobian.pattern).writing([&mut self.hint]).maxima(3).scratch(4);
        let totals = team.run(plan, |Tile { range, out: [hint], totals, mut scratch, .. }| {
            let [slopes, terms, steepest, before] = [(); 4].map(|()| scratch.take());
            sum_terms(point, multipliers, &range, |term| term, slopes);
            sum_terms(point, multipliers, &range, f64::abs, terms);
            steepest.copy_from_slice(terms);
            for past in history.past().iter().filter(|past| may_guess && past.was_iterate()) {
                sum_terms(&past.point, multipliers, &range, f64::abs, before);
                steepest
                    .iter_mut()
                    .zip(&*before)
                    .for_each(|(most, terms)| *most = most.max(*terms));
            }
            for (k, i) in range.enumerate() {
                let room = if slopes[k] > 0.0 {
                    point.x[i] - bounds.lower[i]
                } else {
                    bounds.upper[i] - point.x[i]
                };
                totals[0] = totals[0].max(slopes[k].abs() * room.min(w[i]));
                totals[1] = totals[1].max(terms[k] * w[i]);
                let may_grow =
                    may_guess && (-LARGEST_GUESS..0.0).contains(&hint[k]) && room > GROWTH * w[i];
                if may_grow && slopes[k].abs() > REMAINING * steepest[k] {
                    (hint[k], totals[2]) = (GROWTH * hint[k], 1.0);
                }
            }
        });
        Lag { residual: totals[0], terms: totals[1], has_rescaled: totals[2] > 0.0 }
    }
}
