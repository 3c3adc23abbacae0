//! Corrects sizes that hold a run back. The next step cannot show them, since it rests on the very
//! scales and curvatures that are wrong.

use super::experience::Experience;
use crate::config::tuning::scale::{GROWTH, LARGEST_GUESS, REMAINING, WIDEST_GUESS};
use crate::kernel::{Pass, Team, Tile};
use crate::problem::{Bounds, Point};

impl Experience {
    /// Raises the size of each variable that is not positive and has kept its slope, if that size is
    /// below 1. With `may_guess`, a guess is raised further if the slope has kept its sign too.
    /// Says whether any was raised.
    pub(crate) fn raise_lagging(
        &mut self,
        team: &mut Team,
        bounds: &Bounds,
        point: &Point,
        multipliers: &[f64],
        may_guess: bool,
    ) -> bool {
        let Self { history, scale, .. } = self;
        if scale.all_positive {
            return false;
        }
        let w = &scale.w;
        let plan = Pass::over_whole_rows(&point.jacobian.pattern)
            .writing([&mut scale.hint])
            .maxima(1)
            .scratch(4);
        let totals = team.run(plan, |Tile { range, out: [hint], totals, mut scratch, .. }| {
            let [slopes, steepest, least_product, before] = [(); 4].map(|()| scratch.take());
            point.sum_gradients(multipliers, &range, |term| term, slopes);
            point.sum_gradients(multipliers, &range, f64::abs, steepest);
            least_product.fill(0.0);
            for past in history.past() {
                past.point.sum_gradients(multipliers, &range, |term| term, before);
                (0..range.len())
                    .for_each(|k| least_product[k] = least_product[k].min(before[k] * slopes[k]));
                if past.was_iterate() {
                    past.point.sum_gradients(multipliers, &range, f64::abs, before);
                    steepest
                        .iter_mut()
                        .zip(&*before)
                        .for_each(|(most, terms)| *most = most.max(*terms));
                }
            }
            for (k, i) in range.enumerate() {
                let room = if slopes[k] > 0.0 {
                    point.x[i] - bounds.lower[i]
                } else {
                    bounds.upper[i] - point.x[i]
                };
                let lags = bounds.lower[i] <= 0.0
                    && room > *GROWTH * w[i]
                    && slopes[k].abs() > *REMAINING * steepest[k];
                let is_guess = may_guess
                    && (-*LARGEST_GUESS..0.0).contains(&hint[k])
                    && least_product[k] == 0.0;
                if lags && is_guess {
                    (hint[k], totals[0]) = (*GROWTH * hint[k], 1.0);
                } else if lags && w[i] < 1.0 && hint[k].abs() < 1.0 {
                    (hint[k], totals[0]) = ((*GROWTH * w[i]).min(1.0).copysign(hint[k]), 1.0);
                }
            }
        });
        totals[0] > 0.0
    }

    /// Whether the step `s` reaches the box of this `radius` in a variable whose size is a guess.
    pub(crate) fn is_held_by_guess(&self, team: &mut Team, s: &[f64], radius: f64) -> bool {
        let is_held = |((hint, w), s): ((&f64, &f64), &f64)| {
            *hint == -w && *w < *WIDEST_GUESS && s.abs() >= 0.99 * radius * w
        };
        team.any(self.scale.hint.iter().zip(&self.scale.w).zip(s).any(is_held))
    }

    /// Variables that start at 0 together, such as displacements, are likely to be of one size.
    pub(crate) fn scale_guesses(&mut self, factor: f64) {
        self.scale.hint.iter_mut().filter(|hint| **hint < 0.0).for_each(|hint| *hint *= factor);
    }

    /// For a fresh start at `x`: a size that a far start has left says nothing any more.
    pub(crate) fn cap_sizes(&mut self, x: &[f64]) {
        for (hint, x) in self.scale.hint.iter_mut().zip(x) {
            *hint = hint.abs().min(x.abs().max(1.0)).copysign(*hint);
        }
    }
}
