//! What a method of auto does at each turn of the solve.

use super::family::{Acceptance, Family};
use super::planner::Planner;
use super::probes::{self, Checks};
use super::recognition::Recognition;
use super::shapes::ShapeLimits;
use super::targets::are_rows_met;
use crate::acceptance::{Judgement, Merit, TrapezoidTest, Trial, TrustRegion};
use crate::approximation::adaptive::Experience;
use crate::config::tuning::acceptance::{DISASTER_RETREAT, SURPRISE, SURPRISING_RADIUS};
use crate::config::tuning::drift::LEAST_RADIUS;
use crate::config::tuning::kinks::{SHORTER, STRUGGLING};
use crate::config::tuning::shapes::BROKEN;
use crate::config::tuning::stopping::{MOST_REPLANS, REPLANNING, ROUNDING};
use crate::optimizer::convergence::{Claim, Prediction};
use crate::optimizer::solve::method::contract::{Context, Method, Plan};
use crate::problem::{Point, Step, StepSize};
use crate::subproblem::Effort;
use serde::{Deserialize, Serialize};

/// What the next step, or the one under analysis, is for.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
enum Mode {
    /// It minimises the models.
    #[default]
    Descending,
    /// It goes back along the last step, to test the gradients, and is taken if it is lower.
    Retracing,
}

#[derive(Debug, Default, Serialize, Deserialize)]
pub(in crate::optimizer) struct Auto<F> {
    planner: Planner<F>,
    course: Course,
}

/// How the run has gone. It outlasts a change of the family.
#[derive(Debug, Default, Serialize, Deserialize)]
struct Course {
    mode: Mode,
    recognition: Recognition,
    merit: Merit,
    trapezoid: TrapezoidTest,
    region: TrustRegion,
    checks: Checks,
    /// Whether a step has been accepted, and whether the last was short and kept little of its promise.
    has_moved: bool,
    is_struggling: bool,
    /// Whether the past is to be dropped once the iterate has been left.
    forgets: bool,
    /// Whether the next models are those of new functions at the same iterate.
    stays: bool,
    /// The energy of the last secant that has seemed to cross a kink.
    kink: Option<f64>,
    /// The radius that the last step was given, and that of the least box round it.
    move_limit: f64,
    step_radius: f64,
}

impl<F: Family> Method for Auto<F> {
    fn build(&mut self, cx: &mut Context<'_>, previous: Option<&mut Point>) {
        let has_arrived = previous.is_some() || !std::mem::take(&mut self.course.stays);
        let has_shape = self.planner.work.shape.is_some();
        if let Some(previous) = previous {
            let slopes = self.course.trapezoid.first_slopes();
            self.planner
                .work
                .shape
                .take_if(|shape| !slopes.is_empty() && !shape.follow(cx, previous, slopes));
            self.planner.history().leave(cx.team, previous);
        }
        if std::mem::take(&mut self.course.forgets) {
            self.planner.forget();
        }
        let course = &mut self.course;
        let estimate = course.trapezoid.estimate(cx.multipliers, &cx.measures.slopes);
        if has_shape {
            course.region = TrustRegion::default();
        } else if has_arrived {
            self.planner.family.arrive(estimate, course.step_radius, &mut course.region);
        }
        course.merit.remember(cx.point);
    }

    /// It must follow [`has_densities`](Self::has_densities).
    fn propose(&mut self, cx: &mut Context<'_>, step: &mut Step) -> (Plan, Effort) {
        self.fit(cx);
        self.course.checks.is_doubtful |=
            !self.course.has_moved && self.planner.work.steepest() == 0.0;
        self.descend(cx, step)
    }

    fn review(
        &mut self,
        cx: &mut Context<'_>,
        step: &mut Step,
        claim: Option<Claim>,
    ) -> Option<Claim> {
        // The values decide what is left once the slopes have done their part.
        if claim.is_some() {
            self.planner.work.shape = None;
        }
        let would_end = matches!(claim, Some(Claim::Solution { .. } | Claim::DeadEnd));
        let Some(share) = self.course.checks.due_retrace(cx, would_end) else {
            return claim;
        };
        probes::retrace(cx, &self.planner.work, share, step);
        self.course.mode = Mode::Retracing;
        None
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
        let judgement = match std::mem::take(&mut self.course.mode) {
            Mode::Descending => self.judge_descent(cx, step, trial),
            Mode::Retracing => {
                let [here, there] =
                    [cx.point, trial].map(|point| self.course.merit.at(cx.rows, point));
                let is_lower = there < here - self.rounding(cx);
                self.course.checks.is_doubtful &= !is_lower;
                if is_lower { Judgement::Accept } else { Judgement::RejectAndLearn }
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

    fn is_struggling(&self) -> bool {
        self.course.is_struggling
    }

    /// Sizes that were wrong have held the run back. So may the penalties, and at a saddle the models.
    fn go_on_from_probe(&mut self, probe: &Point, sizes: Vec<f64>, is_saddle: bool) {
        if F::GUESSES_SIZES {
            self.planner.work.experience.scale.adopt(&probe.x, sizes);
        }
        self.planner.family.restart();
        let course = &mut self.course;
        (course.region, course.merit, course.checks) = Default::default();
        course.forgets = is_saddle;
    }

    fn follow_change(&mut self, cx: &mut Context<'_>, before: Option<&mut Point>) {
        let course = &mut self.course;
        (course.mode, course.trapezoid, course.checks, course.kink) = Default::default();
        (course.is_struggling, course.stays) = (false, before.is_some());
        course.merit.forget_iterates();
        course.region.widen(*LEAST_RADIUS);
        if let Some(before) = before {
            self.planner.history().follow_change(cx.team, before, cx.point);
        }
    }

    fn take_better_gradients(&mut self) {
        self.course.region = TrustRegion::default();
    }

    fn move_limit(&self) -> f64 {
        self.course.move_limit
    }

    fn experience(&self) -> Option<&Experience> {
        Some(&self.planner.work.experience)
    }

    fn inherit(&mut self, experience: Experience) {
        self.planner.work.experience = experience;
    }

    fn take_over(&mut self, move_limit: f64) {
        self.course.region.confine(move_limit);
        self.course.has_moved = true;
    }
}

impl<F: Family> Auto<F> {
    /// The energy below which a secant across a kink is news. The method for kinks has no `z` of a min-max.
    pub(in crate::optimizer) fn kinks_to_follow(&self) -> Option<f64> {
        let longest = self.course.kink.map_or(f64::INFINITY, |energy| *SHORTER * energy);
        self.planner.work.maximum.relaxation().is_none().then_some(longest)
    }

    /// The method for kinks takes over, since a secant of this energy has crossed one. It may give the run back.
    pub(in crate::optimizer) fn pause(&mut self, cx: &mut Context<'_>, energy: f64) -> &Experience {
        self.planner.work.experience.update(cx.team, cx.bounds, cx.point);
        let course = &mut self.course;
        (course.kink, course.is_struggling, course.merit) = (Some(energy), false, Merit::default());
        &self.planner.work.experience
    }

    /// Brings the experience up to the iterate, and says whether the problem is one of densities.
    pub(in crate::optimizer) fn has_densities(&mut self, cx: &mut Context<'_>) -> bool {
        let (course, work) = (&mut self.course, &mut self.planner.work);
        let is_first = course.recognition == Recognition::Open && !course.has_moved;
        let has_densities = course.recognition.has_densities(cx, &mut work.experience);
        if has_densities {
            work.shape = None;
        } else if is_first {
            work.shape = ShapeLimits::recognise(cx);
        }
        has_densities
    }

    /// Hands the run over to a method of another family.
    pub(in crate::optimizer) fn hand_over<G: Family>(&mut self) -> Box<Auto<G>> {
        let Self { planner: Planner { work, .. }, course } = std::mem::take(self);
        Box::new(Auto { planner: Planner { work, family: G::default() }, course })
    }

    fn fit(&mut self, cx: &mut Context<'_>) {
        self.course.move_limit = self.course.region.radius();
        self.planner.fit(cx, self.course.move_limit);
    }

    /// Minimises the models, at a higher cost of violation as long as the objective holds feasibility back.
    fn descend(&mut self, cx: &mut Context<'_>, step: &mut Step) -> (Plan, Effort) {
        self.course.mode = Mode::Descending;
        let mut replans = 0;
        let mut effort = self.planner.solve_widening(cx, step, self.course.move_limit);
        loop {
            let prediction = self.predict(cx, step);
            let is_lost = prediction.promised < -prediction.rounding;
            // The search on the models has failed at its first step, or there is no way on.
            let is_stuck = self.course.step_radius == 0.0 && !cx.is_feasible(cx.point);
            let failed_radius =
                if is_stuck { self.course.move_limit.min(1.0) } else { self.course.step_radius };
            if (is_lost || is_stuck)
                && failed_radius > *SURPRISING_RADIUS
                && replans < *MOST_REPLANS
            {
                replans += 1;
                self.course.region.confine(*REPLANNING * failed_radius);
                self.fit(cx);
            } else if !(prediction.is_held_back()
                && self.planner.work.elastic.stiffen(&mut step.multipliers))
            {
                return (Plan::Tentative(prediction), effort);
            }
            effort = self.planner.solve(cx, step).after(effort);
        }
    }

    fn predict(&mut self, cx: &mut Context<'_>, step: &Step) -> Prediction {
        let (elastic, merit) = (&self.planner.work.elastic, &mut self.course.merit);
        merit.follow(&step.multipliers, elastic.prices(), elastic.largest_multipliers());
        let (step_radius, size) = self.planner.measure(cx, &step.s);
        self.course.step_radius = step_radius;
        Prediction {
            radius: self.course.move_limit,
            step_radius,
            size,
            promised: merit.promised(cx.rows, cx.point, &step.changes),
            penalty: merit.penalty(cx.rows, &cx.point.values),
            rounding: self.rounding(cx),
            is_elastic: elastic.is_active(&step.multipliers),
            are_rows_met: are_rows_met(cx, &self.planner.work.slopes),
        }
    }

    fn judge_descent(&mut self, cx: &mut Context<'_>, step: &Step, trial: &Point) -> Judgement {
        // A failed analysis has shortened the step: the next should not go as far.
        if cx.attempt.failures > 0 {
            // The sizes are missing if the run has been loaded since the step was made.
            self.course.recognition.update_sizes(cx, &mut self.planner.work.experience.scale);
            self.course.step_radius = self.planner.measure(cx, &step.s).0;
            self.course.region.confine(self.course.step_radius);
        }
        let trusts_values = self.planner.work.trusts_values(cx);
        let seen = Trial {
            rows: cx.rows,
            origin: cx.point,
            point: trial,
            is_from_feasible: cx.is_feasible(cx.point),
            changes: &step.changes,
            sizes: &cx.measures.sizes,
            multipliers: &step.multipliers,
            radius: self.course.step_radius,
            rounding: self.rounding(cx),
            rejections: cx.attempt.rejections,
            is_forced: !cx.config.auto.tests_steps || cx.is_out_of_rejections(),
        };
        let judgement =
            if trusts_values { self.judge_by_values(&seen) } else { self.judge_by_slopes(&seen) };
        if judgement == Judgement::Accept && trusts_values {
            let (rise, predicted) = (trial.objective - cx.point.objective, step.changes[0].total());
            let is_surprise = (rise - predicted).abs()
                > SURPRISE[0] * rise.abs() + SURPRISE[1] * cx.measures.sizes[0];
            self.course.checks =
                Checks::new(is_surprise && self.course.step_radius > *SURPRISING_RADIUS);
        }
        judgement
    }

    fn judge_by_values(&mut self, trial: &Trial<'_>) -> Judgement {
        let (Course { merit, region, has_moved, is_struggling, .. }, family) =
            (&mut self.course, &mut self.planner.family);
        let decrease = merit.compare(trial);
        *is_struggling = trial.radius < STRUGGLING[0] && decrease.ratio < STRUGGLING[1];
        if family.accepts(Acceptance { trial, merit, decrease, is_first: !*has_moved }, region) {
            *has_moved = true;
            return Judgement::Accept;
        }
        family.retreat();
        region.reject(trial, decrease)
    }

    fn judge_by_slopes(&mut self, trial: &Trial<'_>) -> Judgement {
        self.course.is_struggling = false;
        let (shape, size) = (&self.planner.work.shape, trial.origin.objective.abs());
        let most = if shape.is_some() { BROKEN[0] * size } else { f64::INFINITY };
        if self.course.trapezoid.accepts(&self.course.merit, trial, most) {
            self.course.has_moved = true;
            return Judgement::Accept;
        }
        // Models that went by a shape that has fallen apart would be too stiff to move.
        let learns = shape.is_some() && trial.point.objective < BROKEN[1] * size;
        self.planner.family.retreat();
        self.course.region.confine(*DISASTER_RETREAT * trial.radius);
        if learns { Judgement::RejectAndLearn } else { Judgement::Reject }
    }

    /// The change of the merit that rounding and noise can explain.
    fn rounding(&self, cx: &Context<'_>) -> f64 {
        let share = ROUNDING[usize::from(cx.config.derivatives.are_differences)];
        let noise = if cx.noise.is_empty() { 0.0 } else { self.course.merit.size(0.0, cx.noise) };
        share * self.course.merit.size(cx.point.objective, &cx.measures.sizes) + 2.0 * noise
    }
}
