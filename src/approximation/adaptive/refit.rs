//! Refits the BFGS matrix `B` to the values and gradients at the newest points together.
//!
//! With `B = L L'` and `z = L's`, the model's errors give a Hessian `E` at `z = 0`, and `B` becomes
//! `L (I + E) L'`. All of it lies in the span of the points' `B s` and errors in gradient, so inner
//! products under `B^-1` suffice and `L` is never formed.

use super::process::{Errors, Process};
use crate::approximation::LimitedMemory;
use crate::config::tuning::refit::*;
use crate::kernel::*;
use nalgebra::DMatrix;

/// A past point, and the error there of the separable models.
pub(super) struct PastError<'a> {
    pub x: &'a [f64],
    pub slope_error: &'a [f64],
    pub value_error: f64,
}

#[derive(Debug, Default)]
pub(super) struct Refit {
    /// For each point `B s`, and then for each the error in gradient; and `B^-1` times those.
    forces: Vec<Vec<f64>>,
    moves: Vec<Vec<f64>>,
}

/// `B`, and what it is made of.
pub(super) struct Bfgs<'a> {
    pub memory: &'a mut LimitedMemory,
    /// `B0`, and the `D` that the separable models have already.
    pub start: &'a [f64],
    pub diagonal: &'a [f64],
    /// The steps of the updates that were made, oldest first.
    pub steps: &'a [&'a [f64]],
}

impl Refit {
    /// The errors are newest first. A value counts if its `s'Bs` is above `least_curvature`.
    pub(super) fn apply(
        &mut self,
        team: &mut Team,
        mut bfgs: Bfgs<'_>,
        x: &[f64],
        errors: &[PastError<'_>],
        least_curvature: f64,
        dimension: usize,
    ) {
        for vectors in [&mut self.forces, &mut self.moves] {
            vectors.resize_with(2 * errors.len(), Vec::new);
            vectors.iter_mut().for_each(|vector| fit(vector, x.len()));
        }
        let values = Vec::from_iter(errors.iter().enumerate().map(|(k, error)| {
            let [curvature, value_error] = self.measure(team, &mut bfgs, x, error, k);
            (curvature > least_curvature).then_some(value_error)
        }));
        let gram = self.gram(team);
        let lengths = LENGTHS.map(|length| length * gram[(0, 0)].sqrt());
        let Some(process) =
            Process::fit(Errors { gram: &gram, values: &values, dimension }, lengths)
        else {
            return;
        };
        let Some(eigen) = process.hessian().try_symmetric_eigen(1e-14, 200) else {
            return;
        };
        for (value, vector) in eigen.eigenvalues.iter().zip(eigen.eigenvectors.column_iter()) {
            let change = (1.0 + value).clamp(FACTORS[0], FACTORS[1]) - 1.0;
            if change.abs() > *LEAST_CHANGE {
                let weights = &process.axes * vector * change.abs().sqrt();
                let vector = bfgs.memory.extend(change.signum(), x.len());
                for (weight, force) in weights.iter().zip(&self.forces) {
                    vector.iter_mut().zip(force).for_each(|(sum, entry)| *sum += weight * entry);
                }
            }
        }
    }

    /// Sets the vectors of point `k`, and gives its `s'Bs` and the error in value that `B` leaves.
    fn measure(
        &mut self,
        team: &mut Team,
        bfgs: &mut Bfgs<'_>,
        x: &[f64],
        error: &PastError<'_>,
        k: usize,
    ) -> [f64; 2] {
        let points = self.forces.len() / 2;
        let ((forces, errors), (steps, responses)) =
            (self.forces.split_at_mut(points), self.moves.split_at_mut(points));
        forces[k].fill(0.0);
        steps[k].iter_mut().zip(error.x.iter().zip(x)).for_each(|(s, (there, x))| *s = there - x);
        bfgs.memory.multiply(team, &steps[k], &mut forces[k]);
        let given = [&steps[k], bfgs.start, bfgs.diagonal, error.slope_error];
        let plan = Pass::variables(x.len()).writing([&mut forces[k], &mut errors[k]]).sums(2);
        let totals = pass!(team, plan, |simd, Tile { range, out: [bs, error], totals, .. }| {
            let [s, start, diagonal, missed] = given.map(|array| part(array, &range));
            let mut sums = [Sum::new(simd); 2];
            each_variable!(simd, range, |at| {
                let (s, force) = (at.get(s), at.get(start).fma(at.get(s), at.get(bs)));
                let added = force - at.get(diagonal) * s;
                at.set(bs, force);
                at.set(error, at.get(missed) - added);
                sums[0].take(s * force);
                sums[1].take(s * added);
            });
            join_all(sums, totals);
        });
        let measures = [totals[0], error.value_error - 0.5 * totals[1]];
        responses[k].copy_from_slice(&errors[k]);
        bfgs.memory.solve(team, bfgs.start, bfgs.steps, &mut responses[k]);
        measures
    }

    /// The inner products of the forces under `B^-1`.
    fn gram(&self, team: &mut Team) -> DMatrix<f64> {
        let count = self.forces.len();
        let plan = Pass::variables(self.forces[0].len()).reading(2 * count).sums(count * count);
        let totals = pass!(team, plan, |simd, tile| {
            for a in 0..count {
                for b in 0..=a {
                    let (force, moved) =
                        (part(&self.forces[a], &tile.range), part(&self.moves[b], &tile.range));
                    let mut sum = Sum::new(simd);
                    each_variable!(simd, tile.range, |at| sum.take(at.get(force) * at.get(moved)));
                    sum.join(&mut tile.totals[a * count + b]);
                }
            }
        });
        DMatrix::from_fn(count, count, |a, b| totals[a.max(b) * count + a.min(b)])
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use nalgebra::{SMatrix, SVector};

    /// The errors of `B s` for the newest step and for another, after a refit of `B = B0` to eight points
    /// of `s'Hs / 2 + cubic sum(s^3)`.
    fn errors<const N: usize>(seed: usize, cubic: f64) -> [f64; 2] {
        let wave =
            |a: usize, b: usize| ((seed * 977 + a * a * 31 + b * b * 7 + a * b) as f64).sin();
        let root = SMatrix::<f64, N, N>::from_fn(wave) / (N as f64).sqrt();
        let hessian = root.tr_mul(&root) + SMatrix::identity();
        let steps: [SVector<f64, N>; 8] =
            std::array::from_fn(|k| SVector::from_fn(|i, _| wave(20 + k, i)));
        let slopes = steps.map(|s| hessian * s + s.map(|s| 3.0 * cubic * s * s));
        let errors: [_; 8] = std::array::from_fn(|k| PastError {
            x: steps[k].as_slice(),
            slope_error: slopes[k].as_slice(),
            value_error: 0.5 * steps[k].dot(&(hessian * steps[k]))
                + cubic * steps[k].map(|s| s.powi(3)).sum(),
        });
        let (team, mut memory) = (&mut Team::default(), LimitedMemory::default());
        let bfgs = Bfgs { memory: &mut memory, start: &[2.0; N], diagonal: &[0.0; N], steps: &[] };
        Refit::default().apply(team, bfgs, &[0.0; N], &errors, 0.0, N);
        [steps[0], SVector::repeat(1.0)].map(|s| {
            let mut product = 2.0 * s;
            memory.multiply(team, s.as_slice(), product.as_mut_slice());
            (product - hessian * s).norm() / (hessian * s).norm()
        })
    }

    #[test]
    fn a_quadratic_is_met_along_its_points_and_wholly_where_they_span_all() {
        for seed in 0..20 {
            let (few, many) = (errors::<3>(seed, 0.0), errors::<12>(seed, 0.0));
            assert!(few[0].max(few[1]).max(many[0]) < 3e-3, "seed {seed}: {few:?}, {many:?}");
        }
    }

    #[test]
    fn a_cubic_term_is_not_taken_for_curvature() {
        // A secant along a step of length 1 would be off by a tenth or so.
        for seed in 0..20 {
            let errors = errors::<2>(seed, 0.05);
            assert!(errors[0].max(errors[1]) < 0.01, "seed {seed}: {errors:?}");
        }
    }
}
