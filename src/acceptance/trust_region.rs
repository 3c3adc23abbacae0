//! The radius of the move box, in units of each variable's size.

use super::judgement::Judgement;
use super::merit::Decrease;
use super::trial::Trial;
use crate::config::tuning::acceptance::*;
use crate::config::tuning::densities::RELAXATION;
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub(crate) struct TrustRegion(f64);

impl Default for TrustRegion {
    fn default() -> Self {
        Self(1.0)
    }
}

/// Throughout, `step` is the radius of the least box round the last step, and `ratio` the decrease
/// that it achieved over the one that its models promised.
impl TrustRegion {
    pub(crate) fn radius(self) -> f64 {
        self.0
    }

    /// Shrinks after a step that was not accepted, and says whether the models are to learn from it.
    pub(crate) fn reject(&mut self, trial: &Trial<'_>, decrease: Decrease) -> Judgement {
        let is_early = trial.rejections < *GENTLE_REJECTIONS;
        if is_early && -decrease.achieved > *WILD * (decrease.promised + decrease.size) {
            self.confine(*WILD_RETREAT * trial.radius);
            return Judgement::Reject;
        }
        self.retreat(trial.radius, trial.rejections);
        Judgement::RejectAndLearn
    }

    /// After a rejection, with so many before it.
    pub(crate) fn retreat(&mut self, step: f64, rejections: u32) {
        self.0 = step * if rejections < *GENTLE_REJECTIONS { 0.5 } else { *LATE_RETREAT };
    }

    pub(crate) fn confine(&mut self, step: f64) {
        self.0 = self.0.min(step);
    }

    pub(crate) fn widen(&mut self, least: f64) {
        self.0 = self.0.max(least);
    }

    /// After an accepted step.
    pub(crate) fn follow(&mut self, ratio: f64, step: f64) {
        let growth = match (ratio - 1.0).abs() {
            _ if ratio < *POOR => *POOR_RETREAT,
            _ if ratio < *GOOD || step < 0.9 * self.0 => 1.0,
            ..0.01 => GROWTH[2],
            ..0.1 => GROWTH[1],
            _ => GROWTH[0],
        };
        self.0 = (growth * self.0).min(*LARGEST_RADIUS);
    }

    /// After an accepted step of densities, whose length is left to their [`Stride`](super::Stride).
    pub(crate) fn relax(&mut self) {
        self.0 = (*RELAXATION * self.0).min(1.0);
    }

    /// After a step that could not be rejected. The radius alone must then prevent a wild step and
    /// damp an oscillation, so it grows slowly and never beyond its first size.
    pub(crate) fn follow_estimate(&mut self, ratio: f64, step: f64) {
        self.0 = match ratio {
            _ if ratio >= *GOOD => (1.2 * self.0).min(1.0),
            _ if ratio >= *POOR => self.0,
            _ => 0.5 * step,
        };
    }
}
