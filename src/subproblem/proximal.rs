//! Solves a subproblem of the MMA family: its dual is maximised until the centre of the proximal
//! term on Svanberg's `z` has settled.

use super::dual::{AsymptoticSubproblem, Limits, Prediction};
use super::effort::{Effort, Status};
use super::solver::Solver;
use crate::kernel::{Team, fit};
use crate::problem::{NO_BOUND, Side};
use crate::settings::SolverConfig;

const Z_ACCURACY: f64 = 1e-9;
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
        let mut dual = self.dual(team, step, predictions);
        let (mut passes, mut rounds) = (0, 0);
        loop {
            let effort = solver.maximize(team, config, &mut dual, limits, multipliers);
            (passes, rounds) = (passes + effort.passes, rounds + 1);
            let has_settled = (dual.z - dual.z_centre).abs() <= Z_ACCURACY * self.z_scale;
            if has_settled || effort.status != Status::Solved || rounds == MOST_Z_ROUNDS {
                return Effort { passes, ..effort };
            }
            dual.z_centre = dual.z;
        }
    }
}
