//! Runs the method that suits a subproblem, and the next if that one fails.

use super::bounded::{BoxMinimizer, Lbfgsb, Pacbb};
use super::choice::{self, DualMethod, Method};
use super::dual::{Dual, DualPoint, FirstOrder, Limits, Newton, QuadraticDual, Saddle};
use super::primal_dual::{PrimalDual, Route};
use super::{Budget, Effort, Status, small};
use crate::kernel::{Team, fit};
use crate::problem::{Step, Subproblem};
use crate::settings::{SolverChoice, SolverConfig};
use serde::{Deserialize, Serialize};

/// The solvers. Nothing in them bears on later steps, so a checkpoint keeps none of it.
#[derive(Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Solver {
    /// Made at its first use, which a small problem may never come to.
    #[serde(skip)]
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

/// Tries the methods until one does not fail. Each starts from the last one's multipliers.
fn first_to_succeed<M>(
    methods: impl Iterator<Item = M>,
    mut run: impl FnMut(M) -> Effort,
) -> Effort {
    let mut effort = Effort::default();
    for method in methods {
        effort = run(method);
        if effort.status != Status::Failed {
            break;
        }
    }
    effort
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
        fit(&mut step.s, problem.lower.len());
        let config = config.into();
        let mut budget = Budget::new(config);
        if choice::is_small(config.method, problem, team.is_distributed())
            && let Some(effort) = small::solve(&budget, problem, step)
        {
            return effort;
        }
        let methods = choice::for_quadratic(config.method, problem, team.is_distributed());
        let work = self.work.get_or_insert_default();
        first_to_succeed(methods.iter(), |method| match *method {
            Method::Dual(method) => work.solve_dual(method, team, &mut budget, problem, step),
            Method::PrimalDual(route) => {
                work.solve_primal_dual(route, team, config.method, &mut budget, problem, step)
            }
        })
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
        let mut budget = Budget::new(config);
        let methods = choice::for_dual(config.method, multipliers.len()).iter();
        let methods = methods.filter_map(|method| match *method {
            Method::Dual(method) => Some(method),
            Method::PrimalDual(_) => None,
        });
        let work = self.work.get_or_insert_default();
        first_to_succeed(methods, |method| {
            work.climb(method, team, dual, limits, &mut budget, multipliers)
        })
    }
}

impl Work {
    fn solve_primal_dual(
        &mut self,
        route: Route,
        team: &mut Team,
        requested: SolverChoice,
        budget: &mut Budget,
        problem: &Subproblem<'_>,
        step: &mut Step,
    ) -> Effort {
        if let Some(passes) =
            choice::head_start(requested, problem, || self.primal_dual.relative_work(problem))
        {
            let effort = budget.lend(passes, |budget| {
                self.solve_dual(DualMethod::Lbfgsb, team, budget, problem, step)
            });
            if effort.status == Status::Solved || budget.spent(team).is_some() {
                return effort;
            }
        }
        self.primal_dual.solve(route, team, budget, problem, step)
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
        let Some(term) = problem.low_rank else {
            return self.climb(method, team, &mut dual, limits, budget, multipliers);
        };
        let newton = &mut self.newton;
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
            DualMethod::Newton => {
                let status = self.newton.maximize(team, dual, limits, budget, multipliers);
                return effort(status, budget, &self.newton.point, limits, multipliers);
            }
        };
        let first_order = &mut self.first_order;
        let status = first_order.maximize(minimizer, team, dual, limits, budget, multipliers);
        effort(status, budget, &first_order.point, limits, multipliers)
    }
}
