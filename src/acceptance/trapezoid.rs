//! The test for gradients that disagree with the values on purpose. A step is accepted unless it is
//! a disaster, and the trapezoid rule on the slopes at its two ends then says what it achieved.

use super::merit::Merit;
use super::trial::{Trial, lagrangian};
use crate::config::tuning::acceptance::{DISASTROUS, GENTLE_REJECTIONS};
use serde::{Deserialize, Serialize};

#[derive(Debug, Default, Serialize, Deserialize)]
pub(crate) struct TrapezoidTest {
    /// The Lagrangian's predicted change over the last accepted step, and its slope at the outset.
    predicted: Option<[f64; 2]>,
    /// Each function's slope there.
    first_slopes: Vec<f64>,
}

/// The Lagrangian's estimated change, over its predicted one and over its linear one.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Estimate {
    pub ratio: f64,
    pub share_of_slope: f64,
}

impl TrapezoidTest {
    /// The merit may rise by its size, and by no more than `most`. A rise that outlasts a few retreats
    /// is a change of the function, and is accepted too.
    pub(crate) fn accepts(&mut self, merit: &Merit, trial: &Trial<'_>, most: f64) -> bool {
        let Trial { rows, origin, point, rejections, .. } = *trial;
        let size = merit.size(origin.objective, trial.sizes)
            + merit.promised(rows, origin, trial.changes).abs();
        let rise = merit.at(rows, point) - merit.worst(rows);
        if rise > most.min(*DISASTROUS * size)
            && rejections < *GENTLE_REJECTIONS
            && !trial.is_forced
        {
            return false;
        }
        let (change, slope) =
            (trial.predicted(|change| change.total()), trial.predicted(|change| change.linear));
        self.predicted = (change < 0.0).then_some([change, slope]);
        self.first_slopes = trial.changes.iter().map(|change| change.linear).collect();
        true
    }

    /// Each function's `g.s` at the outset of the last step, if this test accepted that. Else empty.
    pub(crate) fn first_slopes(&self) -> &[f64] {
        &self.first_slopes
    }

    /// `slopes` has each function's `g.s` at the end of the last step, if this test accepted that.
    pub(crate) fn estimate(&mut self, multipliers: &[f64], slopes: &[f64]) -> Option<Estimate> {
        self.first_slopes.clear();
        let [change, slope] = self.predicted.take()?;
        let achieved = 0.5 * (slope + lagrangian(multipliers, slopes.iter().copied()));
        Some(Estimate { ratio: achieved / change, share_of_slope: achieved / slope })
    }
}
