//! The candidate models of a function, made from the newest past point `k`, with `d = x_k - x`
//! and `y = g_k - g`.

use super::response::Response;
use super::sample::Sample;
use crate::config::tuning::models::ROWS_KEEP_STRAIGHT;
use crate::config::tuning::speed::ALL_RECIPROCAL;
use crate::kernel::*;
use std::ops::Range;

/// Stands in for an excess `q` that the two gradients do not define.
pub(super) const UNDEFINED: f64 = 100.0;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Kind {
    /// With no past point: reciprocal where the variable is positive and `g < 0`, else linear.
    #[default]
    Unfitted,
    Linear,
    /// One curvature in the scaled variables, on the function's pattern.
    Spherical,
    /// `c = y / d`.
    Secant,
    /// `p = -1` on positive variables, spherical on the rest.
    Reciprocal,
    /// The power that matches `g_k` (Fadel, Riley and Barthelemy 1990), or else the secant.
    Exponent,
    /// One power for all positive variables, under an exponential [`Response`]: exact for a product
    /// of powers. Spherical on the rest.
    Product,
}

/// What has been found out about one function.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Fit {
    pub kind: Kind,
    pub has_power: bool,
    pub has_quadratic: bool,
    /// Whether any term is.
    pub is_concave: bool,
    /// Whether it is a full row of positive variables, and rises with none.
    pub only_falls: bool,
    /// `y.d / |d/w|^2`.
    pub sphere: f64,
    /// The mean `q`, weighted by `|g w|`, for the variables that hardly moved.
    pub mean_excess: f64,
    /// The one `q` and the common factor `ln rho` that best explain `ln(g_k / g)`.
    pub common_excess: f64,
    pub log_gain: f64,
    pub response: Response,
    /// The largest, the sum and the 2-norm of `|g w|`.
    pub steepest: f64,
    pub total_slope: f64,
    pub slope_norm: f64,
    /// The chosen model's error at the past points, and the change of the gradient there.
    pub missed: f64,
    pub observed: f64,
}

impl Fit {
    /// Whether every `q` is -2 and every `c` is 0, as for most rows in sizing. They are then not stored.
    #[inline(always)]
    pub(super) fn is_all_reciprocal(&self) -> bool {
        self.only_falls && *ALL_RECIPROCAL && matches!(self.kind, Kind::Unfitted | Kind::Reciprocal)
    }

    pub(super) fn is_stored(&self) -> bool {
        self.kind != Kind::Linear && !self.is_all_reciprocal()
    }
}

/// The arrays that one function's candidates are made from, in one tile.
#[derive(Clone, Copy)]
pub(super) struct Newest<'a> {
    pub x: &'a [f64],
    pub w: &'a [f64],
    pub inverse: &'a [f64],
    pub gradient: &'a [f64],
    pub lower: &'a [f64],
    pub there: &'a [f64],
    pub gradient_there: &'a [f64],
    least_move: f64,
    /// A variable that moves by more and keeps its slope has no curvature.
    proving_move: f64,
}

/// One entry's `c` or `(q, c)` in each candidate.
pub(super) struct Candidates<R> {
    pub spherical: R,
    pub secant: R,
    pub reciprocal: [R; 2],
    pub exponent: [R; 2],
    pub product: [R; 2],
}

impl<'a> Newest<'a> {
    /// Without a past point that knows the function, the iterate stands in.
    #[inline(always)]
    pub(super) fn new(
        sample: Sample<'a>,
        function: usize,
        least_move: f64,
        tile: &Range<usize>,
    ) -> (Span<'a>, Self) {
        let (span, gradient) = sample.point.gradient_of(function, tile);
        let past = sample.history.past().front().filter(|past| past.knows(function));
        let newest = Self {
            x: part(&sample.point.x, tile),
            w: part(&sample.scale.w, tile),
            inverse: part(&sample.scale.inverse, tile),
            gradient,
            lower: part(&sample.bounds.lower, tile),
            there: part(&past.map_or(sample.point, |past| &past.point).x, tile),
            gradient_there: past.map_or(gradient, |past| past.gradient(function, span)),
            least_move,
            proving_move: if function > 0 && *ROWS_KEEP_STRAIGHT {
                least_move
            } else {
                f64::INFINITY
            },
        };
        (span, newest)
    }

    /// Above 0 if the function may curve in a variable that has `moved` so far.
    #[inline(always)]
    pub(super) fn bends<C: Cursor<Number: Real>>(&self, at: C, moved: C::Number) -> C::Number {
        let (g, g_there) = (at.entry(self.gradient), at.entry(self.gradient_there));
        moved.if_above(self.proving_move, (g_there - g).abs(), g.abs() + g_there.abs())
    }

    /// `excess` is the entry's `q` as `measure` left it.
    #[inline(always)]
    pub(super) fn candidates<C: Cursor<Number: Real>>(
        &self,
        at: C,
        fit: &Fit,
        excess: C::Number,
    ) -> Candidates<C::Number> {
        let (g, g_there, none) =
            (at.entry(self.gradient), at.entry(self.gradient_there), at.splat(0.0));
        let (d, inverse, lower) =
            (at.get(self.there) - at.get(self.x), at.get(self.inverse), at.get(self.lower));
        let moved = (d * inverse).abs();
        let spherical = self.bends(at, moved).if_above(0.0, inverse * inverse * fit.sphere, none);
        let secant = moved.if_above(self.least_move, (g_there - g) / d, spherical);
        let excess = lower.if_above(
            0.0,
            moved.if_above(self.least_move, excess, fit.mean_excess),
            UNDEFINED,
        );
        let elsewhere = lower.if_above(0.0, none, spherical);
        Candidates {
            spherical,
            secant,
            reciprocal: [lower.if_above(0.0, -2.0, none), elsewhere],
            product: [lower.if_above(0.0, fit.common_excess, none), elsewhere],
            exponent: [
                excess.if_below(UNDEFINED, excess, none),
                excess.if_below(UNDEFINED, none, secant),
            ],
        }
    }
}
