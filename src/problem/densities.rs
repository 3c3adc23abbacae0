//! Which variables are densities, as in topology optimization, and how fast one may fall.

use super::{Bounds, MoveBox, Rows};
use crate::config::tuning::densities::*;
use crate::kernel::*;
use crate::settings::DensityChoice;

/// Tells densities from other variables, by the widest bounds that the caller has given them.
#[derive(Clone, Copy)]
pub(crate) struct Densities<'a> {
    pub choice: DensityChoice,
    pub widest: &'a Bounds,
}

/// The bounds of the variables of one tile.
#[derive(Clone, Copy)]
pub(crate) struct DensityTile<'a> {
    pub lower: &'a [f64],
    pub upper: &'a [f64],
    is_declared: bool,
}

impl DensityTile<'_> {
    /// A density's range, and 0 for any other variable.
    #[inline(always)]
    pub(crate) fn range<C: Cursor<Number: Real>>(&self, at: C) -> C::Number {
        let (lower, upper) = (at.get(self.lower), at.get(self.upper));
        let range = (upper - lower).if_below(f64::INFINITY, upper - lower, 0.0);
        if self.is_declared {
            return range;
        }
        let range = lower.if_below(0.0, 0.0, lower.if_above(upper * *VOID, 0.0, range));
        upper.if_above(*LARGEST_UPPER, 0.0, range)
    }

    /// How far a variable may fall from `x`, for all that is known of densities.
    #[inline(always)]
    pub(crate) fn largest_fall<C: Cursor<Number: Real>>(&self, at: C, x: C::Number) -> C::Number {
        let (range, height) = (self.range(at), x - at.get(self.lower));
        let fall = height.if_above(range * *VANISHED, height * *LARGEST_FALL, f64::INFINITY);
        range.if_above(0.0, fall, f64::INFINITY)
    }
}

impl<'a> Densities<'a> {
    #[inline(always)]
    pub(crate) fn tile(&self, range: &std::ops::Range<usize>) -> DensityTile<'a> {
        DensityTile {
            lower: part(&self.widest.lower, range),
            upper: part(&self.widest.upper, range),
            is_declared: self.choice == DensityChoice::Yes,
        }
    }

    /// Whether a problem that starts at `x` is one of densities.
    pub(crate) fn prevail(&self, team: &mut Team, rows: &Rows, x: &[f64]) -> bool {
        if self.choice != DensityChoice::Auto {
            return self.choice == DensityChoice::Yes;
        }
        let [free, densities, filled] = self.census(team, x);
        let equalities = rows.iter().filter(|row| row.is_equality).count() as f64;
        densities >= FEWEST.max(*MAJORITY * free)
            && filled >= *FILLED * densities
            && equalities <= *EQUALITIES * free
    }

    /// Whether every variable is a density, or fixed.
    pub(crate) fn are_all(&self, team: &mut Team, x: &[f64]) -> bool {
        let [free, densities, _] = self.census(team, x);
        densities == free
    }

    /// Counts the variables that are not fixed, the densities, and those of them that are not void at `x`.
    fn census(&self, team: &mut Team, x: &[f64]) -> [f64; 3] {
        let totals = pass!(team, Pass::variables(x.len()).sums(3), |simd, tile| {
            let (bounds, x) = (self.tile(&tile.range), part(x, &tile.range));
            let mut counts = [Sum::new(simd); 3];
            each_variable!(simd, tile.range, |at| {
                let (range, lower) = (bounds.range(at), at.get(bounds.lower));
                let density = range.if_above(0.0, 1.0, 0.0);
                counts[0].take(at.get(bounds.upper).if_above(lower, 1.0, 0.0));
                counts[1].take(density);
                counts[2].take((at.get(x) - lower).if_above(range * *VOID, density, 0.0));
            });
            join_all(counts, tile.totals);
        });
        [totals[0], totals[1], totals[2]]
    }

    /// Cuts the box round `x` to each variable's [largest fall](DensityTile::largest_fall).
    pub(crate) fn limit_fall(&self, team: &mut Team, x: &[f64], out: &mut MoveBox) {
        let plan = Pass::variables(x.len()).writing([&mut out.lower]);
        pass!(team, plan, |simd, Tile { range, out: [down], .. }| {
            let (bounds, x) = (self.tile(&range), part(x, &range));
            each_variable!(simd, range, |at| {
                at.set(down, at.get(down).at_least(-bounds.largest_fall(at, at.get(x))));
            });
        });
    }
}
