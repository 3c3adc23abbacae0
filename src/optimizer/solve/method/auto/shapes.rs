//! Short steps for the parameters of a shape, such as the ends of bars or the weights of a level set.
//!
//! The slopes of a shape hold only while its members stay connected, and a fixed mesh makes its
//! values rough. So each variable has a move limit of its own, which follows its turns as MMA's
//! asymptotes do, and the slopes alone judge the steps. A smooth problem leaves after one step.

use crate::acceptance::lagrangian_rise;
use crate::config::tuning::scale::WIDE;
use crate::config::tuning::shapes::*;
use crate::kernel::{Reduction, check_room};
use crate::optimizer::solve::method::contract::Context;
use crate::problem::{MoveBox, Point};
use serde::{Deserialize, Serialize};

#[derive(Debug, Serialize, Deserialize)]
pub(super) struct ShapeLimits {
    /// The share of its range that each variable may move, with the sign of its last move.
    shares: Vec<f64>,
    steps: u32,
    /// The running mean of how far the trapezoid rule misses the values, as a share of the slopes.
    roughness: f64,
}

impl ShapeLimits {
    /// A problem may be one of a shape if it has many variables, all bounded and not all sizes, and few rows.
    pub(super) fn recognise(cx: &mut Context<'_>) -> Option<Self> {
        let (bounds, x, mut counts) = (cx.bounds.widest(), &cx.point.x, [0.0; 3]);
        for ((lower, upper), x) in bounds.lower.iter().zip(&bounds.upper).zip(x) {
            let is_open = upper - lower > *WIDE * x.abs().max(1.0);
            let kinds = [lower < upper, is_open, lower < upper && *lower <= 0.0];
            counts.iter_mut().zip(kinds).for_each(|(count, is)| *count += f64::from(is));
        }
        cx.team.reduce(&mut counts, Reduction::Sum);
        let [free, open, unsigned] = counts;
        let is_shape = free >= *FEWEST
            && open == 0.0
            && unsigned >= *NO_SIZES * free
            && (ROWS[0]..=ROWS[1] * free).contains(&(cx.rows.len() as f64));
        is_shape.then(|| {
            check_room(8.0 * x.len() as f64);
            Self { shares: vec![*FIRST_SHARE; x.len()], steps: 0, roughness: 0.0 }
        })
    }

    /// Takes the step from `previous` to the iterate, and says whether the limits are still needed.
    /// `first_slopes` has each function's `g.s` at its outset.
    pub(super) fn follow(
        &mut self,
        cx: &Context<'_>,
        previous: &Point,
        first_slopes: &[f64],
    ) -> bool {
        // No limit grows after a step that has made matters worse.
        let has_risen =
            !cx.is_drifting && lagrangian_rise(cx.multipliers, previous, cx.point) > 0.0;
        let factors = [TURNS[0], if has_risen { 1.0 } else { TURNS[1] }];
        for (share, (to, from)) in self.shares.iter_mut().zip(cx.point.x.iter().zip(&previous.x)) {
            let moved = to - from;
            if moved != 0.0 {
                let factor =
                    if self.steps == 0 { 1.0 } else { factors[usize::from(moved * *share > 0.0)] };
                *share = (factor * share.abs()).clamp(*LEAST_SHARE, 1.0).copysign(moved);
            }
        }
        let miss = |(function, (first, last)): (usize, (&f64, &f64))| {
            let rise = cx.point.value(function) - previous.value(function);
            let miss = (rise - 0.5 * (first + last)).abs() - 2.0 * cx.noise_of(function);
            let scale =
                rise.abs().max(first.abs()).max(last.abs()) + 1e-6 * cx.measures.sizes[function];
            miss / scale.max(f64::MIN_POSITIVE)
        };
        let miss =
            first_slopes.iter().zip(&cx.measures.slopes).enumerate().map(miss).fold(0.0, f64::max);
        self.roughness += (miss - self.roughness) * if self.steps == 0 { 1.0 } else { *FORGETTING };
        self.steps += 1;
        self.roughness > *SMOOTH && self.steps < *MOST_STEPS
    }

    pub(super) fn cut(&self, cx: &Context<'_>, move_box: &mut MoveBox) {
        let bounds = cx.bounds.widest();
        for (i, share) in self.shares.iter().enumerate() {
            let most = share.abs() * (bounds.upper[i] - bounds.lower[i]);
            move_box.lower[i] = move_box.lower[i].max(-most);
            move_box.upper[i] = move_box.upper[i].min(most);
        }
    }
}

/// A row that the box cannot meet would take the whole step, whatever that does to the objective. So
/// it aims at only a share of what its slopes can gain there.
pub(super) fn ease_targets(cx: &mut Context<'_>, move_box: &MoveBox, targets: &mut [f64]) {
    if cx.is_feasible(cx.point) {
        return;
    }
    let gain = |j: usize| -> f64 {
        let sign = cx.point.values[j].signum();
        let fall =
            |(i, g): (usize, f64)| (sign * g * move_box.lower[i]).min(sign * g * move_box.upper[i]);
        -cx.point.jacobian.row(j).map(fall).sum::<f64>()
    };
    let mut gains = Vec::from_iter((0..targets.len()).map(gain));
    cx.team.reduce(&mut gains, Reduction::Sum);
    for (j, target) in targets.iter_mut().enumerate() {
        let value = cx.point.values[j];
        let left = cx.rows[j].violation(value) - *EASING * gains[j];
        if left > 0.0 && gains[j] > *LEAST_EASED * value.abs() && cx.is_hard(j) {
            *target = left.copysign(value);
        }
    }
}
