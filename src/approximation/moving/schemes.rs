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
        Scheme::FunctionAdaptive => function_adaptive(survey),
        Scheme::VariableAdaptive => Member::VariableAdaptive,
        Scheme::Hybrid => Member::Hybrid,
    };
    hinted.unwrap_or(mixed)
}

/// The indicators of section 3.3, summed over the function.
fn function_adaptive(survey: &Survey) -> Member {
    if survey.change <= CONSTANT * survey.scale {
        Member::Linear
    } else if survey.rise > survey.monotone {
        Member::Gbmma4
    } else if survey.reversal > 0.0 {
        Member::Gcmma
    } else {
        Member::Gmma
    }
}

/// Figure 2.7.
pub(super) fn gbmma(entry: &Entry) -> Member {
    if entry.back.abs() < NEAR * entry.range {
        Member::Gbmma2
    } else {
        Member::Gbmma1
    }
}

/// MMA, but with a term that is not monotone where the slope has changed sign (3.7c).
pub(super) fn hybrid(entry: &Entry) -> Member {
    if entry.slope * entry.last_slope < 0.0 || entry.back.abs() < NEAR * entry.range {
        gbmma(entry)
    } else {
        Member::Mma
    }
}

pub(super) fn variable_adaptive(entry: &Entry, function: Function<'_>) -> Term {
    let change = entry.slope_change();
    let is_usable = is_usable(entry, function.survey);
    let member = if change.abs() <= CONSTANT * entry.slope.abs()
        && entry.back != 0.0
        && function.survey.change <= 1e-2 * function.survey.scale
        || (change * entry.back < 0.0 && is_usable)
    {
        Member::Linear
    } else if is_usable
        && entry.slope * entry.last_slope > 0.0
        && entry.back.abs() >= NEAR * entry.range
    {
        // GMMA for one entry: the asymptote at which the term has the slope before.
        let pole = (1.0 - (entry.slope / entry.last_slope).sqrt()) / entry.back;
        return Term {
            pole: entry.pole_at(pole.abs().recip().max(NEAR * entry.range)),
            spread: 0.0,
        };
    } else {
        hybrid(entry)
    };
    member.term(entry, function)
}

/// Algorithm 1: whether the function's change can be laid to this variable, so that the iterate
/// before says something about this term.
fn is_usable(entry: &Entry, survey: &Survey) -> bool {
    let secant = survey.rise / entry.back;
    let slopes = [entry.slope, entry.last_slope];
    slopes
        .iter()
        .all(|slope| (0.8..=1.2).contains(&(slope / secant)))
        || (secant - slopes[0]) * (secant - slopes[1]) <= 0.0
}
