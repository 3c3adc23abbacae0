//! The length of a step of densities, which takes the place of a trust region's radius.

use crate::config::tuning::densities::*;
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub(crate) struct Stride {
    /// The iterates that have been left.
    steps: u32,
    /// The factor on a step in the directions that no pair covers.
    pub factor: f64,
}

impl Default for Stride {
    fn default() -> Self {
        Self { steps: 0, factor: 1.0 }
    }
}

impl Stride {
    /// Whether the layout is still forming. A greedy step would then lead to a poorer minimum.
    pub(crate) fn is_opening(self) -> bool {
        self.steps < *OPENING
    }

    pub(crate) fn count_step(&mut self) {
        self.steps = self.steps.saturating_add(1);
    }

    /// After an accepted step that achieved this share of the Lagrangian's linear decrease. The
    /// minimum along a parabola achieves half.
    pub(crate) fn follow(&mut self, share: f64) {
        if share > 0.5 {
            self.scale(STRIDE_GROWTH[usize::from(!self.is_opening())]);
        } else if share < 0.25 {
            self.retreat();
        }
    }

    pub(crate) fn retreat(&mut self) {
        self.scale(*STRIDE_RETREAT);
    }

    fn scale(&mut self, by: f64) {
        self.factor = (by * self.factor).clamp(LONGEST_STRIDE.recip(), *LONGEST_STRIDE);
    }
}
