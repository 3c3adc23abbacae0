//! The models of the MMA family: what their approximations hand to their dual.
//!
//! With asymptotes at `x +- w` and `t = s / w`, every member is a sum of the terms
//!
//! `g s / (1 - pole s) + (spread + rho / range) d(s)`, where `d(s) = 2 s t / (1 - t^2)`.
//!
//! The first is monotone, with an asymptote of its own at `1 / pole`; the second bends it up on both
//! sides. Svanberg's (2007) terms are `pole = sign(g) / w` and `spread = 0.001 |g|`, which need no storage.

use super::Point;
use crate::kernel::*;
use serde::{Deserialize, Serialize};
use std::ops::Range;

/// The share of `|g|` that Svanberg gives to both asymptotes (3.3).
pub(crate) const SPREAD: f64 = 0.001;

/// `d(s)` with its first and second derivatives.
#[inline(always)]
pub(crate) fn bowl<R: Real>(s: R, width: R) -> [R; 3] {
    let inverse = width.recip();
    let t = s * inverse;
    let e = (-t * t + 1.0).recip();
    let second = e * e * e * (t * t * 12.0 + 4.0) * inverse;
    [s * t * e * 2.0, t * e * e * 4.0, second]
}

/// Terms that differ from Svanberg's. Each pair is laid out as the gradient and the Jacobian are.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(crate) struct StoredTerms {
    pub pole: [Vec<f64>; 2],
    pub spread: [Vec<f64>; 2],
    /// For each variable, the inverse distance to the nearest asymptote below and above it.
    pub nearest: [Vec<f64>; 2],
}

#[derive(Clone, Copy)]
pub(crate) struct AsymptoticModel<'a> {
    pub point: &'a Point,
    pub width: &'a [f64],
    /// 0 for a fixed variable.
    pub inverse_range: &'a [f64],
    pub stored: Option<&'a StoredTerms>,
}

/// One model of a subproblem: the objective, a row, or the lower half of an equality.
#[derive(Debug, Clone, Copy, Default, Serialize, Deserialize)]
pub(crate) struct Side {
    /// 0 for the objective, or 1 plus the row.
    pub function: usize,
    /// -1 for the lower half of an equality, whose model is the upper half's at `-s`.
    pub sign: f64,
    pub rho: f64,
    pub price: Price,
}

/// The terms of Svanberg's artificial variables: a row may exceed 0 by `a z + y`, at the cost
/// `c y + d y^2 / 2` (1.1). The objective's `a` is the cost of `z`.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Price {
    pub a: f64,
    pub c: f64,
    pub d: f64,
}

/// One side's terms in one tile.
#[derive(Clone, Copy)]
pub(crate) struct SideTerms<'a> {
    pub span: Span<'a>,
    gradient: &'a [f64],
    pole: &'a [f64],
    spread: &'a [f64],
    pub inverse_range: &'a [f64],
    sign: f64,
    rho: f64,
}

impl<'a> AsymptoticModel<'a> {
    #[inline(always)]
    pub(crate) fn terms(&self, side: &Side, tile: &Range<usize>) -> SideTerms<'a> {
        let (span, gradient) = self.point.gradient_of(side.function, tile);
        let place = usize::from(side.function > 0);
        let (pole, spread): (&[f64], &[f64]) = match self.stored {
            Some(stored) => (&stored.pole[place], &stored.spread[place]),
            None => (&[], &[]),
        };
        SideTerms {
            span,
            gradient,
            pole: span.of(pole),
            spread: span.of(spread),
            inverse_range: part(self.inverse_range, tile),
            sign: side.sign,
            rho: side.rho,
        }
    }
}

impl SideTerms<'_> {
    /// Svanberg's term is `g s / (1 - t^2) + b d(s)`. This gives `g` and `b`.
    #[inline(always)]
    pub(crate) fn shared<C: Cursor<Number: Real>>(&self, at: C) -> [C::Number; 2] {
        let g = at.entry(self.gradient);
        [g * self.sign, g.abs() * (0.5 + SPREAD) + at.get(self.inverse_range) * self.rho]
    }

    /// As `stored`, for any term of a variable whose asymptotes are `width` away.
    pub(crate) fn any(&self, at: Single, width: f64) -> [f64; 3] {
        if !self.pole.is_empty() {
            return self.stored(at);
        }
        let g = at.entry(self.gradient) * self.sign;
        [g, width.recip().copysign(g), SPREAD * g.abs() + at.get(self.inverse_range) * self.rho]
    }

    /// A stored term's `g`, its pole, and the whole factor on `d(s)`.
    #[inline(always)]
    pub(crate) fn stored<C: Cursor<Number: Real>>(&self, at: C) -> [C::Number; 3] {
        [
            at.entry(self.gradient) * self.sign,
            at.entry(self.pole) * self.sign,
            at.entry(self.spread) + at.get(self.inverse_range) * self.rho,
        ]
    }
}
