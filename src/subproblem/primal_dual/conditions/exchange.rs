//! From a subproblem to its conditions, and from their solution to a step.

use super::Conditions;
use crate::kernel::{assign, fit};
use crate::problem::{Change, Step, Subproblem};
use crate::subproblem::algebra::dot;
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

    pub(crate) fn load(&mut self, problem: &Subproblem<'_>) {
        self.lay_out(problem);
        let y = problem.relaxation;
        let (n, unknowns) = (self.variables(), self.system.rows.unknowns());
        for vector in [&mut self.force, &mut self.tolerance, &mut self.noise] {
            fit(vector, unknowns);
        }
        for (own, step, relaxation, multipliers) in [
            (&mut self.least, problem.lower, y.map_or(0.0, |y| y.least), problem.least_multiplier),
            (&mut self.most, problem.upper, y.map_or(0.0, |y| y.most), problem.most_multiplier),
        ] {
            fit(own, unknowns);
            own[..step.len()].copy_from_slice(step);
            own[step.len()..n].fill(relaxation);
            own[n..].copy_from_slice(multipliers);
        }
        self.load_terms(problem);
        self.find_noise(problem);
    }

    fn load_terms(&mut self, problem: &Subproblem<'_>) {
        let all = 0..problem.lower.len();
        let terms = |function| problem.model.terms(function, &all).entries();
        self.objective.clear();
        self.objective.reserve_exact(self.variables());
        self.objective.extend(terms(0).map(|(_, g, c)| [g, c]));
        self.objective.extend(problem.relaxation.map(|y| [y.linear, y.quadratic]));
        self.curved.clear();
        let rows = &mut self.system.rows;
        for row in 0..rows.count() {
            let span = rows.span(row);
            if let Some(relaxation) = problem.relaxation {
                rows.slopes[span.end - 1] = -relaxation.share(row);
            }
            for (place, (_, g, c)) in span.zip(terms(1 + row)) {
                rows.slopes[place] = g;
                if c != 0.0 {
                    self.curved.resize(rows.slopes.len(), [0.0; 2]);
                    self.curved[place][1] = c;
                }
            }
        }
        for (entry, slope) in self.curved.iter_mut().zip(&rows.slopes) {
            entry[0] = *slope;
        }
    }

    /// A variable's natural length is the one over which its curvature costs as much as the
    /// objective gains from any one variable.
    fn find_noise(&mut self, problem: &Subproblem<'_>) {
        let n = self.variables();
        let variables = || {
            let widths = self.most.iter().zip(&self.least).map(|(most, least)| most - least);
            let terms = self.objective.iter().zip(widths);
            terms.map(|([g, c], width)| (g.abs(), c.max(problem.least_curvature), width))
        };
        let gain =
            variables().fold(0.0, |most, (g, c, width)| f64::max(most, g * width.min(g / c)));
        let (of_variables, of_rows) = self.noise.split_at_mut(n);
        let lengths = &mut self.force;
        for (((_, c, width), length), noise) in variables().zip(&mut *lengths).zip(of_variables) {
            *length = NOISE * width.min(if gain > 0.0 { (gain / c).sqrt() } else { 1.0 });
            *noise = c * *length;
        }
        let rows = &self.system.rows;
        for (row, (span, noise)) in rows.spans().zip(of_rows).enumerate() {
            let rounding: f64 = rows.entries(span).map(|(i, g)| g.abs() * lengths[i]).sum();
            *noise = rounding + problem.resolution.get(row).unwrap_or(&0.0);
        }
    }

    /// Puts `x` in `step`, and gives the subproblem's value and the largest residual of a row.
    /// The last evaluation was at `x`.
    pub(crate) fn deliver(
        &self,
        problem: &Subproblem<'_>,
        x: &[f64],
        step: &mut Step,
    ) -> (f64, f64) {
        let (variables, n) = (problem.lower.len(), self.variables());
        assign(&mut step.s, &x[..variables]);
        step.multipliers.copy_from_slice(&x[n..]);
        let mut objective =
            change_of(x[..variables].iter().copied().zip(self.objective.iter().copied()));
        for (sign, u) in problem.low_rank.iter().flat_map(|term| term.vectors()) {
            objective.curved += 0.5 * sign * dot(u, &step.s).powi(2);
        }
        step.changes.clear();
        step.changes.reserve_exact(1 + problem.values.len());
        step.changes.push(objective);
        let rows = &self.system.rows;
        for span in rows.spans() {
            // The relaxation variable is each row's last, and no part of its model.
            let terms = (span.start..span.end - (n - variables)).map(|place| {
                let terms = self.curved.get(place).copied().unwrap_or([rows.slopes[place], 0.0]);
                (x[rows.columns[place] as usize], terms)
            });
            step.changes.push(change_of(terms));
        }
        let relaxation = change_of((variables..n).map(|i| (x[i], self.objective[i])));
        let value = objective.total() + relaxation.total() - dot(&x[n..], &self.force[n..]);
        let residuals = (n..x.len()).map(|k| self.residual(k, x[k]));
        (value, residuals.fold(0.0, f64::max))
    }
}

/// The change of a function, from each variable's step with its gradient and curvature.
fn change_of(terms: impl Iterator<Item = (f64, [f64; 2])>) -> Change {
    terms.fold(Change::default(), |sum, (s, [g, c])| Change {
        linear: sum.linear + g * s,
        curved: sum.curved + 0.5 * c * s * s,
    })
}
