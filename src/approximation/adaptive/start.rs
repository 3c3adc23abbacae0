//! Chooses the diagonal `B0` that BFGS starts from, by how well it would have predicted the pairs.
//!
//! With `B` the undamped BFGS matrix from a candidate and the *older* pairs, a pair's miss is
//! `ln((s'Bs + y'B^-1 y) / s.y)`, which is least when `B s = y`. The updates act on the Gram
//! matrices `S'BS` and `Y'B^-1 Y` alone, so a candidate costs no pass of its own.

use super::pairs::Pair;
use crate::kernel::*;
use arrayvec::ArrayVec;
use nalgebra::{SMatrix, Vector4};

/// The newest pairs that judge, and those of them that set the fitted diagonal's size.
const JUDGES: usize = 10;
const SIZERS: usize = 3;
/// The weight of a pair against the next newer one.
const AGEING: f64 = 0.7;
/// Each diagonal is tried at these multiples, and pays so much for each doubling or halving.
const FACTORS: Vector4<f64> = Vector4::new(1.0, 0.5, 2.0, 0.25);
const COST_OF_DOUBLING: f64 = 0.02;
/// The weight of the models' diagonal in the fitted one, in pairs.
const PRIOR: f64 = 0.1;

type Gram = SMatrix<f64, JUDGES, JUDGES>;

#[derive(Debug, Default)]
pub(super) struct StartChoice {
    /// The diagonal that fits the pairs best.
    fitted: Vec<f64>,
}

impl StartChoice {
    /// Replaces `start`, the diagonal that the models suggest, by the best multiple of it or of the
    /// fitted one. The pairs are newest first, and not yet conjugate. `floor / w^2` is the least curvature.
    pub(super) fn choose(
        &mut self,
        team: &mut Team,
        pairs: &[Pair],
        inverse_scale: &[f64],
        floor: f64,
        start: &mut [f64],
    ) {
        let judges: ArrayVec<&Pair, JUDGES> =
            pairs.iter().filter(|pair| pair.curvature > 0.0).take(JUDGES).collect();
        let variables = team.all_variables(start.len());
        // One pair has no older one to be predicted from, and in a plane two leave little of `B0`.
        if judges.len() < 2 || variables <= 2.0 {
            return;
        }
        self.fit(team, &judges, start, PRIOR / variables);
        let cross = gram(team, &judges, start, Side::Both);
        let (mut least, mut takes_fitted, mut factor) = (f64::INFINITY, false, 1.0);
        for (is_fitted, diagonal) in [(false, &*start), (true, &self.fitted)] {
            let [steps, changes] =
                [Side::Steps, Side::Changes].map(|side| gram(team, &judges, diagonal, side));
            let sizers = judges.len().min(SIZERS);
            let ratios = (0..sizers).map(|j| cross[(j, j)] / steps[(j, j)]);
            let size =
                if is_fitted { ratios.product::<f64>().powf(1.0 / sizers as f64) } else { 1.0 };
            let misses = misses(judges.len(), &cross, &(steps * size), &(changes / size));
            for (miss, multiple) in misses.iter().zip(&FACTORS) {
                let score = miss + COST_OF_DOUBLING * multiple.log2().abs();
                // A lead that rounding could explain must not decide.
                if score < least - 1e-6 {
                    (least, takes_fitted, factor) = (score, is_fitted, size * multiple);
                }
            }
        }
        if takes_fitted {
            start.copy_from_slice(&self.fitted);
        }
        let plan = Pass::variables(start.len()).writing([start]);
        pass!(team, plan, |simd, Tile { range, out: [start], .. }| {
            let inverse = part(inverse_scale, &range);
            each_variable!(simd, range, |at| {
                let least = at.get(inverse) * at.get(inverse) * floor;
                at.set(start, (at.get(start) * factor).at_least(least));
            });
        });
    }

    /// The diagonal `F` with the least `sum((s'Fs + y'F^-1 y) / s.y)`, drawn towards `start`.
    fn fit(&mut self, team: &mut Team, judges: &[&Pair], start: &[f64], prior: f64) {
        fit(&mut self.fitted, start.len());
        let plan = Pass::variables(start.len())
            .reading(2 * judges.len())
            .writing([&mut self.fitted])
            .scratch(1);
        pass!(team, plan, |simd, Tile { range, out: [fitted], mut scratch, .. }| {
            let (start, steps) = (part(start, &range), scratch.take());
            each_variable!(simd, range, |at| {
                at.set(fitted, at.get(start) * prior);
                at.set(steps, at.get(start).recip() * prior);
            });
            for pair in judges {
                let (s, y, weight) =
                    (part(&pair.s, &range), part(&pair.y, &range), pair.curvature.recip());
                each_variable!(simd, range, |at| {
                    at.set(fitted, (at.get(y) * weight).fma(at.get(y), at.get(fitted)));
                    at.set(steps, (at.get(s) * weight).fma(at.get(s), at.get(steps)));
                });
            }
            each_variable!(simd, range, |at| at
                .set(fitted, (at.get(fitted) / at.get(steps)).sqrt()));
        });
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Side {
    Steps,
    Changes,
    Both,
}

/// `S'DS`, `Y'D^-1 Y` or `S'Y`.
fn gram(team: &mut Team, judges: &[&Pair], diagonal: &[f64], side: Side) -> Gram {
    let count = judges.len();
    let plan = Pass::variables(diagonal.len()).reading(2 * count).sums(count * count).scratch(1);
    let totals =
        pass!(team, plan, |simd, Tile { range, totals, mut scratch, .. }| {
            let (diagonal, weighted) = (part(diagonal, &range), scratch.take());
            for (a, pair) in judges.iter().enumerate() {
                let (s, y) = (part(&pair.s, &range), part(&pair.y, &range));
                match side {
                    Side::Steps => each_variable!(simd, range, |at| at
                        .set(weighted, at.get(s) * at.get(diagonal))),
                    Side::Changes => each_variable!(simd, range, |at| at
                        .set(weighted, at.get(y) / at.get(diagonal))),
                    Side::Both => weighted.copy_from_slice(s),
                }
                for b in 0..if side == Side::Both { count } else { a + 1 } {
                    let other =
                        part(if side == Side::Steps { &judges[b].s } else { &judges[b].y }, &range);
                    let mut sum = Sum::new(simd);
                    each_variable!(simd, range, |at| sum.take(at.get(weighted) * at.get(other)));
                    sum.join(&mut totals[a * count + b]);
                }
            }
        });
    Gram::from_fn(|a, b| if a.max(b) < count { totals[a * count + b] } else { 0.0 })
}

/// The mean miss for each of [`FACTORS`], from `S'Y` and the lower triangles of `S'B0 S` and `Y'B0^-1 Y`.
fn misses(count: usize, cross: &Gram, steps: &Gram, changes: &Gram) -> Vector4<f64> {
    let mut steps = steps.map(|entry| FACTORS * entry);
    let mut changes = changes.map(|entry| FACTORS.map(|factor| entry / factor));
    let (mut sum, mut weights) = (Vector4::zeros(), 0.0);
    for old in (0..count).rev() {
        let (sbs, yhy, sy) = (steps[(old, old)], changes[(old, old)], cross[(old, old)]);
        // The miss is at least ln 2. Less is rounding, and must not win.
        let miss = ((sbs + yhy) / sy).map(|ratio| if ratio > 1.99 { ratio.ln() } else { f64::NAN });
        (sum, weights) = (AGEING * sum + miss, AGEING * weights + 1.0);
        for a in 0..old {
            let (along, share) = (steps[(old, a)].component_div(&sbs), cross[(old, a)] / sy);
            for b in 0..=a {
                let removed = along.component_mul(&steps[(old, b)]);
                steps[(a, b)] += (-removed).add_scalar(cross[(a, old)] * cross[(b, old)] / sy);
                let other = cross[(old, b)] / sy;
                let change = yhy.add_scalar(sy) * (share * other)
                    - changes[(old, b)] * share
                    - changes[(old, a)] * other;
                changes[(a, b)] += change;
            }
        }
    }
    sum / weights
}

#[cfg(test)]
mod tests {
    use super::*;
    use nalgebra::{Matrix4, Vector4};
    use proptest::{collection::vec, prelude::*, test_runner::RngSeed};

    /// The pairs of a quadratic with this Hessian.
    fn pairs(hessian: &Matrix4<f64>, steps: &[Vec<f64>]) -> Vec<Pair> {
        let pair = |s: &Vec<f64>| {
            let y = hessian * Vector4::from_column_slice(s);
            Pair {
                s: s.clone(),
                y: y.as_slice().to_vec(),
                curvature: y.dot(&Vector4::from_column_slice(s)),
            }
        };
        steps.iter().map(pair).collect()
    }

    /// The mean miss, from full matrices.
    fn plain_miss(start: Vector4<f64>, pairs: &[Pair]) -> f64 {
        let (mut matrix, mut sum, mut weights) = (Matrix4::from_diagonal(&start), 0.0, 0.0);
        for (age, pair) in pairs.iter().enumerate().rev() {
            let [s, y] = [&pair.s, &pair.y].map(|entries| Vector4::from_column_slice(entries));
            let (bs, hy) = (matrix * s, matrix.lu().solve(&y).unwrap());
            sum += AGEING.powi(age as i32) * ((s.dot(&bs) + y.dot(&hy)) / s.dot(&y)).ln();
            weights += AGEING.powi(age as i32);
            matrix += y * y.transpose() / s.dot(&y) - bs * bs.transpose() / s.dot(&bs);
        }
        sum / weights
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(5), cases: 50, ..Default::default() })]

        #[test]
        fn gram_matrices_give_the_misses_of_full_ones(
            root in vec(-1.0..1.0, 16),
            start in vec(0.1..10.0, 4),
            steps in vec(vec(-1.0..1.0, 4), 2..=JUDGES),
        ) {
            let root = Matrix4::from_column_slice(&root);
            let pairs = pairs(&(root.tr_mul(&root) + 0.1 * Matrix4::identity()), &steps);
            let (judges, team) = (Vec::from_iter(&pairs), &mut Team::default());
            let [cross, steps, changes] = [Side::Both, Side::Steps, Side::Changes].map(|side| gram(team, &judges, &start, side));
            for (miss, &factor) in misses(pairs.len(), &cross, &steps, &changes).iter().zip(&FACTORS) {
                let plain = plain_miss(factor * Vector4::from_column_slice(&start), &pairs);
                prop_assert!((miss - plain).abs() < 1e-9, "{miss} against {plain}");
            }
        }
    }

    #[test]
    fn a_diagonal_hessian_is_found_from_a_poor_start() {
        let diagonal = Vector4::new(0.1, 1.0, 10.0, 100.0);
        let step = |k: usize| {
            (0..4)
                .map(|i| ((k * k + 3 * i * k + i) as f64).sin() / f64::sqrt(diagonal[i]))
                .collect()
        };
        let pairs = pairs(&Matrix4::from_diagonal(&diagonal), &Vec::from_iter((1..9).map(step)));
        let mut start = [3.0; 4];
        StartChoice::default().choose(&mut Team::default(), &pairs, &[1.0; 4], 1e-8, &mut start);
        assert!((0..4).all(|i| (start[i] / diagonal[i]).ln().abs() < 0.3), "{start:?}");
    }
}
