//! Takes a few poor steps on trust, after Chamberlain, Powell, Lemarechal and Pedersen (1982).
//!
//! Newton's steps towards many equalities often pass through worse points, and a radius that shrank
//! for each would leave the run to creep.

use super::merit::{Decrease, Merit};
use super::trial::Trial;
use crate::config::tuning::acceptance::{POOR, TOLERATED_RISE, TOLERATED_STEPS};
use serde::{Deserialize, Serialize};

#[derive(Debug, Default, Serialize, Deserialize)]
pub(crate) struct Watchdog {
    /// The poor steps that it has let through. Once an iterate is feasible, none is left.
    tolerated: u32,
}

impl Watchdog {
    /// Whether the step is poor, but is to be taken with the radius left as it is.
    pub(crate) fn tolerates(
        &mut self,
        merit: &Merit,
        trial: &Trial<'_>,
        decrease: Decrease,
    ) -> bool {
        let Trial { rows, origin, point, .. } = *trial;
        if trial.is_from_feasible {
            self.tolerated = *TOLERATED_STEPS;
        }
        let loss =
            || merit.penalty(rows, &point.values) + (point.objective - origin.objective).max(0.0);
        let is_tolerated = decrease.ratio < *POOR
            && self.tolerated < *TOLERATED_STEPS
            && rows.has_equality()
            && loss() <= *TOLERATED_RISE * merit.worst_penalty(rows);
        self.tolerated += u32::from(is_tolerated);
        is_tolerated
    }
}
