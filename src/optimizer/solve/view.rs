//! What the rest of the optimizer may read of a solve.

use super::attempt::Attempt;
use super::points::Points;
use super::state::{Purpose, Solve, State};
use crate::approximation::adaptive::Experience;
use crate::optimizer::analysis::{Analysis, Stage};
use crate::optimizer::convergence::Progress;
use crate::optimizer::notice::{Iteration, Role};
use crate::problem::{Point, Step};

impl Solve {
    pub(in crate::optimizer) fn state(&self) -> State {
        self.state
    }

    /// Whether new options may take effect now.
    pub(in crate::optimizer) fn is_between_iterations(&self) -> bool {
        matches!(self.state, State::Fresh | State::Build { .. } | State::Ended(_))
    }

    /// The point of the latest request.
    pub(in crate::optimizer) fn x(&self) -> &[f64] {
        match self.state {
            State::Build { .. } | State::Curvatures { .. } => &self.points.iterate.x,
            _ => self.analysis.moved_x().unwrap_or(&self.points.trial.x),
        }
    }

    /// `None` until the start has its gradients.
    pub(in crate::optimizer) fn iterate(&self) -> Option<&Point> {
        self.latest.map(|_| &self.points.iterate)
    }

    /// The figures of the iterate.
    pub(in crate::optimizer) fn latest(&self) -> Option<&Iteration> {
        self.latest.as_ref()
    }

    pub(in crate::optimizer) fn points(&self) -> &Points {
        &self.points
    }

    /// The last step, how its outer iteration has gone, and whether its point was accepted.
    pub(in crate::optimizer) fn last_step(&self) -> (&Step, Attempt, Option<bool>) {
        (&self.step, self.attempt, self.was_accepted)
    }

    pub(in crate::optimizer) fn progress(&self) -> &Progress {
        &self.convergence.progress
    }

    pub(in crate::optimizer) fn experience(&self) -> Option<&Experience> {
        self.method.experience()
    }

    /// The request that waits, and all that goes with it.
    pub(in crate::optimizer) fn analysis(&self) -> &Analysis {
        &self.analysis
    }

    /// What the values that are waited for will serve.
    pub(in crate::optimizer) fn role_of_values(&self) -> Role {
        match (&self.analysis.stage, self.state) {
            _ if self.analysis.repeats_values => Role::Repeat,
            (Stage::Sweep(_), _) => Role::Difference,
            (Stage::Noise(_), _) => Role::Noise,
            (_, State::Values(Purpose::Result(_))) => Role::Repeat,
            (_, State::Values(Purpose::Step)) => Role::Step,
            (_, State::Values(purpose)) if purpose.is_start() => Role::Start,
            _ => Role::Probe,
        }
    }
}
