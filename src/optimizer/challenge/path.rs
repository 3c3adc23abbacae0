//! Where a solve began and, for a method that keeps no past points, its last few steps.

use super::secant::Secant;
use crate::config::tuning::challenge::MOST_SECANTS;
use crate::kernel::{Team, assign};
use crate::problem::Point;
use serde::{Deserialize, Serialize};
use std::collections::VecDeque;

/// With more variables a few steps tell little more than the last, and cost time and memory.
const MOST_VARIABLES: f64 = 100.0;

#[derive(Debug, Default, Serialize, Deserialize)]
pub(in crate::optimizer) struct Path {
    /// Empty after a checkpoint of another release.
    start: Vec<f64>,
    /// Newest first, each from its end back to its beginning, at its own multipliers.
    steps: VecDeque<Secant>,
    /// How many of them have been taken. The rest is storage.
    taken: usize,
}

impl Path {
    pub(in crate::optimizer) fn begin(&mut self, start: &[f64]) {
        assign(&mut self.start, start);
    }

    pub(in crate::optimizer) fn start(&self) -> &[f64] {
        &self.start
    }

    pub(in crate::optimizer) fn forget_steps(&mut self) {
        self.taken = 0;
    }

    pub(in crate::optimizer) fn follow(
        &mut self,
        team: &mut Team,
        [previous, iterate]: [&Point; 2],
        multipliers: &[f64],
    ) {
        let is_known = |row: usize| multipliers[row] == 0.0 || previous.has_gradient(1 + row);
        if team.all_variables(iterate.x.len()) > MOST_VARIABLES
            || !(0..multipliers.len()).all(is_known)
        {
            return self.forget_steps();
        }
        let blank = || vec![0.0; iterate.x.len()];
        self.steps.resize_with(*MOST_SECANTS, || Secant {
            s: blank(),
            y: blank(),
            ..Secant::default()
        });
        self.steps.rotate_right(1);
        self.steps[0].measure(team, iterate, previous, multipliers);
        self.taken += 1;
    }

    /// From the iterate to each earlier one. The values along them are not kept.
    pub(super) fn secants(
        &self,
        team: &mut Team,
        iterate: &Point,
        multipliers: &[f64],
    ) -> Vec<Secant> {
        let mut secants: Vec<Secant> = Vec::new();
        for step in self.steps.iter().take(self.taken) {
            let mut sum = step.clone();
            if let Some(nearer) = secants.last() {
                sum.s.iter_mut().zip(&nearer.s).for_each(|(s, more)| *s += more);
                sum.y.iter_mut().zip(&nearer.y).for_each(|(y, more)| *y += more);
            }
            sum.weigh(team, iterate, multipliers);
            secants.push(Secant { remainder: 0.5 * sum.curvature, ..sum });
        }
        secants
    }
}
