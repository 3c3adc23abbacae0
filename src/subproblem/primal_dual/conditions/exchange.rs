//! From a subproblem to its conditions, and from their solution to a step.

use super::{Conditions, own_variables};
use crate::kernel::*;
use crate::problem::{Step, Subproblem};
use crate::subproblem::algebra::{RowSlopes, dot, sum_rows};
use std::sync::Arc;

/// The share of a variable's natural length that is mere rounding.
const NOISE: f64 = 1e-15;

impl Conditions {
    /// Fits the system to the subproblem's pattern, unless it fits already.
    pub(crate) fn lay_out(&mut self, problem: &Subproblem<'_>) {
        let (pattern, y) = (&problem.model.jacobian.pattern, problem.relaxation);
        let stands = self.layout.as_ref().is_some_and(|(old, relaxed)| {
            *relaxed == y.is_some() && (Arc::ptr_eq(old, pattern) || old == pattern)
        });
        if !stands {
            self.system.lay_out(pattern, y.is_some());
        }
        self.layout = Some((pattern.clone(), y.is_some()));
    }

    pub(crate) fn load(&mut self, team: &mut Team, problem: &Subproblem<'_>) {
        self.lay_out(problem);
        let (y, workers) = (problem.relaxation, self.system.workers(team));
        let (n, unknowns) = (self.variables(), self.system.rows.unknowns());
        for vector in [&mut self.force, &mut self.tolerance, &mut self.noise] {
            fit(vector, unknowns);
        }
        for (own, step, relaxation, multipliers) in [
            (&mut self.least, problem.lower, y.map_or(0.0, |y| y.least), problem.least_multiplier),
            (&mut self.most, problem.upper, y.map_or(0.0, |y| y.most), problem.most_multiplier),
        ] {
            fit(own, unknowns);
            workers.copy(&mut own[..step.len()], step);
            own[step.len()..n].fill(relaxation);
            workers.copy(&mut own[n..], multipliers);
        }
        let [gain, most_curved] = self.load_terms(team, problem);
        let slopes = if most_curved > 0.0 { &self.system.rows.slopes[..] } else { &[] };
        fit(&mut self.curved[0], slopes.len());
        workers.copy(&mut self.curved[0], slopes);
        self.find_noise(team, problem, gain);
    }

    /// Gives the most that the objective gains from any one variable, and the rows' largest curvature.
    fn load_terms(&mut self, team: &mut Team, problem: &Subproblem<'_>) -> [f64; 2] {
        let workers = self.system.workers(team);
        let RowSlopes { variables, pattern, slopes } = &mut self.system.rows;
        let ([gradient, curvature], [_, row_curvature]) = (&mut self.objective, &mut self.curved);
        fit(gradient, *variables);
        fit(curvature, *variables);
        fit(row_curvature, if problem.model.rows.is_none() { 0 } else { slopes.len() });
        // Straight rows in the same places are copied, which is much quicker than a visit to each.
        let is_copied = problem.model.rows.is_none() && problem.relaxation.is_none();
        if is_copied {
            workers.copy(slopes, &problem.model.jacobian.values);
        }
        let plan = Pass::over(pattern).writing([gradient, curvature]).maxima(2);
        let totals = pass!(team, plan.writing_rows([slopes, row_curvature]), |simd, tile| {
            let Tile {
                range,
                out: [g, c],
                rows: [mut slopes, mut curvatures],
                functions,
                totals,
                ..
            } = tile;
            let own = own_variables(problem, &range);
            let (objective, y) =
                (problem.model.terms(0, &own), problem.relaxation.filter(|_| own != range));
            each_variable!(simd, own, |at| {
                at.set(g, objective.at(at).0);
                at.set(c, objective.at(at).1);
            });
            if let Some(y) = y {
                (g[own.len()], c[own.len()]) = (y.linear, y.quadratic);
            }
            let [mut gain, mut most_curved] = [Largest::new(simd); 2];
            let (least, most) = (part(&self.least, &range), part(&self.most, &range));
            each_variable!(simd, range, |at| {
                let (g, c) = (at.get(g).abs(), at.get(c).at_least(problem.least_curvature));
                gain.take(g * (g / c).at_most(at.get(most) - at.get(least)));
            });
            for row in functions.rows().take_while(|_| !is_copied) {
                let terms = problem.model.terms(1 + row, &own);
                let (slopes, curvatures) = (slopes.row(row), curvatures.row(row));
                each_entry!(simd, terms.span, |at| {
                    let (g, c) = terms.at(at);
                    at.set_entry(slopes, g);
                    if !curvatures.is_empty() {
                        at.set_entry(curvatures, c);
                        most_curved.take(c.abs());
                    }
                });
                if let Some(y) = y {
                    slopes[terms.span.len] = -y.share(row);
                    curvatures.iter_mut().skip(terms.span.len).for_each(|c| *c = 0.0);
                }
            }
            gain.join(&mut totals[0]);
            most_curved.join(&mut totals[1]);
        });
        [totals[0], totals[1]]
    }

    /// A variable's natural length is the one over which its curvature costs as much as that `gain`.
    fn find_noise(&mut self, team: &mut Team, problem: &Subproblem<'_>, gain: f64) {
        let RowSlopes { variables, pattern, .. } = &self.system.rows;
        let (of_variables, of_rows) = self.noise.split_at_mut(*variables);
        let plan = Pass::over_rows(pattern).for_each(1, 0);
        let totals = pass!(team, plan.writing([of_variables]).scratch(1), |simd, tile| {
            let Tile { range, out: [noise], functions, mut scratch, .. } = tile;
            let [c, least, most] =
                [&self.objective[1], &self.least, &self.most].map(|all| part(all, &range));
            let lengths = scratch.take();
            each_variable!(simd, range, |at| {
                let c = at.get(c).at_least(problem.least_curvature);
                let length = if gain > 0.0 { (at.splat(gain) / c).sqrt() } else { at.splat(1.0) };
                at.set(lengths, length.at_most(at.get(most) - at.get(least)) * NOISE);
                at.set(noise, c * at.get(lengths));
            });
            for run in functions.runs() {
                sum_rows(&self.system.rows, run, (range.start, lengths), |slope, length| {
                    slope.abs() * length
                });
            }
        });
        for (row, (noise, rounding)) in of_rows.iter_mut().zip(totals).enumerate() {
            *noise = rounding + problem.resolution.get(row).unwrap_or(&0.0);
        }
    }

    /// Puts `x` in `step`, and gives the subproblem's value and the largest residual of a row.
    /// The last evaluation was at `x`.
    pub(crate) fn deliver(
        &self,
        team: &mut Team,
        problem: &Subproblem<'_>,
        x: &[f64],
        step: &mut Step,
    ) -> (f64, f64) {
        let (variables, n) = (problem.lower.len(), self.variables());
        let workers = self.system.workers(team);
        workers.copy(&mut step.s, &x[..variables]);
        workers.copy(&mut step.multipliers, &x[n..]);
        problem.model.changes(team, &step.s, &mut step.changes);
        let vectors = problem.low_rank.iter().flat_map(|term| term.vectors());
        for ((sign, _), sums) in vectors.zip(self.products.chunks_exact(2)) {
            step.changes[0].curved += 0.5 * sign * sums[0].powi(2);
        }
        let relaxation = problem
            .relaxation
            .map_or(0.0, |y| x[variables] * (y.linear + 0.5 * y.quadratic * x[variables]));
        let value = step.changes[0].total() + relaxation - dot(&x[n..], &self.force[n..]);
        let largest = |first: usize| {
            (first..x.len().min(first + JOB))
                .fold(0.0, |most, k| self.residual(k, x[k]).larger(most))
        };
        (value, workers.reduce((n..x.len()).step_by(JOB), largest, f64::max))
    }
}
