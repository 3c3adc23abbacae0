//! The optimizer, and its ask/tell calls.

use super::{Outcome, Phase, Run};
use crate::kernel::{Reduce, Team, assign, fit};
use crate::problem::{Bounds, IndexBase, NO_BOUND, Rows};
use crate::{Error, Result, Settings};

/// Minimises `f(x)` within bounds and subject to constraints, by asking its caller for analyses.
///
/// ```
/// use saoi::{Optimizer, Outcome, Request};
///
/// // The least x + y with x y >= 1.
/// let mut optimizer = Optimizer::new(&[3.0, 2.0], &[0.1; 2], &[10.0; 2], 1)?;
/// loop {
///     let request = optimizer.ask()?;
///     let (x, y) = (optimizer.x()[0], optimizer.x()[1]);
///     match request {
///         Request::Values => optimizer.tell_values(x + y, &[1.0 - x * y])?,
///         Request::Gradients => optimizer.tell_gradients(&[1.0, 1.0], &[-y, -x])?,
///         _ => break,
///     }
/// }
/// assert_eq!(optimizer.outcome(), Some(Outcome::Converged));
/// assert!((optimizer.solution().unwrap().objective - 2.0).abs() < 1e-5);
/// # Ok::<(), saoi::Error>(())
/// ```
///
/// In a distributed run every rank makes the same calls in the same order, with its own slice of
/// the variables. A call that is refused on one rank is refused on all.
pub struct Optimizer {
    pub(super) run: Box<Run>,
}

/// What the optimizer wants next.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Request {
    /// The objective and the constraints at [`Optimizer::x`].
    Values,
    /// Their gradients at the point whose values were just told.
    Gradients,
    /// Their curvatures at the point whose gradients were just told; only with `approx` 100.
    Curvatures,
    /// Nothing: the run has an [`Outcome`].
    Done,
}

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
        super::set_up::check_memory(self.start.len(), self.constraints, 0.0, 0.0)?;
        if let Some(i) = self.start.iter().position(|x| x.is_nan() || x.abs() > NO_BOUND) {
            let (name, value) = (self.index_base.name("x", i), self.start[i]);
            return Err(Error::Input(format!(
                "the start has {name} = {value:e}; it must be a number within 1e20"
            )));
        }
        Bounds::new("x", self.start.len(), self.lower, self.upper, self.index_base)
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
        let mut run = Box::<Run>::default();
        (run.team, run.rank) = (Team::new(definition.reduce.take()), definition.rank);
        let bounds = definition.checked_bounds(run.team.is_distributed());
        run.bounds = run.agree(bounds)?;
        run.given = definition.settings;
        run.settings_have_changed = true;
        run.index_base = definition.index_base;
        run.is_legacy_program = definition.is_legacy_program;
        run.rows = Rows::inequalities(definition.constraints);
        run.multipliers = vec![0.0; definition.constraints];
        assign(&mut run.trial.x, definition.start);
        Ok(Self { run })
    }

    /// Works until it needs something of the caller. Asking twice repeats the request.
    pub fn ask(&mut self) -> Result<Request> {
        self.run.ask()
    }

    /// The request that is waiting for its answer, without doing any work.
    pub fn request(&self) -> Option<Request> {
        self.run.request()
    }

    /// The point of the latest request; once the run is done, its solution. It is always within
    /// the bounds.
    pub fn x(&self) -> &[f64] {
        let run = &*self.run;
        match run.phase {
            Phase::Difference => run.differences.x(),
            Phase::Build | Phase::Curvatures => &run.current.x,
            Phase::Done => run.best_x().unwrap_or(&run.trial.x),
            _ => &run.trial.x,
        }
    }

    /// Answers [`Request::Values`]. NaN or an infinity counts as [`tell_failure`](Self::tell_failure).
    pub fn tell_values(&mut self, objective: f64, constraints: &[f64]) -> Result<()> {
        self.run.tell_values(objective, constraints)
    }

    /// Answers [`Request::Gradients`]. A dense Jacobian comes row by row, unless the option
    /// `jacobian_order` says otherwise, and a sparse one in the order of its pattern. It holds only
    /// the [`needed_rows`](Self::needed_rows).
    pub fn tell_gradients(&mut self, gradient: &[f64], jacobian: &[f64]) -> Result<()> {
        self.run.tell_gradients(Some([gradient, jacobian]))
    }

    /// Gives `x` and lends storage for the gradient and the Jacobian, which saves a copy. It holds leftovers, so
    /// write every entry, and then call [`tell_gradient_buffers`](Self::tell_gradient_buffers).
    /// Borrow it anew for each request, and after a change of pattern.
    pub fn gradient_buffers(&mut self) -> Result<(&[f64], &mut [f64], &mut [f64])> {
        let run = &mut *self.run;
        run.expect(Request::Gradients)?;
        let n = run.trial.x.len();
        fit(&mut run.trial.gradient, n);
        run.is_lent = true;
        Ok((
            &run.trial.x,
            &mut run.trial.gradient,
            run.intake.lend(&run.given, n, &run.rows, &mut run.trial.jacobian),
        ))
    }

    /// Answers [`Request::Gradients`] with what was written to the [`gradient_buffers`](Self::gradient_buffers).
    pub fn tell_gradient_buffers(&mut self) -> Result<()> {
        self.run.tell_gradients(None)
    }

    /// Answers [`Request::Curvatures`] with the diagonals of the Hessians, laid out as the
    /// gradients were. The part whose `approx` is not 100 is not read, and may be empty.
    pub fn tell_curvatures(&mut self, objective: &[f64], constraints: &[f64]) -> Result<()> {
        self.run.tell_curvatures(objective, constraints)
    }

    /// Answers any request: the analysis broke down at this point. The optimizer steps back.
    pub fn tell_failure(&mut self) -> Result<()> {
        self.run.tell_failure()
    }

    /// Stands in for a collective call whose arguments this rank cannot give, so that the call is
    /// refused on the other ranks too. It gives `error` back.
    pub fn refuse(&mut self, error: Error) -> Error {
        self.run.agree::<()>(Err(error.clone())).err().unwrap_or(error)
    }

    /// As [`refuse`](Self::refuse), in place of creating or loading a run.
    pub(crate) fn refuse_to_begin(reduce: Option<Reduce>, error: Error) -> Error {
        let run = Box::new(Run { team: Team::new(reduce), ..Run::default() });
        Self { run }.refuse(error)
    }

    /// Whether `array` is storage that has served as a gradient buffer.
    pub(crate) fn owns(&self, array: *const f64) -> bool {
        [&self.run.current, &self.run.trial]
            .into_iter()
            .flat_map(|point| [&point.gradient, &point.jacobian.values])
            .any(|own| !own.is_empty() && own.as_ptr() == array)
    }

    /// Runs to the end with dense or sparse gradients from two functions:
    /// `values(x, c)` gives the objective, and `gradients(x, gradient, jacobian)` writes every entry.
    pub fn minimize(
        &mut self,
        mut values: impl FnMut(&[f64], &mut [f64]) -> f64,
        mut gradients: impl FnMut(&[f64], &mut [f64], &mut [f64]),
    ) -> Result<Outcome> {
        let mut constraints = vec![0.0; self.constraints()];
        loop {
            match self.ask()? {
                Request::Values => {
                    let objective = values(self.x(), &mut constraints);
                    self.tell_values(objective, &constraints)?;
                }
                Request::Gradients => {
                    let (x, gradient, jacobian) = self.gradient_buffers()?;
                    gradients(x, gradient, jacobian);
                    self.tell_gradient_buffers()?;
                }
                Request::Curvatures => {
                    return Err(Error::Option(
                        "approx = 100 needs curvatures, which only ask and tell can give".into(),
                    ));
                }
                Request::Done => return Ok(self.outcome().unwrap_or(Outcome::Failed)),
            }
        }
    }
}
