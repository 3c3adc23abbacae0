//! What a run has to tell a listener.

use super::outcome::Ending;
use serde::{Deserialize, Serialize};
use std::collections::VecDeque;

/// Something that happened in a run.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Notice {
    /// The run goes on, but the user should know.
    Warning(String),
    /// A subproblem was solved.
    Subproblem(SubproblemSolve),
    /// The start was analysed, or an outer iteration ended.
    Iteration(Iteration),
    /// The gradient check compared one derivative.
    Derivative(CheckedDerivative),
    /// A solve ended: the only one, or one of a multi-start run.
    Solve(Solve),
    /// The values at a point were told.
    Analysis(AnalysedPoint),
}

/// One analysis.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct AnalysedPoint {
    /// Its number in the run, from 1.
    pub number: u64,
    /// The outer iteration that it belongs to.
    pub iteration: u32,
    /// What it was for.
    pub role: Role,
    /// The objective; NaN if the analysis failed.
    pub objective: f64,
    /// The largest violation of a constraint; NaN if the analysis failed.
    pub violation: f64,
    /// Whether it is a start, or a step that passed its test.
    pub is_accepted: bool,
}

/// Why a point was analysed. It prints as its name in lower case.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role {
    /// A solve begins there, or goes on from there after the problem has changed.
    Start,
    /// It may become the next iterate.
    Step,
    /// The method learns from it.
    Probe,
    /// It gives difference quotients.
    Difference,
    /// It measures the noise.
    Noise,
    /// It has been analysed before: the caller has lost that analysis, or the functions may have changed.
    Repeat,
}

impl std::fmt::Display for Role {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.write_str(match self {
            Self::Start => "start",
            Self::Step => "step",
            Self::Probe => "probe",
            Self::Difference => "difference",
            Self::Noise => "noise",
            Self::Repeat => "repeat",
        })
    }
}

/// The figures of an outer iteration.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Iteration {
    /// Its number in this solve; 0 is the start.
    pub number: u32,
    /// The steps that it rejected.
    pub rejections: u32,
    /// The steps rejected in this solve so far.
    pub total_rejections: u32,
    /// The objective.
    pub objective: f64,
    /// The largest violation of a constraint.
    pub violation: f64,
    /// Whether that is within `feaslim`.
    pub is_feasible: bool,
    /// Whether some step so far was below ten times its tolerance.
    pub has_had_small_step: bool,
    /// The move limit of its step.
    pub move_limit: f64,
    /// The objective's decrease over its model's; 0 if the latter is within 1e-8.
    pub quality: f64,
    /// The 2-norm of the Lagrangian's projected gradient; -1 without `calc_kkt`.
    pub kkt_residual: f64,
    /// Its largest entry, against the size of the terms that make it up.
    pub relative_kkt_residual: f64,
    /// The step's 2-norm.
    pub step_norm: f64,
    /// The step's largest entry.
    pub largest_step: f64,
    /// `(f_prev - f) / (1 + |f_prev|)`.
    pub relative_decrease: f64,
    /// The variables within 1e-8 of their lower bound.
    pub active_lower: u64,
    /// The variables within 1e-8 of their upper bound.
    pub active_upper: u64,
    /// The constraints within `feaslim` of a limit, or beyond it.
    pub active_constraints: u64,
    /// How its last subproblem ended: 0 solved, 1 at `tlimit`, 2 at `ksubmax`, 3 no further progress.
    pub subproblem_message: i32,
    /// Whether it oscillated, and how good its models were.
    pub indicators: Indicators,
    /// Whether the solve ended with it.
    pub is_last: bool,
}

/// How an outer iteration behaved. Each is 0 where it is not defined.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Indicators {
    /// The cosine between this step and the one before: near -1 the run oscillates. Variables near
    /// a bound are faded out, and above 2048 variables it comes from a sample of them.
    pub direction: f64,
    /// The cosine between the step and the objective's gradient at its end, faded and sampled alike.
    pub participation: f64,
    /// That gradient times the step, over the objective's change: 1 if it is linear along the step,
    /// and in a descent below 1 if it is convex.
    pub expectation: f64,
    /// The largest error of the objective's model, or of that of a constraint with a multiplier, against
    /// the size of its change over the step: 0 is exact, and near 1 the model told nothing.
    pub model_error: f64,
}

/// One subproblem solve.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct SubproblemSolve {
    /// The outer iteration that it belongs to.
    pub iteration: u32,
    /// The steps rejected before it in that iteration.
    pub rejections: u32,
    /// Its evaluations.
    pub passes: u64,
    /// Its optimal value.
    pub value: f64,
    /// The largest residual of its constraints.
    pub residual: f64,
    /// The objective at the iterate.
    pub objective: f64,
    /// The largest violation at the iterate.
    pub violation: f64,
    /// The time that it took.
    pub seconds: f64,
}

/// A coded derivative beside its difference quotient.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct CheckedDerivative {
    /// 0 for the objective, or 1 plus the constraint's index from 0.
    pub function: usize,
    /// The variable, from 0.
    pub variable: usize,
    /// The derivative that was told.
    pub coded: f64,
    /// The difference quotient.
    pub quotient: f64,
    /// `|coded - quotient| / (|coded| + 1)`.
    pub error: f64,
}

/// The end of one solve.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Solve {
    /// How this solve ended.
    pub ending: Ending,
    /// The objective of its result; NaN if its start could not be analysed.
    pub objective: f64,
    /// The violation of its result.
    pub violation: f64,
    /// The solves of a multi-start run so far; otherwise 1.
    pub trials: u32,
    /// Those of them that reached the best objective.
    pub successes: u32,
    /// The probability that the best objective is the global minimum.
    pub probability: f64,
    /// The best objective of a feasible result; infinite if there is none.
    pub best_objective: f64,
}

/// The work of a run, over all its solves.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Counts {
    /// Requests for values, with those of differences.
    pub values: u64,
    /// Requests for gradients.
    pub gradients: u64,
    /// Analyses that failed.
    pub failures: u64,
    /// Evaluations of subproblems.
    pub passes: u64,
    /// Reductions over the ranks, in this process.
    pub reductions: u64,
}

/// The warnings that are kept for a caller who does not listen.
const UNHEARD_WARNINGS: usize = 16;

#[derive(Debug, Default)]
pub(super) struct Notices {
    pub listening: bool,
    queue: VecDeque<Notice>,
}

impl Notices {
    pub(super) fn post(&mut self, notice: impl FnOnce() -> Notice) {
        if self.listening {
            self.queue.push_back(notice());
        }
    }

    pub(super) fn warn(&mut self, warning: String) {
        if self.listening || self.queue.len() < UNHEARD_WARNINGS {
            self.queue.push_back(Notice::Warning(warning));
        }
    }

    pub(super) fn next(&mut self) -> Option<Notice> {
        self.queue.pop_front()
    }
}
