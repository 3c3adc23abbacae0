//! The method in use, whichever it is.

use super::auto::Auto;
use super::box_search::BoxSearch;
use super::contract::Method;
use super::moving_asymptotes::MovingAsymptotes;
use super::quadratic::Quadratic;
use super::restoration::Restoration;
use super::unbuilt::Unbuilt;
use crate::approximation::adaptive::Experience;
use crate::config::MethodKind;
use serde::{Deserialize, Serialize};

#[derive(Debug, Serialize, Deserialize)]
pub(in crate::optimizer) enum AnyMethod {
    Unbuilt(Unbuilt),
    Quadratic(Box<Quadratic>),
    BoxSearch(Box<BoxSearch>),
    MovingAsymptotes(Box<MovingAsymptotes>),
    Auto(Box<Auto>),
    Restoration(Box<Restoration>),
}

impl Default for AnyMethod {
    fn default() -> Self {
        Self::Unbuilt(Unbuilt::default())
    }
}

impl AnyMethod {
    pub(in crate::optimizer) fn kind(&self) -> Option<MethodKind> {
        match self {
            Self::Unbuilt(_) | Self::Restoration(_) => None,
            Self::Quadratic(_) => Some(MethodKind::Quadratic),
            Self::BoxSearch(_) => Some(MethodKind::BoxSearch),
            Self::MovingAsymptotes(_) => Some(MethodKind::MovingAsymptotes),
            Self::Auto(_) => Some(MethodKind::Auto),
        }
    }

    pub(in crate::optimizer) fn get(&mut self) -> &mut dyn Method {
        match self {
            Self::Unbuilt(method) => method,
            Self::Quadratic(method) => &mut **method,
            Self::BoxSearch(method) => &mut **method,
            Self::MovingAsymptotes(method) => &mut **method,
            Self::Auto(method) => &mut **method,
            Self::Restoration(method) => &mut **method,
        }
    }

    pub(in crate::optimizer) fn experience(&self) -> Option<&Experience> {
        match self {
            Self::Unbuilt(method) => method.experience(),
            Self::Quadratic(method) => method.experience(),
            Self::BoxSearch(method) => method.experience(),
            Self::MovingAsymptotes(method) => method.experience(),
            Self::Auto(method) => method.experience(),
            Self::Restoration(method) => method.experience(),
        }
    }

    pub(in crate::optimizer) fn is_built(&self) -> bool {
        !matches!(self, Self::Unbuilt(_))
    }

    pub(in crate::optimizer) fn is_restoration(&self) -> bool {
        matches!(self, Self::Restoration(_))
    }

    /// Whether its steps are [tentative](super::contract::Plan::Tentative).
    pub(in crate::optimizer) fn looks_ahead(&self) -> bool {
        matches!(self, Self::Auto(_))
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
            MethodKind::Auto => Self::Auto(Box::default()),
        };
        let Self::Unbuilt(Unbuilt { experience }) = std::mem::replace(self, new) else {
            return true;
        };
        experience.into_iter().for_each(|experience| self.get().inherit(*experience));
        false
    }
}
