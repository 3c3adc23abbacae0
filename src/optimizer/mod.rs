//! The ask/tell loop: a state machine that never calls the user.

mod agreement;
mod api;
mod ask;
mod best;
mod changes;
mod checkpoint;
mod consistency;
mod differences;
mod hints;
mod indicators;
mod iterate;
mod kkt;
mod method;
mod multi_start;
mod needed;
mod notice;
mod outcome;
mod random;
mod results;
mod set_up;
mod stopping;
mod tell;
mod verdict;

pub use api::{Definition, Optimizer, Request};
pub use best::Solution;
pub(crate) use differences::LARGEST_ERROR;
pub use indicators::Indicators;
pub use notice::{CheckedDerivative, Counts, Iteration, Notice, Solve, SubproblemSolve};
pub use outcome::{Ending, Outcome, Reason};
pub use random::Random;

use crate::approximation::UserCurvatures;
use crate::kernel::Team;
use crate::problem::*;
use crate::settings::Settings;
use crate::subproblem::{Effort, Solver};
use serde::{Deserialize, Serialize};

/// What the machine waits for, or what it does at the next `ask`.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
enum Phase {
    #[default]
    SetUp,
    /// Analyse the current point afresh, as the problem has changed.
    Restart,
    /// Draw the next start of a multi-start run.
    NextStart,
    /// Begin an outer iteration.
    Build,
    /// Solve a subproblem.
    Propose,
    /// Shorten a step whose analysis failed.
    StepBack,
    /// Move to the next point of the differences.
    Perturb,
    Values,
    Gradients,
    Difference,
    Curvatures,
    Done,
}

/// Why the trial point is being analysed.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
enum Purpose {
    /// It starts a solve.
    #[default]
    Start,
    /// It is the current point of a problem that has changed.
    Restart,
    /// It is, or may become, the next iterate.
    Step,
    /// The method wants to learn from it.
    Probe,
}

/// The state of the present outer iteration.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
struct Attempt {
    rejections: u32,
    /// Failed analyses since the last subproblem; they shorten the step.
    failures: u32,
    /// Whether `max_evaluations` ended the run in its middle.
    is_cut_short: bool,
    effort: Effort,
    size: StepSize,
}

/// The whole state of a run. What is not skipped is its checkpoint.
#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct Run {
    /// The options as set, and as they hold in this iteration after the set-up rules.
    given: Settings,
    settings: Settings,
    settings_have_changed: bool,
    index_base: IndexBase,
    /// Whether verdicts that the original would not have given are only advice.
    is_legacy_program: bool,
    bounds: Bounds,
    bounds_have_changed: bool,
    rows: Rows,
    hints: Hints,
    intake: Intake,

    phase: Phase,
    purpose: Purpose,
    /// The values are asked for once more before the phase's own request.
    reanalysing: bool,
    /// The iterate, and the point under analysis. When that becomes the iterate the two swap, so
    /// until the next step `trial` holds the iterate before.
    current: Point,
    trial: Point,
    has_previous: bool,
    /// Those of the last accepted step.
    multipliers: Vec<f64>,
    user_curvatures: UserCurvatures,
    /// Whether those were told at the iterate.
    has_curvatures: bool,
    step: Step,
    attempt: Attempt,
    was_accepted: Option<bool>,

    method: method::AnyMethod,
    solver: Solver,
    differences: differences::Differences,
    needed: needed::NeededRows,
    /// The measures of the iterate, and of the last probe.
    kkt: kkt::Kkt,
    #[serde(skip)]
    probe_kkt: kkt::Kkt,
    /// The largest terms of the KKT residual at the probes near the iterate.
    nearby_terms: f64,
    consistency: consistency::Consistency,
    trail: indicators::Trail,
    progress: stopping::Progress,
    best: best::Best,
    starts: multi_start::MultiStart,
    random: Random,
    latest: Option<Iteration>,
    counts: Counts,
    ending: Option<Ending>,

    #[serde(skip)]
    team: Team,
    /// This rank's number in a distributed run.
    #[serde(skip)]
    rank: usize,
    #[serde(skip)]
    notices: notice::Notices,
    /// Whether the trial point's gradient storage has been lent for the present request.
    #[serde(skip)]
    is_lent: bool,
    /// A digest of what must be the same on all ranks.
    #[serde(skip)]
    digest: Option<u32>,
}
