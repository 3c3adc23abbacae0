//! The augmented Lagrangian of the local constraints (Rockafellar 1973).
//!
//! With the multiplier `lambda`, the penalty `mu` and limits that are drawn in by a margin, a
//! constraint adds `w^2 / (2 mu)` to it, where the weight `w` is `mu` times the excess of
//! `c + lambda / mu` over those limits. The gradient of that term is `w grad c`.

use super::row_scales::Spread;
use crate::config::tuning::local::*;
use crate::kernel::*;
use crate::optimizer::solve::method::Context;
use crate::problem::{Change, Group, Point};
use serde::{Deserialize, Serialize};

/// A multiplier raises its own penalty by at most this factor, lest it overflow where it cannot be met.
const STIFFEST: f64 = 1e12;

/// What the weights of a group depend on beside its multipliers. It holds for a scale of 1.
#[derive(Debug, Clone, Copy, Default, Serialize, Deserialize)]
pub(super) struct Penalty {
    /// `mu = stiffness (least + OWN |lambda|)`.
    stiffness: f64,
    least: f64,
    /// How far the iterates overshoot a limit, and how far they may.
    overshoot: f64,
    tolerance: f64,
}

impl Penalty {
    /// How far the limits are drawn in. Some room stays between two.
    #[inline(always)]
    pub(super) fn margin<R: Real>(&self, [lower, upper]: [R; 2], scale: R) -> R {
        scale.fma(self.overshoot, -self.tolerance).at_least(0.0).at_most((upper - lower) * 0.25)
    }

    /// `mu`, for a constraint whose scale is the inverse of `sharpness`.
    #[inline(always)]
    fn mu<R: Real>(&self, multiplier: R, sharpness: R) -> R {
        let least = sharpness * self.least;
        let own = (multiplier.abs() * *OWN).at_most(least * STIFFEST);
        (least + own) * sharpness * self.stiffness
    }
}

/// `w`, at the value `c`.
#[inline(always)]
fn weight<R: Real>(c: R, [lower, upper]: [R; 2], margin: R, multiplier: R, mu: R) -> R {
    let (above, below) = (c - upper + margin, c - lower - margin);
    above.fma(mu, multiplier).at_least(0.0) + below.fma(mu, multiplier).at_most(0.0)
}

#[derive(Debug, Clone, Copy, Default, Serialize, Deserialize)]
pub(super) struct GroupState {
    /// `U`: what a typical constraint changes by when all variables move by their sizes. 0 until one is violated.
    unit: f64,
    /// The smaller of the numbers of its constraints and of the variables, on all ranks.
    count: f64,
    pub spread: Spread,
    /// `sum(w^2 / mu)` at the point that was weighed last.
    depth: f64,
    /// At the iterate, and at the next.
    pub penalty: Penalty,
    next: Penalty,
}

named_sums! {
    /// What a step has done to one group.
    Terms {
        /// `sum |w|` at the trial point.
        total,
        /// Twice the change of the augmented Lagrangian, at the iterate's multipliers.
        rise,
        /// `(w - w_kept).(c - c_old)`, where `w_kept` goes by the iterate's multipliers.
        shift,
        /// `sum(w^2 / mu)`.
        depth,
    }
}

/// What the local constraints add over a step to the merit, and by their new multipliers to `s.y`.
#[derive(Debug, Clone, Copy, Default, Serialize, Deserialize)]
pub(super) struct Changes {
    pub rise: f64,
    pub shift: f64,
}

#[derive(Debug, Default, Serialize, Deserialize)]
pub(super) struct Multipliers {
    pub groups: Vec<GroupState>,
    /// `lambda` at the iterate, and at the trial point.
    present: Vec<f64>,
    next: Vec<f64>,
    pub scales: Vec<f64>,
    /// The iterations that the penalties have grown for, and that the multipliers have slowed down for.
    stiffened: u32,
    pub age: u32,
}

impl Multipliers {
    pub(super) fn begin(&mut self, cx: &mut Context<'_>) {
        let variables = cx.team.all_variables(cx.point.x.len());
        for array in [&mut self.present, &mut self.next, &mut self.scales] {
            fit(array, cx.local.len());
        }
        for group in cx.local.groups() {
            let count = cx.team.sum(group.members.len() as f64).min(variables);
            let mut spread = Spread::default();
            spread.observe(cx.team, &group, &cx.point.told, &mut self.scales, 0);
            // The start has been weighed without its scales.
            spread.is_uneven = false;
            self.groups.push(GroupState { count, spread, ..GroupState::default() });
        }
    }

    pub(super) fn is_uneven(&self) -> bool {
        self.groups.iter().any(|state| state.spread.is_uneven)
    }

    /// Moves the multipliers towards the iterate's weights, and sets the `weights` that the `trial`
    /// point has by them. Each group's are normalised, and their sum is among the `totals`.
    pub(super) fn weigh(
        &mut self,
        cx: &mut Context<'_>,
        trial: &Point,
        weights: &mut [f64],
        totals: &mut [f64],
    ) -> Changes {
        let rate = RATE[0] / (1.0 + f64::from(self.age + 1) / RATE[1]);
        let mut changes = Changes::default();
        for (group, state) in cx.local.groups().zip(&mut self.groups) {
            if state.spread.observe(cx.team, &group, &trial.told, &mut self.scales, self.age) {
                *state =
                    GroupState { count: state.count, spread: state.spread, ..Default::default() };
            }
            let is_cold = state.unit == 0.0;
            let (spread, plain) =
                (state.spread, Penalty { stiffness: 1.0, least: 1.0, ..Penalty::default() });
            let (old, new) = if is_cold { (plain, plain) } else { (state.penalty, state.next) };
            let (present, rate) =
                if is_cold { (&[][..], 0.0) } else { (group.of(&self.present), rate) };
            let ends = [cx.point, trial].map(|point| group.values(&point.told));
            let (scales, members) = (group.of(&self.scales), group.members.clone());
            let out = [&mut self.next[members.clone()], &mut weights[members]];
            let plan = group.pass().writing(out).sums(Terms::LEN);
            let sums =
                pass!(cx.team, plan, |simd, Tile { range, out: [next, weights], totals, .. }| {
                    let [before, after, present] =
                        [ends[0], ends[1], present].map(|all| part(all, &range));
                    let (limits, scales) = (group.limits(&range), spread.tile(scales, &range));
                    let mut sums = Terms::new(simd);
                    each_variable!(simd, range, |at| {
                        let (before, after, limits) =
                            (at.get(before), at.get(after), limits.at(at));
                        let (lambda, scale) = (at.get_or(present, 0.0), scales.at(at));
                        let sharpness = scale.recip();
                        let (margin, mu) = (old.margin(limits, scale), old.mu(lambda, sharpness));
                        let was = weight(before, limits, margin, lambda, mu);
                        let kept = weight(after, limits, margin, lambda, mu);
                        sums.rise.take((kept - was) * (kept + was) / mu);
                        let lambda = (was - lambda).fma(rate, lambda);
                        // A multiplier that dies away would turn subnormal, and slow.
                        let lambda = lambda.abs().if_above(1e-150, lambda, 0.0);
                        let (margin, mu) = (new.margin(limits, scale), new.mu(lambda, sharpness));
                        let w = weight(after, limits, margin, lambda, mu);
                        at.set(next, lambda);
                        at.set(weights, w);
                        sums.total.take(w.abs());
                        sums.depth.take(w * w / mu);
                        sums.shift.take((w - kept) * (after - before));
                    });
                    sums.join(totals);
                });
            let Terms { total, rise, shift, depth } = Terms::read(sums);
            state.depth = if is_cold { 0.0 } else { depth };
            let total = group.divide(cx.team, weights, total);
            totals[group.row] = if is_cold { 0.0 } else { total };
            if !is_cold {
                changes = Changes { rise: changes.rise + 0.5 * rise, shift: changes.shift + shift };
            }
        }
        changes
    }

    /// The share of a step at which the first group's weighted sum has fallen by its depth.
    /// Its penalty is 0 from there on, which the gradient of a stiff one does not show.
    pub(super) fn useful_share(&self, cx: &Context<'_>, totals: &[f64], changes: &[Change]) -> f64 {
        let fall = |row: usize| -totals[row] * changes[1 + row].linear;
        let shares = cx.local.rows().zip(&self.groups).map(|(row, state)| state.depth / fall(row));
        shares.filter(|&share| share > 0.0).fold(1.0, f64::min)
    }

    /// The point that was weighed last has become the iterate.
    pub(super) fn advance(&mut self) {
        std::mem::swap(&mut self.present, &mut self.next);
        self.groups.iter_mut().for_each(|state| state.penalty = state.next);
        self.age = self.age.saturating_add(1);
        self.stiffened += u32::from(self.groups.iter().any(|state| state.unit > 0.0));
    }

    fn penalty(&self, state: &GroupState, variation: f64) -> Penalty {
        let kappa = (KAPPA[0] * GROWTH.powi(1 + self.stiffened.min(1000) as i32)).min(KAPPA[1]);
        let least = variation / (state.unit * state.count);
        Penalty { stiffness: kappa / state.unit, least, ..state.next }
    }

    /// Takes each group's unit from the `reaches` of the rows, `sum |a size|`. The weights of a group
    /// that had none were those of a plain penalty, and now get their sum among the `totals`.
    pub(super) fn take_units(
        &mut self,
        cx: &mut Context<'_>,
        reaches: &[f64],
        variation: f64,
        totals: &mut [f64],
    ) {
        for (k, group) in cx.local.groups().enumerate() {
            let (mut state, reach) = (self.groups[k], reaches[group.row]);
            let [mean_scale, plain_total] = match state.unit == 0.0 || state.spread.is_uneven {
                true => self.measure_weights(cx, &group, state.spread),
                false => [1.0, 0.0],
            };
            let unit = reach / mean_scale;
            if unit.is_normal() && state.unit > 0.0 {
                state.unit *= (unit / state.unit).powf(*UNIT_RATE);
            } else if unit.is_normal() {
                state.unit = unit;
                state.penalty = self.penalty(&state, variation);
                let own = self.present[group.members.clone()].iter_mut().zip(group.of(cx.weights));
                own.for_each(|(lambda, weight)| *lambda = totals[group.row] * weight);
                if totals[group.row] == 0.0 {
                    totals[group.row] = plain_total * state.penalty.stiffness * state.penalty.least;
                }
            }
            self.groups[k] = state;
        }
    }

    /// The mean scale under the iterate's weights, and `sum(violation / scale^2)`.
    fn measure_weights(&self, cx: &mut Context<'_>, group: &Group<'_>, spread: Spread) -> [f64; 2] {
        let (values, weights) = (group.values(&cx.point.told), group.of(cx.weights));
        let totals = pass!(cx.team, group.pass().sums(2), |simd, Tile { range, totals, .. }| {
            let (values, weights) = (part(values, &range), part(weights, &range));
            let (limits, scales) =
                (group.limits(&range), spread.tile(group.of(&self.scales), &range));
            let mut sums = [Sum::new(simd); 2];
            each_variable!(simd, range, |at| {
                let scale = scales.at(at);
                sums[0].take(at.get(weights).abs() * scale);
                sums[1].take(limits.excess(at, at.get(values)).abs() / (scale * scale));
            });
            join_all(sums, totals);
        });
        [totals[0], totals[1]]
    }

    /// Sets the penalties for the next point. `overshoots` are those of the means over the limits with their margins.
    pub(super) fn plan(&mut self, cx: &Context<'_>, variation: f64, overshoots: &[f64]) {
        for ((k, row), &overshoot) in cx.local.rows().enumerate().zip(overshoots) {
            let state = self.groups[k];
            if state.unit > 0.0 {
                // A margin would only hold up iterates that are still far outside.
                let wanted = if overshoot < *NEAR * state.unit { *MARGIN * overshoot } else { 0.0 };
                let last = state.penalty.overshoot;
                self.groups[k].next = Penalty {
                    overshoot: last + *MARGIN_RATE * (wanted - last),
                    tolerance: cx.tolerance_of(row),
                    ..self.penalty(&state, variation)
                };
            }
        }
    }

    /// The functions have changed, so the multipliers must move again.
    pub(super) fn follow_change(&mut self) {
        self.age = self.age.min(AFTER_CHANGE[0]);
        self.stiffened = self.stiffened.min(AFTER_CHANGE[1]);
    }
}
