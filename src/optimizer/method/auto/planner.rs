//! From the past points to a step: fits the models, prices the rows and solves the subproblem.

use crate::approximation::adaptive::*;
use crate::kernel::fit;
use crate::optimizer::method::Context;
use crate::problem::*;
use crate::subproblem::{Effort, NonlinearSubproblem, Sequential};
use serde::{Deserialize, Serialize};

/// A row may be violated at this multiple of its price, where the box leaves no other choice.
const ELASTICITY: f64 = 1e3;
/// The factor by which that rises when the objective holds back feasibility, and its limit.
const STIFFENING: f64 = 1e3;
const STIFFEST: f64 = 1e9;
/// The least curvature in the scaled variables, as a share of the objective's scale.
const FLOOR: f64 = 1e-8;
/// Multipliers that move by more than this share make the correction out of date.
const DRIFT: f64 = 0.1;
/// The factor by which the correction's multipliers may grow from one step to the next.
const WEIGHT_GROWTH: f64 = 3.0;

#[derive(Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Planner {
    pub history: History,
    scale: Scale,
    /// The logarithm of the factor by which the elasticity has been raised.
    stiffness: f64,
    /// The objective's largest `|g w|`, which fades no faster than tenfold a step.
    objective_scale: f64,
    /// The largest of the last correction's multipliers, in units of its row's price.
    weight: f64,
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
    /// For each row, the multiplier at which it pulls as hard as the objective.
    prices: Vec<f64>,
    limits: [Vec<f64>; 2],
    /// The multipliers that the correction is built with.
    weights: Vec<f64>,
    targets: Vec<f64>,
    values: Vec<f64>,
}

fn sample<'a>(cx: &Context<'a>, history: &'a History, scale: &'a Scale) -> Sample<'a> {
    Sample {
        bounds: cx.bounds,
        rows: cx.rows,
        point: cx.point,
        history,
        scale,
        trusts_values: !cx.settings.inexact_gradients,
    }
}

impl Planner {
    pub(super) fn forget(&mut self) {
        (self.history, self.objective_scale, self.weight) = Default::default();
    }

    pub(super) fn fit(&mut self, cx: &mut Context<'_>, radius: f64) {
        let (point, settings, work) = (cx.point, cx.settings, &mut self.work);
        self.history.align(point);
        self.scale.update(cx.team, cx.bounds, &point.x);
        let sample = sample(cx, &self.history, &self.scale);
        work.separable.fit(cx.team, sample);
        let named = |name, limit: f64| {
            if settings.is_named(name) { limit.min(NO_BOUND) } else { NO_BOUND }
        };
        let reach = Reach {
            radius,
            share: named("dml_infinity", settings.move_limit),
            largest: named("rangemax", settings.largest_move),
        };
        self.scale.move_box(cx.team, cx.bounds, &point.x, reach, &mut work.move_box);

        self.objective_scale = work.separable.slopes(0)[0].max(0.1 * self.objective_scale);
        if self.objective_scale < 1e-200 {
            self.objective_scale =
                if point.objective == 0.0 { 1.0 } else { point.objective.abs().max(1e-200) };
        }
        work.prices.clear();
        work.targets.clear();
        for (j, row) in cx.rows.iter().enumerate() {
            // Near a stationary point of a row, its slope says nothing of its size.
            let ([steepest, total], value) = (work.separable.slopes(1 + j), point.values[j].abs());
            let size = if total > 0.0 { steepest * (1e-3 * value / total).max(1.0) } else { value };
            work.prices.push(self.objective_scale / if size > 1e-100 { size } else { 1.0 });
            // Where rounding alone can break feaslim, aim for the safe side.
            let is_coarse =
                !row.is_equality && cx.resolution[j] > 0.03 * settings.feasibility_tolerance;
            work.targets.push(if is_coarse { -3.0 * cx.resolution[j] } else { 0.0 });
        }
    }

    /// Sets the step. If its multipliers are not those that the correction assumed, it solves again.
    pub(super) fn solve(&mut self, cx: &mut Context<'_>, step: &mut Step) -> Effort {
        let (elasticity, work) = (ELASTICITY * self.stiffness.exp(), &mut self.work);
        work.limits.iter_mut().for_each(Vec::clear);
        for (row, price) in cx.rows.iter().zip(&work.prices) {
            work.limits[0].push(if row.is_equality { -elasticity * price } else { 0.0 });
            work.limits[1].push(elasticity * price);
        }
        let heaviest = (WEIGHT_GROWTH * self.weight.max(1.0)).min(elasticity);
        let (mut effort, was_corrected) = self.solve_once(cx, step, heaviest, false);
        let work = &self.work;
        let norm = |of: &dyn Fn(usize) -> f64| {
            (0..work.prices.len()).map(|j| (of(j) / work.prices[j]).powi(2)).sum::<f64>().sqrt()
        };
        let has_drifted = norm(&|j| step.multipliers[j] - work.weights[j])
            > DRIFT * norm(&|j| step.multipliers[j]);
        if has_drifted && (was_corrected || !work.separable.are_faithful(&step.multipliers)) {
            let (again, _) = self.solve_once(cx, step, heaviest, true);
            effort = Effort { passes: effort.passes + again.passes, ..again };
        }
        if self.heaviness(&step.multipliers) < 0.01 * elasticity {
            self.stiffness = (self.stiffness - std::f64::consts::LN_10).max(0.0);
        }
        self.set_slopes(cx, step);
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

    fn heaviness(&self, multipliers: &[f64]) -> f64 {
        multipliers
            .iter()
            .zip(&self.work.prices)
            .map(|(multiplier, price)| multiplier.abs() / price)
            .fold(0.0, f64::max)
    }

    /// Also says whether the models were corrected.
    fn solve_once(
        &mut self,
        cx: &mut Context<'_>,
        step: &mut Step,
        heaviest: f64,
        is_revision: bool,
    ) -> (Effort, bool) {
        // Large multipliers make large curvatures, and those larger multipliers: growth is held back.
        let heaviness = self.heaviness(&step.multipliers);
        self.weight = heaviness.min(heaviest);
        let (work, floor) = (&mut self.work, FLOOR * self.objective_scale);
        work.weights.clear();
        work.weights.extend(
            step.multipliers.iter().map(|multiplier| multiplier * (heaviest / heaviness).min(1.0)),
        );
        let sample = sample(cx, &self.history, &self.scale);
        let is_corrected = !work.separable.are_faithful(&work.weights);
        if is_corrected {
            work.correction.build(cx.team, sample, &work.separable, &work.weights, floor);
        }
        let correction = is_corrected.then_some(&work.correction);
        let problem = NonlinearSubproblem {
            models: &Models {
                sample,
                move_box: &work.move_box,
                targets: &work.targets,
                separable: &work.separable,
                correction,
                floor,
            },
            multiplier_limits: &work.limits,
            resolution: cx.resolution,
            inverse_scale: &self.scale.inverse,
            is_revision,
        };
        (
            work.sequential.solve(
                cx.team,
                cx.solver,
                cx.settings,
                &problem,
                step,
                &mut work.values,
            ),
            is_corrected,
        )
    }

    /// Sets the step's changes to those of the linear models.
    fn set_slopes(&self, cx: &mut Context<'_>, step: &mut Step) {
        let (point, none) = (cx.point, Curvature::default());
        Model { gradient: &point.gradient, jacobian: &point.jacobian, objective: none, rows: none }
            .changes(cx.team, &step.s, &mut step.changes);
    }

    /// Sets a step to no particular place in this share of the box, which breaks any symmetry.
    pub(super) fn shake(&self, cx: &mut Context<'_>, step: &mut Step, share: f64) {
        let MoveBox { lower, upper } = &self.work.move_box;
        fit(&mut step.s, lower.len());
        for (i, s) in step.s.iter_mut().enumerate() {
            // Multiples of the golden ratio spread evenly and never repeat.
            let place = (0.1 + 0.618_033_988_749_895 * (i + 1) as f64).fract();
            *s = share * (lower[i] + place * (upper[i] - lower[i]));
        }
        self.set_slopes(cx, step);
    }

    /// Sets a step over this share of the way to the newest past point, or else of the box.
    pub(super) fn retrace(&self, cx: &mut Context<'_>, step: &mut Step, share: f64) {
        let Some(there) = self.history.newest() else {
            return self.shake(cx, step, share);
        };
        step.s
            .iter_mut()
            .zip(there.x.iter().zip(&cx.point.x))
            .for_each(|(s, (there, x))| *s = share * (there - x));
        self.set_slopes(cx, step);
    }

    /// Sets a step that changes each variable by a hundredth or so, up and down in turn.
    pub(super) fn sound(&self, cx: &mut Context<'_>, step: &mut Step) {
        for (i, (s, x)) in step.s.iter_mut().zip(&cx.point.x).enumerate() {
            *s = (x * [0.01, -0.007][i % 2]).clamp(cx.bounds.lower[i] - x, cx.bounds.upper[i] - x);
        }
        self.set_slopes(cx, step);
    }

    pub(super) fn lag(&mut self, cx: &mut Context<'_>, multipliers: &[f64]) -> Lag {
        self.scale.lag(cx.team, cx.bounds, cx.point, &self.history, multipliers)
    }

    /// Whether the objective's gradient is zero.
    pub(super) fn is_flat(&self) -> bool {
        self.work.separable.slopes(0)[0] == 0.0
    }

    /// Whether a row is violated because it costs too much to meet.
    pub(super) fn is_elastic(&self, multipliers: &[f64]) -> bool {
        multipliers
            .iter()
            .zip(self.largest_multipliers())
            .any(|(multiplier, most)| multiplier.abs() >= *most)
    }

    /// Raises the cost of a violation, unless it is at its limit.
    pub(super) fn stiffen(&mut self, multipliers: &mut [f64]) -> bool {
        let factor = (STIFFEST / (ELASTICITY * self.stiffness.exp())).min(STIFFENING);
        if factor < 2.0 {
            return false;
        }
        self.stiffness += factor.ln();
        self.weight *= factor;
        multipliers.iter_mut().for_each(|multiplier| *multiplier *= factor);
        true
    }

    /// The radius of the least box round a step, and the step's size in the user's units.
    pub(super) fn measure(&self, cx: &mut Context<'_>, s: &[f64]) -> (f64, StepSize) {
        self.scale.measure(cx.team, cx.bounds, &cx.point.x, s)
    }

    /// That radius, also when the run has been loaded since the step was made.
    pub(super) fn measure_again(&mut self, cx: &mut Context<'_>, s: &[f64]) -> f64 {
        self.scale.update(cx.team, cx.bounds, &cx.point.x);
        self.measure(cx, s).0
    }

    pub(super) fn row_prices(&self) -> &[f64] {
        &self.work.prices
    }

    pub(super) fn largest_multipliers(&self) -> &[f64] {
        &self.work.limits[1]
    }

    /// A row's `sum |g w|`.
    pub(super) fn row_size(&self, row: usize) -> f64 {
        self.work.separable.slopes(1 + row)[1]
    }
}
