//! Running means of the iterates, their values and their multipliers.
//!
//! The iterates circle a solution. Their mean is nearer to it, and its values are foreseen without an analysis.

use super::multipliers::Multipliers;
use crate::config::tuning::local::AVERAGING;
use crate::kernel::*;
use crate::optimizer::convergence::Standing;
use crate::optimizer::solve::method::Context;
use serde::{Deserialize, Serialize};

#[derive(Debug, Default, Serialize, Deserialize)]
pub(super) struct Means {
    pub x: Vec<f64>,
    /// The Lagrangian's gradient.
    gradient: Vec<f64>,
    /// Of the rows,
    values: Vec<f64>,
    pub multipliers: Vec<f64>,
    /// and of the local constraints.
    local_values: Vec<f64>,
    pub weights: Vec<f64>,
    /// What is known of the iterate, and of the means.
    pub standings: [Standing; 2],
    /// For each group, how far the mean values exceed the limits with their margins, at a scale of 1.
    pub overshoots: Vec<f64>,
    has_past: bool,
}

/// Moves the `mean` towards the `new` value, and gives both.
#[inline(always)]
fn blend<C: Cursor<Number: Real>>(
    at: C,
    mean: &mut [f64],
    new: C::Number,
    share: f64,
) -> [C::Number; 2] {
    let blended = new.fma(share, at.get(mean) * (1.0 - share));
    // A mean that dies away would turn subnormal, and slow.
    at.set(mean, blended.abs().if_above(1e-200, blended, 0.0));
    [new, blended]
}

impl Means {
    pub(super) fn forget(&mut self) {
        self.has_past = false;
    }

    /// Takes in the iterate, with the rows' `totals` as their multipliers, and the Lagrangian's `gradient`.
    pub(super) fn follow(
        &mut self,
        cx: &mut Context<'_>,
        totals: &[f64],
        [gradient, sizes]: [&[f64]; 2],
        multipliers: &Multipliers,
    ) {
        let share = if std::mem::replace(&mut self.has_past, true) { *AVERAGING } else { 1.0 };
        let objective = cx.point.objective;
        let mean = share * objective + (1.0 - share) * self.standings[1].objective;
        self.standings =
            [objective, mean].map(|objective| Standing { objective, ..Standing::default() });
        self.follow_variables(cx, gradient, sizes, share);
        self.follow_rows(cx, totals, share);
        self.follow_groups(cx, totals, multipliers, share);
    }

    fn follow_variables(
        &mut self,
        cx: &mut Context<'_>,
        gradient: &[f64],
        sizes: &[f64],
        share: f64,
    ) {
        let (x, bounds) = (&cx.point.x, cx.bounds);
        fit(&mut self.x, x.len());
        fit(&mut self.gradient, x.len());
        let plan =
            Pass::variables(x.len()).writing([&mut self.x, &mut self.gradient]).reading(3).sums(2);
        let totals =
            pass!(cx.team, plan, |simd, Tile { range, out: [mean_x, mean_r], totals, .. }| {
                let [x, r, v, lower, upper] =
                    [x, gradient, sizes, &bounds.lower, &bounds.upper].map(|all| part(all, &range));
                let mut descents = [Sum::new(simd); 2];
                each_variable!(simd, range, |at| {
                    let (x, r) =
                        (blend(at, mean_x, at.get(x), share), blend(at, mean_r, at.get(r), share));
                    for k in 0..2 {
                        let room = r[k].if_above(0.0, x[k] - at.get(lower), at.get(upper) - x[k]);
                        let size = x[k].abs().at_least(at.get(v) * 0.05);
                        descents[k].take(r[k].abs() * room.at_least(0.0).at_most(size));
                    }
                });
                join_all(descents, totals);
            });
        (self.standings[0].descent, self.standings[1].descent) = (totals[0], totals[1]);
    }

    fn follow_rows(&mut self, cx: &Context<'_>, totals: &[f64], share: f64) {
        self.values.resize(totals.len(), 0.0);
        self.multipliers.resize(totals.len(), 0.0);
        for (j, row) in cx.rows.iter().enumerate().filter(|(j, _)| !cx.local.rows().contains(j)) {
            let values = blend(Single(j, j), &mut self.values, cx.point.values[j], share);
            let multipliers = blend(Single(j, j), &mut self.multipliers, totals[j], share);
            for (k, standing) in self.standings.iter_mut().enumerate() {
                let violation = row.violation(values[k]) / cx.tolerance_of(j);
                standing.violation = standing.violation.max(violation);
                standing.slack += (-multipliers[k] * values[k]).max(0.0);
                standing.excess += (multipliers[k] * values[k]).max(0.0);
            }
        }
    }

    fn follow_groups(
        &mut self,
        cx: &mut Context<'_>,
        totals: &[f64],
        multipliers: &Multipliers,
        share: f64,
    ) {
        fit(&mut self.local_values, cx.local.len());
        fit(&mut self.weights, cx.local.len());
        self.overshoots.clear();
        for (group, state) in cx.local.groups().zip(&multipliers.groups) {
            let (values, weights, total) =
                (group.values(&cx.point.told), group.of(cx.weights), totals[group.row]);
            let (members, scales) = (group.members.clone(), group.of(&multipliers.scales));
            let out = [&mut self.local_values[members.clone()], &mut self.weights[members]];
            let tolerance = cx.tolerance_of(group.row);
            let plan = group.pass().writing(out).sums(4).maxima(2);
            let sums = pass!(cx.team, plan, |simd,
                                             Tile {
                                                 range, out: [mean_c, mean_w], totals, ..
                                             }| {
                let (values, weights) = (part(values, &range), part(weights, &range));
                let (limits, scales) = (group.limits(&range), state.spread.tile(scales, &range));
                let (mut sums, [mut violation, mut overshoot]) =
                    ([Sum::new(simd); 4], [Largest::new(simd); 2]);
                each_variable!(simd, range, |at| {
                    let c = blend(at, mean_c, at.get(values), share);
                    let w = blend(at, mean_w, at.get(weights) * total, share);
                    let ([lower, upper], scale) = (limits.at(at), scales.at(at));
                    for k in 0..2 {
                        // A weight of 0 at an infinite limit gives NaN, which `at_least` passes over.
                        let worth = w[k] * (w[k].if_above(0.0, upper, lower) - c[k]);
                        sums[2 * k].take(worth.at_least(0.0));
                        sums[2 * k + 1].take((-worth).at_least(0.0));
                    }
                    let slack = limits.slack(at, c[1]);
                    violation.take(-slack);
                    overshoot.take((state.penalty.margin([lower, upper], scale) - slack) / scale);
                });
                join_all(sums, totals);
                violation.join(&mut totals[4]);
                overshoot.join(&mut totals[5]);
            });
            let violations = [cx.point.values[group.row], sums[4]];
            for (k, standing) in self.standings.iter_mut().enumerate() {
                standing.violation = standing.violation.max(violations[k] / tolerance);
                standing.slack += sums[2 * k];
                standing.excess += sums[2 * k + 1];
            }
            self.overshoots.push(sums[5]);
        }
    }
}
