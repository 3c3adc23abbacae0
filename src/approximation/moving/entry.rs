//! What is known about one function and one variable, and a pass that visits every such pair.

use super::asymptotes::MovingAsymptotes;
use crate::problem::{Bounds, Point, bowl};
use std::ops::Range;

/// The iterate before counts as no nearer to an asymptote than this share of the way.
const CLEARANCE: f64 = 0.05;

#[derive(Debug, Clone, Copy)]
pub(super) struct Entry {
    pub x: f64,
    /// Whether the variable's lower bound is above 0, so that `1 / x` has no pole in its range.
    pub is_positive: bool,
    pub width: f64,
    /// 0 for a fixed variable.
    pub range: f64,
    pub slope: f64,
    /// The slope at the iterate before, and the step back to there. Without one, `slope` and 0.
    pub last_slope: f64,
    pub back: f64,
}

impl Entry {
    /// The pole of a monotone term whose asymptote is so far away.
    pub(super) fn pole_at(&self, distance: f64) -> f64 {
        if self.slope == 0.0 || self.range == 0.0 {
            0.0
        } else {
            distance.recip().copysign(self.slope)
        }
    }

    /// `1 / (1 - pole s)` at the iterate before.
    pub(super) fn factor_back(&self, pole: f64) -> f64 {
        (1.0 - pole * self.back).max(CLEARANCE).recip()
    }

    /// `d(s)` and its derivatives at the iterate before.
    pub(super) fn bowl_back(&self) -> [f64; 3] {
        let most = (1.0 - CLEARANCE) * self.width;
        bowl(self.back.clamp(-most, most), self.width)
    }

    pub(super) fn slope_change(&self) -> f64 {
        self.last_slope - self.slope
    }
}

/// The two latest iterates.
#[derive(Clone, Copy)]
pub(super) struct History<'a> {
    pub point: &'a Point,
    pub previous: Option<&'a Point>,
    pub bounds: &'a Bounds,
    pub asymptotes: &'a MovingAsymptotes,
}

impl History<'_> {
    /// The iterate before, if the function's gradient is known at both.
    pub(super) fn previous_of(&self, function: usize) -> Option<&Point> {
        self.previous
            .filter(|previous| previous.has_gradient(function) && self.point.has_gradient(function))
    }

    /// A function's entries in a tile, each with its variable counted from the tile's start.
    pub(super) fn entries(
        &self,
        function: usize,
        tile: &Range<usize>,
    ) -> impl Iterator<Item = (usize, Entry)> {
        let before = self.previous_of(function).unwrap_or(self.point);
        let (span, slopes) = self.point.gradient_of(function, tile);
        let (last_span, last_slopes) = before.gradient_of(function, tile);
        let (first, mut cursor) = (tile.start, 0);
        slopes.iter().enumerate().map(move |(k, &slope)| {
            let variable = span.variable(k);
            // The pattern may have changed.
            while cursor < last_span.len && last_span.variable(cursor) < variable {
                cursor += 1;
            }
            let was_there = cursor < last_span.len && last_span.variable(cursor) == variable;
            let (i, inverse_range) =
                (first + variable, self.asymptotes.inverse_range[first + variable]);
            let entry = Entry {
                x: self.point.x[i],
                is_positive: self.bounds.lower[i] > 0.0,
                width: self.asymptotes.width[i],
                range: if inverse_range > 0.0 { inverse_range.recip() } else { 0.0 },
                slope,
                last_slope: if was_there { last_slopes[cursor] } else { 0.0 },
                back: before.x[i] - self.point.x[i],
            };
            (variable, entry)
        })
    }
}
