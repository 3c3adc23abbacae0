//! The bounds on the variables, and steps that keep within them.

use super::IndexBase;
use crate::kernel::*;
use crate::{Error, Result};
use serde::{Deserialize, Serialize};

/// A bound of this size or beyond is no bound.
pub(crate) const NO_BOUND: f64 = 1e20;

/// Lower and upper limits, infinite where there are none.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Bounds {
    pub lower: Vec<f64>,
    pub upper: Vec<f64>,
}

/// The limits on a step: the bounds less `x`, cut to a move limit.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(crate) struct MoveBox {
    pub lower: Vec<f64>,
    pub upper: Vec<f64>,
}

/// The size of a step, and of the point that it leads to.
#[derive(Debug, Clone, Copy, Default, Serialize, Deserialize)]
pub(crate) struct StepSize {
    pub norm: f64,
    pub largest: f64,
    pub largest_variable: f64,
}

impl Bounds {
    /// Checks the limits on the `len` entries of `array`. `None` is no limit on that side.
    pub(crate) fn new(
        array: &str,
        len: usize,
        lower: Option<&[f64]>,
        upper: Option<&[f64]>,
        base: IndexBase,
    ) -> Result<Self> {
        let side = |name: &str, given: Option<&[f64]>, absent: f64| {
            let mut side = Vec::new();
            fit(&mut side, len);
            match given {
                None => side.fill(absent),
                Some(given) if given.len() == len => {
                    for (kept, &given) in side.iter_mut().zip(given) {
                        *kept = if given * absent.signum() >= NO_BOUND { absent } else { given };
                    }
                }
                Some(given) => {
                    return Err(Error::Input(format!(
                        "{array} has {len} entries but {} {name} bounds",
                        given.len()
                    )));
                }
            }
            Ok(side)
        };
        let (lower, upper) =
            (side("lower", lower, f64::NEG_INFINITY)?, side("upper", upper, f64::INFINITY)?);
        let is_valid = |(&lower, &upper): (&f64, &f64)| {
            lower <= upper && lower < NO_BOUND && upper > -NO_BOUND
        };
        let Some(i) = lower.iter().zip(&upper).position(|pair| !is_valid(pair)) else {
            return Ok(Self { lower, upper });
        };
        let name = base.name(array, i);
        let (lower, upper) =
            (crate::settings::Value::Real(lower[i]), crate::settings::Value::Real(upper[i]));
        Err(Error::Input(format!(
            "the lower bound of {name} is {lower} and its upper bound is {upper}: \
             both must be numbers, with a finite value between them"
        )))
    }

    /// Moves `x` onto the bounds, and gives the variables that were outside: their count and the first.
    pub(crate) fn clamp(&self, x: &mut [f64]) -> Option<(usize, usize)> {
        let mut outside = None;
        for (i, ((x, &lower), &upper)) in x.iter_mut().zip(&self.lower).zip(&self.upper).enumerate()
        {
            if *x < lower || *x > upper {
                *x = x.clamp(lower, upper);
                outside.get_or_insert((0, i)).0 += 1;
            }
        }
        outside
    }

    pub(crate) fn contains(&self, x: &[f64]) -> bool {
        x.iter()
            .zip(&self.lower)
            .zip(&self.upper)
            .all(|((x, lower), upper)| lower <= x && x <= upper)
    }

    /// The box within `share` of each variable's range, and within `largest`, of `x`.
    pub(crate) fn move_box(
        &self,
        team: &mut Team,
        x: &[f64],
        share: f64,
        largest: f64,
        out: &mut MoveBox,
    ) {
        fit(&mut out.lower, x.len());
        fit(&mut out.upper, x.len());
        let largest = largest.min(NO_BOUND);
        let plan = Pass::variables(x.len()).writing([&mut out.lower, &mut out.upper]);
        pass!(team, plan, |simd, Tile { range, out: [down, up], .. }| {
            let (x, lower, upper) =
                (part(x, &range), part(&self.lower, &range), part(&self.upper, &range));
            each_variable!(simd, range, |at| {
                let (x, lower, upper) = (at.get(x), at.get(lower), at.get(upper));
                let reach = ((upper - lower) * share).at_most(largest);
                at.set(down, (lower - x).at_least(-reach));
                at.set(up, (upper - x).at_most(reach));
            });
        });
    }

    /// Sets `to = x + s`. A step to a bound lands on it exactly, and none gives NaN or passes one.
    pub(crate) fn advance(
        &self,
        team: &mut Team,
        x: &[f64],
        s: &[f64],
        to: &mut Vec<f64>,
    ) -> StepSize {
        fit(to, x.len());
        let plan = Pass::variables(x.len()).writing([to]).sums(1).maxima(2);
        let totals = pass!(team, plan, |simd, Tile { range, out: [to], totals, .. }| {
            let (x, s) = (part(x, &range), part(s, &range));
            let (lower, upper) = (part(&self.lower, &range), part(&self.upper, &range));
            let (mut squares, [mut largest, mut farthest]) =
                (Sum::new(simd), [Largest::new(simd); 2]);
            each_variable!(simd, range, |at| {
                let (x, s, lower, upper) = (at.get(x), at.get(s), at.get(lower), at.get(upper));
                let s = s.abs().if_below(f64::INFINITY, s, 0.0);
                let moved = s.if_above(lower - x, s.if_below(upper - x, x + s, upper), lower);
                let moved = moved.at_least(lower).at_most(upper);
                at.set(to, moved);
                squares.take((moved - x) * (moved - x));
                largest.take((moved - x).abs());
                farthest.take(moved.abs());
            });
            squares.join(&mut totals[0]);
            largest.join(&mut totals[1]);
            farthest.join(&mut totals[2]);
        });
        StepSize { norm: totals[0].sqrt(), largest: totals[1], largest_variable: totals[2] }
    }
}
