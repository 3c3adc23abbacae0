//! Predicts the next solution of a trade-off curve from the last two, when the limits move on along a line.

use super::lending::context;
use super::state::{Purpose, Solve, State};
use crate::config::tuning::acceptance::MARGIN;
use crate::config::tuning::curve::{ALIGNED, FARTHEST};
use crate::kernel::{assign, check_room};
use crate::optimizer::shared::Shared;
use crate::problem::Point;
use serde::{Deserialize, Serialize};

#[derive(Debug, Default, Serialize, Deserialize)]
pub(super) struct Curve {
    /// Whether the iterate was a solution when the limits changed.
    pub was_solved: bool,
    /// The solution before that, and how the rows' values moved when its limits were left.
    solution: Vec<f64>,
    shifts: Vec<f64>,
    /// The step to the prediction, until it is taken.
    step: Option<Vec<f64>>,
}

impl Curve {
    /// One point has been analysed `before` and `after` new limits.
    pub(super) fn follow_limits(&mut self, before: &Point, after: &Point) {
        if !std::mem::take(&mut self.was_solved) {
            return *self = Self::default();
        }
        let shifts =
            Vec::from_iter((1..=after.values.len()).map(|k| after.value(k) - before.value(k)));
        let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
        let (along, last) = (dot(&shifts, &self.shifts), dot(&self.shifts, &self.shifts));
        let share = along / last;
        let is_on_line =
            share * along > *ALIGNED * dot(&shifts, &shifts) && share.abs() <= *FARTHEST;
        check_room(16.0 * after.x.len() as f64);
        self.step = is_on_line.then(|| {
            after.x.iter().zip(&self.solution).map(|(x, last)| share * (x - last)).collect()
        });
        assign(&mut self.solution, &after.x);
        self.shifts = shifts;
    }
}

impl Solve {
    /// Sets the step to the prediction if there is one, and says whether there is.
    pub(super) fn plans_prediction(&mut self, shared: &mut Shared) -> bool {
        let Some(step) = self.curve.step.take() else {
            return false;
        };
        let (bounds, x, moves) =
            (&shared.problem.bounds, &self.points.iterate.x, shared.config().auto.moves);
        let mut room = bounds
            .box_round(x, |i| moves.largest.min(moves.share * (bounds.upper[i] - bounds.lower[i])));
        bounds.cut_to_callers_limits(x, &mut room);
        // A density that is put on its bound cannot come back.
        let within = |(i, s): (usize, f64)| s.max(0.5 * room.lower[i]).min(room.upper[i]);
        self.step.s = step.into_iter().enumerate().map(within).collect();
        context!(self, shared).set_slopes(&mut self.step);
        shared.team.any(self.step.s.iter().any(|&s| s != 0.0))
    }

    /// The prediction becomes the iterate if its merit is lower. Otherwise the method learns from it.
    pub(super) fn judge_prediction(&mut self, shared: &mut Shared) -> State {
        self.rank_trial(shared);
        let (rows, multipliers) = (&shared.problem.rows, &self.points.multipliers);
        let merit = |point: &Point| {
            let cost = |j: usize| multipliers[j].abs() * rows[j].violation(point.values[j]);
            point.objective + *MARGIN * (0..rows.len()).map(cost).sum::<f64>()
        };
        let is_lower = merit(&self.points.trial) < merit(&self.points.iterate);
        (self.was_accepted, self.attempt.is_probe) = (Some(is_lower), is_lower);
        self.ask_for_gradients(shared, if is_lower { Purpose::Step } else { Purpose::Probe })
    }
}
