//! The size `w` of each variable, which makes every rule of the method free of units.
//!
//! A variable is *positive* if its lower bound is above 0.

use super::hints::first_hints;
use crate::config::tuning::scale::{LONE_RANGE, WIDE};
use crate::kernel::*;
use crate::problem::{Bounds, MoveBox, StepSize};

/// A fixed variable has no size of its own, but must not divide by 0.
pub(super) const LEAST_SIZE: f64 = 1e-60;
/// A variable that is not positive is at least this share of its range, unless that is wide.
const SHARE_OF_RANGE: f64 = 0.1;

#[inline(always)]
fn size<R: Real>(x: R, lower: R, width: R, least: R) -> R {
    let size = lower.if_above(0.0, x.abs(), x.abs().at_least(least));
    width.if_above(0.0, size.at_most(width), size * 1e-12).at_least(LEAST_SIZE)
}

/// It stays empty while all variables are densities, whose models go by their ranges.
#[derive(Debug, Clone, Default)]
pub(crate) struct Scale {
    /// The size of each variable at the start. For one that starts at 0, minus a guess.
    pub hint: Vec<f64>,
    /// If the hints have been measured instead, the point where that was. Else empty.
    pub origin: Vec<f64>,
    pub w: Vec<f64>,
    pub inverse: Vec<f64>,
    pub all_positive: bool,
    /// Whether all ranks are known to have their hints.
    has_hints: bool,
}

/// How far a step may go.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Reach {
    /// In units of `w`.
    pub radius: f64,
    /// As a share of each variable's range, and outright.
    pub share: f64,
    pub largest: f64,
}

impl Scale {
    pub(crate) fn update(&mut self, team: &mut Team, bounds: &Bounds, x: &[f64]) {
        // A rank without variables cannot tell by itself.
        if !std::mem::replace(&mut self.has_hints, true) && team.any(self.hint.len() != x.len()) {
            first_hints(team, x, &mut self.hint);
        }
        fit(&mut self.w, x.len());
        fit(&mut self.inverse, x.len());
        let [others, wide] = self.set_sizes(team, bounds, x, *WIDE);
        self.all_positive = others == 0.0;
        // Bounds that only stand in for none come in numbers. A lone wide range round a start at 0
        // is more likely that of a variable in small units.
        if wide == 1.0 && *LONE_RANGE {
            self.set_sizes(team, bounds, x, 1e5 * *WIDE);
        }
    }

    /// Takes sizes that have been measured at `x`. Each then grows with the distance from there.
    pub(crate) fn adopt(&mut self, x: &[f64], sizes: Vec<f64>) {
        assign(&mut self.origin, x);
        (self.hint, self.has_hints) = (sizes, true);
    }

    /// Also counts the variables that are not positive, and those of them whose range is wide.
    fn set_sizes(
        &mut self,
        team: &mut Team,
        bounds: &Bounds,
        x: &[f64],
        widest_at_zero: f64,
    ) -> [f64; 2] {
        let plan = Pass::variables(x.len()).writing([&mut self.w, &mut self.inverse]).sums(2);
        let totals = pass!(team, plan, |simd, Tile { range, out: [w, inverse], totals, .. }| {
            let [x, hint, lower, upper] =
                [x, &self.hint, &bounds.lower, &bounds.upper].map(|array| part(array, &range));
            let origin = part(&self.origin, &range);
            let mut counts = [Sum::new(simd); 2];
            each_variable!(simd, range, |at| {
                let (hint, lower) = (at.get(hint), at.get(lower));
                let (width, wide) = (at.get(upper) - lower, hint.at_least(1.0) * *WIDE);
                let widest = hint.if_above(0.0, wide, widest_at_zero);
                let least = width.if_above(widest, hint.abs(), width * SHARE_OF_RANGE);
                let size = match origin.is_empty() {
                    true => size(at.get(x), lower, width, least),
                    false => {
                        size((at.get(x) - at.get(origin)).abs().at_least(hint), lower, width, hint)
                    }
                };
                at.set(w, size);
                at.set(inverse, size.recip());
                let other = lower.if_above(0.0, 0.0, 1.0);
                counts[0].take(other);
                counts[1].take(width.if_above(wide, other, 0.0));
            });
            join_all(counts, totals);
        });
        [totals[0], totals[1]]
    }

    /// The size of variable `i` of the iterate `x`, also where none is stored.
    pub(crate) fn of(&self, bounds: &Bounds, x: &[f64], i: usize) -> f64 {
        self.w.get(i).copied().unwrap_or_else(|| {
            let width = bounds.upper[i] - bounds.lower[i];
            size(x[i], bounds.lower[i], width, width * SHARE_OF_RANGE)
        })
    }

    /// The box round `x`. A positive variable shrinks by at most the factor by which it may grow.
    pub(crate) fn move_box(
        &self,
        team: &mut Team,
        bounds: &Bounds,
        x: &[f64],
        reach: Reach,
        out: &mut MoveBox,
    ) {
        fit(&mut out.lower, x.len());
        fit(&mut out.upper, x.len());
        let plan = Pass::variables(x.len()).writing([&mut out.lower, &mut out.upper]);
        pass!(team, plan, |simd, Tile { range, out: [down, up], .. }| {
            let (x, w) = (part(x, &range), part(&self.w, &range));
            let (lower, upper) = (part(&bounds.lower, &range), part(&bounds.upper, &range));
            each_variable!(simd, range, |at| {
                let (x, lower, upper) = (at.get(x), at.get(lower), at.get(upper));
                let (rise, cap) = (
                    at.get(w) * reach.radius,
                    ((upper - lower) * reach.share).at_most(reach.largest),
                );
                let fall = lower.if_above(0.0, rise * x / (x + rise), rise);
                at.set(down, (lower - x).at_least(-fall.at_most(cap)));
                at.set(up, (upper - x).at_most(rise.at_most(cap)));
            });
        });
    }

    /// The radius of the least box that holds the step `s`, and the step's size in the user's units.
    pub(crate) fn measure(
        &self,
        team: &mut Team,
        bounds: &Bounds,
        x: &[f64],
        s: &[f64],
    ) -> (f64, StepSize) {
        let totals = pass!(
            team,
            Pass::variables(x.len()).sums(1).maxima(2),
            |simd, Tile { range, totals, .. }| {
                let [x, s, lower, inverse] =
                    [x, s, &bounds.lower, &self.inverse].map(|array| part(array, &range));
                let (mut squares, [mut radius, mut largest]) =
                    (Sum::new(simd), [Largest::new(simd); 2]);
                each_variable!(simd, range, |at| {
                    let (x, s) = (at.get(x), at.get(s));
                    let stretch = at.get(lower).if_above(0.0, (x / (x + s)).at_least(1.0), 1.0);
                    squares.take(s * s);
                    radius.take(s.abs() * stretch * at.get(inverse));
                    largest.take(s.abs());
                });
                squares.join(&mut totals[0]);
                radius.join(&mut totals[1]);
                largest.join(&mut totals[2]);
            }
        );
        (totals[1], StepSize { norm: totals[0].sqrt(), largest: totals[2], ..StepSize::default() })
    }
}
