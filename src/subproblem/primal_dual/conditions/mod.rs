//! A subproblem's optimality conditions, as one problem in a box.
//!
//! The unknowns `x` are the step, the relaxation variable if there is one, and the multipliers.
//! The force on a variable is the Lagrangian's derivative, and that on a multiplier is minus its
//! row's value. At the solution each force is 0, or presses its unknown against a bound: the lower
//! one if it is positive.

mod exchange;

use crate::kernel::*;
use crate::problem::{LowRank, Pattern, Subproblem};
use crate::subproblem::algebra::System;
use crate::subproblem::dual::ACCURACY;
use std::sync::Arc;

/// The relative accuracy of a variable's force, which little curvature magnifies in the step.
const FORCE_ACCURACY: f64 = 1e-13;

#[derive(Debug, Default)]
pub(crate) struct Conditions {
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
    /// For each vector of the low-rank term, its product with the step and the size of that sum.
    products: Vec<f64>,
    /// The pattern and the relaxation for which the system is laid out.
    layout: Option<(Arc<Pattern>, bool)>,
}

impl Conditions {
    pub(crate) fn variables(&self) -> usize {
        self.system.rows.variables
    }

    pub(crate) fn is_linear(&self) -> bool {
        self.curved.is_empty()
    }

    /// The unknowns for a step of 0 and these multipliers, moved into the box.
    pub(crate) fn start(&self, multipliers: &[f64], x: &mut Vec<f64>) {
        fit(x, self.least.len());
        x[..self.variables()].fill(0.0);
        x[self.variables()..].copy_from_slice(multipliers);
        for ((x, least), most) in x.iter_mut().zip(&self.least).zip(&self.most) {
            *x = x.max(*least).min(*most);
        }
    }

    /// Sets the forces, their tolerances and their derivative.
    pub(crate) fn evaluate(&mut self, team: &mut Team, problem: &Subproblem<'_>, x: &[f64]) {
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
                let entries = rows.columns[span.clone()].iter().zip(&self.curved[span.clone()]);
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
        if let Some(term) = problem.low_rank {
            let own = problem.lower.len();
            add_low_rank(
                team,
                term,
                &s[..own],
                &mut self.products,
                [&mut pull[..own], &mut size[..own]],
            );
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
    pub(crate) fn oppose(&self, right: &mut [f64]) {
        for (right, force) in right.iter_mut().zip(&self.force) {
            *right = -force;
        }
    }

    /// The bound of an unknown that lies in the direction of `change`.
    #[inline]
    pub(crate) fn bound_ahead(&self, unknown: usize, change: f64) -> f64 {
        if change > 0.0 { self.most[unknown] } else { self.least[unknown] }
    }

    /// The size of the force on an unknown at `x`, unless a bound takes it.
    #[inline]
    pub(crate) fn residual(&self, unknown: usize, x: f64) -> f64 {
        match self.force[unknown] {
            force if force > 0.0 && x <= self.least[unknown] => 0.0,
            force if force < 0.0 && x >= self.most[unknown] => 0.0,
            force => force.abs(),
        }
    }
}

/// Adds the low-rank term's gradient at `s` to `pull`, and the size of its terms to `size`.
fn add_low_rank(
    team: &mut Team,
    term: &LowRank,
    s: &[f64],
    products: &mut Vec<f64>,
    out: [&mut [f64]; 2],
) {
    let plan = || Pass::variables(s.len()).reading(term.len());
    let totals = pass!(team, plan().sums(2 * term.len()), |simd, tile| {
        let s = part(s, &tile.range);
        for (index, totals) in tile.totals.chunks_exact_mut(2).enumerate() {
            let u = part(term.vector(index), &tile.range);
            let [mut product, mut size] = [Sum::new(simd); 2];
            each_variable!(simd, tile.range, |at| {
                let term = at.get(u) * at.get(s);
                product.take(term);
                size.take(term.abs());
            });
            product.join(&mut totals[0]);
            size.join(&mut totals[1]);
        }
    });
    assign(products, totals);
    pass!(team, plan().writing(out), |simd, tile| {
        let [pull, size] = tile.out;
        for ((sign, u), sums) in term.vectors().zip(products.chunks_exact(2)) {
            let u = part(u, &tile.range);
            each_variable!(simd, tile.range, |at| {
                at.set(pull, at.get(u).fma(sign * sums[0], at.get(pull)));
                at.set(size, at.get(u).abs().fma(sums[1], at.get(size)));
            });
        }
    });
}
