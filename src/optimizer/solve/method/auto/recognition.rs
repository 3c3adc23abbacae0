//! Whether auto treats a problem as one of densities.

use super::workspace::sample;
use crate::approximation::adaptive::{Experience, Scale, Separable};
use crate::config::tuning::densities::SEPARABLE_TAKES_OVER;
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
    fn is_sure(self, cx: &Context<'_>) -> bool {
        match cx.config.densities {
            DensityChoice::Auto => self == Self::Decided(true),
            choice => choice == DensityChoice::Yes,
        }
    }

    /// Makes the variables' sizes fit the iterate. Densities alone need none.
    pub(super) fn update_sizes(self, cx: &mut Context<'_>, scale: &mut Scale) {
        if self.is_sure(cx) && cx.densities().are_all(cx.team, &cx.point.x) {
            *scale = Scale::default();
        } else {
            scale.update(cx.team, cx.bounds, &cx.point.x);
        }
    }

    /// Brings the experience up to the iterate, and says whether the problem is one of densities.
    pub(super) fn has_densities(
        &mut self,
        cx: &mut Context<'_>,
        experience: &mut Experience,
    ) -> bool {
        experience.history.align(cx.point);
        self.update_sizes(cx, &mut experience.scale);
        let sample = sample(cx, experience);
        if cx.config.densities != DensityChoice::Auto {
            return cx.config.densities == DensityChoice::Yes;
        }
        *self = match *self {
            Self::Open if cx.densities().prevail(cx.team, cx.rows, &cx.point.x) => Self::Suspected,
            Self::Open => Self::Decided(false),
            // Without the values, a model that is fitted to one step always explains it.
            Self::Suspected if !cx.trusts_values() => Self::Decided(true),
            // Separable models that explain a whole step will solve the problem in a few more.
            Self::Suspected if sample.history.newest().is_some() => {
                let mut separable = Separable::default();
                separable.fit(cx.team, sample);
                Self::Decided(
                    !*SEPARABLE_TAKES_OVER || !separable.are_faithful(&vec![1.0; cx.rows.len()]),
                )
            }
            same => same,
        };
        *self != Self::Decided(false)
    }
}
