//! What the measures of a proof say of a feasible iterate.

use super::proof::{Case, Proof};
use crate::optimizer::analysis::lagrangian_noise;
use crate::optimizer::shared::Shared;
use serde::{Deserialize, Serialize};

/// The `G` of a solution, as a share of the objective's size. Near a minimum the gain goes with the
/// square of the slope, so this is the root of the default `tolerance`.
const SLOPE: f64 = 1e-3;
/// The share of that size which may be owed to rows that fall short of their limits.
const SLACK: f64 = 1e-4;
/// The share of the curvature below which a slope is the rounding of the variables.
const ROUNDING: f64 = 1e-13;
/// A slope `G` gains about `G^2 / size`, so noise hides so many times `sqrt(noise size)`.
const HIDDEN: f64 = 4.0;
/// Differences whose errors could hide this share of the objective's size tell nothing.
const LOST: f64 = 0.03;

#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub(super) enum Finding {
    #[default]
    Unproven,
    Proven,
    /// Noise hides what is left to gain.
    HiddenByNoise,
    /// Noise hides the differences themselves.
    LostInRounding,
}

/// How hard the method has tried to get further.
#[derive(Debug, Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Exhaustion {
    /// It could still step, and should until the slope is within this share of the size.
    Stepping(f64),
    DeadEnd,
    /// A dead end, which a fresh start has lowered by this much.
    Restarted(f64),
}

impl Exhaustion {
    pub(super) const ANY: Self = Self::Stepping(SLOPE);
}

/// `noise` is that of each function, or nothing.
pub(super) fn assess(
    shared: &mut Shared,
    case: Case<'_>,
    noise: &[f64],
    effort: Exhaustion,
) -> (Finding, Proof) {
    let noise = lagrangian_noise(noise, case.multipliers);
    let mut proof = Proof::measure(&mut shared.team, &shared.problem.bounds, case, noise);
    let tolerance = shared.config().tolerances.gain;
    // The curvature costs a pass for each neighbour, and can only make the size larger.
    if judge(&proof, noise, tolerance, effort) != Finding::Proven {
        proof.measure_curvature(&mut shared.team, &shared.problem.bounds, case);
    }
    (judge(&proof, noise, tolerance, effort), proof)
}

fn judge(proof: &Proof, noise: f64, tolerance: f64, effort: Exhaustion) -> Finding {
    let size = proof.size();
    let is_in_vain = matches!(effort, Exhaustion::Restarted(gained) if gained <= SLOPE * SLOPE * size + 4.0 * noise);
    let level = match effort {
        Exhaustion::Stepping(share) => share.min(SLOPE) * size,
        // The objective may be 0 by chance, or by an offset.
        _ if is_in_vain => (SLOPE * size.max(proof.slope)).max(ROUNDING * proof.curvature),
        _ => (SLOPE * size).max(ROUNDING * proof.curvature),
    };
    let is_complementary =
        proof.slack <= SLACK * size.max(level / SLOPE) + ROUNDING * proof.slope + 4.0 * noise;
    let hidden =
        HIDDEN * (noise * if is_in_vain { size.max(proof.curvature) } else { size }).sqrt();
    // An objective that is little but noise says nothing of any point. Near 0 its size is not known.
    let is_drowned = noise > LOST * proof.objective.max(1.0);
    if is_complementary
        && proof.gain <= level
        && noise <= tolerance.max(SLOPE * SLOPE) * size.max(level / SLOPE)
        && (noise == 0.0 || proof.uncertainty <= 0.01 * level)
    {
        Finding::Proven
    } else if is_complementary && noise > 0.0 && !is_drowned && proof.gain <= hidden.max(level) {
        Finding::HiddenByNoise
    } else if noise > 0.0 && proof.uncertainty > LOST * size {
        Finding::LostInRounding
    } else {
        Finding::Unproven
    }
}
