//! The probe that breaks a symmetry.
//!
//! Variables that start alike in a symmetric problem stay alike, so no step shows whether it would pay
//! to part them. Nor does any show what lies beside a variable that has never moved.

use super::case::Case;
use super::program::Program;
use super::secant::Secant;
use super::size::{Evidence, Size};
use crate::config::tuning::challenge::{LEAST_PARTING, LONGEST_PARTING, PARTING, REFUTING};
use crate::kernel::{Reduction, check_room, fit, hash};
use crate::optimizer::shared::Shared;
use crate::problem::{Bounds, Step};
use crate::subproblem::Solver;
use nalgebra::Matrix2;
use serde::{Deserialize, Serialize};

/// Twins agree to a share within these limits. Rounding parts them by more with every step, but among
/// many variables some would be that close by chance.
const ALIKE: [f64; 2] = [1e-9, 1e-4];
/// Among more variables there are twins in any case.
const MOST_SORTED: f64 = 1e5;
/// A variable that has gone less than this share of its extent has not moved.
const AT_REST: f64 = 1e-9;
/// A move is not worth an analysis if less than this share of its square is new, or allowed by the rows.
const LEAST_PART: f64 = 2e-3;
/// The most slots of the table in which twins meet. It has the same size on all ranks.
const MOST_SLOTS: f64 = 2048.0;

fn is_at_rest(case: Case<'_>, bounds: &Bounds, i: usize) -> bool {
    case.travel(i) <= AT_REST * case.extent(bounds, i)
}

/// For each variable a share of its move, of about 1: random for a twin, with a sum of 0 among
/// like twins; random for one at rest; and else 0.
fn pattern(
    shared: &mut Shared,
    case: Case<'_>,
    (multipliers, secants, size): Evidence<'_>,
) -> Vec<f64> {
    let (point, bounds, n) = (case.iterate, &shared.problem.bounds, case.iterate.x.len());
    let (mut pattern, mut terms) = (Vec::new(), Vec::new());
    fit(&mut pattern, n);
    fit(&mut terms, n);
    point.sum_gradients(multipliers, &(0..n), |term| term, &mut pattern);
    point.sum_gradients(multipliers, &(0..n), f64::abs, &mut terms);
    let draw = |i: usize| {
        let bits = hash((1 + i as u64) ^ ((shared.rank as u64) << 48));
        let size = 0.25 + 0.75 * (bits >> 11) as f64 / (1u64 << 53) as f64;
        if bits & 1 == 0 { size } else { -size }
    };
    let variables = shared.team.all_variables(n);
    let alike = (0.03 / variables.powi(2)).clamp(ALIKE[0], ALIKE[1]);
    // Twins have gone as far. If their units differ, they have still done as much work.
    let keys = |i: usize| {
        let of_secants: f64 = secants.iter().map(|secant| (secant.s[i] * secant.y[i]).abs()).sum();
        let measures = [case.travel(i), terms[i] * case.travel(i) + of_secants];
        let key = |measure: f64| hash((measure.max(1e-300).ln() / alike).round() as i64 as u64);
        (case.is_free(bounds, i) && !is_at_rest(case, bounds, i)).then(|| measures.map(key))
    };
    // One that is known to have no twin keeps out of the tables, where it might meet others by chance.
    let is_sorted = variables <= MOST_SORTED && !shared.team.is_distributed();
    check_room(32.0 * variables.min(MOST_SORTED));
    let mut sorted = Vec::from_iter((0..n).filter(|_| is_sorted).filter_map(keys).flatten());
    sorted.sort_unstable();
    let is_shared = |key: &u64| {
        !is_sorted || sorted.get(1 + sorted.partition_point(|other| other < key)) == Some(key)
    };
    let slots = (128.0 * variables).min(MOST_SLOTS) as usize;
    let slot = |(table, key): (usize, u64)| table * slots + (key % slots as u64) as usize;
    // Each slot sums 1, and a fingerprint of the key and the draw, each with its square.
    let mut tables = vec![[0.0; 5]; 2 * slots];
    for (i, keys) in (0..n).filter_map(|i| Some((i, keys(i)?))) {
        for (table, key) in keys.into_iter().enumerate().filter(|(_, key)| is_shared(key)) {
            let (fingerprint, sums) = ((key >> 52) as f64, &mut tables[slot((table, key))]);
            let terms = [1.0, fingerprint, fingerprint.powi(2), draw(i), draw(i).powi(2)];
            sums.iter_mut().zip(terms).for_each(|(sum, term)| *sum += term);
        }
    }
    shared.team.reduce(tables.as_flattened_mut(), Reduction::Sum);

    for (i, share) in pattern.iter_mut().enumerate() {
        let slope = std::mem::take(share);
        if let Some(keys) = keys(i) {
            let are_alike = |&[count, sum, squares, ..]: &[f64; 5]| {
                count > 2.0 || (count == 2.0 && sum * sum == 2.0 * squares)
            };
            let mut classes = keys
                .into_iter()
                .enumerate()
                .filter(|(_, key)| is_shared(key))
                .map(|key| tables[slot(key)]);
            if let Some([count, _, _, drawn, squares]) = classes.find(are_alike) {
                let deviation = (squares / count - (drawn / count).powi(2)).max(1e-12).sqrt();
                *share = (draw(i) - drawn / count) / deviation
                    * (point.x[i] - case.path.start()[i]).signum();
            }
        } else if case.is_free(bounds, i) {
            *share = draw(i);
        } else if (slope * case.extent(bounds, i)).abs() <= *PARTING * size.negligible {
            let (below, above) = (point.x[i] - bounds.lower[i], bounds.upper[i] - point.x[i]);
            *share = draw(i).abs().copysign(above - below) * f64::from(below + above > 0.0);
        }
    }
    pattern
}

/// The probes that part the twins. The first is random. Curvatures of both signs may cancel along
/// it, so a step of Lanczos's method gives the second, and the third if that shows a way down.
#[derive(Debug, Serialize, Deserialize)]
pub(super) struct Parting {
    /// Each variable's usual move; 0 for one that takes no part.
    lengths: Vec<f64>,
    /// The next move, in those units.
    pattern: Option<Vec<f64>>,
    first: Option<Secant>,
}

impl Parting {
    /// `diagonal` is the least curvature of each variable.
    pub(super) fn new(
        shared: &mut Shared,
        case: Case<'_>,
        evidence: Evidence<'_>,
        diagonal: Vec<f64>,
    ) -> Self {
        let pattern = pattern(shared, case, evidence);
        let count = shared.team.sum(pattern.iter().map(|&share| f64::from(share != 0.0)).sum());
        let (mut lengths, energy) = (diagonal, *PARTING * evidence.2.negligible / count);
        for (i, length) in lengths.iter_mut().enumerate() {
            // Twins that move together are often far stiffer than twins that part.
            let least = (energy / *length).sqrt().max(*LEAST_PARTING * case.travel(i));
            let longest = LONGEST_PARTING[usize::from(evidence.2.is_coarse)]
                * case.extent(&shared.problem.bounds, i);
            *length = match pattern[i] == 0.0 {
                true => 0.0,
                false if is_at_rest(case, &shared.problem.bounds, i) => longest,
                false => least.min(longest),
            };
        }
        Self { lengths, pattern: (count > 0.0).then_some(pattern), first: None }
    }

    /// The move nearest to the pattern that keeps to the active rows, unless they leave little of it.
    pub(super) fn next(
        &mut self,
        shared: &mut Shared,
        solver: &mut Solver,
        case: Case<'_>,
        multipliers: &[f64],
        size: Size,
    ) -> Option<Step> {
        let (point, mut gradient) = (case.iterate, self.pattern.take()?);
        let squares = shared.team.sum(gradient.iter().map(|share| share * share).sum());
        let energy = *PARTING * size.negligible / squares;
        let mut diagonal = Vec::new();
        fit(&mut diagonal, gradient.len());
        point.sum_gradients(multipliers, &(0..gradient.len()), |term| term, &mut diagonal);
        // The gradient holds the rows' multipliers where they are, and pulls gently towards the pattern.
        for (i, &length) in self.lengths.iter().enumerate() {
            let (slope, length) = (diagonal[i], if length > 0.0 { length } else { 1.0 });
            diagonal[i] = energy / (length * length);
            gradient[i] = point.gradient[i] - slope - gradient[i] * energy / length;
        }
        let (gradient, diagonal, longest) =
            (&gradient[..], &diagonal[..], &|_: &Bounds, i: usize| 3.0 * self.lengths[i]);
        let program = Program { gradient, diagonal, low_rank: None, longest, size: size.near() };
        let mut step = program.solve(shared, solver, case, multipliers).step;
        multipliers.clone_into(&mut step.multipliers);
        (2.0 * step.changes[0].curved > LEAST_PART * energy * squares).then_some(step)
    }

    /// Takes the secant to the last probe, and sets the next pattern if there is cause for one.
    pub(super) fn learn(&mut self, shared: &mut Shared, secant: Secant, size: Size) {
        let taking_part = || self.lengths.iter().enumerate().filter(|(_, length)| **length > 0.0);
        let moved = |of: &Secant, i: usize| {
            if self.lengths[i] > 0.0 { of.s[i] / self.lengths[i] } else { 0.0 }
        };
        let squares = shared.team.sum(taking_part().map(|(i, _)| moved(&secant, i).powi(2)).sum());
        let Some(first) = self.first.take() else {
            let mean = secant.curvature / squares;
            let rest = |i: usize| secant.y[i] * self.lengths[i] - mean * moved(&secant, i);
            let rests = shared.team.sum(taking_part().map(|(i, _)| rest(i).powi(2)).sum());
            let factor = (squares / rests).sqrt();
            let is_new = factor.is_finite() && rests > LEAST_PART * mean * mean * squares;
            self.pattern =
                is_new.then(|| (0..self.lengths.len()).map(|i| factor * rest(i)).collect());
            self.first = Some(secant);
            return;
        };
        let across = shared.team.sum(
            taking_part().map(|(i, _)| first.s[i] * secant.y[i] + secant.s[i] * first.y[i]).sum(),
        );
        let eigen = Matrix2::new(first.curvature, 0.5 * across, 0.5 * across, secant.curvature)
            .symmetric_eigen();
        let (least, curvature) = eigen.eigenvalues.argmin();
        let shares = eigen.eigenvectors.column(least);
        let combined = |i: usize| shares[0] * moved(&first, i) + shares[1] * moved(&secant, i);
        let is_saddle = -0.5 * curvature > *REFUTING * size.negligible;
        self.pattern = is_saddle.then(|| (0..self.lengths.len()).map(combined).collect());
    }
}
