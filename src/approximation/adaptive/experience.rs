//! What the adaptive models are fitted to, besides the iterate.

use super::history::History;
use super::scale::Scale;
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
}
