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
}

/// The Lagrangian's estimated change, over its predicted one and over its linear one.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Estimate {
    pub ratio: f64,
    pub share_of_slope: f64,
}

impl TrapezoidTest {
    /// A rise that outlasts a few retreats is a change of the function, and is accepted too.
    pub(crate) fn accepts(&mut self, merit: &Merit, trial: &Trial<'_>) -> bool {
        let Trial { rows, origin, point, rejections, .. } = *trial;
        let size = merit.size(origin.objective, trial.sizes)
            + merit.promised(rows, origin, trial.changes).abs();
        let rise = merit.at(rows, point) - merit.worst(rows);
        if rise > *DISASTROUS * size && rejections < *GENTLE_REJECTIONS && !trial.is_forced {
            return false;
        }
        let (change, slope) =
            (trial.predicted(|change| change.total()), trial.predicted(|change| change.linear));
        self.predicted = (change < 0.0).then_some([change, slope]);
        true
    }

    /// `slopes` has each function's `g.s` at the end of the last step, if this test accepted that.
    pub(crate) fn estimate(&mut self, multipliers: &[f64], slopes: &[f64]) -> Option<Estimate> {
        let [change, slope] = self.predicted.take()?;
        let achieved = 0.5 * (slope + lagrangian(multipliers, slopes.iter().copied()));
        Some(Estimate { ratio: achieved / change, share_of_slope: achieved / slope })
    }
}
