//! A subproblem's optimality conditions, as one problem in a box.
//!
//! The unknowns `x` are the step, the relaxation variable if there is one, and the multipliers.
//! The force on a variable is the Lagrangian's derivative, and that on a multiplier is minus its
//! row's value. At the solution each force is 0, or presses its unknown against a bound: the lower
//! one if it is positive.

mod exchange;
mod forces;

use crate::kernel::{Real, Workers, fit};
use crate::problem::{Pattern, Subproblem};
use crate::subproblem::algebra::System;
use std::{ops::Range, sync::Arc};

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
    pub noise: Vec<f64>,
    /// The objective's gradients and curvatures.
    objective: [Vec<f64>; 2],
    /// Those of the rows. Empty for linear rows, whose slopes never change.
    curved: [Vec<f64>; 2],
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
        self.curved[0].is_empty()
    }

    /// The unknowns for a step of 0 and these multipliers, moved into the box.
    pub(crate) fn start(&self, workers: &Workers, multipliers: &[f64], x: &mut Vec<f64>) {
        fit(x, self.least.len());
        let (variables, least, most) = (self.variables(), &self.least[..], &self.most[..]);
        workers.fill(x, move |k, x| {
            let guess = k.checked_sub(variables).map_or(0.0, |row| multipliers[row]);
            *x = guess.larger(least[k]).smaller(most[k]);
        });
    }

    /// Sets `right` to minus the forces.
    pub(crate) fn oppose(&self, workers: &Workers, right: &mut [f64]) {
        workers.update(right, &self.force, |right, force| *right = -force);
    }

    /// The bound of an unknown that lies in the direction of `change`.
    #[inline]
    pub(crate) fn bound_ahead(&self, unknown: usize, change: f64) -> f64 {
        if change > 0.0 { self.most[unknown] } else { self.least[unknown] }
    }

    /// The size of the force on an unknown at `x`, unless a bound takes it.
    #[inline]
    pub(crate) fn residual(&self, unknown: usize, x: f64) -> f64 {
        unresisted(self.force[unknown], x, [self.least[unknown], self.most[unknown]])
    }
}

/// The size of a force on an unknown at `x`, unless one of these bounds takes it.
#[inline(always)]
fn unresisted(force: f64, x: f64, [least, most]: [f64; 2]) -> f64 {
    let is_taken = ((force > 0.0) & (x <= least)) | ((force < 0.0) & (x >= most));
    if is_taken { 0.0 } else { force.abs() }
}

/// The variables of a tile, less the relaxation variable.
fn own_variables(problem: &Subproblem<'_>, tile: &Range<usize>) -> Range<usize> {
    tile.start..tile.end.min(problem.lower.len())
}
