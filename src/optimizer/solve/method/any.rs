//! The method in use, whichever it is.

use super::auto::{Auto, Densities, General};
use super::box_search::BoxSearch;
use super::contract::{Context, Method, Plan};
use super::kinks::Tangents;
use super::local::Local;
use super::moving_asymptotes::MovingAsymptotes;
use super::quadratic::Quadratic;
use super::restoration::Restoration;
use super::unbuilt::Unbuilt;
use crate::approximation::adaptive::Experience;
use crate::config::MethodKind;
use crate::optimizer::challenge::Kink;
use crate::problem::Step;
use crate::subproblem::Effort;
use serde::{Deserialize, Serialize};

#[derive(Debug, Serialize, Deserialize)]
pub(in crate::optimizer) enum AnyMethod {
    Unbuilt(Unbuilt),
    Quadratic(Box<Quadratic>),
    BoxSearch(Box<BoxSearch>),
    MovingAsymptotes(Box<MovingAsymptotes>),
    General(Box<Auto<General>>),
    Densities(Box<Auto<Densities>>),
    Tangents(Box<Tangents>),
    Restoration(Box<Restoration>),
    Local(Box<Local>),
}

impl Default for AnyMethod {
    fn default() -> Self {
        Self::Unbuilt(Unbuilt::default())
    }
}

impl AnyMethod {
    fn kind(&self) -> Option<MethodKind> {
        match self {
            Self::Unbuilt(_) | Self::Restoration(_) => None,
            Self::Quadratic(_) => Some(MethodKind::Quadratic),
            Self::Local(_) => Some(MethodKind::Local),
            Self::BoxSearch(_) => Some(MethodKind::BoxSearch),
            Self::MovingAsymptotes(_) => Some(MethodKind::MovingAsymptotes),
            Self::General(_) | Self::Densities(_) | Self::Tangents(_) => Some(MethodKind::Auto),
        }
    }

    pub(in crate::optimizer) fn get(&mut self) -> &mut dyn Method {
        match self {
            Self::Unbuilt(method) => method,
            Self::Quadratic(method) => &mut **method,
            Self::BoxSearch(method) => &mut **method,
            Self::MovingAsymptotes(method) => &mut **method,
            Self::General(method) => &mut **method,
            Self::Densities(method) => &mut **method,
            Self::Tangents(method) => &mut **method,
            Self::Restoration(method) => &mut **method,
            Self::Local(method) => &mut **method,
        }
    }

    pub(in crate::optimizer) fn experience(&self) -> Option<&Experience> {
        match self {
            Self::Unbuilt(method) => method.experience(),
            Self::Quadratic(method) => method.experience(),
            Self::BoxSearch(method) => method.experience(),
            Self::MovingAsymptotes(method) => method.experience(),
            Self::General(method) => method.experience(),
            Self::Densities(method) => method.experience(),
            Self::Tangents(method) => method.experience(),
            Self::Restoration(method) => method.experience(),
            Self::Local(method) => method.experience(),
        }
    }

    pub(in crate::optimizer) fn is_built(&self) -> bool {
        !matches!(self, Self::Unbuilt(_))
    }

    pub(in crate::optimizer) fn has_densities(&self) -> bool {
        matches!(self, Self::Densities(_))
    }

    pub(in crate::optimizer) fn is_restoration(&self) -> bool {
        matches!(self, Self::Restoration(_))
    }

    /// Whether its steps are [tentative](super::contract::Plan::Tentative).
    pub(in crate::optimizer) fn looks_ahead(&self) -> bool {
        self.kind().is_some_and(|kind| kind.properties().looks_ahead)
    }

    /// Whether it can go on when the problem changes. The tangents at a kink cannot.
    pub(in crate::optimizer) fn follows_changes(&self) -> bool {
        !matches!(self, Self::Tangents(_))
            && self.kind().is_some_and(|kind| kind.properties().follows_changes)
    }

    /// Whether it can, under options that ask for a method of this kind.
    pub(in crate::optimizer) fn continues_as(&self, kind: MethodKind) -> bool {
        self.follows_changes() && self.kind() == Some(kind)
    }

    /// Whether its end is challenged, and the challenge can have no secants from it.
    pub(in crate::optimizer) fn keeps_no_past(&self) -> bool {
        let properties = self.kind().map(MethodKind::properties);
        properties.is_some_and(|its| !(its.keeps_past_points || its.weighs_groups))
    }

    /// The energy below which a secant across a kink would make it change its method.
    pub(in crate::optimizer) fn kinks_to_follow(&self) -> Option<f64> {
        if let Self::General(auto) = self { auto.kinks_to_follow() } else { None }
    }

    /// Becomes the method for kinks, at the iterate.
    pub(in crate::optimizer) fn follow_kink(&mut self, cx: &mut Context<'_>, kink: Kink) {
        if let Self::General(auto) = self {
            *self = Self::Tangents(Box::new(Tangents::new(cx, kink, std::mem::take(auto))));
        }
    }

    /// Goes back from that to the general method.
    pub(in crate::optimizer) fn leave_kink(&mut self) {
        if let Self::Tangents(tangents) = self {
            *self = Self::General(std::mem::take(&mut tangents.general));
        }
    }

    /// As [`Method::propose`]. Auto first changes to the method that suits what is now known.
    pub(in crate::optimizer) fn propose(
        &mut self,
        cx: &mut Context<'_>,
        step: &mut Step,
    ) -> (Plan, Effort) {
        let successor = match self {
            Self::General(auto) => {
                auto.has_densities(cx).then(|| Self::Densities(auto.hand_over()))
            }
            Self::Densities(auto) => {
                (!auto.has_densities(cx)).then(|| Self::General(auto.hand_over()))
            }
            _ => None,
        };
        if let Some(successor) = successor {
            *self = successor;
        }
        self.get().propose(cx, step)
    }

    /// Becomes the restoration phase, from `start` or else the iterate, and says whether it was not yet.
    pub(in crate::optimizer) fn restore(
        &mut self,
        start: impl FnOnce() -> Option<Vec<f64>>,
    ) -> bool {
        let is_new = !self.is_restoration();
        if is_new {
            *self = Self::Restoration(Box::new(Restoration::new(start())));
        }
        is_new
    }

    /// Becomes a method of this kind, and says whether it was another before.
    pub(in crate::optimizer) fn select(&mut self, kind: MethodKind) -> bool {
        if self.kind() == Some(kind) {
            return false;
        }
        let new = match kind {
            MethodKind::Quadratic => Self::Quadratic(Box::default()),
            MethodKind::BoxSearch => Self::BoxSearch(Box::default()),
            MethodKind::MovingAsymptotes => Self::MovingAsymptotes(Box::default()),
            MethodKind::Auto => Self::General(Box::default()),
            MethodKind::Local => Self::Local(Box::default()),
        };
        let Self::Unbuilt(Unbuilt { experience }) = std::mem::replace(self, new) else {
            return true;
        };
        experience.into_iter().for_each(|experience| self.get().inherit(*experience));
        false
    }
}
