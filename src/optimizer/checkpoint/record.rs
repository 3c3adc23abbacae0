//! The record of a checkpoint: all that a caller can see of a run, and its analyses.
//!
//! These types are formats 2 to 4, with the public ones that they name. A field or a variant may be
//! added, with a default for older files and a new format's number, so that older releases refuse
//! the file. None may be renamed, dropped or given another meaning.
//!
//! Constraints are held as rows `sign (c[source] - limit)`, which are at most 0 or equal to 0.

pub(super) use super::array::Array;
use crate::optimizer::catalogue::SearchState;
use crate::optimizer::notice::{Counts, Iteration};
use crate::optimizer::outcome::Ending;
use crate::optimizer::starts::Random;
use crate::problem::IndexBase;
use crate::settings::{FunctionKind, Settings};
use serde::{Deserialize, Serialize};
use std::borrow::Cow;

#[derive(Serialize, Deserialize)]
pub(super) struct Record<'a> {
    pub problem: Problem<'a>,
    pub options: Options<'a>,
    /// `None` until the start of the present solve has its gradients.
    pub iterate: Option<Iterate<'a>>,
    /// The rows' multipliers at the iterate.
    pub multipliers: Array<'a>,
    pub best: Option<Best<'a>>,
    pub trial: Trial<'a>,
    pub counts: Counts,
    pub spent: Spent,
    pub starts: Starts<'a>,
    /// `None` while the run goes on.
    pub outcome: Option<Ending>,
    pub past: Option<Past<'a>>,
    pub user: UserBytes<'a>,
    /// An interruption or the end of `time_limit`. All else is as it would be without.
    #[serde(default)]
    pub suspension: Option<Ending>,
    /// Where the files of `saoi_set_report` have got to: the `Bookmark` of `src/report/`, in MessagePack.
    #[serde(default)]
    pub bookmark: Option<UserBytes<'a>>,
    /// Those of the local constraints at the iterate and at the trial point, or nothing.
    #[serde(default)]
    pub weights: [Array<'a>; 2],
}

#[derive(Serialize, Deserialize)]
pub(super) struct Problem<'a> {
    pub lower: Array<'a>,
    pub upper: Array<'a>,
    /// Whether they may exclude the iterate.
    pub bounds_have_changed: bool,
    pub constraints: usize,
    /// One for each constraint, and then the lower sides of those that have two.
    pub rows: Array<'a, Row>,
    pub sparsity: Option<Sparsity<'a>>,
    /// For each constraint its kind and Svanberg's `a`, `c` and `d`, or nothing.
    pub kinds: Array<'a, FunctionKind>,
    pub artificial: [Array<'a>; 3],
    pub index_base: IndexBase,
    pub is_legacy_program: bool,
    /// Each variable's move limit, or nothing.
    #[serde(default)]
    pub largest_moves: Array<'a>,
    /// The lower and upper limits that the caller last gave, if the bounds above stay round them.
    #[serde(default)]
    pub window: Option<[Array<'a>; 2]>,
    /// The widest bounds since there has been a window.
    #[serde(default)]
    pub widest: Option<[Array<'a>; 2]>,
    /// Whether the analyses come by `update`, and whether without the objective's value.
    #[serde(default)]
    pub is_updated: bool,
    #[serde(default)]
    pub lacks_objective: bool,
    /// The user's names of the variables and of the constraints, or nothing.
    #[serde(default)]
    pub names: [Array<'a, String>; 2],
    /// The counts of the local groups, for which the last of the `constraints` stand. Each has its
    /// largest violation as its value, and the weighted sum as its gradient.
    #[serde(default)]
    pub local_counts: Array<'a, usize>,
    /// The local constraints' lower and upper limits; nothing for those of `c <= 0`.
    #[serde(default)]
    pub local_limits: [Array<'a>; 2],
    #[serde(default)]
    pub choices: Vec<Choice<'a>>,
}

/// The values of a catalogue variable, rising; nothing for the whole numbers.
#[derive(Serialize, Deserialize)]
pub(super) struct Choice<'a> {
    pub variable: usize,
    pub values: Array<'a>,
    /// As the user gave them. The problem's are the least and the largest value within these.
    pub bounds: [f64; 2],
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub(super) struct Row {
    pub source: usize,
    /// 0 for a constraint without limits.
    pub sign: f64,
    pub limit: f64,
    pub is_equality: bool,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Sparsity<'a> {
    pub pattern: Pattern<'a>,
    /// Where each row starts as it is told, and each told entry's place in its row of `pattern`;
    /// no places if it is told just so.
    pub told_start: Array<'a, usize>,
    pub place: Array<'a, u32>,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Pattern<'a> {
    pub row_start: Array<'a, usize>,
    /// `None` for full rows.
    pub columns: Option<Array<'a, u32>>,
    /// For each row, whether its gradient was not asked for; or nothing.
    pub omitted: Array<'a, bool>,
}

/// Each is a list of name, value, and whether it was set by name.
#[derive(Serialize, Deserialize)]
pub(super) struct Options<'a> {
    pub given: Cow<'a, Settings>,
    /// Those of the present iteration, and whether the given ones have changed since.
    pub effective: Cow<'a, Settings>,
    pub are_stale: bool,
    /// Whether auto has taken the solve over from a method of the original.
    #[serde(default)]
    pub is_handed_over: bool,
}

/// A point, with what is known there.
#[derive(Serialize, Deserialize)]
pub(super) struct Point<'a> {
    pub x: Array<'a>,
    pub values: Option<Values<'a>>,
    pub gradients: Option<Gradients<'a>>,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Values<'a> {
    pub objective: f64,
    /// As they were told.
    pub constraints: Array<'a>,
    pub rows: Array<'a>,
    pub violation: f64,
    /// That with small rows scaled up.
    #[serde(default)]
    pub infeasibility: Option<f64>,
    /// Where artificial variables have changed `objective` and `rows`, those as they were.
    pub unabsorbed: Array<'a>,
    /// If there are local groups, all constraints as they were told.
    #[serde(default)]
    pub told: Array<'a>,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Gradients<'a> {
    pub objective: Array<'a>,
    /// `None` while differences are still finding the pattern.
    pub rows: Option<(Pattern<'a>, Array<'a>)>,
    /// Each variable's step, if they are forward quotients.
    pub difference_steps: Array<'a>,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Iterate<'a> {
    pub point: Point<'a>,
    pub figures: Iteration,
    /// The user's own, of the objective and of the rows, laid out as the gradients are.
    pub curvatures: Option<[Array<'a>; 2]>,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Best<'a> {
    pub x: Array<'a>,
    pub objective: f64,
    pub constraints: Array<'a>,
    pub violation: f64,
    /// That with small rows scaled up.
    #[serde(default)]
    pub infeasibility: Option<f64>,
    pub multipliers: Array<'a>,
    /// For the result of an earlier solve; or nothing.
    #[serde(default)]
    pub bound_multipliers: Array<'a>,
    /// If there are local groups, all constraints as they were told, and the local ones' weights.
    #[serde(default)]
    pub local: [Array<'a>; 2],
}

/// The point of the latest request, and what the run waits for.
#[derive(Serialize, Deserialize)]
pub(super) struct Trial<'a> {
    pub point: Point<'a>,
    pub role: Role,
    pub request: Option<Request<'a>>,
    /// Whether the values are asked for once more before that.
    pub repeats_values: bool,
    /// For each constraint, whether its gradient is left out; or nothing.
    pub omitted: Array<'a, bool>,
    pub was_accepted: Option<bool>,
    pub step: Step<'a>,
    /// Whether the problem has been changed since the iterate was analysed.
    #[serde(default)]
    pub has_changed: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(super) enum Role {
    /// It starts a solve.
    Start,
    /// It is where the solve stood when the problem changed.
    Restart,
    /// It is, or may become, the next iterate.
    Step,
    /// It is analysed to be learnt from. If no request waits, it is the latest of a search in the
    /// move box, with its gradients.
    Probe,
    /// It is a copy of the iterate, for better differences.
    Refinement,
    /// It is the iterate before.
    Previous,
    /// It is done with.
    Spent,
}

#[derive(Serialize, Deserialize)]
pub(super) enum Request<'a> {
    Values,
    Gradients {
        is_checked: bool,
    },
    Difference(Difference<'a>),
    /// At the iterate.
    Curvatures,
    /// The values at a point that only measures noise.
    Noise(Array<'a>),
}

/// A sweep of differences. The quotients so far are in the trial point's gradients.
#[derive(Serialize, Deserialize)]
pub(super) struct Difference<'a> {
    pub is_check: bool,
    pub is_second: bool,
    /// The variables before this one are done, and it has failed so often.
    pub variable: usize,
    pub retries: u32,
    /// Where it has been moved to; `None` until the next `ask`.
    pub moved: Option<f64>,
    /// Each row's variables and quotients, while the pattern is being found.
    pub found: Option<Array<'a, Vec<(u32, f64)>>>,
    /// The largest error that fails the check, and the sentence on it.
    pub worst: Option<(f64, String)>,
    /// All points that have been handed out, each as the variables that it moves and their places.
    /// Without any, `moved` says it all.
    #[serde(default)]
    pub batch: Array<'a, Vec<(usize, f64)>>,
    #[serde(default)]
    pub ahead: Vec<Column<'a>>,
}

/// A variable that has been analysed ahead of its turn.
#[derive(Serialize, Deserialize)]
pub(super) struct Column<'a> {
    pub variable: usize,
    /// Its failed analyses, and the cause of the last.
    pub retries: u32,
    pub cause: Cow<'a, str>,
    pub reading: Option<Reading<'a>>,
}

/// The values with one variable at `moved`. A row that is not listed does not hold it.
#[derive(Serialize, Deserialize)]
pub(super) struct Reading<'a> {
    pub moved: f64,
    pub objective: f64,
    pub rows: Array<'a, (usize, f64)>,
}

/// The step to the trial point, as the figures of its iteration will report it.
#[derive(Serialize, Deserialize)]
pub(super) struct Step<'a> {
    pub multipliers: Array<'a>,
    /// The linear part and the rest of each model's change, the objective's first; or nothing.
    pub predicted: Array<'a, [f64; 2]>,
    pub rejections: u32,
    pub failures: u32,
    pub subproblem_message: i32,
    pub move_limit: f64,
    /// Its 2-norm, its largest entry, and that of the trial point.
    pub size: [f64; 3],
}

/// What counts against the limits of the present solve.
#[derive(Serialize, Deserialize)]
pub(super) struct Spent {
    /// The iterations that do not count against `outermax`.
    pub earlier_iterations: u32,
    pub evaluations: u32,
    pub start_objective: f64,
    /// Of the whole run, if it has a `time_limit`.
    #[serde(default)]
    pub seconds: f64,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Starts<'a> {
    /// Whether a solve has yet to begin: the first, if there have been no `trials`.
    pub is_due: bool,
    pub trials: u32,
    pub successes: u32,
    pub probability: f64,
    pub least_objective: Option<f64>,
    /// The result of the earlier solves.
    pub leader: Option<(Best<'a>, Ending)>,
    /// The user's start, round which the others are drawn; or nothing.
    pub first_start: Array<'a>,
    pub random: Random,
    /// With choices: how far their search has come, and the analyses that it fits its models to.
    #[serde(default)]
    pub search: Option<(Cow<'a, SearchState>, Vec<Point<'a>>)>,
}

/// The analyses that the method keeps, oldest first, and the sizes that it gives the variables.
#[derive(Serialize, Deserialize)]
pub(super) struct Past<'a> {
    pub points: Vec<PastPoint<'a>>,
    /// A size below 0 is minus a guess. Empty if there are none yet.
    pub sizes: Array<'a>,
    /// The point at which the sizes were measured, or nothing if they were not.
    #[serde(default)]
    pub origin: Array<'a>,
}

#[derive(Serialize, Deserialize)]
pub(super) struct PastPoint<'a> {
    pub point: Point<'a>,
    /// False if it was rejected.
    pub was_iterate: bool,
    /// For each row, whether its gradient is not known; or nothing.
    pub unknown: Array<'a, bool>,
}

/// A byte string.
pub(super) struct UserBytes<'a>(pub Cow<'a, [u8]>);

impl Serialize for UserBytes<'_> {
    fn serialize<S: serde::Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        out.serialize_bytes(&self.0)
    }
}

impl<'de> Deserialize<'de> for UserBytes<'_> {
    fn deserialize<D: serde::Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        crate::kernel::check_room(2.0 * super::container::unread_bytes());
        serde_bytes::ByteBuf::deserialize(input).map(|bytes| Self(bytes.into_vec().into()))
    }
}
