//! The answers to requests: each is checked, and its failure learnt, on all ranks.

use super::handle::{Optimizer, check_len};
use crate::kernel::with_reserve;
use crate::optimizer::analysis::Request;
use crate::optimizer::run::Run;
use crate::optimizer::solve::Reply;
use crate::problem::Point;
use crate::{Error, Result};

const TOLD_FAILURE: &str = "the analysis broke down";
const FAILED_ELSEWHERE: &str = "the analysis failed on another rank";

impl Optimizer {
    /// Answers [`Request::Values`]. NaN or an infinity counts as [`tell_failure`](Self::tell_failure).
    pub fn tell_values(&mut self, objective: f64, constraints: &[f64]) -> Result<()> {
        if self.run.shared.problem.lacks_objective {
            return Err(self.refuse(Error::Order(
                "this run has been updated without the objective's value, so only update can go on with it".into(),
            )));
        }
        self.take_values(objective, constraints)?;
        self.run.shared.problem.is_updated = false;
        Ok(())
    }

    pub(super) fn take_values(&mut self, objective: f64, constraints: &[f64]) -> Result<()> {
        let (naming, m) = (self.run.shared.problem.naming_as_told(), self.constraints());
        let checked =
            self.expect(Request::Values).and_then(|()| check_len("constraints", constraints, m));
        if let Some(cause) =
            self.vote(checked.map(|()| Point::bad_value(naming, objective, constraints)))?
        {
            return self.answer(Reply::Failure(cause));
        }
        let (told, constraints) = (constraints, &*self.condensed(constraints));
        let (shared, mut common, m) = (&mut self.run.shared, Vec::new(), constraints.len());
        if shared.team.is_distributed() && self.run.solve.analysis().awaits_new_values() {
            common = [constraints, &[objective]].concat();
            shared.share(&mut common, |problem, k| problem.naming().function((k + 1) % (m + 1)))?;
        }
        let (&objective, constraints) = common.split_last().unwrap_or((&objective, constraints));
        self.answer(Reply::Values(objective, [constraints, told]))
    }

    /// Answers [`Request::Gradients`]. A dense Jacobian comes row by row, unless the option
    /// `jacobian_order` says otherwise, and a sparse one in the order of its pattern. It holds only
    /// the [`needed_rows`](Self::needed_rows).
    pub fn tell_gradients(&mut self, gradient: &[f64], jacobian: &[f64]) -> Result<()> {
        let checked = check_len("gradient", gradient, self.variables()).and(check_len(
            "Jacobian",
            jacobian,
            self.run.shared.problem.told_len(),
        ));
        self.take_gradients(checked, Some([gradient, jacobian]))
    }

    /// Gives `x` and lends storage for the gradient and the Jacobian, which saves a copy. It holds leftovers, so
    /// write every entry, and then call [`tell_gradient_buffers`](Self::tell_gradient_buffers).
    /// Borrow it anew for each request, and after a change of pattern.
    pub fn gradient_buffers(&mut self) -> Result<(&[f64], &mut [f64], &mut [f64])> {
        self.expect(Request::Gradients)?;
        let Run { shared, solve, .. } = &mut *self.run;
        Ok(with_reserve(shared.reserve(), || solve.lend_gradients(shared))?)
    }

    /// Answers [`Request::Gradients`] with what was written to the [`gradient_buffers`](Self::gradient_buffers).
    pub fn tell_gradient_buffers(&mut self) -> Result<()> {
        let checked = match self.run.solve.analysis().is_lent {
            true => Ok(()),
            false => {
                Err(Error::Order("the gradient buffers have not been lent for this request".into()))
            }
        };
        self.take_gradients(checked, None)
    }

    /// Answers [`Request::Curvatures`] with the diagonals of the Hessians, laid out as the
    /// gradients were. The part whose `approx` is not 100 is not read, and may be empty.
    pub fn tell_curvatures(&mut self, objective: &[f64], constraints: &[f64]) -> Result<()> {
        let shared = &self.run.shared;
        let [of_objective, of_rows] = shared.config().user_curvatures();
        let mut checked = self.expect(Request::Curvatures);
        if of_objective {
            checked = checked.and(check_len("objective's curvature", objective, self.variables()));
        }
        if of_rows {
            checked = checked.and(check_len(
                "constraints' curvatures",
                constraints,
                shared.problem.told_len(),
            ));
        }
        let cause = self.vote(checked.map(|()| None))?;
        self.answer(cause.map_or(Reply::Curvatures([objective, constraints]), Reply::Failure))
    }

    /// Answers any request: the analysis broke down at this point. The optimizer steps back.
    pub fn tell_failure(&mut self) -> Result<()> {
        let checked = self.expect(self.request().unwrap_or(Request::Values));
        let cause = self.vote(checked.map(|()| Some(TOLD_FAILURE.into())))?;
        self.answer(Reply::Failure(cause.unwrap_or_default()))
    }

    fn take_gradients(&mut self, checked: Result<()>, told: Option<[&[f64]; 2]>) -> Result<()> {
        let cause = self.vote(self.expect(Request::Gradients).and(checked).map(|()| None))?;
        self.answer(cause.map_or(Reply::Gradients(told), Reply::Failure))
    }

    /// Checks a tell on all ranks, and gives the cause if the analysis failed on any.
    fn vote(&mut self, checked: Result<Option<String>>) -> Result<Option<String>> {
        let has_failed = matches!(checked, Ok(Some(_)));
        // The complement sets a tell apart from an ask.
        let token = !self.standing();
        let (cause, any_has_failed) = self.run.shared.exchange(checked, has_failed, token)?;
        Ok(cause.or(any_has_failed.then(|| FAILED_ELSEWHERE.into())))
    }

    /// Counts the answer to the waiting request, hands it to the solve, and goes on from there.
    fn answer(&mut self, reply: Reply<'_>) -> Result<()> {
        let values = match reply {
            Reply::Values(objective, [constraints, _]) => Some((objective, constraints)),
            _ => None,
        };
        let (place, run) = (self.place_in_log(), &mut *self.run);
        match run.request() {
            Some(Request::Values) => run.shared.counts.values += 1,
            Some(Request::Gradients) => run.shared.counts.gradients += 1,
            _ => {}
        }
        run.take(|solve, shared| solve.take(shared, reply));
        self.log(place, values);
        self.run.shared.check_ranks()
    }
}
