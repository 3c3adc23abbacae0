//! Solves a subproblem of the MMA family that has too many rows for its dual, by Newton's method:
//! each step solves the models' expansions of second order, which the primal-dual methods can do.
//!
//! The variables of those quadratic subproblems are the change of the step, a `y` for each side
//! whose `d` is above 0, and `z`. Another side's `y` is the elastic form's own.

use super::dual::{AsymptoticSubproblem, Z_GIVE};
use super::proximal::Z_ACCURACY;
use super::{Budget, Effort, Solver, Status};
use crate::kernel::{Single, Team, check_room, fit};
use crate::problem::*;
use crate::settings::SolverChoice;
use std::sync::Arc;

const MOST_STEPS: usize = 50;
/// A step may go this share of the way to an asymptote, before which it would overshoot.
const LONGEST: f64 = 0.5;
/// After a step below this share of that way, the error that is left is about the square of it.
const CONVERGED: f64 = 1e-6;

/// The quadratic subproblem at a step.
#[derive(Default)]
struct Quadratic {
    gradient: Vec<f64>,
    curvature: Vec<f64>,
    jacobian: Matrix,
    row_curvature: Vec<f64>,
    values: Vec<f64>,
    resolution: Vec<f64>,
    room: MoveBox,
    /// For each variable, the distance to the nearest asymptote.
    clearance: Vec<f64>,
}

impl Quadratic {
    /// Sets the pattern, and the terms of the artificial variables.
    fn new(problem: &AsymptoticSubproblem<'_>) -> Self {
        let (n, sides) = (problem.lower.len(), &problem.sides[1..]);
        let spans = || sides.iter().map(|side| problem.model.terms(side, &(0..n)).span);
        let entries = spans().map(|span| span.len + 2).sum();
        check_room(20.0 * entries as f64);
        let (mut starts, mut columns) = (vec![0], Vec::with_capacity(entries));
        let mut own = Self { gradient: vec![0.0; n], curvature: vec![0.0; n], ..Self::default() };
        let slopes = &mut own.jacobian.values;
        slopes.reserve_exact(entries);
        let z = n + sides.iter().filter(|side| side.price.d > 0.0).count();
        for (Side { price, function, .. }, span) in sides.iter().zip(spans()) {
            columns.extend((0..span.len).map(|k| span.variable(k) as u32));
            slopes.resize(columns.len(), 0.0);
            if price.d > 0.0 {
                columns.push(own.gradient.len() as u32);
                slopes.push(-1.0);
                own.gradient.push(price.c);
                own.curvature.push(price.d);
            }
            if price.a > 0.0 {
                columns.push(z as u32);
                slopes.push(-price.a);
            }
            starts.push(columns.len());
            own.resolution.push(problem.resolution[function - 1]);
        }
        own.room = MoveBox { lower: vec![0.0; z + 1], upper: vec![NO_BOUND; z + 1] };
        // As in the dual, a proximal term makes up for the curvature that `z` lacks.
        let has_z = problem.z_scale > 0.0;
        own.gradient.push(0.0);
        own.curvature.push(if has_z {
            problem.sides[0].price.a / (Z_GIVE * problem.z_scale)
        } else {
            1.0
        });
        own.room.upper[z] = if has_z { NO_BOUND } else { 0.0 };
        own.row_curvature = vec![0.0; columns.len()];
        own.jacobian.pattern = Arc::new(Pattern::sparse(z + 1, starts, columns, Vec::new()));
        fit(&mut own.values, sides.len());
        fit(&mut own.clearance, n);
        own
    }

    fn expand(&mut self, problem: &AsymptoticSubproblem<'_>, s: &[f64], z: f64) {
        let (model, last) = (problem.model, self.gradient.len() - 1);
        self.gradient[last] = problem.sides[0].price.a - self.curvature[last] * z;
        let moves = |i: usize| problem.lower[i] < problem.upper[i];
        let bowls = Vec::from_iter((0..s.len()).map(|i| bowl(s[i], model.width[i])));
        for (index, side) in problem.sides.iter().enumerate() {
            let terms = model.terms(side, &(0..s.len()));
            let (first, slopes, curvatures) = match index.checked_sub(1) {
                None => (0, &mut self.gradient, &mut self.curvature),
                Some(row) => (
                    self.jacobian.pattern.row(row).start,
                    &mut self.jacobian.values,
                    &mut self.row_curvature,
                ),
            };
            let mut value = side.sign * model.point.value(side.function);
            for k in 0..terms.span.len {
                let i = terms.span.variable(k);
                let [g, pole, b] = terms.any(Single(i, k), model.width[i]);
                let (factor, bowl) = ((1.0 - pole * s[i]).recip(), bowls[i]);
                let slope = g * factor * factor;
                value += g * s[i] * factor + b * bowl[0];
                slopes[first + k] = slope + b * bowl[1];
                curvatures[first + k] = 2.0 * slope * pole * factor + b * bowl[2];
            }
            if let Some(row) = index.checked_sub(1) {
                self.values[row] = value;
            }
        }
        for (i, &s) in s.iter().enumerate() {
            let [below, above] = match model.stored {
                Some(stored) => stored.nearest.each_ref().map(|inverse| inverse[i].recip()),
                None => [model.width[i]; 2],
            };
            self.room.lower[i] = (problem.lower[i] - s).max(-LONGEST * (below + s));
            self.room.upper[i] = (problem.upper[i] - s).min(LONGEST * (above - s));
            self.clearance[i] = if moves(i) { (below + s).min(above - s) } else { f64::INFINITY };
        }
    }
}

impl AsymptoticSubproblem<'_> {
    /// Solves from `multipliers`, which stay within `most`. The effort's value is that of the
    /// artificial variables alone.
    pub(super) fn solve_by_expansions(
        &self,
        team: &mut Team,
        solver: &mut Solver,
        (method, budget): (SolverChoice, &mut Budget),
        most: &[f64],
        multipliers: &mut [f64],
        s: &mut [f64],
    ) -> Effort {
        let (mut quadratic, least, mut z) = (Quadratic::new(self), vec![0.0; most.len()], 0.0);
        let mut step = Step { multipliers: multipliers.to_vec(), ..Step::default() };
        for (i, s) in s.iter_mut().enumerate() {
            *s = self.lower[i].max(0.0).min(self.upper[i]);
        }
        for _ in 0..MOST_STEPS {
            quadratic.expand(self, s, z);
            let Quadratic {
                gradient,
                curvature,
                jacobian,
                row_curvature,
                values,
                resolution,
                room,
                clearance,
            } = &quadratic;
            let subproblem = Subproblem {
                model: Model {
                    gradient,
                    jacobian,
                    objective: Curvature::stored(curvature, 0.0),
                    rows: Curvature::stored(row_curvature, 0.0),
                },
                values,
                resolution,
                lower: &room.lower,
                upper: &room.upper,
                least_multiplier: &least,
                most_multiplier: most,
                least_curvature: 1e-150,
                relaxation: None,
                low_rank: None,
            };
            let effort = solver.solve_within(team, method, budget, &subproblem, &mut step);
            multipliers.copy_from_slice(&step.multipliers);
            let last_z = std::mem::replace(&mut z, step.s[step.s.len() - 1]);
            let mut has_converged = (z - last_z).abs() <= Z_ACCURACY * self.z_scale;
            for (i, (s, &change)) in s.iter_mut().zip(&step.s).enumerate() {
                has_converged &= change.abs() <= CONVERGED * clearance[i];
                // A variable on a side of the box has that side's very value.
                *s = match [self.lower[i], self.upper[i]] {
                    [lower, _] if change <= lower - *s => lower,
                    [_, upper] if change >= upper - *s => upper,
                    [lower, upper] => (*s + change).max(lower).min(upper),
                };
            }
            if has_converged || effort.status != Status::Solved {
                let excesses = (0..most.len())
                    .filter(|&row| self.sides[1 + row].price.d == 0.0)
                    .map(|row| most[row] * (values[row] + step.changes[1 + row].total()).max(0.0));
                let ys = (s.len()..step.s.len() - 1)
                    .map(|k| step.s[k] * (gradient[k] + 0.5 * curvature[k] * step.s[k]));
                return Effort {
                    value: self.sides[0].price.a * z + ys.chain(excesses).sum::<f64>(),
                    ..effort
                };
            }
        }
        Effort { status: Status::Failed, passes: budget.passes, ..Effort::default() }
    }
}
