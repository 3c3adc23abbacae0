//! The optimizer, and what makes sure that all ranks call it alike.

use crate::optimizer::analysis::Request;
use crate::optimizer::run::Run;
use crate::settings::OPTIONS;
use crate::{Error, Result};

/// The options that may differ between ranks.
const LOCAL_OPTIONS: [&str; 7] =
    ["threads", "vectors", "jacobian_order", "checkpoint", "resume", "iprint", "drand0"];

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
    /// A digest of what must be the same on all ranks.
    pub(super) digest: Option<u32>,
    /// The points of the latest batch of several.
    pub(super) batch: Vec<f64>,
}

pub(super) fn check_len(name: &str, array: &[f64], len: usize) -> Result<()> {
    match array.len() {
        told if told == len => Ok(()),
        told => Err(Error::Input(format!("the {name} should have {len} entries, not {told}"))),
    }
}

impl Optimizer {
    pub(super) fn of(mut run: Run, rank: usize) -> Self {
        run.shared.rank = rank;
        Self { run: Box::new(run), digest: None, batch: Vec::new() }
    }

    pub(super) fn expect(&self, answered: Request) -> Result<()> {
        let name = |request| format!("{request:?}").to_lowercase();
        Err(Error::Order(match self.run.request() {
            Some(request) if request == answered && request != Request::Done => return Ok(()),
            Some(Request::Done) => "the run is done, so there is nothing to tell".into(),
            Some(request) => {
                format!("the optimizer asked for {}, not for {}", name(request), name(answered))
            }
            None => "nothing has been asked for: call ask before each tell".into(),
        }))
    }

    /// The options or the problem have changed.
    pub(super) fn note_change(&mut self) {
        (self.run.shared.options.are_stale, self.digest) = (true, None);
    }

    /// What ranks that solve the same problem in the same way, and are equally far, have in common.
    pub(super) fn standing(&mut self) -> u32 {
        let shared = &self.run.shared;
        if !shared.team.is_distributed() {
            return 0;
        }
        let digest = *self.digest.get_or_insert_with(|| {
            let (given, problem) = (&shared.options.given, &shared.problem);
            let common = OPTIONS.iter().filter(|spec| !LOCAL_OPTIONS.contains(&spec.name));
            let options: Vec<_> =
                common.map(|spec| (given.value(spec), given.is_named(spec.name))).collect();
            let is_sparse = problem.intake.sparsity().is_some();
            // Each rank has its own local constraints, and their method takes no hints.
            let hints = problem.local.is_empty().then_some(&problem.hints);
            let rows = (&problem.rows, problem.local.rows());
            let definition = format!("{options:?} {rows:?} {hints:?} {is_sparse}");
            crc32fast::hash(definition.as_bytes())
        });
        let (solve, request) = (&self.run.solve, self.run.request());
        let progress = format!("{:?} {} {request:?}", solve.state(), solve.is_change_announced());
        digest ^ crc32fast::hash(progress.as_bytes())
    }

    /// Makes sure that all ranks solve the same problem in the same way, before any work on it.
    pub(super) fn agree_on_definition(&mut self) -> Result<()> {
        if !self.run.shared.team.is_distributed() {
            return Ok(());
        }
        let (token, Run { shared, starts, .. }) = (self.standing(), &mut *self.run);
        shared.options.are_stale = shared.exchange(Ok(()), shared.options.are_stale, token)?.1;
        if starts.is_due() && !shared.team.any(shared.problem.variables() > 0) {
            return Err(Error::Input(
                "n = 0 on every rank, but a problem needs at least one variable".into(),
            ));
        }
        Ok(())
    }
}
