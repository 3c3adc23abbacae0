//! Runs the method that suits a subproblem, and the next if that one fails.

use super::bounded::{BoxMinimizer, Lbfgsb, Pacbb};
use super::choice::{self, DualMethod, Method, Plan};
use super::dual::{Dual, DualPoint, FirstOrder, Limits, Newton, QuadraticDual, Saddle};
use super::effort::Allowance;
use super::primal_dual::PrimalDual;
use super::{Budget, Effort, Status};
use crate::kernel::{Team, fit, within_memory};
use crate::problem::{Change, Step, Subproblem};
use crate::settings::{SolverChoice, SolverConfig};

/// The solvers. Nothing in them bears on later steps, so a checkpoint keeps none of it.
#[derive(Debug, Default)]
pub(crate) struct Solver {
    /// Made at its first use.
    work: Option<Box<Work>>,
}

#[derive(Debug, Default)]
struct Work {
    newton: Newton,
    saddle: Saddle,
    first_order: FirstOrder,
    lbfgsb: Lbfgsb,
    pacbb: Pacbb,
    primal_dual: PrimalDual,
}

fn effort(
    status: Status,
    budget: &Budget,
    point: &DualPoint,
    limits: Limits<'_>,
    multipliers: &[f64],
) -> Effort {
    Effort {
        status,
        passes: budget.passes,
        value: point.value,
        residual: point.largest_residual(limits, multipliers),
    }
}

/// Gives each method its turn until one does not fail. Each starts from the last one's multipliers.
fn follow<M>(
    plan: Plan<M>,
    budget: &mut Budget,
    mut run: impl FnMut(M, &mut Budget) -> Effort,
) -> Effort {
    let mut effort = Effort::default();
    for (method, allowance) in plan {
        budget.allow(allowance);
        effort = run(method, budget);
        if effort.status != Status::Failed {
            break;
        }
    }
    effort
}

/// What the subproblem minimises, at a step and with no relaxation.
fn elastic_cost(problem: &Subproblem<'_>, step: &Step) -> f64 {
    let penalty = |(row, change): (usize, &Change)| {
        let value = problem.values[row] + change.total();
        (problem.least_multiplier[row] * value).max(problem.most_multiplier[row] * value)
    };
    step.changes[0].total() + step.changes[1..].iter().enumerate().map(penalty).sum::<f64>()
}

impl Solver {
    /// Solves a diagonal quadratic subproblem from the multipliers in `step`.
    pub(crate) fn solve(
        &mut self,
        team: &mut Team,
        config: impl Into<SolverConfig>,
        problem: &Subproblem<'_>,
        step: &mut Step,
    ) -> Effort {
        let config = config.into();
        self.solve_within(team, config.method, &mut Budget::new(config), problem, step)
    }

    pub(super) fn solve_within(
        &mut self,
        team: &mut Team,
        requested: SolverChoice,
        budget: &mut Budget,
        problem: &Subproblem<'_>,
        step: &mut Step,
    ) -> Effort {
        fit(&mut step.s, problem.lower.len());
        let plan =
            choice::for_quadratic(requested, problem, &step.multipliers, team.is_distributed());
        let ends_with_dual = matches!(plan.last(), Some((Method::Dual(_), _)));
        let work = self.work.get_or_insert_default();
        // An interior point method that fails is often nearer than the dual method after it gets.
        let mut nearest = None;
        let effort = follow(plan, budget, |method, budget| {
            let has_stand_in = !matches!(method, Method::Dual(_)) && ends_with_dual;
            let effort = match within_memory(|| work.run(method, team, budget, problem, step)) {
                Ok(effort) => effort,
                Err(lack) if has_stand_in && choice::has_filled_in(problem, lack.0) => {
                    (work.primal_dual, team.shortage) = (PrimalDual::default(), Some(lack));
                    budget.allow(Allowance::UNLIMITED);
                    return work.solve_dual(DualMethod::Lbfgsb, team, budget, problem, step);
                }
                Err(lack) => lack.raise(),
            };
            if effort.status == Status::Failed && matches!(method, Method::PrimalDual(_)) {
                nearest = Some((step.clone(), effort));
            }
            effort
        });
        if let Some((other, its)) = nearest.filter(|_| effort.status != Status::Solved)
            && elastic_cost(problem, &other) < elastic_cost(problem, step)
        {
            *step = other;
            return Effort { value: its.value, residual: its.residual, ..effort };
        }
        effort
    }

    /// As `maximize`, for a caller who has another way if Newton's method is not quick, or
    /// needs a matrix of more than `widest` rows.
    pub(super) fn try_newton(
        &mut self,
        team: &mut Team,
        config: SolverConfig,
        widest: usize,
        dual: &mut dyn Dual,
        limits: Limits<'_>,
        multipliers: &mut [f64],
    ) -> Effort {
        let (mut budget, method) = (Budget::new(config), DualMethod::Newton { widest });
        budget.allow(choice::FOR_NEWTON);
        self.work.get_or_insert_default().climb(
            method,
            team,
            dual,
            limits,
            &mut budget,
            multipliers,
        )
    }

    /// Maximises any dual from `multipliers`. Its last evaluation is at those returned.
    pub(crate) fn maximize(
        &mut self,
        team: &mut Team,
        config: impl Into<SolverConfig>,
        dual: &mut dyn Dual,
        limits: Limits<'_>,
        multipliers: &mut [f64],
    ) -> Effort {
        let config = config.into();
        let plan = choice::for_dual(config.method, multipliers.len());
        let work = self.work.get_or_insert_default();
        follow(plan, &mut Budget::new(config), |method, budget| {
            work.climb(method, team, dual, limits, budget, multipliers)
        })
    }
}

impl Work {
    fn run(
        &mut self,
        method: Method,
        team: &mut Team,
        budget: &mut Budget,
        problem: &Subproblem<'_>,
        step: &mut Step,
    ) -> Effort {
        match method {
            Method::Dual(method) => self.solve_dual(method, team, budget, problem, step),
            Method::PrimalDual(route) => self.primal_dual.solve(route, team, budget, problem, step),
            Method::HeadStart => {
                match choice::head_start(self.primal_dual.relative_work(problem)) {
                    Some(allowance) => {
                        budget.allow(allowance);
                        self.solve_dual(DualMethod::Lbfgsb, team, budget, problem, step)
                    }
                    None => Effort { status: Status::Failed, ..Effort::default() },
                }
            }
        }
    }

    fn solve_dual(
        &mut self,
        method: DualMethod,
        team: &mut Team,
        budget: &mut Budget,
        problem: &Subproblem<'_>,
        step: &mut Step,
    ) -> Effort {
        let limits = Limits { least: problem.least_multiplier, most: problem.most_multiplier };
        let multipliers = &mut step.multipliers;
        let mut dual = QuadraticDual {
            problem,
            step: &mut step.s,
            changes: &mut step.changes,
            distributed: team.is_distributed(),
        };
        let (Some(term), DualMethod::Newton { widest }) = (problem.low_rank, method) else {
            return self.climb(method, team, &mut dual, limits, budget, multipliers);
        };
        let newton = &mut self.newton;
        newton.widest = widest;
        let status = self.saddle.solve(newton, term, team, &mut dual, limits, budget, multipliers);
        effort(status, budget, &newton.point, limits, multipliers)
    }

    fn climb(
        &mut self,
        method: DualMethod,
        team: &mut Team,
        dual: &mut dyn Dual,
        limits: Limits<'_>,
        budget: &mut Budget,
        multipliers: &mut [f64],
    ) -> Effort {
        let minimizer: &mut dyn BoxMinimizer = match method {
            DualMethod::Lbfgsb => &mut self.lbfgsb,
            DualMethod::Pacbb => &mut self.pacbb,
            DualMethod::Newton { widest } => {
                self.newton.widest = widest;
                let status = self.newton.maximize(team, dual, limits, budget, multipliers);
                return effort(status, budget, &self.newton.point, limits, multipliers);
            }
        };
        let first_order = &mut self.first_order;
        let status = first_order.maximize(minimizer, team, dual, limits, budget, multipliers);
        effort(status, budget, &first_order.point, limits, multipliers)
    }
}
