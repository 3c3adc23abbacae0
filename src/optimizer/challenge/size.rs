//! The size of the objective, against which a gain is small.
//!
//! `|f|` will not do alone: a constant makes it as large as one likes, and it vanishes where the
//! minimum is 0. So it is kept within limits set by the *variation*: what the objective would change
//! by if the free variables went back to their start, given the slopes and the least curvature here.

use super::case::Case;
use super::secant::Secant;
use crate::config::Config;
use crate::config::tuning::challenge::*;
use crate::kernel::{Pass, Tile};
use crate::optimizer::analysis::lagrangian_noise;
use crate::optimizer::shared::Shared;
use serde::{Deserialize, Serialize};

/// The share of the Lagrangian's terms that is rounding.
const ROUNDING: f64 = 1e-15;

/// The multipliers of a claim, the secants at those, and the objective's size.
pub(super) type Evidence<'a> = (&'a [f64], &'a [Secant], Size);

#[derive(Debug, Clone, Copy, Default, Serialize, Deserialize)]
pub(in crate::optimizer) struct Size {
    pub size: f64,
    pub variation: f64,
    /// The gain that does not count.
    pub negligible: f64,
    /// Whether noise has set that, and not the tolerance.
    pub is_noisy: bool,
    /// Whether it is that of a [`coarse`](Self::coarse) search.
    pub is_coarse: bool,
}

impl Size {
    pub(super) fn measure(
        shared: &mut Shared,
        case: Case<'_>,
        multipliers: &[f64],
        secants: &[Secant],
    ) -> Self {
        let (iterate, bounds) = (case.iterate, &shared.problem.bounds);
        let nearest = secants
            .iter()
            .filter(|secant| secant.energy > 0.0)
            .min_by(|a, b| a.energy.total_cmp(&b.energy));
        let plan = Pass::over_whole_rows(&iterate.jacobian.pattern).sums(4 + secants.len());
        let totals =
            shared.team.run(plan.scratch(1), |Tile { range, totals, mut scratch, .. }| {
                let terms = scratch.take();
                iterate.sum_gradients(multipliers, &range, f64::abs, terms);
                for (&terms, i) in terms.iter().zip(range) {
                    let curvature =
                        |secant: &Secant| secant.y[i].powi(2) / secant.energy.max(1e-300);
                    let local = nearest.map_or(0.0, curvature);
                    let curvature = secants.iter().map(curvature).fold(0.0, f64::max);
                    let magnitude = iterate.x[i].abs().max(case.extent(bounds, i));
                    totals[0] += terms * magnitude;
                    if case.has_densities || case.is_free(bounds, i) {
                        totals[1] += local * (ROUNDING * iterate.x[i]).powi(2);
                        totals[2] += terms * case.travel(i);
                        totals[3] += curvature * case.travel(i).powi(2);
                        for (total, secant) in totals[4..].iter_mut().zip(secants) {
                            *total += curvature * secant.s[i].powi(2);
                        }
                    }
                }
            });
        let [terms, last_place, of_slopes, squared_travel] = std::array::from_fn(|k| totals[k]);
        // Each secant's energy, if it were as long as the travel.
        let stretched = secants.iter().zip(&totals[4..]).filter(|(_, square)| **square > 0.0);
        let stretched = stretched.map(|(secant, square)| secant.energy * (squared_travel / square));
        let of_curvature = stretched.reduce(f64::min).unwrap_or(0.0);
        let variation = of_slopes + of_curvature;

        let (objective, noise) =
            (iterate.objective.abs(), lagrangian_noise(case.noise, multipliers));
        let size = objective
            .min(*OF_TERMS * of_slopes + *OF_CURVATURE * of_curvature)
            .max(Self::floor(shared.config(), case.descent, noise));
        let size = size.max(*LEAST_OBJECTIVE * objective);
        let rounding = (ROUNDING * (objective + terms)).max(last_place).max(1e-100);
        let asked = (shared.config().tolerances.gain.min(*TOLERANCE) * size).max(rounding);
        let negligible = asked.max(noise);
        // Where the minimum is 0, the last digits of the variables pass for noise.
        let is_noisy = noise > asked.max(*TOLERANCE * size).max(1e10 * last_place);
        Self { size, variation, negligible, is_noisy, is_coarse: false }
    }

    /// The least size of an objective that has fallen by `descent`. A far start makes that as large
    /// as it likes, so there is a limit in the user's units, which can only make the test stricter.
    pub(in crate::optimizer) fn floor(config: &Config, descent: f64, noise: f64) -> f64 {
        let is_rough = usize::from(config.derivatives.are_differences && noise > 0.0);
        (OF_DESCENT[is_rough] * descent).min(LARGEST_FLOOR[is_rough])
    }

    /// The energy of the longest secant that tells of the curvature here.
    pub(super) fn near(&self) -> f64 {
        self.size.max(1e3 * self.negligible)
    }

    /// The same, for a search that looks only for a gain which would spoil a result.
    pub(super) fn coarse(self) -> Self {
        let size = self.size.max(0.01 * self.variation);
        Self { size, negligible: self.negligible.max(*COARSE * size), is_coarse: true, ..self }
    }
}
