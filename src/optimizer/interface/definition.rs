//! A problem, and the optimizer that is made for it.

use super::handle::Optimizer;
use crate::kernel::{Reduce, Team};
use crate::optimizer::needs::{check_fit, with_room_for};
use crate::optimizer::run::Run;
use crate::optimizer::shared::Shared;
use crate::optimizer::solve::Solve;
use crate::optimizer::starts::Starts;
use crate::problem::{Bounds, IndexBase, NO_BOUND, Problem, Rows};
use crate::{Error, Result, Settings};

/// A problem, for [`Optimizer::create`].
#[non_exhaustive]
pub struct Definition<'a> {
    /// The start point; in a distributed run, this rank's slice.
    pub start: &'a [f64],
    /// The lower bounds. `None`, an infinity, or 1e20 and beyond, is no bound.
    pub lower: Option<&'a [f64]>,
    /// The upper bounds.
    pub upper: Option<&'a [f64]>,
    /// The number of constraints, each `c <= 0` until its limits are set.
    pub constraints: usize,
    /// The options to begin with.
    pub settings: Settings,
    /// How messages count.
    pub index_base: IndexBase,
    /// Unless it names a preset, a legacy program ends as the original would have ended it.
    pub is_legacy_program: bool,
    /// Makes the run distributed.
    pub reduce: Option<Reduce>,
    /// This rank's number, from 0, which names its file of a checkpoint.
    pub rank: usize,
}

impl<'a> Definition<'a> {
    /// A problem without bounds, at the default options.
    pub fn new(start: &'a [f64], constraints: usize) -> Self {
        Self {
            start,
            lower: None,
            upper: None,
            constraints,
            settings: Settings::default(),
            index_base: IndexBase::Zero,
            is_legacy_program: false,
            reduce: None,
            rank: 0,
        }
    }

    fn checked_bounds(&self, is_distributed: bool) -> Result<Bounds> {
        if self.start.is_empty() && !is_distributed {
            return Err(Error::Input("n = 0, but a problem needs at least one variable".into()));
        }
        check_fit(self.start.len(), self.constraints, 0.0, 0.0)?;
        if let Some(i) = self.start.iter().position(|x| x.is_nan() || x.abs() > NO_BOUND) {
            let (name, value) = (self.index_base.name("x", i), self.start[i]);
            return Err(Error::Input(format!(
                "the start has {name} = {value:e}; it must be a number within 1e20"
            )));
        }
        with_room_for([self.start.len(), self.constraints, 0], || {
            Bounds::new("x", self.start.len(), self.lower, self.upper, self.index_base.into())
        })
    }
}

impl Optimizer {
    /// An optimizer for a problem with these bounds and this many constraints `c <= 0`.
    pub fn new(start: &[f64], lower: &[f64], upper: &[f64], constraints: usize) -> Result<Self> {
        Self::create(Definition {
            lower: Some(lower),
            upper: Some(upper),
            ..Definition::new(start, constraints)
        })
    }

    /// An optimizer for any [`Definition`].
    pub fn create(mut definition: Definition<'_>) -> Result<Self> {
        let mut shared = Shared::empty(Team::new(definition.reduce.take()));
        let bounds = shared.agree(definition.checked_bounds(shared.team.is_distributed()))?;
        shared.problem = Problem {
            bounds,
            rows: Rows::inequalities(definition.constraints),
            index_base: definition.index_base,
            is_legacy_program: definition.is_legacy_program,
            ..Problem::default()
        };
        shared.options.given = definition.settings;
        let solve = Solve::new(definition.start, definition.constraints);
        Ok(Self::of(Run { shared, starts: Starts::default(), solve }, definition.rank))
    }

    /// As [`refuse`](Self::refuse), in place of creating or loading a run.
    pub(crate) fn refuse_to_begin(reduce: Option<Reduce>, error: Error) -> Error {
        Shared::empty(Team::new(reduce)).agree::<()>(Err(error.clone())).err().unwrap_or(error)
    }
}
