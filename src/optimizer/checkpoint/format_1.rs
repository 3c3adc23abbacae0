//! Reads format 1, which held the internals of its release in MessagePack, into a record.
//!
//! It is frozen: these types mirror what that release wrote, less the fields that a record has no
//! use for. It must follow the record, and nothing else.

use super::array::Array;
use super::record::{self, Record, Request, Role};
use crate::optimizer::notice::{Counts, Iteration};
use crate::optimizer::outcome::Ending;
use crate::optimizer::starts::Random;
use crate::problem::IndexBase;
use crate::settings::{FunctionKind, Settings};
use serde::Deserialize;
use std::borrow::Cow::Owned;
use std::io::Read;

/// Far deeper than a run nests, and far from the end of a thread's stack.
const DEEPEST: usize = 64;

pub(super) fn read(body: &mut dyn Read) -> Result<Record<'static>, String> {
    let mut decoder = rmp_serde::Deserializer::new(body);
    decoder.set_max_depth(DEEPEST);
    let Body { run, user } = Body::deserialize(&mut decoder).map_err(|error| error.to_string())?;
    Ok(run.into_record(user.into_vec()))
}

#[derive(Deserialize)]
struct Body {
    run: Box<Run>,
    user: serde_bytes::ByteBuf,
}

#[derive(Deserialize)]
struct Run {
    given: Settings,
    settings: Settings,
    settings_have_changed: bool,
    index_base: IndexBase,
    is_legacy_program: bool,
    bounds: Bounds,
    bounds_have_changed: bool,
    rows: Rows,
    hints: Hints,
    intake: Intake,
    phase: Phase,
    purpose: Purpose,
    reanalysing: bool,
    current: Point,
    trial: Point,
    has_previous: bool,
    multipliers: Vec<f64>,
    user_curvatures: Curvatures,
    has_curvatures: bool,
    step: Step,
    attempt: Attempt,
    was_accepted: Option<bool>,
    method: Method,
    differences: Differences,
    progress: Progress,
    best: Best,
    starts: Starts,
    random: Random,
    latest: Option<Iteration>,
    counts: Counts,
    ending: Option<Ending>,
}

#[derive(Deserialize)]
struct Bounds {
    lower: Vec<f64>,
    upper: Vec<f64>,
}

#[derive(Deserialize)]
struct Rows {
    rows: Vec<record::Row>,
    constraints: usize,
}

#[derive(Deserialize)]
struct Hints {
    kinds: Vec<FunctionKind>,
    a: Vec<f64>,
    c: Vec<f64>,
    d: Vec<f64>,
}

#[derive(Deserialize)]
struct Intake {
    sparsity: Option<record::Sparsity<'static>>,
    omitted: Vec<bool>,
}

#[derive(Clone, Copy, PartialEq, Deserialize)]
enum Phase {
    SetUp,
    Restart,
    NextStart,
    Build,
    Propose,
    StepBack,
    Perturb,
    Values,
    Gradients,
    Difference,
    Curvatures,
    Done,
}

#[derive(Clone, Copy, PartialEq, Deserialize)]
enum Purpose {
    Start,
    Restart,
    Step,
    Probe,
}

#[derive(Deserialize)]
struct Point {
    x: Vec<f64>,
    objective: f64,
    constraints: Vec<f64>,
    values: Vec<f64>,
    violation: f64,
    unabsorbed: Vec<f64>,
    gradient: Vec<f64>,
    jacobian: Matrix,
    difference_steps: Vec<f64>,
}

#[derive(Deserialize)]
struct Matrix {
    pattern: record::Pattern<'static>,
    values: Vec<f64>,
}

#[derive(Deserialize)]
struct Curvatures {
    objective: Vec<f64>,
    rows: Matrix,
}

#[derive(Deserialize)]
struct Step {
    multipliers: Vec<f64>,
    changes: Vec<Change>,
}

#[derive(Deserialize)]
struct Change {
    linear: f64,
    curved: f64,
}

#[derive(Deserialize)]
struct Attempt {
    rejections: u32,
    failures: u32,
    effort: Effort,
    size: Size,
}

#[derive(Deserialize)]
struct Effort {
    status: Status,
}

#[derive(Deserialize)]
enum Status {
    Solved,
    TimeLimit,
    PassLimit,
    Failed,
}

#[derive(Deserialize)]
struct Size {
    norm: f64,
    largest: f64,
    largest_variable: f64,
}

#[derive(Deserialize)]
enum Method {
    Quadratic { models: Models, move_limit: f64 },
    BoxSearch { move_limit: f64 },
    MovingAsymptotes { share: f64 },
    Auto { planner: Adaptive, move_limit: f64 },
}

#[derive(Deserialize)]
struct Models {
    chosen: Option<Adaptive>,
}

#[derive(Deserialize)]
struct Adaptive {
    history: History,
    scale: Scale,
}

/// Newest first.
#[derive(Deserialize)]
struct History {
    past: Vec<Past>,
}

#[derive(Deserialize)]
struct Past {
    point: Point,
    id: u64,
    partner: u64,
    unknown: Vec<bool>,
}

#[derive(Deserialize)]
struct Scale {
    hint: Vec<f64>,
}

#[derive(Deserialize)]
struct Differences {
    x: Vec<f64>,
    variable: usize,
    retries: u32,
    is_check: bool,
    second_sweep: SecondSweep,
    is_second: bool,
    found: Option<Vec<Vec<(u32, f64)>>>,
    worst: Option<(f64, String)>,
}

#[derive(PartialEq, Deserialize)]
enum SecondSweep {
    None,
    Iterate,
    All,
}

#[derive(Deserialize)]
struct Progress {
    earlier_iterations: u32,
    evaluations: u32,
    start_objective: f64,
}

#[derive(Deserialize)]
struct Best {
    place: Place,
    objective: f64,
    violation: f64,
    x: Vec<f64>,
    constraints: Vec<f64>,
    multipliers: Vec<f64>,
}

#[derive(Deserialize)]
enum Place {
    Nowhere,
    Trial,
    Current,
    Kept,
}

#[derive(Deserialize)]
struct Starts {
    trials: u32,
    successes: u32,
    probability: f64,
    least_objective: Option<f64>,
    champion: Option<(Best, Ending)>,
    first_start: Vec<f64>,
}

impl Run {
    fn role(&self) -> Role {
        let is_refining =
            self.differences.is_second && self.differences.second_sweep == SecondSweep::Iterate;
        let is_searching =
            matches!(self.method, Method::BoxSearch { .. }) && self.attempt.failures == 0;
        match (self.phase, self.purpose) {
            (Phase::Propose, Purpose::Probe) if is_searching => Role::Probe,
            (Phase::Restart, _) if self.latest.is_some() => Role::Restart,
            (Phase::SetUp | Phase::Restart, _) => Role::Start,
            (Phase::Build | Phase::Curvatures | Phase::Done, _) if self.is_trial_previous() => {
                Role::Previous
            }
            (
                Phase::NextStart | Phase::Build | Phase::Curvatures | Phase::Done | Phase::Propose,
                _,
            ) => Role::Spent,
            (Phase::Perturb | Phase::Difference, _) if is_refining => Role::Refinement,
            (_, Purpose::Start) => Role::Start,
            (_, Purpose::Restart) => Role::Restart,
            (_, Purpose::Step) => Role::Step,
            (_, Purpose::Probe) => Role::Probe,
        }
    }

    /// A run that was interrupted as it began anew has the flag, but the point is overwritten.
    fn is_trial_previous(&self) -> bool {
        self.has_previous && self.trial.gradient.len() == self.trial.x.len()
    }

    fn request(&mut self) -> Option<Request<'static>> {
        let is_checked = self.settings.check_gradients
            && self.purpose == Purpose::Start
            && self.starts.trials == 0;
        let sweep = &mut self.differences;
        Some(match self.phase {
            Phase::Values => Request::Values,
            Phase::Gradients => Request::Gradients { is_checked },
            Phase::Curvatures => Request::Curvatures,
            Phase::Perturb | Phase::Difference => Request::Difference(record::Difference {
                is_check: sweep.is_check,
                is_second: sweep.is_second,
                variable: sweep.variable,
                retries: sweep.retries,
                moved: sweep
                    .x
                    .get(sweep.variable)
                    .copied()
                    .filter(|_| self.phase == Phase::Difference),
                found: sweep.found.take().map(Array::owning),
                worst: sweep.worst.take(),
                batch: Array::owning(Vec::new()),
                ahead: Vec::new(),
            }),
            _ => return None,
        })
    }

    fn into_record(mut self, user: Vec<u8>) -> Record<'static> {
        let (role, request) = (self.role(), self.request());
        let (has_values, has_jacobian) = match &request {
            Some(Request::Gradients { .. }) => (true, None),
            Some(Request::Difference(sweep)) => (true, Some(sweep.found.is_none())),
            None if role == Role::Probe => (true, Some(true)),
            _ if role == Role::Previous => (true, Some(true)),
            _ => (false, None),
        };
        let (trial, current) = (&self.trial.x, &self.current.x);
        let best = self.best.into_record(trial, current);
        let leader = self
            .starts
            .champion
            .and_then(|(best, ending)| Some((best.into_record(trial, current)?, ending)));
        let (adaptive, move_limit) = match self.method {
            Method::Quadratic { models, move_limit } => (models.chosen, move_limit),
            Method::BoxSearch { move_limit } | Method::MovingAsymptotes { share: move_limit } => {
                (None, move_limit)
            }
            Method::Auto { planner, move_limit } => (Some(planner), move_limit),
        };
        let (curvatures, size) = (self.user_curvatures, self.attempt.size);
        Record {
            suspension: None,
            bookmark: None,
            weights: Default::default(),
            problem: record::Problem {
                choices: Vec::new(),
                local_counts: Default::default(),
                local_limits: Default::default(),
                lower: Array::owning(self.bounds.lower),
                upper: Array::owning(self.bounds.upper),
                bounds_have_changed: self.bounds_have_changed,
                constraints: self.rows.constraints,
                rows: Array::owning(self.rows.rows),
                sparsity: self.intake.sparsity,
                kinds: Array::owning(self.hints.kinds),
                artificial: [self.hints.a, self.hints.c, self.hints.d].map(Array::owning),
                index_base: self.index_base,
                is_legacy_program: self.is_legacy_program,
                largest_moves: Array::owning(Vec::new()),
                window: None,
                widest: None,
                is_updated: false,
                lacks_objective: false,
                names: Default::default(),
            },
            options: record::Options {
                given: Owned(self.given),
                effective: Owned(self.settings),
                are_stale: self.settings_have_changed,
                is_handed_over: false,
            },
            iterate: self.latest.map(|figures| record::Iterate {
                point: self.current.into_record(true, Some(true)),
                figures,
                curvatures: self
                    .has_curvatures
                    .then_some([curvatures.objective, curvatures.rows.values].map(Array::owning)),
            }),
            multipliers: Array::owning(self.multipliers),
            best,
            trial: record::Trial {
                has_changed: false,
                point: self.trial.into_record(has_values, has_jacobian),
                role,
                request,
                repeats_values: self.reanalysing,
                omitted: Array::owning(self.intake.omitted),
                was_accepted: self.was_accepted,
                step: record::Step {
                    multipliers: Array::owning(self.step.multipliers),
                    predicted: self
                        .step
                        .changes
                        .iter()
                        .map(|change| [change.linear, change.curved])
                        .collect(),
                    rejections: self.attempt.rejections,
                    failures: self.attempt.failures,
                    subproblem_message: self.attempt.effort.status as i32,
                    move_limit,
                    size: [size.norm, size.largest, size.largest_variable],
                },
            },
            counts: self.counts,
            spent: record::Spent {
                earlier_iterations: self.progress.earlier_iterations,
                evaluations: self.progress.evaluations,
                start_objective: self.progress.start_objective,
                seconds: 0.0,
            },
            starts: record::Starts {
                search: None,
                is_due: matches!(self.phase, Phase::SetUp | Phase::NextStart),
                trials: self.starts.trials,
                successes: self.starts.successes,
                probability: self.starts.probability,
                least_objective: self.starts.least_objective,
                leader,
                first_start: Array::owning(self.starts.first_start),
                random: self.random,
            },
            outcome: self.ending.filter(|_| self.phase == Phase::Done),
            past: adaptive.map(Adaptive::into_record),
            user: record::UserBytes(Owned(user)),
        }
    }
}

impl Point {
    /// `has_jacobian` is `None` for a point without gradients.
    fn into_record(self, has_values: bool, has_jacobian: Option<bool>) -> record::Point<'static> {
        record::Point {
            x: Array::owning(self.x),
            values: has_values.then_some(record::Values {
                objective: self.objective,
                constraints: Array::owning(self.constraints),
                rows: Array::owning(self.values),
                violation: self.violation,
                infeasibility: None,
                unabsorbed: Array::owning(self.unabsorbed),
                told: Default::default(),
            }),
            gradients: has_jacobian.map(|has_jacobian| record::Gradients {
                objective: Array::owning(self.gradient),
                rows: has_jacobian
                    .then_some((self.jacobian.pattern, Array::owning(self.jacobian.values))),
                difference_steps: Array::owning(self.difference_steps),
            }),
        }
    }
}

impl Best {
    fn into_record(self, trial: &[f64], current: &[f64]) -> Option<record::Best<'static>> {
        Some(record::Best {
            bound_multipliers: Default::default(),
            local: Default::default(),
            x: Array::owning(match self.place {
                Place::Nowhere => return None,
                Place::Trial => trial.to_vec(),
                Place::Current => current.to_vec(),
                Place::Kept => self.x,
            }),
            objective: self.objective,
            constraints: Array::owning(self.constraints),
            violation: self.violation,
            infeasibility: None,
            multipliers: Array::owning(self.multipliers),
        })
    }
}

impl Adaptive {
    fn into_record(self) -> record::Past<'static> {
        let point = |past: Past| record::PastPoint {
            was_iterate: past.id < past.partner,
            point: past.point.into_record(true, Some(true)),
            unknown: Array::owning(past.unknown),
        };
        record::Past {
            points: self.history.past.into_iter().rev().map(point).collect(),
            sizes: Array::owning(self.scale.hint),
            origin: Array::owning(Vec::new()),
        }
    }
}
