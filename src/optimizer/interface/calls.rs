//! Asking, and the whole loop round two functions.

use super::handle::Optimizer;
use crate::optimizer::analysis::Request;
use crate::optimizer::outcome::Outcome;
use crate::{Error, Result};

impl Optimizer {
    /// Works until it needs something of the caller. Asking twice repeats the request.
    pub fn ask(&mut self) -> Result<Request> {
        self.agree_on_definition()?;
        let problem = &mut self.run.shared.problem;
        if !problem.is_updated && problem.bounds.close_on_window() {
            (problem.bounds_have_changed, self.run.shared.options.are_stale) = (true, true);
        }
        let request = self.run.ask()?;
        // What was left of a batch is asked for again in its turn.
        if self.batch_len() > 1 {
            self.widen(1);
        }
        Ok(request)
    }

    /// The request that is waiting for its answer, without doing any work.
    pub fn request(&self) -> Option<Request> {
        self.run.request()
    }

    /// The point of the latest request; once the run is done, its solution. It is always within
    /// the bounds.
    pub fn x(&self) -> &[f64] {
        let run = &*self.run;
        run.starts.ending().and_then(|_| run.best_x()).unwrap_or_else(|| run.solve.x())
    }

    /// Stands in for a collective call whose arguments this rank cannot give, so that the call is
    /// refused on the other ranks too. It gives `error` back.
    pub fn refuse(&mut self, error: Error) -> Error {
        self.run.shared.agree::<()>(Err(error.clone())).err().unwrap_or(error)
    }

    /// Whether the storage of [`x`](Self::x) may go before the next `ask`: that of a difference
    /// with its sweep, and the result of a multi-start run when its problem changes.
    pub(crate) fn is_x_fleeting(&self) -> bool {
        self.run.solve.analysis().moved_x().is_some()
            || (self.ending().is_some() && self.run.starts.search.is_some())
            || (self.ending().is_some() && self.effective_settings().multi_start)
    }

    /// Whether `array` is storage that has served as a gradient buffer.
    pub(crate) fn owns(&self, array: *const f64) -> bool {
        [&self.run.solve.points().iterate, &self.run.solve.points().trial]
            .into_iter()
            .flat_map(|point| [&point.gradient, &point.jacobian.values])
            .any(|own| !own.is_empty() && own.as_ptr() == array)
    }

    /// Whether `array` is storage that has served as a point.
    pub(crate) fn owns_point(&self, array: *const f64) -> bool {
        let points = self.run.solve.points();
        [self.x(), &points.iterate.x, &points.trial.x, &points.best.x]
            .into_iter()
            .any(|own| !own.is_empty() && own.as_ptr() == array)
    }

    /// Runs to the end with dense or sparse gradients from two functions:
    /// `values(x, c)` gives the objective, and `gradients(x, gradient, jacobian)` writes every entry.
    /// It also takes up a run that was loaded or left off, and then begins with the values.
    pub fn minimize(
        &mut self,
        mut values: impl FnMut(&[f64], &mut [f64]) -> f64,
        mut gradients: impl FnMut(&[f64], &mut [f64], &mut [f64]),
    ) -> Result<Outcome> {
        let mut constraints = vec![0.0; self.constraints()];
        self.reanalyse();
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
