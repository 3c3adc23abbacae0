//! From the test that ended a solve to its outcome, with the advice that goes with it.

use super::evidence::Convergence;
use crate::optimizer::outcome::{Ending, Outcome, Reason};
use crate::optimizer::shared::Shared;
use crate::problem::{Point, Row};
use crate::settings::Preset;

/// The most constraints that a message names.
const NAMED_ROWS: usize = 10;

/// Where a solve stands as it ends.
pub(in crate::optimizer) struct Standing<'a> {
    pub shared: &'a Shared,
    pub iterate: &'a Point,
    pub multipliers: &'a [f64],
    /// That of the best point.
    pub least_violation: f64,
    pub has_coarse_differences: bool,
}

impl Standing<'_> {
    pub(in crate::optimizer) fn ends_as_the_original(&self) -> bool {
        self.shared.problem.is_legacy_program && self.shared.config().preset == Preset::Legacy
    }
}

impl Convergence {
    pub(in crate::optimizer) fn verdict(&self, at: &Standing<'_>, reason: Reason) -> Ending {
        let plain = |outcome| Ending { outcome, reason, detail: String::new() };
        match reason {
            Reason::StepNorm
            | Reason::LargestStep
            | Reason::KktResidual
            | Reason::ObjectiveChange
            | Reason::NothingToGain => self.judge_result(at, reason),
            Reason::NoProgress => self.judge_standstill(at),
            Reason::StartOnly | Reason::Iterations | Reason::Evaluations | Reason::Starts => {
                self.judge_limit(at, reason)
            }
            Reason::Divergence => plain(Outcome::Unbounded),
            Reason::FailedStart | Reason::FailedSteps | Reason::GradientCheck => {
                plain(Outcome::Failed)
            }
            Reason::Interrupted => plain(Outcome::Interrupted),
        }
    }

    /// A feasible iterate has met a tolerance.
    fn judge_result(&self, at: &Standing<'_>, reason: Reason) -> Ending {
        let is_proven = self.kkt.is_proof(at.iterate, at.multipliers, at.shared.feasibility());
        let is_coarse = at.shared.config().derivatives.are_differences && at.has_coarse_differences;
        let is_proven = (is_proven || reason == Reason::NothingToGain) && !is_coarse;
        let (outcome, detail) = match self.disagreement(at, if is_proven { 2 } else { 1 }) {
            _ if at.shared.config().derivatives.are_inexact => {
                (Outcome::Settled, "With inexact gradients there is no proof of a solution.".into())
            }
            Some(advice) if at.ends_as_the_original() => (Outcome::Settled, advice),
            Some(detail) => {
                return Ending { outcome: Outcome::Stalled, reason: Reason::NoProgress, detail };
            }
            None if is_proven => (Outcome::Converged, String::new()),
            None => (
                Outcome::Settled,
                format!("It is not proven a solution: {} {}", self.residual(), Self::remedy(at)),
            ),
        };
        Ending { outcome, reason, detail }
    }

    fn judge_standstill(&self, at: &Standing<'_>) -> Ending {
        let is_feasible = at.least_violation <= at.shared.feasibility();
        let is_rounding = |(j, row): (usize, &Row)| {
            row.violation(at.iterate.values[j])
                <= at.shared.feasibility().max(10.0 * self.kkt.resolution[j])
        };
        let (outcome, detail) = match self.disagreement(at, 1) {
            Some(advice) => (Outcome::Stalled, advice),
            None if is_feasible => (
                Outcome::Stalled,
                format!("Here {} {}", self.residual(), Self::remedy(at)),
            ),
            None if at.shared.problem.rows.iter().enumerate().all(is_rounding) => (Outcome::Stalled, "The violation that remains is rounding: raise feaslim, or scale the constraints down.".into()),
            None => (Outcome::Infeasible, self.conflict(at)),
        };
        Ending { outcome, reason: Reason::NoProgress, detail }
    }

    fn judge_limit(&self, at: &Standing<'_>, reason: Reason) -> Ending {
        let detail = match self.disagreement(at, 2) {
            _ if reason == Reason::StartOnly => String::new(),
            Some(advice) => advice,
            None if at.least_violation > at.shared.feasibility() => {
                format!("No feasible point was met. {}", self.conflict(at))
            }
            None => String::new(),
        };
        Ending { outcome: Outcome::Limit, reason, detail }
    }

    fn residual(&self) -> String {
        format!("the relative KKT residual is {:.1e}.", self.kkt.relative())
    }

    fn remedy(at: &Standing<'_>) -> &'static str {
        match at.shared.config().preset {
            _ if at.shared.config().derivatives.are_differences => {
                "Code the gradients, or try another deltx."
            }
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
    fn disagreement(&self, at: &Standing<'_>, steps: u8) -> Option<String> {
        let is_checked = !(at.shared.config().derivatives.are_inexact
            || at.shared.config().derivatives.are_differences);
        let function = self.consistency.suspect(at.multipliers, steps).filter(|_| is_checked)?;
        let function =
            function.checked_sub(1).map_or(0, |row| 1 + at.shared.problem.rows[row].source);
        Some(format!(
            "The gradient of {} disagrees with its values. Run the gradient check (check_grad=true), \
             or if that is on purpose, set inexact_gradients=true.",
            at.shared.problem.index_base.function(function)
        ))
    }

    /// Names the rows that are violated, and those that push back against them about as hard.
    fn conflict(&self, at: &Standing<'_>) -> String {
        let (point, tolerance) = (at.iterate, at.shared.feasibility());
        let is_violated =
            |row: usize| at.shared.problem.rows[row].violation(point.values[row]) > tolerance;
        let push = |row: usize| {
            at.multipliers[row].abs() * self.kkt.sizes[1 + row].max(point.values[row].abs())
        };
        let hardest = (0..at.shared.problem.rows.len()).map(push).fold(0.0, f64::max);
        let pushes_back = |row: usize| {
            at.multipliers[row] != 0.0 && (push(row) >= 1e-3 * hardest || push(row) == 0.0)
        };
        let mut rows: Vec<usize> = (0..at.shared.problem.rows.len())
            .filter(|&row| is_violated(row) || pushes_back(row))
            .collect();
        rows.sort_by_key(|&row| !is_violated(row));
        let names: Vec<String> = rows
            .iter()
            .take(NAMED_ROWS)
            .map(|&row| at.shared.problem.index_base.name("c", at.shared.problem.rows[row].source))
            .collect();
        let more = if rows.len() > NAMED_ROWS {
            format!(" and {} more", rows.len() - NAMED_ROWS)
        } else {
            String::new()
        };
        format!(
            "The least violation is {:.3e}, and in conflict with each other or with the bounds are {}{more}. \
             Loosen them, or try another start.",
            at.least_violation,
            names.join(", ")
        )
    }
}
