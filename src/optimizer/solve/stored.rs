//! A solve that comes from a checkpoint.

use super::attempt::Attempt;
use super::points::Points;
use super::state::{Solve, State};
use crate::approximation::adaptive::Experience;
use crate::optimizer::analysis::Analysis;
use crate::optimizer::convergence::Progress;
use crate::optimizer::notice::Iteration;
use crate::problem::Step;

/// All that a checkpoint's record tells of a solve, but for its past analyses.
#[derive(Default)]
pub(in crate::optimizer) struct Recorded {
    pub state: State,
    pub points: Points,
    pub step: Step,
    pub attempt: Attempt,
    pub was_accepted: Option<bool>,
    pub latest: Option<Iteration>,
    pub progress: Progress,
    pub analysis: Analysis,
}

impl Solve {
    /// A solve that this release has `saved` lacks only its points. Without one, the method is built anew.
    pub(in crate::optimizer) fn restored(
        recorded: Recorded,
        saved: Option<Self>,
        past: Option<Experience>,
    ) -> Self {
        let Recorded { state, points, step, attempt, was_accepted, latest, progress, analysis } =
            recorded;
        let mut solve = saved.unwrap_or_else(|| {
            let mut solve =
                Self { state, step, attempt, was_accepted, latest, analysis, ..Self::default() };
            solve.convergence.progress = progress;
            solve
        });
        solve.points = points;
        past.into_iter().for_each(|past| solve.method.get().inherit(past));
        solve
    }

    /// Whether the measures of the iterate, if there are any, are those of so many rows.
    pub(in crate::optimizer) fn has_measures_for(&self, rows: usize) -> bool {
        [0, 1 + rows].contains(&self.convergence.kkt.sizes.len())
    }
}
