//! Short steps that test the gradients before the run ends, since models that fit the gradients can
//! jump straight to where wrong ones vanish.

use super::workspace::Workspace;
use crate::config::tuning::probes::*;
use crate::optimizer::solve::method::contract::Context;
use crate::problem::Step;
use serde::{Deserialize, Serialize};

/// What has been checked at the iterate.
#[derive(Debug, Default, Serialize, Deserialize)]
pub(super) struct Checks {
    /// Whether the objective did not do as predicted over the long step that led here.
    pub is_doubtful: bool,
    retraced: usize,
}

impl Checks {
    pub(super) fn new(is_doubtful: bool) -> Self {
        Self { is_doubtful, ..Self::default() }
    }

    /// The share of the last step that is to be retraced now, if any.
    pub(super) fn due_retrace(&mut self, cx: &Context<'_>, would_end: bool) -> Option<f64> {
        let is_due = match self.retraced {
            _ if !cx.trusts_values() => false,
            0 => self.is_doubtful && would_end && cx.is_feasible(cx.point),
            _ => cx.gradients_disagree,
        };
        RETRACED.get(self.retraced).copied().filter(|_| is_due).inspect(|_| self.retraced += 1)
    }
}

/// Sets a step over this share of the way to the newest past point, or else of the box.
pub(super) fn retrace(cx: &mut Context<'_>, work: &Workspace, share: f64, step: &mut Step) {
    let Some(there) = work.experience.history.newest() else {
        work.move_box.scatter(share, &mut step.s);
        return cx.set_slopes(step);
    };
    for (s, (there, x)) in step.s.iter_mut().zip(there.x.iter().zip(&cx.point.x)) {
        *s = share * (there - x);
    }
    cx.set_slopes(step);
}
