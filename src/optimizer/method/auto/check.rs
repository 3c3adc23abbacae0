//! Short steps that test an iterate before the run ends there. One that is lower is taken.
//!
//! Models that fit the gradients can jump straight to where wrong gradients vanish, and a saddle
//! or a plateau has no slope to show a way down.

use super::planner::Planner;
use crate::optimizer::method::{Context, Intent};
use crate::problem::Step;
use serde::{Deserialize, Serialize};

/// The shares of the way back to the newest past point: a first step, and one to confirm it.
const SHARES: [f64; 2] = [0.01, 0.5];

/// What has been checked at the iterate.
#[derive(Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Check {
    /// Whether the objective did not do as predicted over the long step that led here.
    pub is_doubtful: bool,
    retraced: usize,
    has_sounded: bool,
    /// Whether the next step, or the one under analysis, is a check.
    pub is_running: bool,
}

impl Check {
    pub(super) fn new(is_doubtful: bool) -> Self {
        Self { is_doubtful, ..Self::default() }
    }

    /// Puts a check in place of the step if one is due, and says whether it has.
    pub(super) fn retraces(
        &mut self,
        cx: &mut Context<'_>,
        planner: &Planner,
        step: &mut Step,
        intent: Intent,
    ) -> bool {
        let is_feasible = cx.point.violation <= cx.settings.feasibility_tolerance;
        self.is_running = match self.retraced {
            _ if cx.settings.inexact_gradients => false,
            0 => self.is_doubtful && is_feasible && intent != Intent::Step,
            retraced => retraced < SHARES.len() && cx.gradients_disagree,
        };
        if self.is_running {
            planner.retrace(cx, step, SHARES[self.retraced]);
            self.retraced += 1;
        }
        self.is_running
    }

    /// At a dead end, whether to see first if a gradient that no row balances is mere rounding.
    pub(super) fn sounds(&mut self, multipliers: &[f64]) -> bool {
        self.is_running =
            !self.has_sounded && multipliers.iter().all(|&multiplier| multiplier == 0.0);
        self.has_sounded |= self.is_running;
        self.is_running
    }
}
