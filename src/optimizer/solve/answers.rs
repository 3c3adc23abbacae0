//! How the caller's answers reach the request that waits.

use super::state::Solve;
use crate::kernel::assign;
use crate::optimizer::analysis::{Answer, Stage, Told};
use crate::optimizer::shared::Shared;

/// An answer to one request, which has been checked on all ranks.
pub(in crate::optimizer) enum Reply<'a> {
    /// The objective, the constraints with one value for each local group, and all as they were told.
    Values(f64, [&'a [f64]; 2]),
    /// The gradient and the Jacobian, unless they were written to the lent storage.
    Gradients(Option<[&'a [f64]; 2]>),
    Curvatures([&'a [f64]; 2]),
    /// With the cause.
    Failure(String),
}

impl Solve {
    /// Gives what to [`advance`](Self::advance) with, once the analysis has all that it needs.
    pub(in crate::optimizer) fn take(
        &mut self,
        shared: &mut Shared,
        reply: Reply<'_>,
    ) -> Option<Answer> {
        let (analysis, points) = (&mut self.analysis, &mut self.points);
        analysis.is_lent = false;
        if let Stage::Noise(_) = analysis.stage {
            self.convergence.progress.count_evaluation();
        }
        let curvatures = match reply {
            Reply::Values(objective, [constraints, told]) => {
                if analysis.awaits_point() && !shared.problem.local.is_empty() {
                    assign(&mut points.trial.told, told);
                }
                return analysis.take_values(shared, &mut points.trial, objective, constraints);
            }
            Reply::Gradients(told) => {
                return analysis.take_gradients(shared, &mut points.trial, told);
            }
            Reply::Failure(cause) if !analysis.awaits_curvatures() => {
                return analysis.take_failure(shared, &mut points.trial, cause);
            }
            Reply::Failure(cause) => Err(cause),
            Reply::Curvatures(told) => Ok(told),
        };
        points.has_curvatures = true;
        analysis.take_curvatures(shared, &points.iterate, curvatures, &mut points.curvatures)
    }

    /// As `take`, for the values of a batch of differences.
    pub(in crate::optimizer) fn take_batch(
        &mut self,
        shared: &mut Shared,
        values: Vec<Told<'_>>,
    ) -> Option<Answer> {
        self.analysis.take_differences(shared, &mut self.points.trial, values.into_iter())
    }

    /// Poses up to `most` points of the differences at once.
    pub(in crate::optimizer) fn resize_batch(&mut self, shared: &Shared, most: usize) {
        self.analysis.widen(shared, &self.points.trial, most);
    }

    /// Gives the point, and storage for its gradient and its Jacobian.
    pub(in crate::optimizer) fn lend_gradients<'a>(
        &'a mut self,
        shared: &'a mut Shared,
    ) -> (&'a [f64], &'a mut [f64], &'a mut [f64]) {
        self.analysis.lend(shared, &mut self.points.trial)
    }

    /// That storage no longer fits the Jacobian.
    pub(in crate::optimizer) fn recall_gradients(&mut self) {
        self.analysis.is_lent = false;
    }

    /// Has a waiting request for derivatives preceded by one for the values.
    pub(in crate::optimizer) fn repeat_values(&mut self) {
        self.analysis.repeats_values =
            matches!(self.analysis.stage, Stage::Gradients { .. } | Stage::Curvatures);
    }
}
