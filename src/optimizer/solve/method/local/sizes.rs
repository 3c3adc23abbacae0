//! The size `v` of each variable, and the box that a step stays in.

use crate::config::tuning::local::*;
use crate::config::tuning::scale::WIDE;
use crate::kernel::*;
use crate::optimizer::solve::method::Context;
use crate::problem::MoveBox;
use crate::settings::DensityChoice;
use serde::{Deserialize, Serialize};

#[derive(Debug, Default, Serialize, Deserialize)]
pub(super) struct Sizes {
    pub v: Vec<f64>,
    /// Each function's `sum |g| v`, the objective's first.
    pub reaches: Vec<f64>,
    /// The mean magnitude of the variables whose range is too wide to give them a size.
    typical: f64,
    #[serde(skip)]
    pub room: MoveBox,
}

impl Sizes {
    pub(super) fn measure(&mut self, cx: &mut Context<'_>) {
        fit(&mut self.v, cx.point.x.len());
        let is_first = self.reaches.is_empty();
        if self.set_sizes(cx) && is_first {
            self.set_sizes(cx);
        }
    }

    /// The objective's reach. Only ratios count, so any tiny one serves an objective without a slope.
    pub(super) fn variation(&self) -> f64 {
        let of_rows = self.reaches[1..].iter().fold(0.0, |most, reach| reach.max(most));
        if self.reaches[0] > 1e-100 { self.reaches[0] } else { (1e-6 * of_rows).max(1e-100) }
    }

    /// Says whether any range is wide.
    fn set_sizes(&mut self, cx: &mut Context<'_>) -> bool {
        let (point, bounds, densities) = (cx.point, cx.bounds, cx.densities());
        let (has_densities, least) = (densities.choice != DensityChoice::No, self.least_size());
        let plan =
            Pass::over(&point.jacobian.pattern).writing([&mut self.v]).for_each(1, 0).sums(2);
        let totals =
            pass!(cx.team, plan, |simd, Tile { range, out: [v], functions, totals, .. }| {
                let [x, lower, upper] =
                    [&point.x, &bounds.lower, &bounds.upper].map(|all| part(all, &range));
                let (tile, mut wide) = (densities.tile(&range), [Sum::new(simd); 2]);
                each_variable!(simd, range, |at| {
                    let (x, lower) = (at.get(x), at.get(lower));
                    let width = at.get(upper) - lower;
                    let is_wide = width.if_above(*WIDE, lower.if_above(0.0, 0.0, 1.0), 0.0);
                    wide[0].take(x.abs() * is_wide);
                    wide[1].take(is_wide);
                    let floor = (width * 0.1).at_most(is_wide.if_above(0.0, least, f64::INFINITY));
                    let mut size = lower.if_above(0.0, x, x.abs().at_least(floor));
                    if has_densities {
                        // A density has most room where it is grey.
                        let span = tile.range(at);
                        let height = x - at.get(tile.lower);
                        let grey = (height * (span - height) / span).fma(2.0, span * 0.25);
                        size = span.if_above(0.0, grey, size);
                    }
                    at.set(v, width.if_above(0.0, size, size * 1e-12).at_least(1e-60));
                });
                join_all(wide, totals);
                for (function, sums) in functions {
                    let ((span, gradient), mut reach) =
                        (point.gradient_of(function, &range), Sum::new(simd));
                    each_entry!(simd, span, |at| reach.take(at.entry(gradient).abs() * at.get(v)));
                    reach.join(&mut sums[0]);
                }
            });
        let (reaches, wide) = totals.split_at(totals.len() - 2);
        reaches.clone_into(&mut self.reaches);
        self.typical = wide[0] / wide[1].max(1.0);
        wide[1] > 0.0
    }

    fn least_size(&self) -> f64 {
        if self.typical > 1e-60 { *SHARE_OF_TYPICAL * self.typical } else { 1.0 }
    }

    /// Sets the box. A density falls by at most half its height, since a void is slow to come back.
    pub(super) fn set_room(&mut self, cx: &mut Context<'_>) {
        let (x, bounds, densities, moves) =
            (&cx.point.x, cx.bounds, cx.densities(), cx.config.auto.moves);
        let has_densities = densities.choice != DensityChoice::No;
        let MoveBox { lower: down, upper: up } = &mut self.room;
        fit(down, x.len());
        fit(up, x.len());
        let plan = Pass::variables(x.len()).writing([down, up]);
        pass!(cx.team, plan, |simd, Tile { range, out: [down, up], .. }| {
            let [x, v, lower, upper] =
                [x, &self.v, &bounds.lower, &bounds.upper].map(|all| part(all, &range));
            let tile = densities.tile(&range);
            each_variable!(simd, range, |at| {
                let (x, lower, upper) = (at.get(x), at.get(lower), at.get(upper));
                let span = if has_densities { tile.range(at) } else { at.splat(0.0) };
                let reach = span.if_above(0.0, span * MOVES[0], at.get(v) * MOVES[1]);
                let reach = ((upper - lower) * moves.share).at_most(reach.at_most(moves.largest));
                let height = x - at.get(tile.lower);
                let fall = height.if_above(span * *GONE, height * 0.5, height);
                at.set(down, (lower - x).at_least(-span.if_above(0.0, fall.at_most(reach), reach)));
                at.set(up, (upper - x).at_most(reach));
            });
        });
        bounds.cut_to_callers_limits(x, &mut self.room);
    }
}
