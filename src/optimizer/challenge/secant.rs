//! A move from the iterate, and what it did to the gradient `r` of the Lagrangian.

use crate::acceptance::lagrangian_rise;
use crate::config::tuning::kinks::SKEW;
use crate::kernel::{Pass, Team, Tile, fit};
use crate::problem::Point;
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(super) struct Secant {
    /// The move, and the change of `r`.
    pub s: Vec<f64>,
    pub y: Vec<f64>,
    /// `sum |s_i y_i|`: the length of the move, in the objective's units.
    pub energy: f64,
    /// `s.y`, and the sum of `(t_i s_i)^2`, where `t` are the terms of `r`.
    pub curvature: f64,
    pub squared_work: f64,
    /// The change of the Lagrangian, less `r.s`.
    pub remainder: f64,
}

impl Secant {
    pub(super) fn between(team: &mut Team, from: &Point, to: &Point, multipliers: &[f64]) -> Self {
        let mut secant = Self::default();
        secant.measure(team, from, to, multipliers);
        secant.weigh(team, from, multipliers);
        // The errors of forward and central quotients differ, which would pass for a bend.
        if from.has_forward_quotients() != to.has_forward_quotients() {
            secant.remainder = 0.5 * secant.curvature;
        }
        secant
    }

    /// Sets the vectors and the remainder.
    pub(super) fn measure(
        &mut self,
        team: &mut Team,
        from: &Point,
        to: &Point,
        multipliers: &[f64],
    ) {
        fit(&mut self.s, from.x.len());
        fit(&mut self.y, from.x.len());
        // Compressed rows are one tile, whichever point has them.
        let pattern = &if to.jacobian.pattern.is_sparse() { to } else { from }.jacobian.pattern;
        let plan = Pass::over_whole_rows(pattern).writing([&mut self.s, &mut self.y]);
        let totals = team.run(plan.sums(1).scratch(1), |tile| {
            let Tile { range, out: [s, y], totals, mut scratch, .. } = tile;
            let slopes = scratch.take();
            from.sum_gradients(multipliers, &range, |term| term, slopes);
            to.sum_gradients(multipliers, &range, |term| term, y);
            for (k, i) in range.enumerate() {
                (s[k], y[k]) = (to.x[i] - from.x[i], y[k] - slopes[k]);
                totals[0] += s[k] * slopes[k];
            }
        });
        self.remainder = lagrangian_rise(multipliers, from, to) - totals[0];
    }

    /// Whether the values miss a parabola, whose remainder is half of `s.y`, as they do across a convex
    /// kink and by more than `noise`. Over a short move a smooth function is such a parabola.
    pub(super) fn is_bent(&self, noise: f64) -> bool {
        let skew = (self.remainder - 0.5 * self.curvature).abs();
        skew > (*SKEW * self.energy).max(noise) && skew <= 0.55 * self.curvature
    }

    /// Sets the other sums.
    pub(super) fn weigh(&mut self, team: &mut Team, iterate: &Point, multipliers: &[f64]) {
        let plan = Pass::over_whole_rows(&iterate.jacobian.pattern).sums(3).scratch(1);
        let totals = team.run(plan, |Tile { range, totals, mut scratch, .. }| {
            let terms = scratch.take();
            iterate.sum_gradients(multipliers, &range, f64::abs, terms);
            for (terms, i) in terms.iter().zip(range) {
                totals[0] += (self.s[i] * self.y[i]).abs();
                totals[1] += self.s[i] * self.y[i];
                totals[2] += (self.s[i] * terms).powi(2);
            }
        });
        (self.energy, self.curvature, self.squared_work) = (totals[0], totals[1], totals[2]);
    }
}
