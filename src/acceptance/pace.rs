//! How boldly a problem of densities is stepped through.

use crate::config::tuning::densities::*;
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub(crate) struct Pace {
    /// The iterates that have been left.
    pub(super) steps: u32,
    /// The factor on a step in the directions that no pair covers.
    pub stride: f64,
}

impl Default for Pace {
    fn default() -> Self {
        Self { steps: 0, stride: 1.0 }
    }
}

impl Pace {
    /// Whether the layout is still forming. A greedy step would then lead to a poorer minimum.
    pub(crate) fn is_opening(self) -> bool {
        self.steps < OPENING
    }

    /// After an accepted step that achieved this share of the Lagrangian's linear decrease. The
    /// minimum along a parabola achieves half.
    pub(super) fn follow(&mut self, share: f64) {
        if share > 0.5 {
            self.scale(STRIDE_GROWTH[usize::from(!self.is_opening())]);
        } else if share < 0.25 {
            self.retreat();
        }
    }

    pub(super) fn retreat(&mut self) {
        self.scale(STRIDE_RETREAT);
    }

    fn scale(&mut self, factor: f64) {
        self.stride = (factor * self.stride).clamp(LONGEST_STRIDE.recip(), LONGEST_STRIDE);
    }
}
