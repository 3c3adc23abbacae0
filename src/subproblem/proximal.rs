//! Solves a subproblem of the MMA family: its dual is maximised until the centre of the proximal
//! term on Svanberg's `z` has settled. With many rows in play, [expansions](super::expanded) take over.

use super::choice::{self, Asymptotic};
use super::dual::{AsymptoticSubproblem, Dual, Limits, Prediction};
use super::effort::{Budget, Effort, Status};
use super::solver::Solver;
use crate::kernel::{Team, fit, within_memory};
use crate::problem::{NO_BOUND, Side};
use crate::settings::SolverConfig;

pub(super) const Z_ACCURACY: f64 = 1e-9;
const MOST_Z_ROUNDS: usize = 20;

impl AsymptoticSubproblem<'_> {
    /// Solves from `multipliers`, which has one for each side after the objective.
    pub(crate) fn solve(
        self,
        team: &mut Team,
        solver: &mut Solver,
        config: impl Into<SolverConfig>,
        multipliers: &mut [f64],
        step: &mut Vec<f64>,
        predictions: &mut Vec<Prediction>,
    ) -> Effort {
        let config = config.into();
        fit(step, self.lower.len());
        if self.model.stored.is_some() {
            step.fill(0.0);
        }
        let most = |side: &Side| side.price.c + side.price.d * NO_BOUND;
        let most: Vec<f64> = self.sides[1..].iter().map(most).collect();
        let limits = Limits { least: &vec![0.0; most.len()], most: &most };
        let pattern = &self.model.point.jacobian.pattern;
        let mut spent = Effort::default();
        if let Asymptotic::Expansions { newton } = choice::for_asymptotic(
            config.method,
            pattern,
            limits,
            multipliers,
            team.is_distributed(),
        ) {
            if let Some(widest) = newton {
                spent = self.settle(team, step, predictions, |team, dual| {
                    solver.try_newton(team, config, widest, dual, limits, multipliers)
                });
                if spent.status != Status::Failed {
                    return spent;
                }
            }
            let method = (config.method, &mut Budget::new(config));
            let expanded = within_memory(|| {
                self.solve_by_expansions(team, solver, method, &most, multipliers, step)
            });
            spent = expanded
                .unwrap_or(Effort { status: Status::Failed, ..Effort::default() })
                .after(spent);
            if spent.status != Status::Failed {
                self.predict(team, step, predictions);
                return Effort { value: spent.value + predictions[0].change.total(), ..spent };
            }
        }
        let maximize = |team: &mut Team, dual: &mut dyn Dual| {
            solver.maximize(team, config, dual, limits, multipliers)
        };
        self.settle(team, step, predictions, maximize).after(spent)
    }

    fn settle(
        self,
        team: &mut Team,
        step: &mut [f64],
        predictions: &mut Vec<Prediction>,
        mut maximize: impl FnMut(&mut Team, &mut dyn Dual) -> Effort,
    ) -> Effort {
        let mut dual = self.dual(team, step, predictions);
        let (mut effort, mut rounds) = (Effort::default(), 0);
        loop {
            (effort, rounds) = (maximize(team, &mut dual).after(effort), rounds + 1);
            let has_settled = (dual.z - dual.z_centre).abs() <= Z_ACCURACY * self.z_scale;
            if has_settled || effort.status != Status::Solved || rounds == MOST_Z_ROUNDS {
                return effort;
            }
            dual.z_centre = dual.z;
        }
    }
}
