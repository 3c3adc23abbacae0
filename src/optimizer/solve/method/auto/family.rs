//! What sets the methods of auto apart: their models, and their control of a step's length.

use super::workspace::Workspace;
use crate::acceptance::{Decrease, Estimate, Merit, Trial, TrustRegion};
use crate::approximation::adaptive::{Experience, Reach};
use crate::optimizer::solve::method::contract::Context;
use crate::problem::{Step, StepSize};
use crate::subproblem::Effort;

pub(in crate::optimizer) trait Family: Default {
    /// The most past points that the models have a use for.
    const MOST_PAST_POINTS: Option<usize>;
    /// Whether the variables' sizes are guesses.
    const GUESSES_SIZES: bool;

    /// Makes the models, and sets the move box and the slopes.
    fn fit(&mut self, cx: &mut Context<'_>, work: &mut Workspace, reach: Reach);

    /// Sets the step. The curvature takes no multiplier above `heaviest`, in units of its row's price.
    fn solve(
        &mut self,
        cx: &mut Context<'_>,
        work: &mut Workspace,
        step: &mut Step,
        heaviest: f64,
    ) -> Effort;

    /// The radius of the least box round a step, and the step's size in the user's units.
    fn measure(&self, cx: &mut Context<'_>, experience: &Experience, s: &[f64]) -> (f64, StepSize);

    /// Whether a step is accepted by its values. If it is, the length of the next one follows.
    fn accepts(&mut self, test: Acceptance<'_>, region: &mut TrustRegion) -> bool;

    /// A step has been rejected, and the trust region shrinks.
    fn retreat(&mut self) {}

    /// A step of this `radius` has led to a new iterate. It has an `estimate` if its gradients judge it.
    fn arrive(&mut self, estimate: Option<Estimate>, radius: f64, region: &mut TrustRegion);

    /// The method goes on from a probe that has refuted its claim.
    fn restart(&mut self) {}
}

/// A step, as the merit sees it.
pub(in crate::optimizer) struct Acceptance<'a> {
    pub trial: &'a Trial<'a>,
    pub merit: &'a Merit,
    pub decrease: Decrease,
    /// Whether no step has been accepted yet.
    pub is_first: bool,
}
