//! Maximises a dual with a method that needs no matrix: L-BFGS-B or PACBB.

use super::{Dual, DualPoint, Limits, Query};
use crate::kernel::Team;
use crate::subproblem::bounded::{BoxMinimizer, Progress};
use crate::subproblem::{Budget, Status};

/// These methods converge linearly, so they aim at this multiple of a row's tolerance,
const SLACK: f64 = 1e2;
/// and count as solved within this multiple when rounding stops them.
const SLACK_WHEN_STUCK: f64 = 1e5;
/// The passes after which the scaling is renewed; doubled each time.
const FIRST_ROUND: u64 = 50;

#[derive(Debug, Default)]
pub(crate) struct FirstOrder {
    /// The dual at the multipliers that were returned.
    pub point: DualPoint,
    /// The minimiser sees `multiplier * scale`, in which all rows curve about alike.
    scale: Vec<f64>,
    scaled: [Vec<f64>; 3],
}

impl FirstOrder {
    /// Maximises from `multipliers`. The last evaluation is at those returned.
    pub(crate) fn maximize(
        &mut self,
        minimizer: &mut dyn BoxMinimizer,
        team: &mut Team,
        dual: &mut dyn Dual,
        limits: Limits<'_>,
        budget: &mut Budget,
        multipliers: &mut [f64],
    ) -> Status {
        let mut evaluate = |point: &mut DualPoint,
                            team: &mut Team,
                            budget: &mut Budget,
                            multipliers: &mut [f64]| {
            limits.clamp(multipliers);
            point.evaluate(team, dual, &Query { multipliers, split: None, stride: 1 });
            budget.passes += 1;
            let excess = |row| {
                limits.residual(row, multipliers[row], point.gradient[row]) / point.tolerance[row]
            };
            (0..multipliers.len()).map(excess).fold(0.0, f64::max)
        };
        let mut excess = evaluate(&mut self.point, team, budget, multipliers);
        let mut round = FIRST_ROUND;
        while excess > SLACK {
            if let Some(limit) = budget.spent(team) {
                return limit;
            }
            let (first_value, first_excess, end) =
                (self.point.value, excess, budget.passes + round);
            self.start(minimizer, limits, multipliers);
            while self.tell(minimizer) == Progress::Evaluate
                && budget.passes < end
                && budget.spent(team).is_none()
            {
                self.unscale(minimizer.point(), multipliers);
                if evaluate(&mut self.point, team, budget, multipliers) <= SLACK {
                    return Status::Solved;
                }
            }
            self.unscale(minimizer.best(), multipliers);
            excess = evaluate(&mut self.point, team, budget, multipliers);
            let has_risen = self.point.value > first_value + 1e-14 * first_value.abs();
            if !has_risen && excess >= 0.5 * first_excess {
                return if excess <= SLACK_WHEN_STUCK { Status::Solved } else { Status::Failed };
            }
            round *= 2;
        }
        Status::Solved
    }

    fn start(&mut self, minimizer: &mut dyn BoxMinimizer, limits: Limits<'_>, multipliers: &[f64]) {
        // Powers of two scale without rounding, so a multiplier on its bound stays there.
        let power_of_two = |reach: &f64| {
            if reach.is_normal() { (0.5 * reach.log2()).round().exp2() } else { 1.0 }
        };
        self.scale.clear();
        self.scale.extend(self.point.reach.iter().map(power_of_two));
        for (scaled, plain) in self.scaled.iter_mut().zip([multipliers, limits.least, limits.most])
        {
            scaled.clear();
            scaled.extend(plain.iter().zip(&self.scale).map(|(plain, scale)| plain * scale));
        }
        minimizer.start(&self.scaled[0], &self.scaled[1], &self.scaled[2]);
    }

    fn tell(&mut self, minimizer: &mut dyn BoxMinimizer) -> Progress {
        for (row, scaled) in self.scaled[0].iter_mut().enumerate() {
            *scaled = -self.point.gradient[row] / self.scale[row];
        }
        minimizer.tell(-self.point.value, &self.scaled[0])
    }

    fn unscale(&self, scaled: &[f64], multipliers: &mut [f64]) {
        for (row, multiplier) in multipliers.iter_mut().enumerate() {
            *multiplier = scaled[row] / self.scale[row];
        }
    }
}
