//! A subproblem's optimality conditions, as one problem in a box.
//!
//! The unknowns `x` are the step, the relaxation variable if there is one, and the multipliers.
//! The force on a variable is the Lagrangian's derivative, and that on a multiplier is minus its
//! row's value. At the solution each force is 0, or presses its unknown against a bound: the lower
//! one if it is positive.

use crate::kernel::{assign, fit};
use crate::problem::{Change, Pattern, Step, Subproblem};
use crate::subproblem::algebra::{System, dot};
use crate::subproblem::dual::ACCURACY;
use std::sync::Arc;

/// The relative accuracy of a variable's force, which little curvature magnifies in the step.
const FORCE_ACCURACY: f64 = 1e-13;
/// The share of a variable's natural length that is mere rounding.
const NOISE: f64 = 1e-15;

#[derive(Debug, Default)]
pub(super) struct Conditions {
    /// The force's derivative. An evaluation sets the slopes, and the diagonal to the Lagrangian's
    /// curvature and 0.
    pub system: System,
    pub least: Vec<f64>,
    pub most: Vec<f64>,
    pub force: Vec<f64>,
    /// The force that counts as 0.
    pub tolerance: Vec<f64>,
    /// The part of the tolerance that stays when all terms vanish.
    noise: Vec<f64>,
    /// The objective's gradient and curvature.
    objective: Vec<[f64; 2]>,
    /// The rows' gradients and curvatures. Empty for linear rows, whose slopes never change.
    curved: Vec<[f64; 2]>,
    /// The pattern and the relaxation for which the system is laid out.
    layout: Option<(Arc<Pattern>, bool)>,
}

impl Conditions {
    pub(super) fn variables(&self) -> usize {
        self.system.rows.variables
    }

    pub(super) fn is_linear(&self) -> bool {
        self.curved.is_empty()
    }

    pub(super) fn load(&mut self, problem: &Subproblem<'_>) {
        let (pattern, y) = (&problem.model.jacobian.pattern, problem.relaxation);
        let stands = self.layout.as_ref().is_some_and(|(old, relaxed)| {
            *relaxed == y.is_some() && (Arc::ptr_eq(old, pattern) || old == pattern)
        });
        if !stands {
            self.system.lay_out(pattern, y.is_some());
        }
        self.layout = Some((pattern.clone(), y.is_some()));
        let (n, unknowns) = (self.variables(), self.system.rows.unknowns());
        for vector in [&mut self.force, &mut self.tolerance, &mut self.noise] {
            fit(vector, unknowns);
        }
        for (own, step, relaxation, multipliers) in [
            (
                &mut self.least,
                problem.lower,
                0.0,
                problem.least_multiplier,
            ),
            (
                &mut self.most,
                problem.upper,
                y.map_or(0.0, |y| y.most),
                problem.most_multiplier,
            ),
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
        self.objective
            .extend(problem.relaxation.map(|y| [y.linear, y.quadratic]));
        self.curved.clear();
        let rows = &mut self.system.rows;
        for row in 0..rows.count() {
            let span = rows.span(row);
            if problem.relaxation.is_some() {
                rows.slopes[span.end - 1] = -1.0;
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
            let widths = self
                .most
                .iter()
                .zip(&self.least)
                .map(|(most, least)| most - least);
            let terms = self.objective.iter().zip(widths);
            terms.map(|([g, c], width)| (g.abs(), c.max(problem.least_curvature), width))
        };
        let gain = variables().fold(0.0, |most, (g, c, width)| {
            f64::max(most, g * width.min(g / c))
        });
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

    /// The unknowns for a step of 0 and these multipliers, moved into the box.
    pub(super) fn start(&self, multipliers: &[f64], x: &mut Vec<f64>) {
        fit(x, self.least.len());
        x[..self.variables()].fill(0.0);
        x[self.variables()..].copy_from_slice(multipliers);
        for ((x, least), most) in x.iter_mut().zip(&self.least).zip(&self.most) {
            *x = x.max(*least).min(*most);
        }
    }

    /// Sets the forces, their tolerances and their derivative.
    pub(super) fn evaluate(&mut self, problem: &Subproblem<'_>, x: &[f64]) {
        let n = self.variables();
        let (s, multipliers) = x.split_at(n);
        let (pull, row_force) = self.force.split_at_mut(n);
        let (size, row_tolerance) = self.tolerance.split_at_mut(n);
        let (curvature, row_diagonal) = self.system.diagonal.split_at_mut(n);
        for (i, &[g, c]) in self.objective.iter().enumerate() {
            (pull[i], size[i], curvature[i]) = (g, g.abs(), c);
        }
        let rows = &mut self.system.rows;
        for (row, (&multiplier, &value)) in multipliers.iter().zip(problem.values).enumerate() {
            let span = rows.span(row);
            let (mut change, mut row_size) = (0.0, value.abs());
            let mut take = |i: usize, g: f64, bent: f64| {
                pull[i] += multiplier * g;
                size[i] += (multiplier * g).abs();
                change += g * s[i] + bent;
                row_size += (g * s[i]).abs() + bent;
            };
            if self.curved.is_empty() {
                rows.entries(span).for_each(|(i, g)| take(i, g, 0.0));
            } else {
                let entries = rows.columns[span.clone()]
                    .iter()
                    .zip(&self.curved[span.clone()]);
                for ((&i, &[g, c]), slope) in entries.zip(&mut rows.slopes[span]) {
                    let i = i as usize;
                    take(i, g, 0.5 * c * s[i] * s[i]);
                    curvature[i] += multiplier * c;
                    *slope = g + c * s[i];
                }
            }
            row_force[row] = -(value + change);
            row_tolerance[row] = ACCURACY * row_size + self.noise[n + row];
        }
        row_diagonal.fill(0.0);
        for (sign, u) in problem.low_rank.iter().flat_map(|term| term.vectors()) {
            let product = sign * dot(u, &s[..u.len()]);
            let terms: f64 = u.iter().zip(s).map(|(u, s)| (u * s).abs()).sum();
            for ((pull, size), u) in pull.iter_mut().zip(&mut *size).zip(u) {
                *pull += product * u;
                *size += terms * u.abs();
            }
        }
        for d in &mut curvature[..problem.lower.len()] {
            *d = d.max(problem.least_curvature);
        }
        for i in 0..n {
            let bent = curvature[i] * s[i];
            pull[i] += bent;
            size[i] = FORCE_ACCURACY * (size[i] + bent.abs()) + self.noise[i];
        }
    }

    /// Sets `right` to minus the forces.
    pub(super) fn oppose(&self, right: &mut [f64]) {
        for (right, force) in right.iter_mut().zip(&self.force) {
            *right = -force;
        }
    }

    /// The bound of an unknown that lies in the direction of `change`.
    #[inline]
    pub(super) fn bound_ahead(&self, unknown: usize, change: f64) -> f64 {
        if change > 0.0 {
            self.most[unknown]
        } else {
            self.least[unknown]
        }
    }

    /// The size of the force on an unknown at `x`, unless a bound takes it.
    #[inline]
    pub(super) fn residual(&self, unknown: usize, x: f64) -> f64 {
        match self.force[unknown] {
            force if force > 0.0 && x <= self.least[unknown] => 0.0,
            force if force < 0.0 && x >= self.most[unknown] => 0.0,
            force => force.abs(),
        }
    }

    /// Puts `x` in `step`, and gives the subproblem's value and the largest residual of a row.
    /// The last evaluation was at `x`.
    pub(super) fn deliver(
        &self,
        problem: &Subproblem<'_>,
        x: &[f64],
        step: &mut Step,
    ) -> (f64, f64) {
        let (variables, n) = (problem.lower.len(), self.variables());
        assign(&mut step.s, &x[..variables]);
        step.multipliers.copy_from_slice(&x[n..]);
        let mut objective = change_of(
            x[..variables]
                .iter()
                .copied()
                .zip(self.objective.iter().copied()),
        );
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
                let terms = self
                    .curved
                    .get(place)
                    .copied()
                    .unwrap_or([rows.slopes[place], 0.0]);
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
