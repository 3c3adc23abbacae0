//! From the test that ended a solve to its outcome, with the advice that goes with it.

use super::evidence::Convergence;
use super::finding::Finding;
use crate::optimizer::outcome::{Ending, Outcome, Reason};
use crate::optimizer::shared::Shared;
use crate::problem::{Point, Problem};
use crate::settings::Preset;

/// The most constraints that a message names.
const NAMED_ROWS: usize = 10;

/// Where a solve stands as it ends.
pub(in crate::optimizer) struct FinalState<'a> {
    pub shared: &'a Shared,
    pub iterate: &'a Point,
    pub multipliers: &'a [f64],
    /// The violation and the infeasibility of the best point.
    pub least_violation: [f64; 2],
    pub has_coarse_differences: bool,
}

impl FinalState<'_> {
    /// That of the objective, or of the constraint behind function `1 + row`.
    fn name(&self, function: usize) -> String {
        let problem = &self.shared.problem;
        problem
            .naming()
            .function(function.checked_sub(1).map_or(0, |row| 1 + problem.rows[row].source))
    }

    pub(in crate::optimizer) fn ends_as_the_original(&self) -> bool {
        self.shared.problem.is_legacy_program && self.shared.config().preset == Preset::Legacy
    }
}

impl Convergence {
    pub(in crate::optimizer) fn verdict(&self, at: &FinalState<'_>, reason: Reason) -> Ending {
        let plain = |outcome| Ending { outcome, reason, detail: String::new() };
        if let (Finding::Local(finding), true) = (self.finding, reason.is_standstill()) {
            return finding.verdict(at, || self.conflict(at));
        }
        match reason {
            Reason::StepNorm
            | Reason::LargestStep
            | Reason::KktResidual
            | Reason::ObjectiveChange
            | Reason::Stationarity
            | Reason::Catalogue
            | Reason::NothingToGain => self.judge_result(at, reason),
            Reason::NoProgress => self.judge_standstill(at),
            Reason::StartOnly
            | Reason::Iterations
            | Reason::Evaluations
            | Reason::Starts
            | Reason::Time => self.judge_limit(at, reason),
            Reason::Divergence => plain(Outcome::Unbounded),
            Reason::FailedStart | Reason::FailedSteps | Reason::GradientCheck => {
                plain(Outcome::Failed)
            }
            Reason::Interrupted => plain(Outcome::Interrupted),
        }
    }

    /// Whether the violation at a dead end is worth minimising by itself.
    pub(in crate::optimizer) fn may_restore(&self, at: &FinalState<'_>) -> bool {
        at.iterate.infeasibility > at.shared.feasibility() && !self.is_violation_noise(at)
    }

    /// A feasible iterate has met a tolerance, or has stood its challenge.
    fn judge_result(&self, at: &FinalState<'_>, reason: Reason) -> Ending {
        let stalled =
            |detail| Ending { outcome: Outcome::Stalled, reason: Reason::NoProgress, detail };
        let converged = |detail| Ending { outcome: Outcome::Converged, reason, detail };
        // A method that looks ahead has tested a lone disagreement by a second step.
        let is_tested =
            self.finding != Finding::Untested && at.shared.config().method.properties().looks_ahead;
        let detail = match (self.disagreement(at, if is_tested { 2 } else { 1 }), self.finding) {
            (_, Finding::Outdone { gain }) => {
                return stalled(format!("The inexact gradients have led away from a point that is lower by {gain:.1e}, which is the result. Check their signs, or set a move limit."));
            }
            _ if at.shared.config().derivatives.are_inexact => {
                "With inexact gradients it cannot be tested for a solution.".into()
            }
            (Some(advice), _) if at.ends_as_the_original() => advice,
            (Some(advice), _) => return stalled(advice),
            (_, Finding::LostInRounding) => return stalled(self.lost_in_noise(at)),
            (_, Finding::Unreachable) => {
                return stalled("The slopes promise a gain, but no point down them could be analysed. Set bounds or constraints that keep out of there.".into());
            }
            (_, Finding::UnresolvedKink) => {
                return stalled("The slopes jump there, and their tangents have not led to a solution. State each piece of a max or an abs as a constraint of its own.".into());
            }
            _ if reason == Reason::NothingToGain && self.doubtful_row(at.shared, at.iterate).is_some() => {
                return stalled(self.noisy_rows(at));
            }
            (_, Finding::Stands(_) | Finding::Returned) if at.has_coarse_differences => {
                "The differences are too coarse to show a solution. Code the gradients, or try another deltx.".into()
            }
            (_, Finding::Stands(search)) => return converged(search.sentences()),
            (_, Finding::Returned) => {
                return converged("A probe was lower only by breaking a constraint, and the run came back from there.".into());
            }
            (_, Finding::HiddenByNoise(search)) => {
                format!("Noise hides the rest: {}. {}", self.noise_found(at), search.sentences())
            }
            (_, Finding::Kink { function, bound }) => format!(
                "There is a kink in {}, and the slopes on its sides leave about {bound:.1e} to gain.",
                at.name(function)
            ),
            (_, Finding::Refuted { gain, coarse: Some(search) }) => format!(
                "A probe was lower by {gain:.1e}, so it is not quite a solution. {} {}",
                search.sentences(),
                Self::remedy(at)
            ),
            (_, Finding::Refuted { gain, coarse: None }) => {
                format!("That is as good as was asked, but a probe was lower by {gain:.1e}.")
            }
            (_, Finding::Untested | Finding::Local(_)) => "That is as good as was asked, and no analysis was spent on a search for a lower point.".into(),
        };
        Ending { outcome: Outcome::Settled, reason, detail }
    }

    fn judge_standstill(&self, at: &FinalState<'_>) -> Ending {
        let is_feasible = at.iterate.infeasibility <= at.shared.feasibility();
        let (outcome, detail) = match (self.disagreement(at, 1), self.finding) {
            (Some(advice), _) => (Outcome::Stalled, advice),
            (_, Finding::Refuted { gain, coarse: None }) => (
                Outcome::Stalled,
                format!(
                    "A probe was lower by {gain:.1e}, but the method gets no further. {}",
                    Self::remedy(at)
                ),
            ),
            _ if is_feasible => return self.judge_result(at, Reason::NothingToGain),
            _ if self.is_violation_noise(at) => (Outcome::Stalled, self.noisy_rows(at)),
            _ if at.least_violation[1] <= at.shared.feasibility() => {
                let evidence = format!(
                    "They left the feasible points, and ended at a violation of {:.1e}.",
                    at.iterate.violation
                );
                (Outcome::Stalled, format!("{evidence} {}", Self::remedy(at)))
            }
            _ if self.infeasibility.is_certain => (Outcome::Infeasible, self.conflict(at)),
            _ => (
                Outcome::Stalled,
                format!("The violation falls too slowly to go on. {}", self.conflict(at)),
            ),
        };
        Ending { outcome, reason: Reason::NoProgress, detail }
    }

    /// Whether rounding or noise explains all that the iterate is infeasible by.
    fn is_violation_noise(&self, at: &FinalState<'_>) -> bool {
        at.shared.problem.rows.iter().enumerate().all(|(j, row)| {
            let noise =
                (10.0 * self.kkt.resolution[j]).max(3.0 * self.noise.get(1 + j).unwrap_or(&0.0));
            row.violation(at.iterate.values[j])
                <= (at.shared.feasibility() / self.row_sizes.weight(j)).max(noise)
        })
    }

    fn noisy_rows(&self, at: &FinalState<'_>) -> String {
        let (problem, advice) =
            (&at.shared.problem, "raise feaslim, or scale the constraints down.");
        match self.doubtful_row(at.shared, at.iterate).filter(|&row| self.noise[1 + row] > 0.0) {
            Some(row) => format!(
                "The noise in {}, about {:.1e}, hides whether it is met: {advice}",
                problem.naming().function(1 + problem.rows[row].source),
                self.noise[1 + row]
            ),
            None => format!("The violation that remains is rounding: {advice}"),
        }
    }

    fn lost_in_noise(&self, at: &FinalState<'_>) -> String {
        if self.noise.is_empty() {
            return "The objective is so steep that the last digits of the variables decide it."
                .into();
        }
        if !at.shared.config().derivatives.are_differences {
            return format!("The values say too little of any point: {}.", self.noise_found(at));
        }
        format!(
            "The differences were lost in rounding: {}. Raise deltx, use preset=auto without it, or code the gradients.",
            self.noise_found(at)
        )
    }

    /// Names the noise of the objective, and that of the row which adds most to it.
    fn noise_found(&self, at: &FinalState<'_>) -> String {
        let (problem, weighted) =
            (&at.shared.problem, |row: &usize| at.multipliers[*row].abs() * self.noise[1 + row]);
        let rows = (0..problem.rows.len()).filter(|row| weighted(row) > 0.0);
        let of_row = rows.max_by(|a, b| weighted(a).total_cmp(&weighted(b))).map(|row| {
            format!(
                " and {:.1e} in {}",
                self.noise[1 + row],
                problem.naming().function(1 + problem.rows[row].source)
            )
        });
        format!(
            "the noise is about {:.1e} in the objective{}",
            self.noise[0],
            of_row.unwrap_or_default()
        )
    }

    fn judge_limit(&self, at: &FinalState<'_>, reason: Reason) -> Ending {
        let detail = match self.disagreement(at, 2) {
            _ if reason == Reason::StartOnly => String::new(),
            Some(advice) => advice,
            None if at.least_violation[1] > at.shared.feasibility() => {
                format!("No feasible point was met. {}", self.conflict(at))
            }
            None => String::new(),
        };
        Ending { outcome: Outcome::Limit, reason, detail }
    }

    fn remedy(at: &FinalState<'_>) -> &'static str {
        match at.shared.config().preset {
            _ if at.shared.config().derivatives.are_differences => {
                "Code the gradients, or try another deltx."
            }
            Preset::Auto => {
                "Look for jumps or noise in the functions, run the gradient check (check_grad=true), \
                 or if the gradients are inexact on purpose, set inexact_gradients=true."
            }
            _ => {
                "Try preset=auto or smaller xtol and xtol_inf, run the gradient check (check_grad=true), \
                 or if the gradients are inexact on purpose, set inexact_gradients=true."
            }
        }
    }

    /// The advice for gradients that have disagreed with the values over so many steps.
    fn disagreement(&self, at: &FinalState<'_>, steps: u8) -> Option<String> {
        let is_checked = !(at.shared.config().derivatives.are_inexact
            || at.shared.config().derivatives.are_differences);
        let function = self.consistency.suspect(at.multipliers, steps).filter(|_| is_checked)?;
        Some(format!(
            "The gradient of {} disagrees with its values. Run the gradient check (check_grad=true), \
             or if that is on purpose, set inexact_gradients=true.",
            at.name(function)
        ))
    }

    /// Names the rows that are violated, and those that push back against them about as hard.
    fn conflict(&self, at: &FinalState<'_>) -> String {
        let (point, tolerance) = (at.iterate, at.shared.feasibility());
        let is_violated = |row: usize| {
            at.shared.problem.rows[row].violation(point.values[row]) * self.row_sizes.weight(row)
                > tolerance
        };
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
        format!(
            "The least violation is {:.3e}, and in conflict with each other or with the bounds are {}. \
             Loosen them, or try another start.",
            at.least_violation[0],
            name_rows(&at.shared.problem, &rows)
        )
    }
}

/// The constraints behind the first of these rows, and the count of the rest.
pub(in crate::optimizer) fn name_rows(problem: &Problem, rows: &[usize]) -> String {
    let name = |&row: &usize| problem.naming().name("c", problem.rows[row].source);
    let names = Vec::from_iter(rows.iter().take(NAMED_ROWS).map(name)).join(", ");
    match rows.len().saturating_sub(NAMED_ROWS) {
        0 => names,
        more => format!("{names} and {more} more"),
    }
}
