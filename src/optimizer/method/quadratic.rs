//! The method of SAOi: diagonal quadratic models, in dual or folded form, under one of the four
//! acceptance tests SAO-A to SAO-D of Groenwold and Etman (2010).

use super::{Context, Intent, Method, Verdict};
use crate::acceptance::{Filter, is_conservative, raising_factor};
use crate::approximation::{Evidence, Folding, LagrangianHessian, QuadraticModels, fold};
use crate::optimizer::set_up::FIRST_QP;
use crate::problem::*;
use crate::settings::{Hessian, Settings};
use crate::subproblem::Effort;
use serde::{Deserialize, Serialize};

/// The floor on the Lagrangian's curvature.
const LEAST_CURVATURE: f64 = 1e-6;

#[derive(Debug, Default, Serialize, Deserialize)]
#[serde(default)]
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

fn is_folded(settings: &Settings) -> bool {
    settings.folded == 1 || settings.subsolver >= FIRST_QP
}

/// SAOi has some rules of its own for a Jacobian that is told in compressed rows.
fn is_compressed(cx: &Context<'_>) -> bool {
    cx.point.jacobian.pattern.is_sparse() && cx.settings.structure != 2
}

impl Method for Quadratic {
    fn build(&mut self, cx: &mut Context<'_>, previous: Option<&mut Point>) {
        let settings = cx.settings;
        let evidence = Evidence {
            settings,
            bounds: cx.bounds,
            point: cx.point,
            previous: previous.as_deref(),
            last_box: &self.move_box,
            user: cx.user_curvatures,
        };
        let floor =
            if self.is_near_the_end && is_compressed(cx) { 0.0 } else { settings.constraint_floor };
        self.models.build(cx.team, evidence, floor);
        match previous.filter(|_| settings.hessian == Hessian::Lbfgs) {
            Some(previous) => {
                self.hessian.observe(cx.team, settings, [previous, cx.point], cx.multipliers)
            }
            None => self.hessian = LagrangianHessian::default(),
        }
        self.move_limit = settings.move_limit;
        self.has_been_feasible |= cx.point.violation <= settings.feasibility_tolerance;
    }

    fn propose(&mut self, cx: &mut Context<'_>, step: &mut Step) -> (Intent, Effort) {
        let (settings, point) = (cx.settings, cx.point);
        cx.bounds.move_box(
            cx.team,
            &point.x,
            self.move_limit,
            settings.largest_move,
            &mut self.move_box,
        );
        self.bound_multipliers(cx);
        let mut model = self.models.model(point, 0.0);
        let mut low_rank = None;
        if is_folded(settings) {
            let is_qp = settings.subsolver >= FIRST_QP;
            let how = match settings.folding {
                0 if is_qp => Folding::PositiveTerms,
                2 if is_qp => Folding::AbsoluteSum,
                _ => Folding::FlooredSum,
            };
            let (signed, spread) = (
                self.models.model(point, f64::NEG_INFINITY),
                is_qp && settings.constraint_rule == 1,
            );
            fold(cx.team, &signed, cx.multipliers, how, spread, LEAST_CURVATURE, &mut self.folded);
            if settings.hessian == Hessian::Lbfgs {
                low_rank = self.hessian.build(
                    cx.team,
                    settings.hessian_start,
                    LEAST_CURVATURE,
                    &mut self.folded,
                );
            }
            (model.objective, model.rows) =
                (Curvature::stored(&self.folded, 0.0), Curvature::default());
        }
        let relaxation = (settings.linear_penalty > 0.0).then(|| Relaxation {
            linear: settings.linear_penalty,
            quadratic: settings.quadratic_penalty.max(1e-9 * settings.linear_penalty),
            most: settings.largest_relaxation.min(point.violation),
        });
        let subproblem = Subproblem {
            model,
            values: &point.values,
            resolution: cx.resolution,
            lower: &self.move_box.lower,
            upper: &self.move_box.upper,
            least_multiplier: &self.multiplier_limits[0],
            most_multiplier: &self.multiplier_limits[1],
            least_curvature: LEAST_CURVATURE,
            relaxation,
            low_rank,
        };
        (Intent::Step, cx.solver.solve(cx.team, settings, &subproblem, step))
    }

    fn judge(
        &mut self,
        cx: &mut Context<'_>,
        step: &Step,
        trial: &Point,
        size: StepSize,
    ) -> Verdict {
        let (settings, point) = (cx.settings, cx.point);
        let is_within = |times: f64| {
            size.norm < times * settings.step_tolerance
                || size.largest < times * settings.largest_step_tolerance
        };
        let descends = trial.objective < point.objective;
        let is_untested = cx.rejections >= settings.max_rejections as u32
            || is_within(1.0)
            || (cx.rows.is_empty() && descends);
        let is_accepted = is_untested
            || match settings.acceptance {
                1 => {
                    let is_better = settings.allow_descent
                        && descends
                        && trial.violation <= settings.feasibility_tolerance;
                    let may_restore =
                        settings.allow_restoration && is_compressed(cx) && !self.has_been_feasible;
                    is_better
                        || (may_restore && trial.violation < point.violation)
                        || self.is_conservative(cx, step, trial)
                }
                2 => self.passes_filter(cx, step, trial) || !self.shrinks(settings),
                3 => self.passes_filter(cx, step, trial) || self.is_conservative(cx, step, trial),
                _ => true,
            };
        self.is_near_the_end |= is_accepted && is_within(100.0);
        if is_accepted { Verdict::Accept } else { Verdict::Reject }
    }

    fn move_limit(&self) -> f64 {
        self.move_limit
    }
}

impl Quadratic {
    /// The bounded dual, which gives a step also where the subproblem has no feasible point.
    fn bound_multipliers(&mut self, cx: &Context<'_>) {
        let largest = cx.settings.largest_multiplier.min(NO_BOUND);
        let radius = if cx.settings.subsolver >= FIRST_QP {
            f64::INFINITY
        } else {
            cx.settings.multiplier_radius
        };
        for (limits, reach) in self.multiplier_limits.iter_mut().zip([-radius, radius]) {
            limits.clear();
            limits.extend(cx.rows.iter().zip(cx.multipliers).map(|(row, last)| {
                (last + reach).clamp(if row.is_equality { -largest } else { 0.0 }, largest)
            }));
        }
    }

    fn passes_filter(&mut self, cx: &Context<'_>, step: &Step, trial: &Point) -> bool {
        let pair = |point: &Point| [point.violation, point.objective];
        let ceiling = [cx.settings.largest_violation, -cx.settings.big];
        let share = if is_compressed(cx) { 0.01 } else { 0.1 };
        self.filter.admits(pair(trial), pair(cx.point), ceiling, -step.changes[0].total(), share)
    }

    /// Halves the move limit, unless it has reached its least.
    fn shrinks(&mut self, settings: &Settings) -> bool {
        self.move_limit = (0.5 * self.move_limit).min(settings.largest_move_limit);
        self.move_limit > settings.least_move_limit
    }

    /// Whether every model lies above its function at `trial`. Those that do not are raised.
    fn is_conservative(&mut self, cx: &mut Context<'_>, step: &Step, trial: &Point) -> bool {
        let (settings, point) = (cx.settings, cx.point);
        if is_folded(settings) {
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
            let factor = match cx.rejections {
                0 if is_compressed(cx) => 2.0,
                before => raising_factor(
                    trial.value(function) - point.value(function),
                    change,
                    before + 1,
                    settings.aggression,
                ),
            };
            let floor = if function == 0 {
                settings.raised_objective_floor
            } else {
                settings.raised_constraint_floor
            };
            self.models.raise(function, floor, factor);
            all_are = false;
        }
        all_are
    }
}
