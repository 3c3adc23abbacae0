//! Steps that do not come from the models: short ones that test an iterate before the run ends there.
//!
//! Models that fit the gradients can jump straight to where wrong gradients vanish, and a saddle
//! or a plateau has no slope to show a way down.

use super::workspace::Workspace;
use crate::config::tuning::probes::*;
use crate::kernel::{Pass, Tile};
use crate::optimizer::solve::method::contract::Context;
use crate::problem::Step;
use serde::{Deserialize, Serialize};

/// What has been checked at the iterate.
#[derive(Debug, Default, Serialize, Deserialize)]
pub(super) struct Checks {
    /// Whether the objective did not do as predicted over the long step that led here.
    pub is_doubtful: bool,
    retraced: usize,
    has_probed: bool,
    has_nudged: bool,
}

impl Checks {
    pub(super) fn new(is_doubtful: bool) -> Self {
        Self { is_doubtful, ..Self::default() }
    }

    /// The share of the last step that is to be retraced now, if any.
    pub(super) fn due_retrace(&mut self, cx: &Context<'_>, would_end: bool) -> Option<f64> {
        let is_due = match self.retraced {
            _ if cx.config.derivatives.are_inexact => false,
            0 => self.is_doubtful && would_end && cx.is_feasible(cx.point),
            _ => cx.gradients_disagree,
        };
        RETRACED.get(self.retraced).copied().filter(|_| is_due).inspect(|_| self.retraced += 1)
    }

    /// Whether the iterate has yet to be given a neighbour.
    pub(super) fn is_probe_due(&mut self) -> bool {
        !std::mem::replace(&mut self.has_probed, true)
    }

    /// Whether the iterate has yet to be searched for idle variables.
    pub(super) fn is_nudge_due(&mut self) -> bool {
        !std::mem::replace(&mut self.has_nudged, true)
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

/// Sets a step that changes each variable a little, up and down in turn.
pub(super) fn look_around(cx: &mut Context<'_>, work: &Workspace, step: &mut Step) {
    step.s.resize(cx.point.x.len(), 0.0);
    for (i, (s, x)) in step.s.iter_mut().zip(&cx.point.x).enumerate() {
        let size = x.abs().max(work.experience.scale.of(cx.bounds, &cx.point.x, i).min(1.0));
        *s = (size * NEARBY[i % 2]).clamp(cx.bounds.lower[i] - x, cx.bounds.upper[i] - x);
    }
    cx.set_slopes(step);
}

/// Sets a step in the *idle* variables, if there are any, and says whether there are. Such a variable
/// has no slope in any term of the Lagrangian and has moved at no past point, so it may as well sit on a ridge.
pub(super) fn nudge(cx: &mut Context<'_>, work: &Workspace, step: &mut Step) -> bool {
    let (point, bounds, experience) = (cx.point, cx.bounds, &work.experience);
    let (multipliers, w) = (&step.multipliers, &experience.scale.w);
    let mut search = |moves: &mut [f64]| {
        let plan =
            Pass::over_whole_rows(&point.jacobian.pattern).writing([moves]).maxima(1).scratch(1);
        cx.team.run(plan, |Tile { range, out: [moves], totals, mut scratch, .. }| {
            let terms = scratch.take();
            point.sum_gradients(multipliers, &range, f64::abs, terms);
            moves.fill(0.0);
            for (k, i) in range.enumerate() {
                let x = point.x[i];
                if terms[k] > 0.0 || experience.history.entries().any(|(past, ..)| past.x[i] != x) {
                    continue;
                }
                let length = NEARBY[0] * x.abs().max(w[i].min(1.0));
                let (down, up) = (length.min(x - bounds.lower[i]), length.min(bounds.upper[i] - x));
                totals[0] = totals[0].max(down).max(up);
                moves.get_mut(k).into_iter().for_each(|s| *s = if up < down { -down } else { up });
            }
        })[0]
            > 0.0
    };
    // The step stays as it is unless there is one.
    let has_idle = search(&mut []) && search(&mut step.s);
    if has_idle {
        cx.set_slopes(step);
    }
    has_idle
}
