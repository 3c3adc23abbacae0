//! The mixed schemes: which member serves which function, or which variable of a function.
//!
//! The equation numbers are those of the thesis on mixed schemes. docs/methods.md says which rules
//! were designed from its text.

use super::entry::Entry;
use super::members::{Function, Member, Term};
use super::survey::Survey;
use crate::settings::{FunctionKind, Scheme};

/// A slope that changes by less than this share is constant (3.5a).
const CONSTANT: f64 = 1e-5;
/// A variable that moves by less than this share of its range is near its optimum (3.6).
const NEAR: f64 = 1e-2;
/// The asymptote that fits `x^-7`, as a share of `x`. Sizing responses are no steeper.
const NEAREST_POWER: f64 = 0.25;
/// The iterations in which the initially mixed scheme samples the functions.
pub(super) const SAMPLING: u32 = 4;

/// The member for a whole function. `has_reversed` tells whether a slope changed sign in the sample.
pub(super) fn choose(
    scheme: Scheme,
    kind: FunctionKind,
    survey: &Survey,
    iteration: u32,
    has_reversed: bool,
) -> Member {
    let hinted = match kind {
        FunctionKind::Unknown => None,
        FunctionKind::Linear => Some(Member::Linear),
        FunctionKind::Reciprocal => Some(Member::Conlin),
        FunctionKind::Monotone => Some(Member::Mma),
        FunctionKind::Nonmonotone => Some(Member::Gbmma),
    };
    let mixed = match scheme {
        Scheme::Quadratic | Scheme::Mma => return Member::Mma,
        Scheme::Gcmma => return Member::Gcmma,
        Scheme::Linear => return Member::Linear,
        Scheme::Reciprocal => return Member::Reciprocal,
        Scheme::Conlin => return Member::Conlin,
        Scheme::Gmma => return Member::Gmma,
        Scheme::Gbmma1 => return Member::Gbmma1,
        Scheme::Gbmma2 => return Member::Gbmma2,
        Scheme::Gbmma3 => return Member::Gbmma3,
        Scheme::Gbmma4 => return Member::Gbmma4,
        Scheme::Gbmma => return Member::Gbmma,
        Scheme::InitiallyMixed if iteration >= SAMPLING && !has_reversed => Member::Mma,
        Scheme::InitiallyMixed => Member::Gcmma,
        _ if !survey.has_history() => Member::Gcmma,
        Scheme::FunctionAdaptive | Scheme::VariableAdaptive if is_linear(survey) => Member::Linear,
        Scheme::FunctionAdaptive => function_adaptive(survey),
        Scheme::VariableAdaptive => Member::VariableAdaptive,
        Scheme::Hybrid => Member::Hybrid,
    };
    hinted.unwrap_or(mixed)
}

/// The indicators of section 3.3, summed over the function.
fn function_adaptive(survey: &Survey) -> Member {
    if survey.reversal == 0.0 && survey.step_squares >= NEAR * survey.entries {
        Member::Gmma
    } else {
        Member::Gbmma4
    }
}

/// (3.5a), against the step's length: over a short enough step any gradient is constant.
fn is_linear(survey: &Survey) -> bool {
    survey.change <= CONSTANT * survey.scale * (survey.step_squares / survey.entries).sqrt()
}

/// Figure 2.7.
pub(super) fn gbmma(entry: &Entry) -> Member {
    if entry.back.abs() < NEAR * entry.range { Member::Gbmma2 } else { Member::Gbmma1 }
}

/// MMA, but with a term that is not monotone where the slope has changed sign (3.7c).
pub(super) fn hybrid(entry: &Entry) -> Member {
    if entry.slope * entry.last_slope < 0.0 || entry.back.abs() < NEAR * entry.range {
        gbmma(entry)
    } else {
        Member::Mma
    }
}

/// The indicators of sections 3.3 and 3.4, for one entry.
pub(super) fn variable_adaptive(entry: &Entry, function: Function<'_>) -> Term {
    let is_convex = entry.slope_change() * entry.back > 0.0;
    let is_usable = is_usable(entry, function.survey);
    if is_usable && !is_convex {
        return Member::Linear.term(entry, function);
    }
    if is_convex && entry.slope * entry.last_slope > 0.0 {
        // GMMA for one entry: the distance to the asymptote at which it has the slope before.
        let distance = (entry.back / (1.0 - (entry.slope / entry.last_slope).sqrt())).abs();
        let is_like_a_power =
            entry.is_positive && entry.slope < 0.0 && distance >= NEAREST_POWER * entry.x;
        let least = if is_like_a_power { 0.0 } else { NEAR * entry.range };
        if is_like_a_power || (is_usable && entry.back.abs() >= least) {
            return Term { pole: entry.pole_at(distance.max(least)), spread: 0.0 };
        }
    }
    gbmma(entry).term(entry, function)
}

/// Algorithm 1: whether the function's change can be laid to this variable, so that the iterate
/// before says something about this term.
fn is_usable(entry: &Entry, survey: &Survey) -> bool {
    let secant = survey.rise / entry.back;
    let slopes = [entry.slope, entry.last_slope];
    slopes.iter().all(|slope| (0.8..=1.2).contains(&(slope / secant)))
        || (secant - slopes[0]) * (secant - slopes[1]) <= 0.0
}
