//! The steps of the bundle method. One that keeps too little of its promise is not taken, and leaves its tangents.

use super::bundle::Bundle;
use super::subproblem::Tangents;
use crate::acceptance::Judgement;
use crate::approximation::adaptive::Experience;
use crate::config::tuning::kinks::*;
use crate::optimizer::challenge::Kink;
use crate::optimizer::convergence::Finding;
use crate::optimizer::solve::method::auto::{Auto, General};
use crate::optimizer::solve::method::contract::{Context, Method, Plan};
use crate::problem::*;
use crate::subproblem::{Effort, Status};

impl Tangents {
    /// Takes over at the iterate from the `general` method.
    pub(in crate::optimizer) fn new(
        cx: &mut Context<'_>,
        kink: Kink,
        mut general: Box<Auto<General>>,
    ) -> Self {
        let Kink { variation, descent, energy, mut sizes, .. } = kink;
        let experience = general.pause(cx, energy);
        for (i, size) in sizes.iter_mut().enumerate() {
            let guess = experience.scale.of(cx.bounds, &cx.point.x, i);
            let width = cx.bounds.upper[i] - cx.bounds.lower[i];
            *size = guess
                .max(TRUSTED_SIZES[0] * *size)
                .min(TRUSTED_SIZES[1] * *size)
                .min(width)
                .max(1e-60);
        }
        let (mut bundle, multipliers) = (Bundle::default(), cx.multipliers.to_vec());
        for (point, ..) in experience.history.entries() {
            bundle.add(cx, point, &multipliers, &sizes);
        }
        Self {
            general,
            bundle,
            sizes,
            variation,
            origin: cx.point.x.clone(),
            start: cx.point.objective + descent,
            stride: *FIRST_STRIDE,
            multipliers,
            ..Self::default()
        }
    }

    /// The gain that does not count. The objective's size is kept near its variation, as in a challenge.
    fn negligible(&self, cx: &Context<'_>) -> f64 {
        let objective = cx.point.objective.abs();
        let size = objective.min((self.start - cx.point.objective).abs());
        let floor = (*LEAST_SIZE * self.variation).min(objective.max(0.01));
        let size = size.min(self.variation).max(floor).max(1e-6 * objective);
        let noise = cx.noise_of(0) + self.weigh(|j| cx.noise_of(1 + j));
        (cx.config.tolerances.gain.max(1e-9) * size).max(noise)
    }

    fn merit(&self, cx: &Context<'_>, point: &Point) -> f64 {
        point.objective + self.weigh(|j| cx.rows[j].violation(point.values[j]))
    }

    /// The function whose other tangents hold the step back most, unless they differ little from its own.
    fn kinked_function(&self) -> Option<usize> {
        let tangents = self.bundle.tangents.iter();
        let pulls = tangents.map(|tangent| (tangent.multiplier * tangent.jump, tangent.function));
        let (pull, function) = pulls.max_by(|a, b| a.0.total_cmp(&b.0))?;
        (pull > *LEAST_PULL * self.variation).then_some(function)
    }
}

impl Method for Tangents {
    fn build(&mut self, cx: &mut Context<'_>, previous: Option<&mut Point>) {
        if let Some(previous) = previous {
            self.bundle.shift(cx, previous, &self.sizes);
            self.learn(cx, Some(previous));
            // A size that was too small shows in a variable that keeps going one way.
            for ((size, origin), x) in self.sizes.iter_mut().zip(&self.origin).zip(&cx.point.x) {
                *size = size.max(*GROWTH * (x - origin).abs());
            }
        }
    }

    fn propose(&mut self, cx: &mut Context<'_>, step: &mut Step) -> (Plan, Effort) {
        let mut effort = self.solve(cx, step, 0.0);
        let patience =
            PATIENCE[0] + PATIENCE[1] * cx.team.all_variables(cx.point.x.len()).min(100.0);
        let is_stale = f64::from(self.stale) > patience;
        let enough = self.negligible(cx) * if is_stale { *STALE_GAIN } else { 1.0 };
        // A small promise may only be that of a short stride.
        while (self.promised <= enough || is_stale) && self.stride < *USUAL_STRIDE {
            self.stride = (10.0 * self.stride).min(*USUAL_STRIDE);
            effort = self.solve(cx, step, 0.0).after(effort);
        }
        let (kinked, is_small) = (self.kinked_function(), self.promised.abs() <= enough);
        // A subproblem that was not solved promises nothing for want of a step.
        let is_stale = is_stale
            || (self.promised <= enough && effort.status != Status::Solved)
            || self.promised < -enough;
        let is_small = is_small && effort.status == Status::Solved;
        let is_pulled = kinked.is_some() || self.bundle.tangents.is_empty();
        self.smooth_steps = if is_pulled { 0 } else { self.smooth_steps + 1 };
        let is_smooth = self.smooth_steps >= *SMOOTH_STEPS;
        let plan = match kinked {
            // Tangents come at a convex row from outside.
            _ if is_small && !is_stale && !cx.is_feasible(cx.point) => {
                effort = self.solve(cx, step, 1.0).after(effort);
                Plan::Step
            }
            Some(function) if is_small && cx.is_feasible(cx.point) => {
                match std::mem::replace(&mut self.is_fresh, true) {
                    true => Plan::End(Finding::Kink { function, bound: self.promised.max(0.0) }),
                    // Old tangents of a function that is not convex can hem any point in.
                    false => {
                        (self.bundle, self.stale) = Default::default();
                        self.stride = *FRESH_STRIDE * enough / self.variation;
                        effort = self.solve(cx, step, 0.0).after(effort);
                        Plan::Step
                    }
                }
            }
            _ if is_stale || is_small || is_smooth => Plan::GiveWay { is_smooth: kinked.is_none() },
            _ => Plan::Step,
        };
        (plan, effort)
    }

    fn judge(&mut self, cx: &mut Context<'_>, _: &Step, trial: &Point, _: StepSize) -> Judgement {
        let achieved = self.merit(cx, cx.point) - self.merit(cx, trial);
        let ratio = achieved / self.promised.max(f64::MIN_POSITIVE);
        // Where a function is not convex, the tangent of a rejected step may fail to cut that step off.
        let is_repeated =
            self.promised >= *REPEATED * self.judged_promise && cx.attempt.rejections > 0;
        self.judged_promise = self.promised;
        self.stride *= match ratio {
            _ if cx.attempt.failures > 0 || (is_repeated && ratio < *TAKEN) => 0.5,
            _ if ratio >= *GOOD => 2.0,
            -1.0.. => 1.0,
            _ => *RETREAT,
        };
        self.stride = self.stride.min(1e3);
        self.gained += if ratio >= *TAKEN { achieved } else { 0.0 };
        self.stale += 1;
        if self.gained > 10.0 * self.negligible(cx) {
            (self.stale, self.gained, self.is_fresh) = (0, 0.0, false);
        }
        if ratio >= *TAKEN { Judgement::Accept } else { Judgement::RejectAndLearn }
    }

    fn learn(&mut self, cx: &mut Context<'_>, probe: Option<&mut Point>) {
        if let Some(probe) = probe {
            self.bundle.add(cx, probe, &self.multipliers, &self.sizes);
        }
    }

    fn experience(&self) -> Option<&Experience> {
        self.general.experience()
    }

    fn inherit(&mut self, experience: Experience) {
        self.general.inherit(experience);
    }

    fn move_limit(&self) -> f64 {
        self.stride
    }
}
