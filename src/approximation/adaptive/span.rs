//! How many directions the past points span.

use crate::kernel::*;
use nalgebra::SMatrix;

const MOST: usize = 10;
/// An eigenvalue of the cosines between the displacements stands for a direction if it is above this.
const NEW: f64 = 1e-12;

/// The rank of the displacements from `x` to the first ten `others`, unless they are independent.
/// Each variable is measured against its own largest displacement, so that units do not matter.
pub(super) fn directions<'a>(
    team: &mut Team,
    x: &[f64],
    others: impl Iterator<Item = &'a [f64]>,
) -> Option<usize> {
    let others: arrayvec::ArrayVec<&[f64], MOST> = others.take(MOST).collect();
    let count = others.len();
    let plan = Pass::variables(x.len()).reading(count).sums(count * count).scratch(count + 1);
    let totals = pass!(team, plan, |simd, Tile { range, totals, mut scratch, .. }| {
        let (x, largest) = (part(x, &range), scratch.take());
        largest.fill(f64::MIN_POSITIVE);
        for other in &others {
            let other = part(other, &range);
            each_variable!(simd, range, |at| at
                .set(largest, (at.get(other) - at.get(x)).abs().at_least(at.get(largest))));
        }
        for (k, other) in others.iter().enumerate() {
            let (other, moved) = (part(other, &range), scratch.array(k));
            each_variable!(simd, range, |at| at
                .set(moved, (at.get(other) - at.get(x)) / at.get(largest)));
        }
        add_gram(simd, &scratch, count, totals);
    });
    let entry = |a: usize, b: usize| {
        if a.max(b) < count { totals[a.max(b) * count + a.min(b)] } else { 0.0 }
    };
    let cosines = SMatrix::<f64, MOST, MOST>::from_fn(|a, b| {
        entry(a, b) / (entry(a, a) * entry(b, b)).sqrt().max(f64::MIN_POSITIVE)
    });
    let eigen = cosines.try_symmetric_eigen(f64::EPSILON, 1000)?;
    Some(eigen.eigenvalues.iter().filter(|&&value| value > NEW).count())
        .filter(|&rank| rank < count)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn points_in_a_plane_span_two_directions_in_any_units() {
        let unit = |i: usize| 10f64.powi(i as i32 % 21 - 10);
        for (waves, rank) in [(1, Some(1)), (2, Some(2)), (5, Some(5)), (6, None)] {
            let entry = |k: usize, i: usize| {
                (1..=waves)
                    .map(|j| ((k * k * j + k) as f64).sin() * ((i * j) as f64).cos())
                    .sum::<f64>()
                    * unit(i)
            };
            let points: Vec<Vec<f64>> =
                (0..7).map(|k| (0..100).map(|i| entry(k, i)).collect()).collect();
            let others = points[1..].iter().map(Vec::as_slice);
            assert_eq!(directions(&mut Team::default(), &points[0], others), rank);
        }
    }
}
