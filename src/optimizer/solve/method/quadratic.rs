//! The method of SAOi: diagonal quadratic models, in dual or folded form, under one of the four
//! acceptance tests SAO-A to SAO-D of Groenwold and Etman (2010).

use super::contract::{Context, Method, Plan};
use crate::acceptance::{Filter, Judgement, is_conservative, raising_factor};
use crate::approximation::adaptive::Experience;
use crate::approximation::{Evidence, LagrangianHessian, QuadraticModels, fold};
use crate::config::{Folding, QuadraticConfig, Rule, StepTest, SubproblemForm};
use crate::problem::*;
use crate::subproblem::Effort;
use serde::{Deserialize, Serialize};

/// The floor on the Lagrangian's curvature.
const LEAST_CURVATURE: f64 = 1e-6;

#[derive(Debug, Default, Serialize, Deserialize)]
pub(in crate::optimizer) struct Quadratic {
    models: QuadraticModels,
    hessian: LagrangianHessian,
    move_box: MoveBox,
    move_limit: f64,
    filter: Filter,
    has_been_feasible: bool,
    /// Whether a step has come within a hundred times its tolerance.
    is_near_the_end: bool,
    #[serde(skip)]
    folded: Vec<f64>,
    #[serde(skip)]
    multiplier_limits: [Vec<f64>; 2],
    #[serde(skip)]
    changes: Vec<Change>,
}

/// SAOi has some rules of its own for a Jacobian that is told in compressed rows.
fn is_compressed(cx: &Context<'_>) -> bool {
    cx.point.jacobian.pattern.is_sparse() && !cx.config.quadratic.drops_zeros
}

/// Whether these are the multipliers of a QP that has left a row violated, at the highest price.
fn is_elastic(config: &QuadraticConfig, multipliers: &[f64]) -> bool {
    // An interior method only comes near the limit.
    let limit = 0.99 * config.largest_multiplier.min(NO_BOUND);
    matches!(config.form, SubproblemForm::Qp(_))
        && multipliers.iter().any(|multiplier| multiplier.abs() >= limit)
}

impl Method for Quadratic {
    fn build(&mut self, cx: &mut Context<'_>, previous: Option<&mut Point>) {
        let config = &cx.config.quadratic;
        let evidence = Evidence {
            config,
            trusts_values: !cx.config.derivatives.are_inexact,
            bounds: cx.bounds,
            point: cx.point,
            previous: previous.as_deref(),
            last_box: &self.move_box,
            user: cx.user_curvatures,
        };
        let floor = if self.is_near_the_end && is_compressed(cx) { 0.0 } else { config.floors[1] };
        self.models.build(cx.team, evidence, floor);
        match previous.zip(config.lbfgs) {
            Some((previous, lbfgs)) => {
                self.hessian.observe(cx.team, lbfgs.pairs, [previous, cx.point], cx.multipliers)
            }
            None => self.hessian = LagrangianHessian::default(),
        }
        self.move_limit = config.moves.share;
        self.has_been_feasible |= cx.is_feasible(cx.point);
    }

    fn propose(&mut self, cx: &mut Context<'_>, step: &mut Step) -> (Plan, Effort) {
        let (config, point) = (&cx.config.quadratic, cx.point);
        cx.bounds.move_box(
            cx.team,
            &point.x,
            self.move_limit,
            config.moves.largest,
            &mut self.move_box,
        );
        self.bound_multipliers(cx);
        let mut effort = self.solve(cx, cx.multipliers, step);
        // The multipliers of an elastic QP are only the price of a violation. They suit the next QP
        // if that is elastic too, but in one that is not, their curvature would freeze the step. Its
        // own are then found: first without any, and then with the curvature that those give.
        if is_elastic(config, cx.multipliers) && !is_elastic(config, &step.multipliers) {
            self.hessian = LagrangianHessian::default();
            step.multipliers.fill(0.0);
            for _ in 0..2 {
                let (passes, multipliers) = (effort.passes, step.multipliers.clone());
                effort = self.solve(cx, &multipliers, step);
                effort.passes += passes;
            }
        }
        (Plan::Step, effort)
    }

    fn judge(
        &mut self,
        cx: &mut Context<'_>,
        step: &Step,
        trial: &Point,
        size: StepSize,
    ) -> Judgement {
        let (config, point) = (&cx.config.quadratic, cx.point);
        let is_within = |times: f64| {
            size.norm < times * cx.config.tolerances.step_norm.value
                || size.largest < times * cx.config.tolerances.largest_step.value
        };
        let descends = trial.objective < point.objective;
        let is_untested =
            cx.is_out_of_rejections() || is_within(1.0) || (cx.rows.is_empty() && descends);
        let is_accepted = is_untested
            || match config.test {
                StepTest::Conservatism => {
                    let is_better = config.allows_descent && descends && cx.is_feasible(trial);
                    let may_restore =
                        config.allows_restoration && is_compressed(cx) && !self.has_been_feasible;
                    is_better
                        || (may_restore && trial.violation < point.violation)
                        || self.is_conservative(cx, step, trial)
                }
                StepTest::TrustRegion => {
                    self.passes_filter(cx, step, trial) || !self.shrinks(config)
                }
                StepTest::FilteredConservatism => {
                    self.passes_filter(cx, step, trial) || self.is_conservative(cx, step, trial)
                }
                StepTest::None => true,
            };
        self.is_near_the_end |= is_accepted && is_within(100.0);
        if is_accepted { Judgement::Accept } else { Judgement::Reject }
    }

    fn free_work_space(&mut self) {
        (self.folded, self.multiplier_limits, self.changes) = Default::default();
    }

    fn move_limit(&self) -> f64 {
        self.move_limit
    }

    fn experience(&self) -> Option<&Experience> {
        self.models.chosen.as_ref().map(|chosen| &chosen.experience)
    }

    fn inherit(&mut self, experience: Experience) {
        self.models.chosen.get_or_insert_default().experience = experience;
    }
}

impl Quadratic {
    /// Solves the subproblem whose rows' curvatures are folded with these multipliers, if at all.
    fn solve(&mut self, cx: &mut Context<'_>, multipliers: &[f64], step: &mut Step) -> Effort {
        let (config, point) = (&cx.config.quadratic, cx.point);
        let mut model = self.models.model(point, 0.0);
        let mut low_rank = None;
        if config.form != SubproblemForm::Dual {
            let (how, spread) = match config.form {
                SubproblemForm::Qp(how) => (how, config.rules[1] == Rule::Spherical),
                _ => (Folding::FlooredSum, false),
            };
            let signed = self.models.model(point, f64::NEG_INFINITY);
            fold(cx.team, &signed, multipliers, how, spread, LEAST_CURVATURE, &mut self.folded);
            if let Some(lbfgs) = config.lbfgs {
                low_rank =
                    self.hessian.build(cx.team, lbfgs.start, LEAST_CURVATURE, &mut self.folded);
            }
            (model.objective, model.rows) =
                (Curvature::stored(&self.folded, 0.0), Curvature::default());
        }
        let relaxation = config.relaxation.map(|cost| {
            Relaxation::of_all(cost.linear, cost.quadratic, cost.most.min(point.violation))
        });
        let subproblem = Subproblem {
            model,
            values: &point.values,
            resolution: &cx.measures.resolution,
            lower: &self.move_box.lower,
            upper: &self.move_box.upper,
            least_multiplier: &self.multiplier_limits[0],
            most_multiplier: &self.multiplier_limits[1],
            least_curvature: LEAST_CURVATURE,
            relaxation,
            low_rank,
        };
        cx.solver.solve(cx.team, cx.config.solver, &subproblem, step)
    }

    /// The bounded dual, which gives a step also where the subproblem has no feasible point.
    fn bound_multipliers(&mut self, cx: &Context<'_>) {
        let largest = cx.config.quadratic.largest_multiplier.min(NO_BOUND);
        let radius = cx.config.quadratic.multiplier_radius;
        for (limits, reach) in self.multiplier_limits.iter_mut().zip([-radius, radius]) {
            limits.clear();
            limits.extend(cx.rows.iter().zip(cx.multipliers).map(|(row, last)| {
                (last + reach).clamp(if row.is_equality { -largest } else { 0.0 }, largest)
            }));
        }
    }

    fn passes_filter(&mut self, cx: &Context<'_>, step: &Step, trial: &Point) -> bool {
        let pair = |point: &Point| [point.violation, point.objective];
        let ceiling = cx.config.quadratic.filter_ceiling;
        let share = if is_compressed(cx) { 0.01 } else { 0.1 };
        self.filter.admits(pair(trial), pair(cx.point), ceiling, -step.changes[0].total(), share)
    }

    /// Halves the move limit, unless it has reached its least.
    fn shrinks(&mut self, config: &QuadraticConfig) -> bool {
        self.move_limit = (0.5 * self.move_limit).min(config.move_limit_range[1]);
        self.move_limit > config.move_limit_range[0]
    }

    /// Whether every model lies above its function at `trial`. Those that do not are raised.
    fn is_conservative(&mut self, cx: &mut Context<'_>, step: &Step, trial: &Point) -> bool {
        let (config, point) = (&cx.config.quadratic, cx.point);
        if config.form != SubproblemForm::Dual {
            self.models.model(point, f64::NEG_INFINITY).changes(
                cx.team,
                &step.s,
                &mut self.changes,
            );
        } else {
            self.changes.clone_from(&step.changes);
        }
        let mut all_are = true;
        for (function, &change) in self.changes.iter().enumerate() {
            if is_conservative(function, point, trial, change) || !point.has_gradient(function) {
                continue;
            }
            let factor = match cx.attempt.rejections {
                0 if is_compressed(cx) => 2.0,
                before => raising_factor(
                    trial.value(function) - point.value(function),
                    change,
                    before + 1,
                    config.aggression,
                ),
            };
            let floor = config.raised_floors[function.min(1)];
            self.models.raise(function, floor, factor);
            all_are = false;
        }
        all_are
    }
}
