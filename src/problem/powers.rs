//! The terms of auto's separable models. That of one variable is
//!
//! `g x ((x'/x)^p - 1) / p + c s^2 / 2`, with `s = x' - x`.
//!
//! The power `p` is 1 but for positive variables, and is kept as its excess `q = p - 1`.

use super::Point;
use crate::kernel::*;
use std::ops::Range;

/// Such models of all functions, where every variable is positive, every term is convex, and every
/// equality is linear.
pub(crate) trait ConvexPowers: Sync {
    fn point(&self) -> &Point;

    fn terms(&self, function: usize, tile: &Range<usize>) -> Terms<'_>;

    /// The value of a row's model at `s = 0`.
    fn value(&self, row: usize) -> f64;

    /// A function's `sum |g w|`.
    fn total_slope(&self, function: usize) -> f64;

    /// The least curvature is this, over `w^2`.
    fn floor(&self) -> f64;
}

/// A variable's move from `x` by `s`, with `ln(x'/x)`.
#[derive(Clone, Copy)]
pub(crate) struct Move<R> {
    pub x: R,
    pub s: R,
    pub log: R,
}

/// A term's change, slope and curvature at the end of a move.
#[derive(Clone, Copy)]
pub(crate) struct Term<R> {
    pub change: R,
    pub slope: R,
    pub curvature: R,
}

impl<R: Real> Move<R> {
    /// `ln(x'/x)` where the lower bound is positive, and 0 elsewhere.
    #[inline(always)]
    pub(crate) fn logarithm(x: R, moved: R, lower: R) -> R {
        ln(lower.select_below(
            x.splat(f64::MIN_POSITIVE),
            x.splat(1.0),
            (moved / x).larger(x.splat(1e-300)),
        ))
    }

    #[inline(always)]
    pub(crate) fn quadratic(self, g: R, c: R) -> Term<R> {
        let cs = c * self.s;
        Term { change: (cs * 0.5 + g) * self.s, slope: g + cs, curvature: c }
    }

    /// As `power`, where `q` is -2 or 0, with no exponential.
    #[inline(always)]
    pub(crate) fn reciprocal(self, g: R, terms: [R; 2]) -> Term<R> {
        self.inverted(g, terms, (self.x + self.s).recip())
    }

    /// As `reciprocal`, where `inverse = 1 / x'` is known.
    #[inline(always)]
    pub(crate) fn inverted(self, g: R, [q, c]: [R; 2], inverse: R) -> Term<R> {
        let none = q.splat(0.0);
        let (ratio, cs) = (q.select_below(none, self.x * inverse, q.splat(1.0)), c * self.s);
        let slope = g * ratio * ratio;
        Term {
            change: (cs * 0.5 + g * ratio) * self.s,
            slope: slope + cs,
            curvature: q.select_below(none, slope * q * inverse, none) + c,
        }
    }

    #[inline(always)]
    pub(crate) fn power(self, g: R, [q, c]: [R; 2]) -> Term<R> {
        self.grown(g, [q, c], exp(q * self.log))
    }

    /// As `power`, where `growth = (x'/x)^q` is known.
    #[inline(always)]
    pub(crate) fn grown(self, g: R, [q, c]: [R; 2], growth: R) -> Term<R> {
        let (p, moved) = (q + 1.0, self.x + self.s);
        // Near p = 0 and s = 0 the quotient cancels, and its series takes over.
        let z = p * self.log;
        let series = self.x * self.log * (z * (z * (z * (1.0 / 24.0) + 1.0 / 6.0) + 0.5) + 1.0);
        let stretched = z.abs().select_below(z.splat(1e-3), series, (growth * moved - self.x) / p);
        let (none, cs) = (z.splat(0.0), c * self.s);
        Term {
            change: g * none.select_below(q.abs(), stretched, self.s) + cs * self.s * 0.5,
            slope: g * growth + cs,
            curvature: none.select_below(q.abs(), g * q * growth / moved, none) + c,
        }
    }
}

/// One variable's term of a model that was made at `x`.
#[derive(Clone, Copy)]
pub(crate) struct OneTerm {
    pub x: f64,
    pub slope: f64,
    pub excess: f64,
    pub quadratic: f64,
}

impl OneTerm {
    /// Its change over the move to `value`.
    pub(crate) fn to(self, value: f64) -> f64 {
        let (x, terms) = (self.x, [self.excess, self.quadratic]);
        let moved = |log: f64| Move { x, s: value - x, log };
        match self.excess {
            0.0 => moved(0.0).quadratic(self.slope, self.quadratic).change,
            _ => moved((value / x).ln()).power(self.slope, terms).change,
        }
    }
}

/// One function's model in one tile.
#[derive(Clone, Copy)]
pub(crate) struct Terms<'a> {
    pub span: Span<'a>,
    pub gradient: &'a [f64],
    /// Either is empty if it is 0 throughout.
    pub excess: &'a [f64],
    pub quadratic: &'a [f64],
    /// Whether every excess is -2 or 0.
    pub is_reciprocal: bool,
}

impl Terms<'_> {
    /// The curvature at `x` itself.
    #[inline(always)]
    pub(crate) fn curvature<C: Cursor<Number: Real>>(&self, at: C, x: C::Number) -> C::Number {
        let q = at.entry_or(self.excess, 0.0);
        q.abs().if_above(0.0, at.entry(self.gradient) * q / x, 0.0)
            + at.entry_or(self.quadratic, 0.0)
    }

    #[inline(always)]
    pub(crate) fn at<C: Cursor<Number: Real>>(
        &self,
        at: C,
        moved: Move<C::Number>,
    ) -> Term<C::Number> {
        let (g, c) = (at.entry(self.gradient), at.entry_or(self.quadratic, 0.0));
        at.prefetch(self.gradient);
        at.prefetch(if self.excess.is_empty() { self.gradient } else { self.excess });
        if self.excess.is_empty() {
            moved.quadratic(g, c)
        } else if self.is_reciprocal {
            moved.reciprocal(g, [at.entry(self.excess), c])
        } else {
            moved.power(g, [at.entry(self.excess), c])
        }
    }
}
