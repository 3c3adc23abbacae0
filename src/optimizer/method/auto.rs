//! `preset=auto`: adaptive separable models with a quasi-Newton correction, in a trust region.

use super::{Context, Intent, Method, Verdict};
use crate::acceptance::Merit;
use crate::approximation::adaptive::*;
use crate::problem::*;
use crate::subproblem::{Effort, NonlinearSubproblem, Sequential};
use serde::{Deserialize, Serialize};

#[derive(Debug, Serialize, Deserialize)]
#[serde(default)]
pub(in crate::optimizer) struct Auto {
    history: History,
    scale: Scale,
    merit: Merit,
    radius: f64,
    /// The radius that the last step was given.
    last_radius: f64,
    elasticity: f64,
    objective_scale: f64,
    start_objective: Option<f64>,
    /// The objective's predicted change, and the rows' predicted values.
    predicted: Vec<f64>,
    step_radius: f64,
    #[serde(skip)]
    work: Work,
}

#[derive(Debug, Default)]
struct Work {
    separable: Separable,
    correction: Correction,
    sequential: Sequential,
    move_box: MoveBox,
    limits: [Vec<f64>; 2],
    used: Vec<f64>,
}

impl Default for Auto {
    fn default() -> Self {
        Self {
            history: History::default(),
            scale: Scale::default(),
            merit: Merit::default(),
            radius: 1.0,
            last_radius: 1.0,
            elasticity: 1e3,
            objective_scale: 0.0,
            start_objective: None,
            predicted: Vec::new(),
            step_radius: 0.0,
            work: Work::default(),
        }
    }
}

impl Method for Auto {
    fn build(&mut self, cx: &mut Context<'_>, previous: Option<&mut Point>) {
        if let Some(previous) = previous {
            self.history.leave(cx.team, previous);
        }
        self.start_objective.get_or_insert(cx.point.objective);
        self.merit.remember(cx.point);
    }

    fn propose(&mut self, cx: &mut Context<'_>, step: &mut Step) -> (Intent, Effort) {
        let (point, settings, work) = (cx.point, cx.settings, &mut self.work);
        self.history.align(point);
        self.scale.update(cx.team, cx.bounds, &point.x);
        let sample = Sample {
            bounds: cx.bounds,
            point,
            history: &self.history,
            scale: &self.scale,
            trusts_values: !settings.inexact_gradients,
        };
        work.separable.fit(cx.team, sample);
        let reach = Reach {
            radius: self.radius,
            share: f64::INFINITY,
            largest: NO_BOUND,
        };
        self.scale
            .move_box(cx.team, cx.bounds, &point.x, reach, &mut work.move_box);
        self.last_radius = self.radius;
        let steepest = work.separable.slopes(0)[0];
        self.objective_scale = steepest.max(0.1 * self.objective_scale);
        let objective_scale = if self.objective_scale > 0.0 {
            self.objective_scale
        } else {
            1.0
        };
        let floor = 1e-8 * objective_scale;
        let mut effort = Effort::default();
        let row_scale = |separable: &Separable, row: usize| {
            let ([steepest, total], value) = (separable.slopes(1 + row), point.values[row].abs());
            if total > 0.0 {
                steepest * (1e-3 * value / total).max(1.0)
            } else if value > 0.0 {
                value
            } else {
                1.0
            }
        };
        let mut corrected = false;
        let mut raises = 0;
        let mut rounds = 0;
        loop {
            work.limits.iter_mut().for_each(Vec::clear);
            for (j, row) in cx.rows.iter().enumerate() {
                let most = self.elasticity * objective_scale / row_scale(&work.separable, j);
                work.limits[0].push(if row.is_equality { -most } else { 0.0 });
                work.limits[1].push(most);
                step.multipliers[j] = step.multipliers[j].clamp(work.limits[0][j], most);
            }
            work.used.clone_from(&step.multipliers);
            corrected = !work.separable.are_faithful(&work.used);
            if corrected {
                work.correction
                    .build(cx.team, sample, &work.separable, &work.used, floor);
            }
            let models = Models {
                sample,
                rows: cx.rows,
                separable: &work.separable,
                correction: corrected.then_some(&work.correction),
                floor,
            };
            let problem = NonlinearSubproblem {
                models: &models,
                move_box: &work.move_box,
                multiplier_limits: &work.limits,
                resolution: cx.resolution,
                inverse_scale: &self.scale.inverse,
            };
            let spent = work.sequential.solve(
                cx.team,
                cx.solver,
                settings,
                &problem,
                step,
                &mut self.predicted,
            );
            effort = Effort {
                passes: effort.passes + spent.passes,
                ..spent
            };
            let violation = |values: &[f64]| {
                (0..values.len())
                    .map(|j| cx.rows[j].violation(values[j]) / row_scale(&work.separable, j))
                    .sum::<f64>()
            };
            let is_elastic = step
                .multipliers
                .iter()
                .zip(&work.limits[1])
                .any(|(multiplier, most)| multiplier.abs() >= *most);
            if is_elastic
                && self.elasticity < 1e8
                && raises < 3
                && violation(&self.predicted[1..])
                    > (1.0 - 0.01 * self.radius.min(1.0)) * violation(&point.values)
            {
                self.elasticity *= 100.0;
                raises += 1;
                continue;
            }
            let scaled = |multipliers: &dyn Fn(usize) -> f64| {
                (0..cx.rows.len())
                    .map(|j| (multipliers(j) * row_scale(&work.separable, j)).powi(2))
                    .sum::<f64>()
                    .sqrt()
            };
            let moved = scaled(&|j| step.multipliers[j] - work.used[j])
                > 0.05 * scaled(&|j| step.multipliers[j]);
            rounds += 1;
            if rounds >= 2.0 as usize
                || !moved
                || !(corrected || !work.separable.are_faithful(&step.multipliers))
            {
                break;
            }
        }
        let linear = Model {
            gradient: &point.gradient,
            jacobian: &point.jacobian,
            objective: Curvature::default(),
            rows: Curvature::default(),
        };
        linear.changes(cx.team, &step.s, &mut step.changes);
        for (function, change) in step.changes.iter_mut().enumerate() {
            change.curved = self.predicted[function]
                - if function == 0 {
                    0.0
                } else {
                    point.value(function)
                }
                - change.linear;
        }
        self.merit.follow(&step.multipliers, &work.limits[1]);
        self.step_radius = self.scale.radius(cx.team, cx.bounds, &point.x, &step.s);

        let descent = (self.start_objective.unwrap_or(0.0) - point.objective).abs();
        let size = point
            .objective
            .abs()
            .min(cx.sizes[0] + descent)
            .max(1e-7 * descent);
        let owed: f64 = (0..cx.rows.len())
            .map(|j| (step.multipliers[j] * point.values[j]).abs())
            .sum();
        let is_feasible = (0..cx.rows.len()).all(|j| {
            cx.rows[j].violation(point.values[j])
                <= 1e-7 * work.separable.slopes(1 + j)[1].max(cx.sizes[1 + j])
        });
        let gain = self.predicted[0].abs() + owed;
        let intent = match () {
            _ if self.step_radius < 1e-13 || self.radius < 1e-10 => Intent::GiveUp,
            _ if is_feasible && gain <= settings.tolerance * size => Intent::Finish,
            _ => Intent::Step,
        };
        (intent, effort)
    }

    fn judge(&mut self, cx: &mut Context<'_>, step: &Step, trial: &Point, _: StepSize) -> Verdict {
        let (point, rows) = (cx.point, cx.rows);
        for (function, change) in step.changes.iter().enumerate() {
            self.predicted[function] = point.value(function) + change.total();
        }
        let before = self.merit.of(rows, point.objective, &point.values);
        let after = self.merit.of(rows, trial.objective, &trial.values);
        let promised = before - self.merit.of(rows, self.predicted[0], &self.predicted[1..]);
        let rounding = self.merit.rounding(point.objective, cx.sizes);
        let ratio = (before - after + rounding) / (promised.max(0.0) + rounding);
        let step_radius = self.step_radius;
        if after > self.merit.reference(rows) - 1e-4 * promised + rounding {
            self.radius = 0.5 * step_radius * if cx.rejections >= 3 { 0.4 } else { 1.0 };
            return Verdict::RejectAndLearn;
        }
        if ratio < 0.1 {
            self.radius = (0.5 * self.radius).min(1e9 * step_radius);
        } else if ratio > 0.5 && step_radius >= 0.9 * self.radius {
            self.radius =
                (self.radius * if (ratio - 1.0).abs() < 0.1 { 4.0 } else { 2.0 }).min(1e3);
        }
        Verdict::Accept
    }

    fn learn(&mut self, cx: &mut Context<'_>, _: &Step, probe: Option<&mut Point>) {
        if let Some(probe) = probe {
            self.history.reject(cx.team, probe);
        }
    }

    fn move_limit(&self) -> f64 {
        self.last_radius
    }

    fn ends_itself(&self) -> bool {
        true
    }
}
