//! From the past points to a step: fits the models and solves the subproblem.

use super::elastic::Elastic;
use super::targets::{are_rows_met, set_targets};
use crate::approximation::adaptive::*;
use crate::config::tuning::models::LEAST_CURVATURE;
use crate::optimizer::solve::method::contract::Context;
use crate::problem::*;
use crate::subproblem::{Effort, NonlinearSubproblem, Sequential};
use serde::{Deserialize, Serialize};

#[derive(Debug, Default, Serialize, Deserialize)]
pub(super) struct Planner {
    #[serde(skip)]
    pub experience: Experience,
    pub elastic: Elastic,
    #[serde(skip)]
    work: Work,
}

/// All of it is made afresh for each step.
#[derive(Debug, Default)]
struct Work {
    separable: Separable,
    correction: Correction,
    sequential: Sequential,
    move_box: MoveBox,
    /// The multipliers that the correction is built with.
    weights: Vec<f64>,
    targets: Vec<f64>,
    values: Vec<f64>,
}

fn sample<'a>(cx: &Context<'a>, experience: &'a Experience) -> Sample<'a> {
    Sample {
        bounds: cx.bounds,
        rows: cx.rows,
        point: cx.point,
        history: &experience.history,
        scale: &experience.scale,
        trusts_values: !cx.config.derivatives.are_inexact,
    }
}

impl Planner {
    pub(super) fn forget(&mut self) {
        self.experience.history = History::default();
        self.elastic.forget();
    }

    pub(super) fn fit(&mut self, cx: &mut Context<'_>, radius: f64) {
        let (point, moves, work) = (cx.point, cx.config.auto.moves, &mut self.work);
        self.experience.update(cx.team, cx.bounds, point);
        let sample = sample(cx, &self.experience);
        work.separable.fit(cx.team, sample);
        let reach = Reach {
            radius,
            share: moves.share.min(NO_BOUND),
            largest: moves.largest.min(NO_BOUND),
        };
        sample.scale.move_box(cx.team, cx.bounds, &point.x, reach, &mut work.move_box);
        cx.bounds.cut_to_callers_limits(&point.x, &mut work.move_box);
        self.elastic.set_prices(point, &work.separable);
        set_targets(cx, &work.separable, &mut work.targets);
    }

    /// Sets the step, at a cost of violation at which it gives no feasibility away.
    pub(super) fn solve(&mut self, cx: &mut Context<'_>, step: &mut Step) -> Effort {
        if cx.point.violation <= cx.config.tolerances.feasibility {
            self.elastic.hold_feasibility();
        }
        let effort = self.solve_at_cost(cx, step);
        if self.elastic.sells_feasibility(cx.rows, cx.point, step)
            && self.elastic.stiffen(&mut step.multipliers)
        {
            let again = self.solve_at_cost(cx, step);
            return Effort { passes: effort.passes + again.passes, ..again };
        }
        effort
    }

    /// If the step's multipliers are not those that the correction assumed, it solves again.
    fn solve_at_cost(&mut self, cx: &mut Context<'_>, step: &mut Step) -> Effort {
        let heaviest = self.elastic.set_limits(cx.rows);
        let (mut effort, was_corrected) = self.solve_once(cx, step, heaviest, false);
        if self.elastic.have_drifted(&step.multipliers, &self.work.weights)
            && (was_corrected || !self.work.separable.are_faithful(&step.multipliers))
        {
            let (again, _) = self.solve_once(cx, step, heaviest, true);
            effort = Effort { passes: effort.passes + again.passes, ..again };
        }
        self.elastic.relax(&step.multipliers);
        cx.set_slopes(step);
        let work = &self.work;
        for (function, change) in step.changes.iter_mut().enumerate() {
            let start = function
                .checked_sub(1)
                .map_or(0.0, |row| work.separable.offset(cx.point, row, work.targets[row]));
            change.curved =
                work.separable.true_change(function, work.values[function] - start) - change.linear;
        }
        effort
    }

    /// Also says whether the models were corrected.
    fn solve_once(
        &mut self,
        cx: &mut Context<'_>,
        step: &mut Step,
        heaviest: f64,
        is_revision: bool,
    ) -> (Effort, bool) {
        let (work, floor) = (&mut self.work, LEAST_CURVATURE * self.elastic.objective_scale());
        self.elastic.weigh(&step.multipliers, heaviest, &mut work.weights);
        let sample = sample(cx, &self.experience);
        let is_corrected = !work.separable.are_faithful(&work.weights);
        if is_corrected {
            work.correction.build(cx.team, sample, &work.separable, &work.weights, floor);
        }
        let problem = NonlinearSubproblem {
            models: &Models {
                sample,
                move_box: &work.move_box,
                targets: &work.targets,
                separable: &work.separable,
                correction: is_corrected.then_some(&work.correction),
                floor,
            },
            multiplier_limits: self.elastic.limits(),
            resolution: cx.resolution,
            inverse_scale: &sample.scale.inverse,
            is_revision,
        };
        let values = &mut work.values;
        (
            work.sequential.solve(cx.team, cx.solver, cx.config.solver, &problem, step, values),
            is_corrected,
        )
    }

    /// Whether the objective's gradient is zero.
    pub(super) fn is_flat(&self) -> bool {
        self.work.separable.slopes(0)[0] == 0.0
    }

    pub(super) fn move_box(&self) -> &MoveBox {
        &self.work.move_box
    }

    /// The radius of the least box round a step, and the step's size in the user's units.
    pub(super) fn measure(&self, cx: &mut Context<'_>, s: &[f64]) -> (f64, StepSize) {
        self.experience.scale.measure(cx.team, cx.bounds, &cx.point.x, s)
    }

    /// That radius, also when the run has been loaded since the step was made.
    pub(super) fn measure_again(&mut self, cx: &mut Context<'_>, s: &[f64]) -> f64 {
        self.experience.scale.update(cx.team, cx.bounds, &cx.point.x);
        self.measure(cx, s).0
    }

    pub(super) fn are_rows_met(&self, cx: &Context<'_>) -> bool {
        are_rows_met(cx, &self.work.separable)
    }
}
