//! What a solve holds, and the states that it passes through.

use super::indicators::Trail;
use super::method::AnyMethod;
use super::points::Points;
use crate::optimizer::analysis::Analysis;
use crate::optimizer::convergence::Convergence;
use crate::optimizer::notice::Iteration;
use crate::optimizer::outcome::{Ending, Reason};
use crate::problem::{Step, StepSize};
use crate::subproblem::Solver;
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(in crate::optimizer) enum State {
    /// The trial point's variables are set, and it is to be analysed as a point with no past.
    #[default]
    Fresh,
    /// It waits for the trial point's values,
    Values(Purpose),
    /// for its gradients,
    Gradients(Purpose),
    /// or for the user's curvatures at the iterate.
    Curvatures {
        has_previous: bool,
    },
    /// It waits for the noise to be measured.
    Noise(AfterNoise),
    /// An outer iteration is to begin. With `has_previous`, the trial point is the iterate before.
    Build {
        has_previous: bool,
    },
    /// A subproblem is to be solved.
    Propose,
    /// A step whose analysis failed is to be shortened.
    StepBack(Purpose),
    Ended(Sequel),
}

/// Why the trial point is analysed.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(in crate::optimizer) enum Purpose {
    /// It starts the solve. The gradient check is made at the first start alone.
    Start { is_first: bool },
    /// It is where the solve stood when the problem changed.
    Restart,
    /// It is, or may become, the next iterate.
    Step,
    /// The method wants to learn from it.
    Probe,
    /// It is a copy of the iterate, for quotients of the second order.
    Refinement,
}

/// What the noise is needed for.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(in crate::optimizer) enum AfterNoise {
    /// The differences at the trial point.
    Gradients(Purpose),
    /// The next step from the iterate.
    Propose,
    /// The verdict on the iterate.
    End(Reason),
}

/// How a solve that has ended would go on.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(in crate::optimizer) enum Sequel {
    /// It cannot.
    None,
    Build {
        has_previous: bool,
    },
    /// In the middle of the outer iteration that `max_evaluations` cut short.
    Propose,
}

/// What a transition means for the run.
pub(in crate::optimizer) enum Event {
    None,
    IterationBegan,
    Ended(Ending),
}

/// How the present outer iteration has gone.
#[derive(Debug, Clone, Copy, Default, Serialize, Deserialize)]
pub(in crate::optimizer) struct Attempt {
    pub rejections: u32,
    /// Those of a method that a checkpoint did not bring along.
    pub lost_rejections: u32,
    /// Failed analyses since the last subproblem; they shorten the step.
    pub failures: u32,
    /// How often the differences at the iterate have been refined.
    pub refinements: u32,
    /// How the last subproblem ended, and its move limit.
    pub subproblem_message: i32,
    pub move_limit: f64,
    pub size: StepSize,
}

/// What is not skipped is the method's state in a checkpoint; the points are in its record.
#[derive(Debug, Default, Serialize, Deserialize)]
pub(in crate::optimizer) struct Solve {
    pub state: State,
    #[serde(skip)]
    pub points: Points,
    pub step: Step,
    pub attempt: Attempt,
    pub was_accepted: Option<bool>,
    /// The figures of the iterate; `None` while there is none.
    pub latest: Option<Iteration>,
    pub(super) trail: Trail,
    pub method: AnyMethod,
    #[serde(skip)]
    pub(super) solver: Solver,
    pub convergence: Convergence,
    pub analysis: Analysis,
    /// The ending that the last transition came to, until it is handed up.
    #[serde(skip)]
    pub(super) ending: Option<Ending>,
}

impl Purpose {
    /// Whether the point has no iterate to step back to.
    pub(in crate::optimizer) fn is_start(self) -> bool {
        matches!(self, Self::Start { .. } | Self::Restart)
    }
}

impl Solve {
    /// Whether new options may take effect now.
    pub(in crate::optimizer) fn is_between_iterations(&self) -> bool {
        matches!(self.state, State::Fresh | State::Build { .. } | State::Ended(_))
    }

    /// The point of the latest request.
    pub(in crate::optimizer) fn x(&self) -> &[f64] {
        match self.state {
            State::Build { .. } | State::Curvatures { .. } => &self.points.iterate.x,
            _ => self.analysis.moved_x().unwrap_or(&self.points.trial.x),
        }
    }
}
