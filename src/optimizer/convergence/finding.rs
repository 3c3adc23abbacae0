//! What the challenge has found of a feasible iterate, and how a message tells it.

use super::local::LocalFinding;
use crate::optimizer::challenge::Search;
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub(in crate::optimizer) enum Finding {
    #[default]
    Untested,
    /// No lower point was found.
    Stands(Search),
    /// Nor was one found under noise, which hides smaller gains.
    HiddenByNoise(Search),
    /// Noise hides the differences themselves.
    LostInRounding,
    /// A probe broke a row for its gain, and the run came back from there.
    Returned,
    /// A probe was lower by `gain`. A `coarse` search for a large gain has found none.
    Refuted { gain: f64, coarse: Option<Search> },
    /// The tangents of this function, on the sides of a kink, leave no more than this to gain.
    Kink { function: usize, bound: f64 },
    /// The analysis of every probe has failed.
    Unreachable,
    /// The slopes jump here, and their tangents have led nowhere.
    UnresolvedKink,
    /// Inexact gradients have led to where an earlier point is lower by `gain`.
    Outdone { gain: f64 },
    /// What the method for local constraints has found in place of a challenge.
    Local(LocalFinding),
}

impl Finding {
    /// Whether the result is the best point in place of the iterate.
    pub(in crate::optimizer) fn rests_on_best(self) -> bool {
        matches!(self, Self::Local(LocalFinding::AtRest { .. }))
    }
}

impl Search {
    /// The evidence, as sentences.
    pub(super) fn sentences(&self) -> String {
        let descent = match (self.bound, self.descents) {
            (Some(bound), _) => {
                format!("The measured slopes and curvatures leave at most {bound:.1e} to gain.")
            }
            (None, 0) => format!("The slopes lead to no gain of {:.1e}.", self.sought),
            (None, 1) => format!("A probe down the slope was not lower by {:.1e}.", self.sought),
            (None, count) => {
                format!("None of {count} probes down the slope was lower by {:.1e}.", self.sought)
            }
        };
        let parting = " Moving the variables that were alike or at rest gained nothing.";
        descent + if self.partings > 0 { parting } else { "" }
    }
}
