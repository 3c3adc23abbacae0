//! From the test that ended a solve to its outcome, with the advice that goes with it.

use super::best::Place;
use super::{Ending, Outcome, Reason, Run};
use crate::problem::Row;
use crate::settings::Preset;

/// The most constraints that a message names.
const NAMED_ROWS: usize = 10;

impl Run {
    pub(super) fn end(&mut self, reason: Reason, detail: String) {
        let ending = match reason {
            Reason::StepNorm
            | Reason::LargestStep
            | Reason::KktResidual
            | Reason::ObjectiveChange
            | Reason::NothingToGain => self.judge_result(reason),
            Reason::NoProgress => self.judge_standstill(),
            Reason::StartOnly | Reason::Iterations | Reason::Evaluations | Reason::Starts => {
                self.judge_limit(reason)
            }
            Reason::Divergence => Ending { outcome: Outcome::Unbounded, reason, detail },
            Reason::FailedStart | Reason::FailedSteps | Reason::GradientCheck => {
                Ending { outcome: Outcome::Failed, reason, detail }
            }
            Reason::Interrupted => Ending { outcome: Outcome::Interrupted, reason, detail },
        };
        // The original's files hold the last iterate; its programs also change their functions
        // without saying so, which makes an earlier point only seem better.
        let keeps_last = self.ends_as_the_original() && ending.outcome == Outcome::Limit;
        if ending.outcome.is_success() || keeps_last {
            self.crown(Place::Current);
        }
        self.reanalysing = false;
        self.finish_solve(ending);
    }

    fn ends_as_the_original(&self) -> bool {
        self.is_legacy_program && self.settings.preset == Preset::Legacy
    }

    /// A feasible iterate has met a tolerance.
    fn judge_result(&self, reason: Reason) -> Ending {
        let is_proven = self.kkt.is_proof(
            &self.current,
            &self.multipliers,
            self.settings.feasibility_tolerance,
        );
        let is_coarse = self.settings.finite_differences && self.differences.is_coarse;
        let is_proven = (is_proven || reason == Reason::NothingToGain) && !is_coarse;
        let (outcome, detail) = match self.disagreement(if is_proven { 2 } else { 1 }) {
            _ if self.settings.inexact_gradients => {
                (Outcome::Settled, "With inexact gradients there is no proof of a solution.".into())
            }
            Some(advice) if self.ends_as_the_original() => (Outcome::Settled, advice),
            Some(detail) => {
                return Ending { outcome: Outcome::Stalled, reason: Reason::NoProgress, detail };
            }
            None if is_proven => (Outcome::Converged, String::new()),
            None => (
                Outcome::Settled,
                format!("It is not proven a solution: {} {}", self.residual(), self.remedy()),
            ),
        };
        Ending { outcome, reason, detail }
    }

    fn judge_standstill(&self) -> Ending {
        let is_feasible = self.best.violation <= self.settings.feasibility_tolerance;
        let is_rounding = |(j, row): (usize, &Row)| {
            row.violation(self.current.values[j])
                <= self.settings.feasibility_tolerance.max(10.0 * self.kkt.resolution[j])
        };
        let (outcome, detail) = match self.disagreement(1) {
            Some(advice) => (Outcome::Stalled, advice),
            None if is_feasible => (
                Outcome::Stalled,
                format!("Here {} {}", self.residual(), self.remedy()),
            ),
            None if self.rows.iter().enumerate().all(is_rounding) => (Outcome::Stalled, "The violation that remains is rounding: raise feaslim, or scale the constraints down.".into()),
            None => (Outcome::Infeasible, self.conflict()),
        };
        Ending { outcome, reason: Reason::NoProgress, detail }
    }

    fn judge_limit(&self, reason: Reason) -> Ending {
        let detail = match self.disagreement(2) {
            _ if reason == Reason::StartOnly => String::new(),
            Some(advice) => advice,
            None if self.best.violation > self.settings.feasibility_tolerance => {
                format!("No feasible point was met. {}", self.conflict())
            }
            None => String::new(),
        };
        Ending { outcome: Outcome::Limit, reason, detail }
    }

    fn residual(&self) -> String {
        format!("the relative KKT residual is {:.1e}.", self.kkt.relative())
    }

    fn remedy(&self) -> &'static str {
        match self.settings.preset {
            _ if self.settings.finite_differences => "Code the gradients, or try another deltx.",
            Preset::Auto => {
                "Look for kinks or noise in the functions, run the gradient check (check_grad=true), \
                 or if the gradients are inexact on purpose, set inexact_gradients=true."
            }
            _ => {
                "Try preset=auto or smaller xtol and xtol_inf, run the gradient check (check_grad=true), \
                 or if the gradients are inexact on purpose, set inexact_gradients=true."
            }
        }
    }

    /// The advice for gradients that have disagreed with the values over so many steps.
    fn disagreement(&self, steps: u8) -> Option<String> {
        let is_checked = !(self.settings.inexact_gradients || self.settings.finite_differences);
        let function = self.consistency.suspect(&self.multipliers, steps).filter(|_| is_checked)?;
        let function = function.checked_sub(1).map_or(0, |row| 1 + self.rows[row].source);
        Some(format!(
            "The gradient of {} disagrees with its values. Run the gradient check (check_grad=true), \
             or if that is on purpose, set inexact_gradients=true.",
            self.index_base.function(function)
        ))
    }

    /// Names the rows that are violated, and those that push back against them about as hard.
    fn conflict(&self) -> String {
        let (point, tolerance) = (&self.current, self.settings.feasibility_tolerance);
        let is_violated = |row: usize| self.rows[row].violation(point.values[row]) > tolerance;
        let push = |row: usize| {
            self.multipliers[row].abs() * self.kkt.sizes[1 + row].max(point.values[row].abs())
        };
        let hardest = (0..self.rows.len()).map(push).fold(0.0, f64::max);
        let pushes_back = |row: usize| {
            self.multipliers[row] != 0.0 && (push(row) >= 1e-3 * hardest || push(row) == 0.0)
        };
        let mut rows: Vec<usize> =
            (0..self.rows.len()).filter(|&row| is_violated(row) || pushes_back(row)).collect();
        rows.sort_by_key(|&row| !is_violated(row));
        let names: Vec<String> = rows
            .iter()
            .take(NAMED_ROWS)
            .map(|&row| self.index_base.name("c", self.rows[row].source))
            .collect();
        let more = if rows.len() > NAMED_ROWS {
            format!(" and {} more", rows.len() - NAMED_ROWS)
        } else {
            String::new()
        };
        format!(
            "The least violation is {:.3e}, and in conflict with each other or with the bounds are {}{more}. \
             Loosen them, or try another start.",
            self.best.violation,
            names.join(", ")
        )
    }
}
