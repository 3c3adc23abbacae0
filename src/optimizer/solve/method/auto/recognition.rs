//! Whether auto treats a problem as one of densities.

use crate::approximation::adaptive::{Sample, Separable};
use crate::optimizer::solve::method::contract::Context;
use crate::settings::DensityChoice;
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(super) enum Recognition {
    #[default]
    Open,
    /// The bounds say so, and the first step is yet to bear that out.
    Suspected,
    Decided(bool),
}

impl Recognition {
    /// Whether the problem is known to be one of densities.
    pub(super) fn is_sure(self, cx: &Context<'_>) -> bool {
        match cx.config.densities {
            DensityChoice::Auto => self == Self::Decided(true),
            choice => choice == DensityChoice::Yes,
        }
    }

    pub(super) fn has_densities(&mut self, cx: &mut Context<'_>, sample: Sample<'_>) -> bool {
        if cx.config.densities != DensityChoice::Auto {
            return cx.config.densities == DensityChoice::Yes;
        }
        *self = match *self {
            Self::Open if cx.densities().prevail(cx.team, cx.rows, &cx.point.x) => Self::Suspected,
            Self::Open => Self::Decided(false),
            // Separable models that explain a whole step will solve the problem in a few more.
            Self::Suspected if sample.history.newest().is_some() => {
                let mut separable = Separable::default();
                separable.fit(cx.team, sample);
                Self::Decided(!separable.are_faithful(&vec![1.0; cx.rows.len()]))
            }
            same => same,
        };
        *self != Self::Decided(false)
    }
}
