//! What auto does at each turn of the solve.

use super::planner::Planner;
use super::probes::{self, Checks};
use crate::acceptance::{Judgement, MeritTest, Trial};
use crate::approximation::adaptive::Experience;
use crate::config::tuning::acceptance::{SURPRISE, SURPRISING_RADIUS};
use crate::config::tuning::stopping::{REPLANNING, ROUNDING};
use crate::optimizer::convergence::{Claim, Outlook};
use crate::optimizer::solve::method::contract::{Context, Method, Plan, Review};
use crate::problem::{Point, Step, StepSize};
use crate::subproblem::Effort;
use serde::{Deserialize, Serialize};

/// What the next step, or the one under analysis, is for.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
enum Mode {
    /// It minimises the models.
    #[default]
    Descending,
    /// It looks at the slopes near a dead end, and is taken if it is lower.
    Probing,
    /// It goes back along the last step, to test the gradients, and is taken if it is lower.
    Retracing,
    /// It moves the idle variables, and is taken if the Lagrangian is lower.
    Nudging,
}

#[derive(Debug, Default, Serialize, Deserialize)]
pub(in crate::optimizer) struct Auto {
    mode: Mode,
    planner: Planner,
    test: MeritTest,
    checks: Checks,
    /// Whether it has made a fresh start from a dead end.
    has_restarted: bool,
    /// The radius that the last step was given, and that of the least box round it.
    move_limit: f64,
    step_radius: f64,
}

impl Method for Auto {
    fn build(&mut self, cx: &mut Context<'_>, previous: Option<&mut Point>) {
        if let Some(previous) = previous {
            self.planner.history().leave(cx.team, previous);
        }
        self.test.arrive(cx.point, cx.multipliers, cx.slopes, self.step_radius);
    }

    fn propose(&mut self, cx: &mut Context<'_>, step: &mut Step) -> (Plan, Effort) {
        self.test.set_densities(self.planner.recognise(cx));
        self.move_limit = self.test.radius();
        self.planner.fit(cx, self.move_limit, self.test.pace);
        if self.mode != Mode::Probing {
            return self.descend(cx, step);
        }
        probes::look_around(cx, &self.planner, step);
        (Plan::Step, Effort::default())
    }

    fn review(&mut self, cx: &mut Context<'_>, step: &mut Step, claim: Option<Claim>) -> Review {
        let (experience, may_guess) = (&mut self.planner.experience, !self.has_restarted);
        // The size of a density is its range, which cannot lag.
        if claim.is_some()
            && self.test.pace.is_none()
            && !cx.config.derivatives.are_inexact
            && experience.raise_lagging(cx.team, cx.bounds, cx.point, &step.multipliers, may_guess)
        {
            self.test.reset_radius();
            cx.lookahead.forget_last_step();
            return Review::Replan;
        }
        let review = claim.map_or(Review::Step, Review::Claim);
        self.checks.is_doubtful |= !self.test.has_moved() && self.planner.is_flat();
        let would_end = matches!(claim, Some(Claim::Solution | Claim::DeadEnd));
        if let Some(share) = self.checks.due_retrace(cx, would_end) {
            probes::retrace(cx, &self.planner, share, step);
            self.mode = Mode::Retracing;
        } else if would_end && self.may_nudge(cx) && probes::nudge(cx, &self.planner, step) {
            self.mode = Mode::Nudging;
        } else {
            return review;
        }
        Review::Step
    }

    fn lend_storage(&mut self, trial: &mut Point) {
        self.planner.history().make_way(trial);
    }

    fn judge(
        &mut self,
        cx: &mut Context<'_>,
        step: &Step,
        trial: &Point,
        _: StepSize,
    ) -> Judgement {
        let judgement = match std::mem::take(&mut self.mode) {
            Mode::Descending => self.judge_descent(cx, step, trial),
            Mode::Probing | Mode::Retracing => {
                let is_lower = self.test.is_lower(cx.rows, trial, cx.point, self.rounding(cx));
                self.checks.is_doubtful &= !is_lower;
                if is_lower { Judgement::Accept } else { Judgement::RejectAndLearn }
            }
            Mode::Nudging => {
                let rise = MeritTest::rise(&step.multipliers, cx.point, trial);
                if rise < -self.rounding(cx) {
                    Judgement::Accept
                } else {
                    Judgement::RejectAndLearn
                }
            }
        };
        // Learning by differences would cost an analysis for each variable.
        match judgement {
            Judgement::RejectAndLearn if cx.config.derivatives.are_differences => Judgement::Reject,
            judgement => judgement,
        }
    }

    fn learn(&mut self, cx: &mut Context<'_>, probe: Option<&mut Point>) {
        if let Some(probe) = probe {
            self.planner.history().reject(cx.team, probe);
        }
    }

    /// Models, multipliers and penalties that have gone astray can make a dead end of any point.
    fn recover(&mut self, cx: &mut Context<'_>, step: &mut Step, lacks_neighbour: bool) -> bool {
        if lacks_neighbour && self.checks.is_probe_due() {
            self.mode = Mode::Probing;
            return true;
        }
        if !cx.lookahead.grants_recovery(cx.point) {
            return false;
        }
        self.has_restarted = true;
        self.planner.experience.cap_sizes(&cx.point.x);
        self.planner.forget();
        self.test.restart(cx.point);
        step.multipliers.fill(0.0);
        true
    }

    fn take_better_gradients(&mut self) {
        self.test.reset_radius();
    }

    fn move_limit(&self) -> f64 {
        self.move_limit
    }

    fn experience(&self) -> Option<&Experience> {
        Some(&self.planner.experience)
    }

    fn inherit(&mut self, experience: Experience) {
        self.planner.experience = experience;
    }

    fn take_over(&mut self, move_limit: f64) {
        self.test.take_over(move_limit);
    }
}

impl Auto {
    /// Minimises the models, at a higher cost of violation as long as the objective holds feasibility back.
    fn descend(&mut self, cx: &mut Context<'_>, step: &mut Step) -> (Plan, Effort) {
        self.mode = Mode::Descending;
        let mut replans = 0;
        let mut effort = self.planner.solve_widening(cx, step, self.move_limit);
        loop {
            let outlook = self.outlook(cx, step);
            let is_lost = outlook.promised < -outlook.rounding;
            // The search on the models has failed at its first step, or there is no way on.
            let is_stuck = self.step_radius == 0.0 && !cx.is_feasible(cx.point);
            let failed_radius = if is_stuck { self.move_limit.min(1.0) } else { self.step_radius };
            if (is_lost || is_stuck) && failed_radius > SURPRISING_RADIUS && replans < REPLANNING.1
            {
                replans += 1;
                self.test.confine(REPLANNING.0 * failed_radius);
                self.move_limit = self.test.radius();
                self.planner.fit(cx, self.move_limit, self.test.pace);
            } else if !(outlook.is_held_back()
                && self.planner.elastic.stiffen(&mut step.multipliers))
            {
                return (Plan::Tentative(outlook), effort);
            }
            effort = self.planner.solve(cx, step).after(effort);
        }
    }

    /// A void density is idle by nature, and inexact gradients prove nothing anyway.
    fn may_nudge(&mut self, cx: &Context<'_>) -> bool {
        self.test.pace.is_none()
            && !cx.config.derivatives.are_inexact
            && cx.is_feasible(cx.point)
            && self.checks.is_nudge_due()
    }

    fn outlook(&mut self, cx: &mut Context<'_>, step: &Step) -> Outlook {
        let (elastic, merit) = (&self.planner.elastic, &mut self.test.merit);
        merit.follow(&step.multipliers, elastic.prices(), elastic.largest_multipliers());
        let (step_radius, size) = self.planner.measure(cx, &step.s);
        self.step_radius = step_radius;
        Outlook {
            radius: self.move_limit,
            step_radius,
            size,
            promised: merit.promised(cx.rows, cx.point, &step.changes),
            penalty: merit.penalty(cx.rows, &cx.point.values),
            rounding: self.rounding(cx),
            is_elastic: elastic.is_active(&step.multipliers),
            are_rows_met: self.planner.are_rows_met(cx),
        }
    }

    fn judge_descent(&mut self, cx: &mut Context<'_>, step: &Step, trial: &Point) -> Judgement {
        // A failed analysis has shortened the step: the next should not go as far.
        if cx.failures > 0 {
            self.step_radius = self.planner.measure_again(cx, &step.s);
            self.test.confine(self.step_radius);
        }
        let trusts_values = !cx.config.derivatives.are_inexact;
        let judgement = self.test.judge(&Trial {
            rows: cx.rows,
            origin: cx.point,
            point: trial,
            is_from_feasible: cx.is_feasible(cx.point),
            changes: &step.changes,
            sizes: cx.sizes,
            multipliers: &step.multipliers,
            radius: self.step_radius,
            rounding: self.rounding(cx),
            rejections: cx.rejections,
            is_untested: !cx.config.auto.tests_steps || cx.is_out_of_rejections(),
            trusts_values,
        });
        if judgement == Judgement::Accept && trusts_values {
            let (rise, predicted) = (trial.objective - cx.point.objective, step.changes[0].total());
            let is_surprise =
                (rise - predicted).abs() > SURPRISE[0] * rise.abs() + SURPRISE[1] * cx.sizes[0];
            self.checks = Checks::new(is_surprise && self.step_radius > SURPRISING_RADIUS);
        }
        judgement
    }

    /// The change of the merit that means nothing.
    fn rounding(&self, cx: &Context<'_>) -> f64 {
        let share = ROUNDING[usize::from(cx.config.derivatives.are_differences)];
        let noise = if cx.noise.is_empty() { 0.0 } else { self.test.merit.size(0.0, cx.noise) };
        share * self.test.merit.size(cx.point.objective, cx.sizes) + 2.0 * noise
    }
}
