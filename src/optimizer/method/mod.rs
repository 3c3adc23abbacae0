//! A method joins an approximation, a subproblem and an acceptance test.

mod auto;
mod box_search;
mod moving_asymptotes;
mod prices;
mod quadratic;

use crate::approximation::UserCurvatures;
use crate::kernel::Team;
use crate::problem::*;
use crate::settings::{Scheme, Settings};
use crate::subproblem::{Effort, Solver};
use auto::Auto;
use box_search::BoxSearch;
use moving_asymptotes::MovingAsymptotes;
use quadratic::Quadratic;
use serde::{Deserialize, Serialize};

/// What a method works with.
pub(super) struct Context<'a> {
    pub team: &'a mut Team,
    pub solver: &'a mut Solver,
    pub settings: &'a Settings,
    /// They may change between any two calls, but always contain `point`.
    pub bounds: &'a Bounds,
    pub rows: &'a Rows,
    pub hints: &'a Hints,
    /// The iterate, and the multipliers of the step that led to it.
    pub point: &'a Point,
    pub multipliers: &'a [f64],
    /// `sum |g_i x_i|` of each function at the iterate.
    pub sizes: &'a [f64],
    /// In `build`, `g.s` of each function at the end of the step that led to the iterate.
    pub slopes: &'a [f64],
    /// For [`Subproblem::resolution`].
    pub resolution: &'a [f64],
    pub user_curvatures: &'a UserCurvatures,
    /// The steps rejected so far in this outer iteration.
    pub rejections: u32,
    /// The failed analyses that have shortened the present step.
    pub failures: u32,
    /// Whether a gradient disagreed with its values over the last short step.
    pub gradients_disagree: bool,
}

/// What is to be done with a proposed step.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Intent {
    /// Analyse it, and [`judge`](Method::judge) it.
    Step,
    /// Analyse it with gradients, and [`learn`](Method::learn) from it.
    Probe,
    /// End the solve at the iterate if the step's multipliers prove it a solution; else as `Step`.
    Finish,
    /// As `Finish`; else end the solve without a solution, unless the method can [`recover`](Method::recover).
    GiveUp,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Verdict {
    Accept,
    Reject,
    /// Reject, but get the gradients there and [`learn`](Method::learn) from them.
    RejectAndLearn,
}

/// An outer iteration is `build`, and then `propose` and `judge` until a step is accepted.
///
/// After a failed analysis the loop shortens the step, and its `changes`, before `judge` sees it.
pub(super) trait Method {
    /// Makes the models at the iterate. `previous` is the iterate before, unless the method's past
    /// is void; the method may swap it for another point's storage.
    fn build(&mut self, cx: &mut Context<'_>, previous: Option<&mut Point>);

    /// Sets all of `step`, whose multipliers are a warm start. Its `changes` may be left empty.
    fn propose(&mut self, cx: &mut Context<'_>, step: &mut Step) -> (Intent, Effort);

    /// Judges the step by the values at `trial`, and tightens the subproblem if it is rejected.
    fn judge(
        &mut self,
        cx: &mut Context<'_>,
        step: &Step,
        trial: &Point,
        size: StepSize,
    ) -> Verdict;

    /// Takes a point with gradients that will not be an iterate; `None` if its analysis failed.
    fn learn(&mut self, _cx: &mut Context<'_>, _step: &Step, _probe: Option<&mut Point>) {}

    /// Whether it will propose again after [`Intent::GiveUp`] at a point that is no solution.
    fn recover(&mut self, _cx: &mut Context<'_>, _step: &mut Step) -> bool {
        false
    }

    /// The move limit of the last step, for the figures.
    fn move_limit(&self) -> f64;

    /// Whether it ends a solve through [`Intent`], in place of the tolerances of SAOi.
    fn ends_itself(&self) -> bool {
        false
    }
}

#[derive(Debug, Serialize, Deserialize)]
pub(super) enum AnyMethod {
    Quadratic(Box<Quadratic>),
    BoxSearch(Box<BoxSearch>),
    MovingAsymptotes(Box<MovingAsymptotes>),
    Auto(Box<Auto>),
}

/// The methods, without their state.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Kind {
    Quadratic,
    BoxSearch,
    MovingAsymptotes,
    Auto,
}

impl Kind {
    fn of(settings: &Settings, rows: &Rows) -> Self {
        if settings.scheme != Scheme::Quadratic {
            Self::MovingAsymptotes
        } else if settings.is_automatic() {
            Self::Auto
        } else if rows.is_empty() && settings.unconstrained_method == 1 {
            Self::BoxSearch
        } else {
            Self::Quadratic
        }
    }
}

impl Default for AnyMethod {
    fn default() -> Self {
        Self::new(Kind::Quadratic)
    }
}

impl AnyMethod {
    fn new(kind: Kind) -> Self {
        match kind {
            Kind::Quadratic => Self::Quadratic(Box::default()),
            Kind::MovingAsymptotes => Self::MovingAsymptotes(Box::default()),
            Kind::Auto => Self::Auto(Box::default()),
            Kind::BoxSearch => Self::BoxSearch(Box::default()),
        }
    }

    fn kind(&self) -> Kind {
        match self {
            Self::Quadratic(_) => Kind::Quadratic,
            Self::MovingAsymptotes(_) => Kind::MovingAsymptotes,
            Self::Auto(_) => Kind::Auto,
            Self::BoxSearch(_) => Kind::BoxSearch,
        }
    }

    pub(super) fn get(&mut self) -> &mut dyn Method {
        match self {
            Self::Quadratic(method) => &mut **method,
            Self::MovingAsymptotes(method) => &mut **method,
            Self::Auto(method) => &mut **method,
            Self::BoxSearch(method) => &mut **method,
        }
    }

    /// Becomes the method that the settings ask for, and says whether it already was.
    pub(super) fn select(&mut self, settings: &Settings, rows: &Rows) -> bool {
        let kind = Kind::of(settings, rows);
        let is_same = self.kind() == kind;
        if !is_same {
            *self = Self::new(kind);
        }
        is_same
    }

    /// Drops all that it has learnt.
    pub(super) fn forget(&mut self) {
        *self = Self::new(self.kind());
    }

    /// The option that selects a method which cannot run distributed.
    pub(super) fn serial_option(settings: &Settings, rows: &Rows) -> Option<&'static str> {
        (Kind::of(settings, rows) == Kind::BoxSearch).then_some("alg_unconstr=1 (use 2)")
    }
}
