//! A second sweep over the variables, which takes the error of the first order out of the quotients.
//!
//! A forward quotient is off by half its step times the curvature. That hides a slope where the
//! terms of the KKT conditions are small, or where a variable is far smaller than was guessed.

use crate::optimizer::best::Place;
use crate::optimizer::{Phase, Purpose, Run};
use serde::{Deserialize, Serialize};

/// Which points get the second sweep.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(in crate::optimizer) enum SecondSweep {
    #[default]
    None,
    /// The iterate at which the run was about to end, through a copy of it.
    Iterate,
    /// Every point since.
    All,
}

/// The slope at 0 of the parabola that has these two quotients, each with its step.
pub(super) fn extrapolate([first, step]: [f64; 2], [second, other_step]: [f64; 2]) -> f64 {
    first + (second - first) * step / (step - other_step)
}

impl Run {
    /// Begins the second sweep at the iterate, unless it needs none.
    pub(in crate::optimizer) fn refines_iterate(&mut self) -> bool {
        if self.current.difference_steps.len() != self.current.x.len()
            || !self.settings.finite_differences
        {
            return false;
        }
        self.rescue_best(Place::Trial);
        self.trial.clone_from(&self.current);
        (self.purpose, self.differences.second_sweep) = (Purpose::Probe, SecondSweep::Iterate);
        self.begin_sweep(true);
        true
    }

    /// The variable's second point: opposite its first, or else halfway to it.
    pub(super) fn second_point(&self, x: f64) -> f64 {
        let (i, retries) = (self.differences.variable, self.differences.retries);
        let first = self.trial.difference_steps.get(i).map_or(0.0, |step| *step);
        let step = first * 0.5f64.powi(retries as i32 / 2);
        let has_room = (self.bounds.lower[i]..=self.bounds.upper[i]).contains(&(x - step));
        if has_room && retries.is_multiple_of(2) { x - step } else { x + 0.5 * step }
    }

    pub(super) fn finish_second_sweep(&mut self) {
        self.trial.difference_steps.clear();
        if self.differences.second_sweep != SecondSweep::Iterate {
            return self.take_gradients();
        }
        self.differences.second_sweep = SecondSweep::All;
        if self.kkt.measure(&mut self.team, &self.bounds, &self.trial, &self.step.multipliers, &[])
        {
            std::mem::swap(&mut self.current, &mut self.trial);
        } else {
            self.current.difference_steps.clear();
            self.differences.is_coarse = true;
        }
        self.phase = Phase::Propose;
    }
}
