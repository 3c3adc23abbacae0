//! The member approximations of the MMA family, each as the pole and spread of one term.

use super::entry::Entry;
use super::schemes;
use super::survey::Survey;
use crate::problem::SPREAD;

/// A secant sees the other variables' moves too, so it may show at most so many times the curvature
/// that the whole gradient does.
const MOST_SECANT: f64 = 10.0;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Member {
    Linear,
    /// Linear in `1 / x`. Where that is concave it is mirrored about `x`, keeping its curvature's size.
    Reciprocal,
    /// Reciprocal where the slope is negative, else linear (Fleury and Braibant 1986).
    Conlin,
    Mma,
    Gcmma,
    /// Monotone, with asymptotes for each function that fit its value at the iterate before.
    Gmma,
    /// Bruyneel, Duysinx and Fleury (2002): GCMMA with the spread that fits the slope before,
    Gbmma1,
    /// or the secant's curvature,
    Gbmma2,
    /// or with GMMA's asymptotes,
    Gbmma3,
    /// or with the `rho` that fits the value before.
    Gbmma4,
    /// The rest choose a member for each entry.
    Gbmma,
    VariableAdaptive,
    Hybrid,
}

/// The term `g s / (1 - pole s) + spread d(s)`.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Term {
    pub pole: f64,
    pub spread: f64,
}

/// What a term takes from its function.
#[derive(Clone, Copy)]
pub(super) struct Function<'a> {
    pub survey: &'a Survey,
    /// The distance to GMMA's asymptotes, as a share of the range.
    pub distance: f64,
}

impl Member {
    /// Whether its terms are Svanberg's, whatever the `rho`.
    pub(super) fn is_shared(self) -> bool {
        matches!(self, Self::Mma | Self::Gcmma | Self::Gbmma4)
    }

    /// The function's `rho`, before any floor.
    pub(super) fn rho(self, survey: &Survey) -> f64 {
        match self {
            Self::Gbmma4 if survey.has_history() && survey.rise > survey.monotone => {
                (survey.rise - survey.monotone) / survey.bowl
            }
            Self::Gcmma | Self::Gbmma3 | Self::Gbmma4 => survey.first_rho(),
            _ => 0.0,
        }
    }

    /// The change over the step back that its monotone terms are fitted to, if they are.
    pub(super) fn target(self, survey: &Survey) -> Option<f64> {
        (matches!(self, Self::Gmma | Self::Gbmma3) && survey.has_history())
            .then(|| survey.rise - self.rho(survey) * survey.bowl)
    }

    pub(super) fn term(self, entry: &Entry, function: Function<'_>) -> Term {
        let monotone = |distance| Term { pole: entry.pole_at(distance), spread: 0.0 };
        match self {
            _ if entry.range == 0.0 => Term::default(),
            Self::Linear => Term::default(),
            Self::Conlin if entry.slope >= 0.0 => Term::default(),
            Self::Reciprocal | Self::Conlin => {
                monotone(if entry.is_positive { entry.x } else { entry.width })
            }
            Self::Mma | Self::Gcmma | Self::Gbmma4 => {
                Term { spread: SPREAD * entry.slope.abs(), ..monotone(entry.width) }
            }
            Self::Gmma | Self::Gbmma3 => monotone(function.distance * entry.range),
            Self::Gbmma1 => {
                let slope = entry.slope * entry.factor_back(entry.pole_at(entry.width)).powi(2);
                with_spread(entry, function, (entry.last_slope - slope) / entry.bowl_back()[1])
            }
            Self::Gbmma2 => {
                let curvature = entry.slope_change() / entry.back;
                with_spread(
                    entry,
                    function,
                    0.25 * curvature * entry.width - 0.5 * entry.slope.abs(),
                )
            }
            Self::Gbmma => schemes::gbmma(entry).term(entry, function),
            Self::VariableAdaptive => schemes::variable_adaptive(entry, function),
            Self::Hybrid => schemes::hybrid(entry).term(entry, function),
        }
    }
}

/// MMA's monotone term with a fitted spread, or GCMMA's term where the fit is not convex.
fn with_spread(entry: &Entry, Function { survey, .. }: Function<'_>, fitted: f64) -> Term {
    let spread = if fitted.is_finite() && fitted >= 0.0 {
        let curvature = (survey.change_squares / survey.step_squares).sqrt() / entry.range.powi(2);
        fitted.min(0.25 * MOST_SECANT * curvature * entry.width)
    } else {
        SPREAD * entry.slope.abs() + survey.first_rho() / entry.range
    };
    Term { pole: entry.pole_at(entry.width), spread }
}
