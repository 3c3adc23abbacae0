//! What the adaptive models are fitted to, besides the iterate.

use super::history::History;
use super::scale::Scale;
use crate::config::tuning::scale::WIDEST_GUESS;
use crate::kernel::Team;
use crate::problem::{Bounds, Point};

#[derive(Debug, Default)]
pub(crate) struct Experience {
    pub history: History,
    pub scale: Scale,
}

impl Experience {
    /// Makes both fit the iterate.
    pub(crate) fn update(&mut self, team: &mut Team, bounds: &Bounds, iterate: &Point) {
        self.history.align(iterate);
        self.scale.update(team, bounds, &iterate.x);
    }

    /// Whether the step `s` reaches the box of this `radius` in a variable whose size is a guess.
    pub(crate) fn is_held_by_guess(&self, team: &mut Team, s: &[f64], radius: f64) -> bool {
        let is_held = |((hint, w), s): ((&f64, &f64), &f64)| {
            *hint == -w && *w < *WIDEST_GUESS && s.abs() >= 0.99 * radius * w
        };
        team.any(self.scale.hint.iter().zip(&self.scale.w).zip(s).any(is_held))
    }

    /// Variables that start at 0 together, such as displacements, are likely to be of one size.
    pub(crate) fn scale_guesses(&mut self, factor: f64) {
        self.scale.hint.iter_mut().filter(|hint| **hint < 0.0).for_each(|hint| *hint *= factor);
    }
}
