//! The quadratic program of a challenge: the linearised rows and the true bounds, with no trust region.

use super::case::Case;
use crate::optimizer::shared::Shared;
use crate::problem::*;
use crate::settings::{SolverChoice, SolverConfig};
use crate::subproblem::{Solver, Status};

/// A row may be violated at this multiple of the price at which it pulls as hard as the objective.
const FIRM: f64 = 1e6;

/// The objective `g.s + sum(diagonal_i s_i^2) / 2`, with a low-rank term.
pub(super) struct Program<'a> {
    pub gradient: &'a [f64],
    pub diagonal: &'a [f64],
    pub low_rank: Option<&'a LowRank>,
    /// The longest move of each variable, which only keeps the box finite.
    pub longest: &'a dyn Fn(&Bounds, usize) -> f64,
    /// The size of the objective.
    pub size: f64,
}

/// The solution of a program.
pub(super) struct Direction {
    pub step: Step,
    /// What the whole model gains, or infinity if the solver has failed; and what its linear part gains.
    pub promise: f64,
    pub slope: f64,
}

/// A row's value in the program. One that is violated within its tolerance need get no better.
pub(super) fn slack(rows: &Rows, point: &Point, j: usize) -> f64 {
    if rows[j].is_equality { 0.0 } else { point.values[j].min(0.0) }
}

impl Program<'_> {
    /// `multipliers` are those of the claim.
    pub(super) fn solve(
        &self,
        shared: &mut Shared,
        solver: &mut Solver,
        case: Case<'_>,
        multipliers: &[f64],
    ) -> Direction {
        let (problem, config, point) = (&shared.problem, &shared.options.config, case.iterate);
        let (Problem { bounds, rows, hints, .. }, artificial) =
            (problem, &config.moving.artificial);
        let room = bounds.box_round(&point.x, |i| (self.longest)(bounds, i));

        let price = |j: usize| hints.price(artificial, rows[j].source);
        let is_absorbed = !point.unabsorbed.is_empty();
        let limits = |j: usize| {
            let reach = case.reaches[1 + j];
            let most = FIRM * (case.reaches[0] + self.size) / reach + 10.0 * multipliers[j].abs();
            match rows[j].is_equality {
                _ if case.inert_rows[j] || reach < 1e-200 => (0.0, 0.0),
                // A term of a least squares objective pulls with its residual, whatever the step.
                _ if is_absorbed && price(j).a == 0.0 && price(j).c == 0.0 => {
                    (multipliers[j], multipliers[j])
                }
                true => (-most, most),
                false => (0.0, most),
            }
        };
        let (least, most): (Vec<f64>, Vec<f64>) = (0..rows.len()).map(limits).unzip();
        let values = Vec::from_iter((0..rows.len()).map(|j| slack(rows, point, j)));
        let shares = Vec::from_iter((0..rows.len()).filter(|_| is_absorbed).map(|j| price(j).a));
        let relaxation = shares.iter().any(|&a| a > 0.0).then(|| {
            let size = self.size / artificial.a0;
            Relaxation {
                linear: artificial.a0,
                quadratic: 0.01 * artificial.a0 / size,
                least: (config.least_maximum() - point.maximum(&shares)).clamp(-size, 0.0),
                most: size,
                shares: &shares,
            }
        });
        let subproblem = Subproblem {
            model: Model {
                gradient: self.gradient,
                jacobian: &point.jacobian,
                objective: Curvature::stored(self.diagonal, 0.0),
                rows: Curvature::default(),
            },
            values: &values,
            resolution: &[],
            lower: &room.lower,
            upper: &room.upper,
            least_multiplier: &least,
            most_multiplier: &most,
            least_curvature: 1e-300,
            relaxation,
            low_rank: self.low_rank,
        };
        let start = (0..rows.len()).map(|j| multipliers[j].clamp(least[j], most[j]));
        let mut step = Step { multipliers: start.collect(), ..Step::default() };
        // The solver that suits the method's subproblems need not suit this one.
        let choice = SolverConfig { method: SolverChoice::Auto, ..config.solver };
        let effort = solver.solve(&mut shared.team, choice, &subproblem, &mut step);

        let of_row = |j: usize| step.multipliers[j] * (values[j] + step.changes[1 + j].linear);
        let slope = -step.changes[0].linear - (0..rows.len()).map(of_row).sum::<f64>();
        let promise = (slope - step.changes[0].curved).abs();
        let is_known = effort.status == Status::Solved && slope.is_finite();
        Direction { step, promise: if is_known { promise } else { f64::INFINITY }, slope }
    }
}
