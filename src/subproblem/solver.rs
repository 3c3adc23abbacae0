//! Chooses the method for a subproblem, and another if that one fails.

use super::bounded::{BoxMinimizer, Lbfgsb, Pacbb};
use super::dual::{Dual, DualPoint, FirstOrder, Limits, Newton, QuadraticDual, Saddle};
use super::{Budget, Effort, Status};
use crate::kernel::{Team, fit};
use crate::problem::{Step, Subproblem};
use crate::settings::{Settings, SolverChoice};
use serde::{Deserialize, Serialize};

/// Above this many rows the dense Newton matrix costs more than it saves.
const MOST_NEWTON_ROWS: usize = 2000;
const PACBB_SUBSOLVER: i32 = 5;

/// The solvers and their work space. A checkpoint keeps only what bears on later steps.
#[derive(Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Solver {
    #[serde(skip)]
    newton: Newton,
    #[serde(skip)]
    saddle: Saddle,
    #[serde(skip)]
    first_order: FirstOrder,
    #[serde(skip)]
    lbfgsb: Lbfgsb,
    #[serde(skip)]
    pacbb: Pacbb,
}

fn requested(settings: &Settings) -> SolverChoice {
    match settings.solver {
        SolverChoice::Auto if settings.subsolver == PACBB_SUBSOLVER => SolverChoice::Pacbb,
        choice => choice,
    }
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

impl Solver {
    /// Solves a diagonal quadratic subproblem from the multipliers in `step`.
    pub(crate) fn solve(
        &mut self,
        team: &mut Team,
        settings: &Settings,
        problem: &Subproblem<'_>,
        step: &mut Step,
    ) -> Effort {
        fit(&mut step.s, problem.lower.len());
        let limits = Limits {
            least: problem.least_multiplier,
            most: problem.most_multiplier,
        };
        let Step {
            s,
            multipliers,
            changes,
        } = step;
        let mut dual = QuadraticDual {
            problem,
            step: s,
            changes,
            distributed: team.is_distributed(),
        };
        let Some(term) = problem.low_rank else {
            return self.maximize(team, settings, &mut dual, limits, multipliers);
        };
        let mut budget = Budget::new(settings);
        let status = self.saddle.solve(
            &mut self.newton,
            term,
            team,
            &mut dual,
            limits,
            &mut budget,
            multipliers,
        );
        effort(status, &budget, &self.newton.point, limits, multipliers)
    }

    /// Maximises any dual from `multipliers`. Its last evaluation is at those returned.
    pub(crate) fn maximize(
        &mut self,
        team: &mut Team,
        settings: &Settings,
        dual: &mut dyn Dual,
        limits: Limits<'_>,
        multipliers: &mut [f64],
    ) -> Effort {
        let mut budget = Budget::new(settings);
        let choice = requested(settings);
        let by_newton = match choice {
            SolverChoice::Lbfgsb | SolverChoice::Pacbb => false,
            SolverChoice::Newton => true,
            _ => multipliers.len() <= MOST_NEWTON_ROWS,
        };
        if by_newton {
            let status = self
                .newton
                .maximize(team, dual, limits, &mut budget, multipliers);
            if status != Status::Failed || choice == SolverChoice::Newton {
                return effort(status, &budget, &self.newton.point, limits, multipliers);
            }
        }
        let minimizer: &mut dyn BoxMinimizer = match choice {
            SolverChoice::Pacbb => &mut self.pacbb,
            _ => &mut self.lbfgsb,
        };
        let status =
            self.first_order
                .maximize(minimizer, team, dual, limits, &mut budget, multipliers);
        effort(
            status,
            &budget,
            &self.first_order.point,
            limits,
            multipliers,
        )
    }
}
