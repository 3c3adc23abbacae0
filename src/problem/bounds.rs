//! The bounds on the variables, and steps that keep within them.

use super::{Naming, Window};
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
    /// Narrower limits on new points.
    pub window: Option<Window>,
    /// The bounds as they would be if no window had tightened them. `None` if none has.
    pub untightened: Option<Box<Bounds>>,
    /// Each variable's own move limit. Empty if there are none.
    pub largest_moves: Vec<f64>,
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
    /// The largest share of itself by which a variable with a positive lower bound has moved.
    pub largest_share: f64,
}

impl Bounds {
    /// Within this share of its extent a variable is on a bound. Interior point methods come no closer.
    pub(crate) const ON_BOUND: f64 = 1e-6;

    /// Checks the limits on the `len` entries of `array`. `None` is no limit on that side.
    pub(crate) fn new(
        array: &str,
        len: usize,
        lower: Option<&[f64]>,
        upper: Option<&[f64]>,
        naming: Naming<'_>,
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
            return Ok(Self { lower, upper, ..Self::default() });
        };
        let name = naming.name(array, i);
        let (lower, upper) =
            (crate::settings::Value::Real(lower[i]), crate::settings::Value::Real(upper[i]));
        Err(Error::Input(format!(
            "the lower bound of {name} is {lower} and its upper bound is {upper}: \
             both must be numbers, with a finite value between them"
        )))
    }

    /// Checks a move limit for each variable. `None` is no limit.
    pub(crate) fn checked_moves(
        &self,
        moves: Option<&[f64]>,
        naming: Naming<'_>,
    ) -> Result<Vec<f64>> {
        let (Some(moves), len) = (moves, self.lower.len()) else {
            return Ok(Vec::new());
        };
        if moves.len() != len {
            let told = moves.len();
            return Err(Error::Input(format!("the moves should have {len} entries, not {told}")));
        }
        match moves.iter().position(|&most| most.is_nan() || most <= 0.0) {
            Some(i) => Err(Error::Input(format!(
                "the largest move of {} is {}, but must be above 0; equal bounds fix a variable",
                naming.name("x", i),
                moves[i]
            ))),
            None => Ok(moves.to_vec()),
        }
    }

    /// Moves `x` onto the bounds, and gives the variables that were outside: their count and the first.
    pub(crate) fn clamp(&self, x: &mut [f64]) -> Option<(usize, usize)> {
        let (mut outside, [lower, upper]) = (None, self.in_force());
        for (i, ((x, &lower), &upper)) in x.iter_mut().zip(lower).zip(upper).enumerate() {
            if *x < lower || *x > upper {
                *x = x.clamp(lower, upper);
                outside.get_or_insert((0, i)).0 += 1;
            }
        }
        outside
    }

    /// A move that is large for a variable at `x`, which has gone `travel` within a range of `width`.
    #[inline(always)]
    pub(crate) fn extent<R: Real>(x: R, travel: R, width: R) -> R {
        let size = x.abs().at_least(travel);
        size.if_above(0.0, size, width.if_below(f64::INFINITY, width, 1.0)).at_most(width * 0.1)
    }

    pub(crate) fn contains(&self, x: &[f64]) -> bool {
        let [lower, upper] = self.in_force();
        x.iter().zip(lower).zip(upper).all(|((x, lower), upper)| lower <= x && x <= upper)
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
        self.cut_to_callers_limits(x, out);
    }

    /// The box within each variable's `longest` move of `x`. It leaves out the caller's limits.
    pub(crate) fn box_round(&self, x: &[f64], longest: impl Fn(usize) -> f64) -> MoveBox {
        let mut room = MoveBox::default();
        fit(&mut room.lower, x.len());
        fit(&mut room.upper, x.len());
        for (i, x) in x.iter().enumerate() {
            let longest = longest(i);
            room.lower[i] = (self.lower[i] - x).max(-longest);
            room.upper[i] = (self.upper[i] - x).min(longest);
        }
        room
    }

    /// Cuts the box round `x` to the largest moves and to the window. It still holds `x`.
    pub(crate) fn cut_to_callers_limits(&self, x: &[f64], out: &mut MoveBox) {
        let MoveBox { lower: down, upper: up } = out;
        for ((down, up), &most) in down.iter_mut().zip(up.iter_mut()).zip(&self.largest_moves) {
            (*down, *up) = (down.max(-most), up.min(most));
        }
        if let Some(Window { lower, upper }) = &self.window {
            for (i, (down, up)) in down.iter_mut().zip(up).enumerate() {
                *down = down.max((lower[i] - x[i]).min(0.0));
                *up = up.min((upper[i] - x[i]).max(0.0));
            }
        }
    }

    /// Sets `to = x + s`. A step to a bound lands on it exactly, and none gives NaN, or passes
    /// a bound or a largest move.
    pub(crate) fn advance(
        &self,
        team: &mut Team,
        x: &[f64],
        s: &[f64],
        to: &mut Vec<f64>,
    ) -> StepSize {
        fit(to, x.len());
        let [lower, upper] = self.in_force();
        let plan = Pass::variables(x.len()).writing([to]).sums(1).maxima(3);
        let totals = pass!(team, plan, |simd, Tile { range, out: [to], totals, .. }| {
            let [x, s, lower, upper, moves] =
                [x, s, lower, upper, &self.largest_moves].map(|array| part(array, &range));
            let (mut squares, [mut largest, mut farthest, mut share]) =
                (Sum::new(simd), [Largest::new(simd); 3]);
            each_variable!(simd, range, |at| {
                let (x, s, lower, upper) = (at.get(x), at.get(s), at.get(lower), at.get(upper));
                let mut s = s.abs().if_below(f64::INFINITY, s, 0.0);
                if !moves.is_empty() {
                    s = s.at_least(-at.get(moves)).at_most(at.get(moves));
                }
                let moved = s.if_above(lower - x, s.if_below(upper - x, x + s, upper), lower);
                let moved = moved.at_least(lower).at_most(upper);
                at.set(to, moved);
                squares.take((moved - x) * (moved - x));
                largest.take((moved - x).abs());
                farthest.take(moved.abs());
                share.take(lower.if_above(0.0, (moved - x).abs() / x, 0.0));
            });
            squares.join(&mut totals[0]);
            largest.join(&mut totals[1]);
            farthest.join(&mut totals[2]);
            share.join(&mut totals[3]);
        });
        StepSize {
            norm: totals[0].sqrt(),
            largest: totals[1],
            largest_variable: totals[2],
            largest_share: totals[3],
        }
    }
}
