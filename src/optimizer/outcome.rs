//! How a run ended, in a word and in a sentence.

use crate::config::Config;
use serde::{Deserialize, Serialize};
use std::fmt;

/// The verdict on a run.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Outcome {
    /// Feasible, and a search for a lower feasible point nearby has failed.
    Converged,
    /// Feasible, and as good as was asked or as the analyses allow: a loose tolerance was met,
    /// noise hides the rest, there is a kink, or the design is from a catalogue.
    Settled,
    /// No nearby point is less violated, even with the objective left aside.
    Infeasible,
    /// The objective falls without end.
    Unbounded,
    /// None of those, and the method gets no further.
    Stalled,
    /// The iterations, evaluations, starts or seconds ran out.
    Limit,
    /// The analysis failed where there was no way round, or the gradient check did.
    Failed,
    /// The caller ended the run.
    Interrupted,
}

/// The test that ended a run.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Reason {
    /// `xtol`.
    StepNorm,
    /// `xtol_inf`.
    LargestStep,
    /// `kkt_tol`.
    KktResidual,
    /// `ftol`.
    ObjectiveChange,
    /// The models promise no more than `tolerance`, or than the noise.
    NothingToGain,
    /// `outermax = 0`.
    StartOnly,
    /// `outermax`.
    Iterations,
    /// `max_evaluations`.
    Evaluations,
    /// `itglobalmax`.
    Starts,
    /// The steps vanished without meeting a test.
    NoProgress,
    /// The objective or a variable passed 1e20.
    Divergence,
    /// The start could not be analysed.
    FailedStart,
    /// No point along a step could be analysed.
    FailedSteps,
    /// `check_grad`.
    GradientCheck,
    /// [`Optimizer::interrupt`](super::Optimizer::interrupt).
    Interrupted,
    /// `time_limit`.
    Time,
    /// With local constraints: the Lagrangian's slopes promise no more than `tolerance`.
    Stationarity,
    /// The search of the catalogue is over.
    Catalogue,
}

/// How and why a run ended. It prints as the message for the user.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Ending {
    /// The verdict.
    pub outcome: Outcome,
    /// The test that led to it.
    pub reason: Reason,
    /// The rows, functions or numbers concerned, as sentences.
    pub(crate) detail: String,
}

impl Outcome {
    /// Whether the result can be used as a solution.
    pub fn is_success(self) -> bool {
        matches!(self, Self::Converged | Self::Settled)
    }
}

impl Reason {
    /// Whether the user has set the tolerance of this test, and so wants the run to end there.
    pub(super) fn is_requested(self, config: &Config) -> bool {
        let tolerances = &config.tolerances;
        match self {
            Self::StepNorm | Self::LargestStep => {
                tolerances.step_norm.is_chosen || tolerances.largest_step.is_chosen
            }
            Self::KktResidual | Self::ObjectiveChange => true,
            _ => false,
        }
    }

    /// Whether the solve ended of itself, at an iterate that it could go on from.
    pub(super) fn is_standstill(self) -> bool {
        use Reason::*;
        matches!(self, StepNorm | LargestStep | KktResidual | ObjectiveChange)
            || matches!(self, NothingToGain | Stationarity | Catalogue | NoProgress)
    }
}

impl Ending {
    /// The exit status of a program: 0 success, 1 a limit, 2 infeasible, unbounded or stalled,
    /// 4 a failed analysis or check. Bad input, which is an [`Error`](crate::Error), has 3.
    pub fn exit_status(&self) -> i32 {
        match self.outcome {
            _ if self.reason == Reason::StartOnly => 0,
            Outcome::Converged | Outcome::Settled => 0,
            Outcome::Limit | Outcome::Interrupted => 1,
            Outcome::Infeasible | Outcome::Unbounded | Outcome::Stalled => 2,
            Outcome::Failed => 4,
        }
    }
}

impl fmt::Display for Outcome {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            Self::Converged => "converged",
            Self::Settled => "settled",
            Self::Infeasible => "infeasible",
            Self::Unbounded => "unbounded",
            Self::Stalled => "stalled",
            Self::Limit => "limit reached",
            Self::Failed => "failed evaluation",
            Self::Interrupted => "interrupted",
        })
    }
}

impl fmt::Display for Ending {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let what = match self.reason {
            Reason::Stationarity => {
                "the point is feasible, and its slopes promise next to nothing."
            }
            Reason::Catalogue if self.outcome.is_success() => {
                "the design is feasible, and from the catalogue."
            }
            Reason::Catalogue => "no feasible design from the catalogue was found.",
            _ if self.outcome == Outcome::Converged => {
                "the point is feasible, and a search for a lower one nearby has failed."
            }
            _ if self.outcome == Outcome::Infeasible => "no step lowers the violation any further.",
            Reason::StepNorm => "the point is feasible and the step fell below xtol.",
            Reason::LargestStep => "the point is feasible and the step fell below xtol_inf.",
            Reason::KktResidual => {
                "the point is feasible and the KKT residual fell below 10 kkt_tol."
            }
            Reason::ObjectiveChange => {
                "the point is feasible and the objective changed by less than ftol."
            }
            Reason::NothingToGain => {
                "the point is feasible and the steps have little left to gain."
            }
            Reason::StartOnly => "with outermax = 0 only the start was analysed.",
            Reason::Iterations => "outermax iterations were not enough. Raise outermax to go on.",
            Reason::Evaluations => "max_evaluations analyses were not enough. Raise it to go on.",
            Reason::Time => "time_limit seconds were not enough. Raise it to go on.",
            Reason::Starts => {
                "itglobalmax solves did not reach the probability ptarget. Raise itglobalmax."
            }
            Reason::NoProgress => "the steps have vanished short of a solution.",
            Reason::Divergence => {
                "the objective falls without end. Look for a missing bound or constraint, or a wrong sign."
            }
            Reason::FailedStart => {
                "the start could not be analysed. Start from a point where the analysis works."
            }
            Reason::FailedSteps => {
                "no point along the step could be analysed. Set bounds or constraints that keep out of there."
            }
            Reason::GradientCheck => {
                "the gradient check failed. Correct the gradients, or if the functions are noisy, raise deltx."
            }
            Reason::Interrupted => "the run was ended before it was done.",
        };
        let space = if self.detail.is_empty() { "" } else { " " };
        write!(out, "{}: {what}{space}{}", self.outcome, self.detail)
    }
}
