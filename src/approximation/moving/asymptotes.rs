//! Svanberg's (2007) moving asymptotes, which stand at `x +- width`, and the box inside them.

use crate::config::MovingConfig;
use crate::kernel::*;
use crate::problem::{Bounds, MoveBox};
use serde::{Deserialize, Serialize};

/// A step may go this share of the way to an asymptote (3.1).
const REACH: f64 = 0.9;
/// A variable without a finite range is given so many times its size, and at least 1.
const OPEN_RANGE: f64 = 4.0;
/// A variable whose asymptotes are held off by (3.9) can cycle for ever. So after this many
/// iterations, a least distance that the user has not named shrinks as an oscillating one does.
const PATIENCE: u32 = 100;
const NEAREST: f64 = 1e-9;

/// An asymptote far below 0 hides the pole of a response like `1 / x`, and a run can fall into it
/// again and again. Once it is seen to, the asymptotes of positive variables are kept between these
/// shares of `x`, unless the user has named the least distance.
const RESCUED: [f64; 2] = [0.01, 1.0];

/// The least distance to an asymptote, as a share of the range.
pub(super) fn nearest(config: &MovingConfig, iteration: u32) -> f64 {
    match iteration.checked_sub(PATIENCE) {
        Some(late) if !config.is_nearest_named => {
            (config.nearest_asymptote * 0.7_f64.powf(late.into())).max(NEAREST)
        }
        _ => config.nearest_asymptote,
    }
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(super) struct MovingAsymptotes {
    pub width: Vec<f64>,
    /// 0 for a fixed variable.
    pub inverse_range: Vec<f64>,
    last_step: Vec<f64>,
    /// Whether the run has been seen to fall into a pole.
    pub has_met_a_pole: bool,
}

impl MovingAsymptotes {
    /// (3.6) to (3.9), in outer iteration `iteration` from 1, which came from `before`. Without a step the widths stay.
    pub(super) fn update(
        &mut self,
        team: &mut Team,
        config: &MovingConfig,
        bounds: &Bounds,
        x: &[f64],
        before: Option<&[f64]>,
        iteration: u32,
    ) {
        let (nearest, is_moved) = (nearest(config, iteration), before.is_some() || iteration == 1);
        let before = before.unwrap_or(x);
        let is_rescued = self.has_met_a_pole && !config.is_nearest_named;
        let mut arrays = [&mut self.width, &mut self.inverse_range, &mut self.last_step];
        arrays.iter_mut().for_each(|array| fit(array, x.len()));
        let plan = Pass::variables(x.len()).writing(arrays.map(Vec::as_mut_slice));
        pass!(team, plan, |simd, tile| {
            let Tile { range, out: [width, inverse_range, last_step], .. } = tile;
            let [x, before, lower, upper] =
                [x, before, &bounds.lower, &bounds.upper].map(|all| part(all, &range));
            each_variable!(simd, range, |at| {
                let (step, span) = (at.get(x) - at.get(before), at.get(upper) - at.get(lower));
                let open = (at.get(x).abs() * OPEN_RANGE).at_least(1.0);
                let span = span.if_below(f64::INFINITY, span, open);
                at.set(inverse_range, span.if_above(1e-100, span.recip(), 0.0));
                let span = span.if_above(1e-100, span, 1.0);
                let turn = step * at.get(last_step);
                let kept = turn.if_above(0.0, config.asymptotes.growth, 1.0);
                let moved = at.get(width) * turn.if_below(0.0, config.asymptotes.shrink, kept);
                let (mut least, mut most) = (span * nearest, span * config.farthest_asymptote);
                if is_rescued {
                    let size = at.get(lower).if_above(0.0, at.get(x), f64::INFINITY);
                    (least, most) =
                        (least.at_most(size * RESCUED[0]), most.at_most(size * RESCUED[1]));
                }
                let moved = moved.at_least(least).at_most(most);
                at.set(width, if iteration > 2 { moved } else { span * config.first_asymptote });
                at.set(last_step, if is_moved { step } else { at.get(last_step) });
            });
        });
    }

    /// Cuts the box to `share` of the usual reach. `nearest` is empty, or as in `StoredTerms`.
    pub(super) fn cut(
        &self,
        team: &mut Team,
        nearest: [&[f64]; 2],
        share: f64,
        move_box: &mut MoveBox,
    ) {
        let plan =
            Pass::variables(self.width.len()).writing([&mut move_box.lower, &mut move_box.upper]);
        pass!(team, plan, |simd, tile| {
            let Tile { range, out: [lower, upper], .. } = tile;
            let [width, below, above] =
                [&self.width, nearest[0], nearest[1]].map(|all| part(all, &range));
            each_variable!(simd, range, |at| {
                let (down, up) = match below.is_empty() {
                    true => (at.get(width), at.get(width)),
                    false => (at.get(below).recip(), at.get(above).recip()),
                };
                at.set(lower, at.get(lower).at_least(down * (-REACH * share)));
                at.set(upper, at.get(upper).at_most(up * (REACH * share)));
            });
        });
    }
}
