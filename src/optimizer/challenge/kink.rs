//! Notices a kink: a jump of the slope that does not shrink with the step.

use super::case::Case;
use super::secant::Secant;
use crate::config::tuning::challenge::WIDEST;
use crate::config::tuning::kinks::*;
use crate::kernel::{Pass, Tile, fit};
use crate::optimizer::analysis::lagrangian_noise;
use crate::optimizer::shared::Shared;

/// What is known of a problem where it has shown a kink.
pub(in crate::optimizer) struct Kink {
    /// What the objective changes by over the way travelled, at the slopes on both sides.
    pub variation: f64,
    pub descent: f64,
    /// The energy of the shortest secant that has crossed it, and whether no smooth function is likely to bend so.
    pub energy: f64,
    pub is_sharp: bool,
    /// For each variable, a move that matters about as much as that of any other.
    pub sizes: Vec<f64>,
}

/// Looks among the past points of the method, at secants with an energy below `longest`.
pub(in crate::optimizer) fn find_kink(
    shared: &mut Shared,
    case: Case<'_>,
    multipliers: &[f64],
    longest: f64,
) -> Option<Kink> {
    let secants = case.secants(&mut shared.team, multipliers);
    among(shared, case, multipliers, &secants, longest)
}

pub(super) fn among(
    shared: &mut Shared,
    case: Case<'_>,
    multipliers: &[f64],
    secants: &[Secant],
    longest: f64,
) -> Option<Kink> {
    let (point, bounds) = (case.iterate, &shared.problem.bounds);
    let span =
        |i: usize| secants.iter().map(|secant| secant.s[i].abs()).fold(case.travel(i), f64::max);
    let plan = Pass::over_whole_rows(&point.jacobian.pattern).sums(2 + secants.len()).scratch(1);
    let totals = shared.team.run(plan, |Tile { range, totals, mut scratch, .. }| {
        let terms = scratch.take();
        point.sum_gradients(multipliers, &range, f64::abs, terms);
        for (terms, i) in terms.iter().zip(range) {
            let span = span(i);
            // At a cusp a huge multiplier magnifies a smooth row, which shows in the variables that it holds.
            totals[0] += terms * if span > 0.0 { span } else { *HELD * case.extent(bounds, i) };
            totals[1] += point.gradient[i].abs() * span;
            for (jump, secant) in totals[2..].iter_mut().zip(secants) {
                *jump += secant.y[i].abs() * span;
            }
        }
    });
    let (slope, own_slope, jumps) = (totals[0], totals[1], &totals[2..]);
    let noise = 1e-13 * point.objective.abs() + 10.0 * lagrangian_noise(case.noise, multipliers);
    let least_jump = (*LEAST_JUMP * slope).max(*OF_DESCENT * case.descent);
    let crosses_kink = |&(short, &jump): &(&Secant, &f64)| {
        let longer = secants
            .iter()
            .map(|secant| secant.energy)
            .filter(|&energy| energy >= *LONGER * short.energy);
        let stays = longer.reduce(f64::min).is_some_and(|long| {
            secants
                .iter()
                .zip(jumps)
                .all(|(secant, other)| secant.energy > long || *other <= *SAME_JUMP * jump)
        });
        short.is_bent(noise)
            && (stays || short.energy < *SHARP * jump)
            && jump >= least_jump
            && short.energy < longest.min(*SHORT * jump)
    };
    let crossing = Vec::from_iter(secants.iter().zip(jumps).filter(crosses_kink));
    let shortest = crossing.iter().min_by(|a, b| a.0.energy.total_cmp(&b.0.energy));
    let &(secant, &jump) = shortest.filter(|_| crossing.len() >= *CROSSINGS)?;
    // The multipliers of rows that cannot be met are only the price of a violation.
    let most = if own_slope > 0.0 { 1e3 * (own_slope + case.descent) } else { f64::INFINITY };
    let (variation, energy, is_sharp) =
        (slope.max(jump).min(most), secant.energy, secant.energy < *SHARP * jump);

    let (n, mut sizes) = (point.x.len(), Vec::new());
    let share = *SHARE * variation / shared.team.all_variables(n);
    fit(&mut sizes, n);
    point.sum_gradients(multipliers, &(0..n), f64::abs, &mut sizes);
    for (i, size) in sizes.iter_mut().enumerate() {
        let steepest = secants.iter().map(|secant| secant.y[i].abs()).fold(*size, f64::max);
        let extent = case.extent(bounds, i);
        *size = span(i).max(if steepest > 0.0 {
            (share / steepest).min(*WIDEST * extent.max(1.0))
        } else {
            extent
        });
    }
    Some(Kink { variation, descent: case.descent, energy, is_sharp, sizes })
}
