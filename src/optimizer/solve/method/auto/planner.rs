//! From the past points to a step: fits the models and solves the subproblem.

use super::elastic::Elastic;
use super::maximum::Maximum;
use super::recognition::Recognition;
use super::targets::{are_rows_met, needs_no_rows, set_targets};
use crate::acceptance::Pace;
use crate::approximation::adaptive::*;
use crate::config::tuning::densities::PAIRS;
use crate::config::tuning::models::LEAST_CURVATURE;
use crate::config::tuning::scale::{WIDENING, WORTH_WIDENING};
use crate::optimizer::solve::method::contract::Context;
use crate::problem::*;
use crate::settings::FunctionKind;
use crate::subproblem::{Effort, MOST_INTERIOR_STEPS, NonlinearSubproblem, Sequential};
use serde::{Deserialize, Serialize};

#[derive(Debug, Default, Serialize, Deserialize)]
pub(super) struct Planner {
    #[serde(skip)]
    pub experience: Experience,
    pub elastic: Elastic,
    recognition: Recognition,
    /// For a problem of densities, that of the last fit.
    pace: Option<Pace>,
    #[serde(skip)]
    work: Work,
}

/// All of it is made afresh for each step.
#[derive(Debug, Default)]
struct Work {
    separable: Separable,
    correction: Correction,
    row_errors: RowErrors,
    densities: DensityModels,
    maximum: Maximum,
    /// The largest and the sum of each function's `|g w|`.
    slopes: Vec<[f64; 2]>,
    sequential: Sequential,
    move_box: MoveBox,
    /// The multipliers that the correction is built with.
    weights: Vec<f64>,
    targets: Vec<f64>,
    values: Vec<f64>,
}

impl Work {
    /// The objective's largest `|g w|`.
    fn steepest(&self) -> f64 {
        self.slopes[0][0].max(self.maximum.steepest())
    }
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

fn density_sample<'a>(
    cx: &Context<'a>,
    experience: &'a Experience,
    pace: Pace,
) -> DensitySample<'a> {
    let (sample, densities) = (sample(cx, experience), cx.densities());
    DensitySample { sample, densities, stride: pace.stride, is_opening: pace.is_opening() }
}

impl Planner {
    pub(super) fn forget(&mut self) {
        self.experience.history = History::default();
        self.elastic.forget();
    }

    /// The past points, to add one to.
    pub(super) fn history(&mut self) -> &mut History {
        self.experience.history.most = self.pace.map(|_| PAIRS);
        &mut self.experience.history
    }

    /// Brings the experience up to the iterate, and says whether the problem is one of densities.
    pub(super) fn recognise(&mut self, cx: &mut Context<'_>) -> bool {
        self.experience.history.align(cx.point);
        self.update_sizes(cx);
        self.recognition.has_densities(cx, sample(cx, &self.experience))
    }

    fn update_sizes(&mut self, cx: &mut Context<'_>) {
        if self.recognition.is_sure(cx) && cx.densities().are_all(cx.team, &cx.point.x) {
            self.experience.scale = Scale::default();
        } else {
            self.experience.scale.update(cx.team, cx.bounds, &cx.point.x);
        }
    }

    /// Makes the models: those of densities if there is a `pace`.
    pub(super) fn fit(&mut self, cx: &mut Context<'_>, radius: f64, pace: Option<Pace>) {
        let kind = |row: usize| cx.hints.kind(cx.config.moving.kinds, cx.rows, 1 + row);
        let linear_rows = &mut self.work.separable.linear_rows;
        linear_rows.clear();
        linear_rows.extend((0..cx.rows.len()).map(|row| kind(row) == FunctionKind::Linear));
        self.pace = pace;
        let (point, moves, work) = (cx.point, cx.config.auto.moves, &mut self.work);
        let reach = Reach {
            radius,
            share: moves.share.min(NO_BOUND),
            largest: moves.largest.min(NO_BOUND),
        };
        let (sample, move_box) = (sample(cx, &self.experience), &mut work.move_box);
        if let Some(pace) = self.pace {
            let (known, linear_rows) =
                (density_sample(cx, &self.experience, pace), &work.separable.linear_rows);
            work.densities.fit(cx.team, known, linear_rows, reach, move_box, &mut work.slopes);
        } else {
            sample.scale.move_box(cx.team, cx.bounds, &point.x, reach, move_box);
            work.separable.fit(cx.team, sample);
            work.row_errors.fit(cx.team, sample, &work.separable);
            work.slopes.clear();
            work.slopes.extend((0..=cx.rows.len()).map(|function| work.separable.slopes(function)));
        }
        cx.bounds.cut_to_callers_limits(&point.x, move_box);
        work.maximum.fit(cx, &work.slopes);
        self.elastic.set_prices(point, &work.slopes, work.steepest());
        set_targets(cx, &work.slopes, &mut work.targets);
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
        let may_widen = radius >= 1.0 && self.pace.is_none() && cx.rows.has_equality();
        let mut solve_scaled =
            |planner: &mut Self, cx: &mut Context<'_>, step: &mut Step, factor| {
                planner.experience.scale_guesses(factor);
                planner.experience.update(cx.team, cx.bounds, cx.point);
                planner.elastic.follow_sizes(factor);
                planner.fit(cx, radius, None);
                effort = planner.solve(cx, step).after(effort);
            };
        while may_widen
            && self.elastic.is_active(&step.multipliers)
            && self.experience.is_held_by_guess(cx.team, &step.s, radius)
        {
            let before = self.elastic.share_removed(cx.rows, cx.point, step);
            solve_scaled(self, cx, step, WIDENING);
            let gain = self.elastic.share_removed(cx.rows, cx.point, step) - before;
            if self.elastic.is_active(&step.multipliers) && gain <= WORTH_WIDENING.min(before) {
                solve_scaled(self, cx, step, WIDENING.recip());
                break;
            }
        }
        effort
    }

    /// Sets the step, at a cost of violation at which it gives no feasibility away.
    pub(super) fn solve(&mut self, cx: &mut Context<'_>, step: &mut Step) -> Effort {
        // At a feasible iterate every row can be met, and at the start no multiplier is known.
        if cx.is_feasible(cx.point) || self.experience.history.newest().is_none() {
            self.elastic.hold_feasibility();
        }
        let effort = self.solve_at_cost(cx, step);
        if step.changes[0].total() >= 0.0 && needs_no_rows(cx, &self.work.slopes) {
            step.s.fill(0.0);
            step.multipliers.fill(0.0);
            step.changes.fill(Change::default());
            return effort;
        }
        if self.elastic.sells_feasibility(cx.rows, cx.point, step)
            && self.elastic.stiffen(&mut step.multipliers)
        {
            return self.solve_at_cost(cx, step).after(effort);
        }
        effort
    }

    fn solve_at_cost(&mut self, cx: &mut Context<'_>, step: &mut Step) -> Effort {
        let heaviest = self.elastic.set_limits(cx.rows);
        let effort = match self.pace {
            Some(pace) => self.solve_densities(cx, step, heaviest, pace),
            None => self.solve_separable(cx, step, heaviest),
        };
        self.elastic.relax(&step.multipliers);
        self.work.maximum.absorb(cx.point, &mut step.changes);
        effort
    }

    /// The models of densities are a convex quadratic subproblem as they stand.
    fn solve_densities(
        &mut self,
        cx: &mut Context<'_>,
        step: &mut Step,
        heaviest: f64,
        pace: Pace,
    ) -> Effort {
        let (work, floor) = (&mut self.work, LEAST_CURVATURE * self.elastic.objective_scale());
        self.elastic.weigh(&step.multipliers, heaviest, &mut work.weights);
        work.densities.build(
            cx.team,
            density_sample(cx, &self.experience, pace),
            &work.weights,
            floor,
        );
        work.values.clear();
        work.values.extend(
            cx.point.values.iter().zip(&work.targets).map(|(value, target)| value - target),
        );
        let [least, most] = self.elastic.limits();
        for (row, multiplier) in step.multipliers.iter_mut().enumerate() {
            *multiplier = multiplier.max(least[row]).min(most[row]);
        }
        let subproblem = Subproblem {
            model: work.densities.model(cx.point),
            values: &work.values,
            resolution: cx.resolution,
            lower: &work.move_box.lower,
            upper: &work.move_box.upper,
            least_multiplier: least,
            most_multiplier: most,
            least_curvature: 1e-150,
            relaxation: work.maximum.relaxation(),
            low_rank: work.densities.low_rank(),
        };
        cx.solver.solve(cx.team, cx.config.solver, &subproblem, step)
    }

    /// If the step's multipliers are not those that the correction assumed, it solves again, unless
    /// that was costly.
    fn solve_separable(&mut self, cx: &mut Context<'_>, step: &mut Step, heaviest: f64) -> Effort {
        let (mut effort, was_corrected) = self.solve_once(cx, step, heaviest, false);
        if effort.interior_steps <= MOST_INTERIOR_STEPS
            && self.elastic.have_drifted(&step.multipliers, &self.work.weights)
            && (was_corrected || !self.work.separable.are_faithful(&step.multipliers))
        {
            effort = self.solve_once(cx, step, heaviest, true).0.after(effort);
        }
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
                row_errors: &work.row_errors,
                floor,
            },
            multiplier_limits: self.elastic.limits(),
            resolution: cx.resolution,
            relaxation: work.maximum.relaxation(),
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
        self.work.steepest() == 0.0
    }

    pub(super) fn move_box(&self) -> &MoveBox {
        &self.work.move_box
    }

    /// The radius of the least box round a step, and the step's size in the user's units.
    pub(super) fn measure(&self, cx: &mut Context<'_>, s: &[f64]) -> (f64, StepSize) {
        match self.pace {
            Some(pace) => density_sample(cx, &self.experience, pace).measure(cx.team, s),
            None => self.experience.scale.measure(cx.team, cx.bounds, &cx.point.x, s),
        }
    }

    /// That radius, also when the run has been loaded since the step was made.
    pub(super) fn measure_again(&mut self, cx: &mut Context<'_>, s: &[f64]) -> f64 {
        match self.pace {
            Some(_) => self.update_sizes(cx),
            None => self.experience.scale.update(cx.team, cx.bounds, &cx.point.x),
        }
        self.measure(cx, s).0
    }

    pub(super) fn are_rows_met(&self, cx: &Context<'_>) -> bool {
        are_rows_met(cx, &self.work.slopes)
    }
}
