//! From the past points to a step: fits the models, and solves the subproblem at a fitting cost of violation.

use super::family::Family;
use super::shapes::ease_targets;
use super::targets::{needs_no_rows, set_targets};
use super::workspace::Workspace;
use crate::approximation::adaptive::{History, Reach};
use crate::config::tuning::elastic::{FIRM_AT_START, FIRM_IF_FEASIBLE, NEEDS_NO_ROWS};
use crate::config::tuning::scale::{WIDENING, WORTH_WIDENING};
use crate::optimizer::solve::method::contract::Context;
use crate::problem::{Change, NO_BOUND, Step, StepSize};
use crate::subproblem::Effort;
use serde::{Deserialize, Serialize};

#[derive(Debug, Default, Serialize, Deserialize)]
pub(super) struct Planner<F> {
    pub work: Workspace,
    pub family: F,
}

impl<F: Family> Planner<F> {
    pub(super) fn forget(&mut self) {
        self.work.experience.history = History::default();
        self.work.elastic.forget();
    }

    /// The past points, to add one to.
    pub(super) fn history(&mut self) -> &mut History {
        self.work.experience.history.most = F::MOST_PAST_POINTS;
        &mut self.work.experience.history
    }

    pub(super) fn fit(&mut self, cx: &mut Context<'_>, radius: f64) {
        let (moves, work) = (cx.config.auto.moves, &mut self.work);
        let reach = Reach {
            radius,
            share: moves.share.min(NO_BOUND),
            largest: moves.largest.min(NO_BOUND),
        };
        self.family.fit(cx, work, reach);
        cx.bounds.cut_to_callers_limits(&cx.point.x, &mut work.move_box);
        work.maximum.fit(cx, &work.slopes);
        work.elastic.set_prices(cx.point, &work.slopes, work.steepest());
        set_targets(cx, &work.slopes, &mut work.targets);
        if let Some(shape) = &work.shape {
            shape.cut(cx, &mut work.move_box);
            ease_targets(cx, &work.move_box, &mut work.targets);
        }
    }

    /// As `solve`. The size of a variable that starts at 0 is a guess, which must not keep a step of
    /// full `radius` from the equalities. So guesses grow while that brings the step nearer to them.
    pub(super) fn solve_widening(
        &mut self,
        cx: &mut Context<'_>,
        step: &mut Step,
        radius: f64,
    ) -> Effort {
        let mut effort = self.solve(cx, step);
        let may_widen = radius >= 1.0 && F::GUESSES_SIZES && cx.rows.has_equality();
        let mut solve_scaled =
            |planner: &mut Self, cx: &mut Context<'_>, step: &mut Step, factor| {
                planner.work.experience.scale_guesses(factor);
                planner.work.experience.update(cx.team, cx.bounds, cx.point);
                planner.work.elastic.follow_sizes(factor);
                planner.fit(cx, radius);
                effort = planner.solve(cx, step).after(effort);
            };
        while may_widen
            && self.work.elastic.is_active(&step.multipliers)
            && self.work.experience.is_held_by_guess(cx.team, &step.s, radius)
        {
            let before = self.work.elastic.share_removed(cx.rows, cx.point, step);
            solve_scaled(self, cx, step, *WIDENING);
            let gain = self.work.elastic.share_removed(cx.rows, cx.point, step) - before;
            if self.work.elastic.is_active(&step.multipliers) && gain <= WORTH_WIDENING.min(before)
            {
                solve_scaled(self, cx, step, WIDENING.recip());
                break;
            }
        }
        effort
    }

    /// Sets the step, at a cost of violation at which it gives no feasibility away.
    pub(super) fn solve(&mut self, cx: &mut Context<'_>, step: &mut Step) -> Effort {
        // At a feasible iterate every row can be met, and at the start no multiplier is known.
        if (cx.is_feasible(cx.point) && *FIRM_IF_FEASIBLE)
            || (*FIRM_AT_START && self.work.experience.history.newest().is_none())
        {
            self.work.elastic.hold_feasibility();
        }
        let heaviest = self.work.elastic.set_limits(cx.rows, &cx.row_sizes.are_inert);
        let effort = self.family.solve(cx, &mut self.work, step, heaviest);
        self.work.elastic.relax(&step.multipliers);
        self.work.maximum.absorb(cx.point, &mut step.changes);
        if *NEEDS_NO_ROWS && step.changes[0].total() >= 0.0 && needs_no_rows(cx, &self.work.slopes)
        {
            step.s.fill(0.0);
            step.multipliers.fill(0.0);
            step.changes.fill(Change::default());
        }
        effort
    }

    /// The radius of the least box round a step, and the step's size in the user's units.
    pub(super) fn measure(&self, cx: &mut Context<'_>, s: &[f64]) -> (f64, StepSize) {
        self.family.measure(cx, &self.work.experience, s)
    }
}
