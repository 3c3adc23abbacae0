//! Evens out a group whose constraints differ widely in scale.
//!
//! A constraint's scale is the largest slack that it has had, or a share of its largest violation.
//! The violations of a poor start are forgotten in time.
//! That is only good to a small factor, so it is used only where the scales differ by much more.

use crate::config::tuning::local::{FORGETTING, OPENING, SHARE_OF_VIOLATION, UNEVEN};
use crate::kernel::*;
use crate::problem::Group;
use serde::{Deserialize, Serialize};

/// A scale stays within this factor of the typical one, as that of a constraint at its very limit would not.
const WIDEST: f64 = 1e6;

#[derive(Debug, Clone, Copy, Default, Serialize, Deserialize)]
pub(super) struct Spread {
    /// The geometric mean of the scales.
    typical: f64,
    /// The largest scale that the latest values have shown, and the largest slack that any have.
    top: f64,
    loosest: f64,
    pub is_uneven: bool,
}

/// The scales of one tile, over the typical one.
#[derive(Clone, Copy)]
pub(super) struct ScaleTile<'a>(&'a [f64], f64);

impl ScaleTile<'_> {
    #[inline(always)]
    pub(super) fn at<C: Cursor<Number: Real>>(self, at: C) -> C::Number {
        (at.get_or(self.0, 1.0) * self.1).at_least(WIDEST.recip()).at_most(WIDEST)
    }
}

impl Spread {
    #[inline(always)]
    pub(super) fn tile<'a>(
        &self,
        scales: &'a [f64],
        tile: &std::ops::Range<usize>,
    ) -> ScaleTile<'a> {
        match self.is_uneven {
            true => ScaleTile(part(scales, tile), self.typical.recip()),
            false => ScaleTile(&[], 1.0),
        }
    }

    /// Updates the group's `scales` by the `told` values, and says whether it has just proved uneven.
    pub(super) fn observe(
        &mut self,
        team: &mut Team,
        group: &Group<'_>,
        told: &[f64],
        scales: &mut [f64],
        iterations: u32,
    ) -> bool {
        let (values, scales) = (group.values(told), &mut scales[group.members.clone()]);
        let plan = group.pass().writing([scales]).sums(2).maxima(3);
        let top = self.top;
        let totals = pass!(team, plan, |simd, Tile { range, out: [scales], totals, .. }| {
            let (values, limits) = (part(values, &range), group.limits(&range));
            let (mut sums, [mut loosest, mut finest, mut largest]) =
                ([Sum::new(simd); 2], [Largest::new(simd); 3]);
            each_variable!(simd, range, |at| {
                let slack = limits.slack(at, at.get(values));
                let slack = slack.if_below(f64::INFINITY, slack, 0.0);
                let shown = slack.at_least(-slack * *SHARE_OF_VIOLATION);
                let scale = at.get(scales).at_most(top).at_least(shown);
                largest.take(shown);
                at.set(scales, scale);
                let is_known = scale.if_above(f64::MIN_POSITIVE, 1.0, 0.0);
                let logarithm = ln(scale) * is_known;
                sums[0].take(logarithm);
                sums[1].take(is_known);
                loosest.take(slack);
                finest.take((-logarithm + 1e3) * is_known);
            });
            join_all(sums, totals);
            loosest.join(&mut totals[2]);
            finest.join(&mut totals[3]);
            largest.join(&mut totals[4]);
        });
        self.typical = (totals[0] / totals[1].max(1.0)).exp();
        self.loosest = self.loosest.max(totals[2]);
        self.top = totals[4].max(*FORGETTING * top).max(self.loosest);
        let (loosest, finest) = (totals[2], (1e3 - totals[3]).exp());
        // At first a small scale may be that of a constraint which has yet to leave its limit.
        let is_uneven = loosest > UNEVEN[0] * self.typical
            || (iterations >= *OPENING && self.typical > UNEVEN[1] * finest);
        let was_uneven = self.is_uneven;
        self.is_uneven |= is_uneven;
        self.is_uneven && !was_uneven
    }
}
