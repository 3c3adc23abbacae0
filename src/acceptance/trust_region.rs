//! The radius of the move box, in units of each variable's size.

use crate::config::tuning::acceptance::{GENTLE_REJECTIONS, GOOD, LARGEST_RADIUS, POOR};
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
    pub(crate) fn cautious() -> Self {
        Self(0.1)
    }

    pub(crate) fn radius(self) -> f64 {
        self.0
    }

    /// After a rejection, with so many before it.
    pub(crate) fn retreat(&mut self, step: f64, rejections: u32) {
        self.0 = step * if rejections < GENTLE_REJECTIONS { 0.5 } else { 0.2 };
    }

    pub(crate) fn confine(&mut self, step: f64) {
        self.0 = self.0.min(step);
    }

    /// After an accepted step.
    pub(crate) fn follow(&mut self, ratio: f64, step: f64) {
        let growth = match (ratio - 1.0).abs() {
            _ if ratio < POOR => 0.5,
            _ if ratio < GOOD || step < 0.9 * self.0 => 1.0,
            ..0.01 => 16.0,
            ..0.1 => 4.0,
            _ => 2.0,
        };
        self.0 = (growth * self.0).min(LARGEST_RADIUS);
    }

    /// After an accepted step of densities, whose length is left to their [`Pace`](super::Pace).
    pub(crate) fn relax(&mut self) {
        self.0 = (RELAXATION * self.0).min(1.0);
    }

    /// After a step that could not be rejected. The radius alone must then prevent a wild step and
    /// damp an oscillation, so it grows slowly and never beyond its first size.
    pub(crate) fn follow_estimate(&mut self, ratio: f64, step: f64) {
        self.0 = match ratio {
            GOOD.. => (1.2 * self.0).min(1.0),
            POOR.. => self.0,
            _ => 0.5 * step,
        };
    }
}
