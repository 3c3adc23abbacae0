//! `preset=auto`: adaptive separable models with a quasi-Newton correction, in a trust region.

mod check;
mod planner;
mod termination;

use super::{Context, Intent, Method, Verdict};
use crate::acceptance::{Merit, TrustRegion};
use crate::problem::{Point, Step, StepSize};
use crate::subproblem::Effort;
use check::Check;
use planner::Planner;
use serde::{Deserialize, Serialize};
use termination::{Outlook, Termination};

/// The fresh starts from a dead end that a solve may make without getting any further.
const MOST_RECOVERIES: u32 = 2;
/// A rise of the merit by this multiple of its size is wild.
const WILD: f64 = 1e4;
/// The share of its promise that the first step must keep.
const FIRST_RATIO: f64 = 0.25;
/// The radius beyond which a step is long.
const LONG: f64 = 0.3;
/// The share of the objective's change that its model may miss without surprise.
const SURPRISE: f64 = 0.05;

#[derive(Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub(in crate::optimizer) struct Auto {
    planner: Planner,
    region: TrustRegion,
    merit: Merit,
    termination: Termination,
    /// The radius that the last step was given, and that of the least box round it.
    move_limit: f64,
    step_radius: f64,
    /// The predicted change of the Lagrangian, and its slope at the outset, over a step that is
    /// judged by the gradients at its end.
    pending: Option<[f64; 2]>,
    recoveries: u32,
    /// The next step only shakes the iterate out of a stationary point of the violation.
    is_shaking: bool,
    /// Whether a step has been accepted.
    has_moved: bool,
    check: Check,
}

/// `f + sum(lambda c)` of one number for each function.
fn lagrangian(multipliers: &[f64], mut numbers: impl Iterator<Item = f64>) -> f64 {
    numbers.next().unwrap_or(0.0)
        + multipliers
            .iter()
            .zip(numbers)
            .map(|(multiplier, number)| multiplier * number)
            .sum::<f64>()
}

/// A rejected point is learnt from, unless differences would cost an analysis for each variable.
fn rejection(cx: &Context<'_>) -> Verdict {
    if cx.settings.finite_differences { Verdict::Reject } else { Verdict::RejectAndLearn }
}

impl Method for Auto {
    fn build(&mut self, cx: &mut Context<'_>, previous: Option<&mut Point>) {
        if let Some(previous) = previous {
            self.planner.history.leave(cx.team, previous);
        }
        // Without trust in the values, the trapezoid rule says what the step achieved.
        if let Some([predicted, slope]) = self.pending.take() {
            let achieved = 0.5 * (slope + lagrangian(cx.multipliers, cx.slopes.iter().copied()));
            self.region.follow_estimate(achieved / predicted, self.step_radius);
        }
        self.merit.remember(cx.point);
    }

    fn propose(&mut self, cx: &mut Context<'_>, step: &mut Step) -> (Intent, Effort) {
        self.move_limit = self.region.radius();
        self.planner.fit(cx, self.move_limit);
        if self.is_shaking {
            self.planner.shake(cx, step, 1.0);
            return (Intent::Step, Effort::default());
        }
        if self.check.is_running {
            self.planner.sound(cx, step);
            return (Intent::Step, Effort::default());
        }
        let mut passes = 0;
        loop {
            let effort = self.planner.solve(cx, step);
            passes += effort.passes;
            self.merit.follow(
                &step.multipliers,
                self.planner.row_prices(),
                self.planner.largest_multipliers(),
            );
            let (step_radius, size) = self.planner.measure(cx, &step.s);
            self.step_radius = step_radius;
            let outlook = Outlook {
                radius: self.move_limit,
                step_radius,
                size,
                promised: self.merit.promised(cx.rows, cx.point, &step.changes),
                rounding: self.rounding(cx),
                penalty: self.merit.penalty(cx.rows, &cx.point.values),
                is_elastic: self.planner.is_elastic(&step.multipliers),
            };
            if !(outlook.is_held_back() && self.planner.stiffen(&mut step.multipliers)) {
                let intent =
                    self.termination.intent(cx, step, &outlook, |row| self.planner.row_size(row));
                let Some(intent) = self.confirm(cx, step, intent) else {
                    return self.propose(cx, step);
                };
                self.check.is_doubtful |= !self.has_moved && self.planner.is_flat();
                let is_check = self.check.retraces(cx, &self.planner, step, intent);
                return (if is_check { Intent::Step } else { intent }, Effort { passes, ..effort });
            }
        }
    }

    fn judge(&mut self, cx: &mut Context<'_>, step: &Step, trial: &Point, _: StepSize) -> Verdict {
        let (point, rows, settings) = (cx.point, cx.rows, cx.settings);
        if std::mem::take(&mut self.is_shaking) {
            return Verdict::Accept;
        }
        if std::mem::take(&mut self.check.is_running) {
            let is_lower =
                self.merit.at(rows, trial) < self.merit.at(rows, point) - self.rounding(cx);
            self.check.is_doubtful &= !is_lower;
            return if is_lower { Verdict::Accept } else { rejection(cx) };
        }
        // A failed analysis has shortened the step: the next should not go as far.
        if cx.failures > 0 {
            self.step_radius = self.planner.measure_again(cx, &step.s);
            self.region.confine(self.step_radius);
        }
        if settings.inexact_gradients {
            let predicted =
                lagrangian(&step.multipliers, step.changes.iter().map(|change| change.total()));
            let slope =
                lagrangian(&step.multipliers, step.changes.iter().map(|change| change.linear));
            self.pending = (predicted < 0.0).then_some([predicted, slope]);
            return Verdict::Accept;
        }
        self.test(cx, step, trial)
    }

    fn learn(&mut self, cx: &mut Context<'_>, _: &Step, probe: Option<&mut Point>) {
        if let Some(probe) = probe {
            self.planner.history.reject(cx.team, probe);
        }
    }

    /// Models, multipliers and penalties that have gone astray can make a dead end of any point.
    fn recover(&mut self, cx: &mut Context<'_>, step: &mut Step) -> bool {
        if self.termination.has_advanced(cx.point) {
            self.recoveries = 0;
        }
        let is_infeasible = cx.point.violation > cx.settings.feasibility_tolerance;
        if !is_infeasible && self.check.sounds(&step.multipliers) {
            return true;
        }
        if self.recoveries >= if is_infeasible { 1 } else { MOST_RECOVERIES } {
            return false;
        }
        self.recoveries += 1;
        self.is_shaking = is_infeasible;
        self.planner.forget();
        self.region = TrustRegion::cautious();
        self.merit = Merit::default();
        self.merit.remember(cx.point);
        step.multipliers.fill(0.0);
        true
    }

    fn move_limit(&self) -> f64 {
        self.move_limit
    }

    fn ends_itself(&self) -> bool {
        true
    }
}

impl Auto {
    /// Holds back an ending while some variable lags, which a proof in the user's units can
    /// overlook. `None` if the step is to be planned anew.
    fn confirm(&mut self, cx: &mut Context<'_>, step: &mut Step, intent: Intent) -> Option<Intent> {
        if intent == Intent::Step || cx.settings.inexact_gradients {
            return Some(intent);
        }
        let lag = self.planner.lag(cx, &step.multipliers);
        if lag.has_rescaled {
            self.region = TrustRegion::default();
            return None;
        }
        match intent {
            _ if self.termination.is_level(cx.point, &lag) => Some(intent),
            Intent::Finish => Some(Intent::Step),
            _ => (cx.gradients_disagree || !self.recover(cx, step)).then_some(intent),
        }
    }

    /// The verdict on an ordinary step, by the merit; the trust region follows it.
    fn test(&mut self, cx: &Context<'_>, step: &Step, trial: &Point) -> Verdict {
        let (point, rows, settings) = (cx.point, cx.rows, cx.settings);
        let (promised, rounding) =
            (self.merit.promised(rows, point, &step.changes).max(0.0), self.rounding(cx));
        let achieved = self.merit.at(rows, point) - self.merit.at(rows, trial);
        let ratio = (achieved + rounding) / (promised + rounding);
        let is_untested =
            settings.acceptance == 0 || cx.rejections >= settings.max_rejections as u32;
        // The first step knows no curvature, and may fly over the minimum onto a plateau.
        let has_overshot =
            !self.has_moved && point.violation.max(trial.violation) == 0.0 && ratio < FIRST_RATIO;
        // The merit may rise for the sake of a curved row or valley, but not by a long step uphill.
        let is_astray = ratio < 0.0 && trial.objective > point.objective && self.step_radius > LONG;
        let is_admitted = self.merit.admits(rows, trial, promised, rounding);
        if is_untested || (is_admitted && !has_overshot && !is_astray) {
            self.region.follow(ratio, self.step_radius);
            let (rise, predicted) = (trial.objective - point.objective, step.changes[0].total());
            let is_surprise = (rise - predicted).abs() > SURPRISE * rise.abs() + 1e-5 * cx.sizes[0];
            (self.has_moved, self.check) =
                (true, Check::new(is_surprise && self.step_radius > 0.01));
            return Verdict::Accept;
        }
        // Models that went by a point so far off would be too stiff to move.
        if cx.rejections < 3
            && -achieved > WILD * (promised + self.merit.size(point.objective, cx.sizes))
        {
            self.region.confine(0.05 * self.step_radius);
            return Verdict::Reject;
        }
        self.region.retreat(self.step_radius, cx.rejections);
        rejection(cx)
    }

    /// The change of the merit that means nothing.
    fn rounding(&self, cx: &Context<'_>) -> f64 {
        // Differences vanish half a step away from where the values are least.
        let share = if cx.settings.finite_differences { 1e-10 } else { 1e-14 };
        share * self.merit.size(cx.point.objective, cx.sizes)
    }
}
