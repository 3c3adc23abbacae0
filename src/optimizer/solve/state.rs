//! What a solve holds, and the states that it passes through.

use super::attempt::Attempt;
use super::contest::{Contest, Refutations};
use super::curve::Curve;
use super::indicators::Trail;
use super::landing::Landing;
use super::method::AnyMethod;
use super::points::{Best, Points};
use super::repeats::Postponed;
use crate::optimizer::analysis::Analysis;
use crate::optimizer::convergence::Convergence;
use crate::optimizer::notice::Iteration;
use crate::optimizer::outcome::{Ending, Reason};
use crate::problem::Step;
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
    /// The step to a probe of a challenge is to be taken.
    Challenge,
    /// A step whose analysis failed is to be shortened.
    StepBack(Purpose),
    Ended(Resumption),
}

/// Why the trial point is analysed.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(in crate::optimizer) enum Purpose {
    /// It starts the solve. The gradient check is made at the first start alone.
    Start { is_first: bool },
    /// It is where the solve stood when the problem changed.
    Restart,
    /// It is the iterate, whose analysis may have changed.
    Repeat,
    /// It is, or may become, the next iterate.
    Step,
    /// It is where the last two solutions of a trade-off curve point to.
    Prediction,
    /// The method wants to learn from it.
    Probe,
    /// It may refute the claim that the iterate is a solution.
    Challenge,
    /// It is to be a feasible point beside the iterate, before a limit ends the solve.
    Landing,
    /// It is the best point so far, which is far below the iterate unless the functions have changed since.
    Recheck,
    /// It is the iterate, at which the solve then ends for this reason.
    Result(Reason),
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
pub(in crate::optimizer) enum Resumption {
    /// It cannot.
    None,
    Build {
        has_previous: bool,
    },
    /// In the middle of the outer iteration that a limit cut short.
    Propose,
}

/// What a transition means for the run.
pub(in crate::optimizer) enum Event {
    None,
    IterationBegan,
    Ended(Ending),
}

/// What is not skipped is the method's state in a checkpoint; the points are in its record.
#[derive(Debug, Default, Serialize, Deserialize)]
pub(in crate::optimizer) struct Solve {
    pub(super) state: State,
    #[serde(skip)]
    pub(super) points: Points,
    pub(super) step: Step,
    pub(super) attempt: Attempt,
    pub(super) was_accepted: Option<bool>,
    /// The figures of the iterate; `None` while there is none.
    pub(super) latest: Option<Iteration>,
    pub(super) trail: Trail,
    pub(super) method: AnyMethod,
    #[serde(skip)]
    pub(super) solver: Solver,
    pub(super) convergence: Convergence,
    pub(super) contest: Option<Contest>,
    pub(super) refutations: Refutations,
    pub(super) landing: Landing,
    pub(super) curve: Curve,
    /// What waits for a repeat of the iterate's analysis.
    pub(super) postponed: Option<Postponed>,
    /// The best point before an announced change, until that proves to be one.
    pub(super) withheld: Option<Best>,
    /// Whether the limits of local constraints have changed, which a repeat need not show.
    pub(super) has_new_limits: bool,
    /// Whether the restart under way is at a design from the catalogue, and so counts as an iteration.
    pub(super) is_jumping: bool,
    pub(super) analysis: Analysis,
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
