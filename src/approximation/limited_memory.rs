//! BFGS updates of a diagonal matrix, kept as a low-rank term (Nocedal and Wright, section 7.2).

use crate::kernel::*;
use crate::problem::LowRank;
use nalgebra::{DMatrix, DVector};

/// Powell's damping keeps at least this share of the curvature along a step.
const DAMPING: f64 = 0.2;

named_sums! {
    /// The curvatures along a step.
    Curvatures {
        /// `s'Bs`, `s.y` and `s'B0 s`.
        modelled,
        measured,
        at_start,
    }
}

/// The BFGS update with Powell's damping: `B` gains `u u' - v v'`, where
/// `u = to_added (share y + (1 - share) B s)` and `v = to_removed B s`.
#[derive(Clone, Copy)]
pub(super) struct Update {
    pub share: f64,
    pub to_added: f64,
    pub to_removed: f64,
}

impl Update {
    /// From `s'Bs`, `s.y` and `s'B0 s`. `None` where earlier updates have cancelled `B0`, so that
    /// rounding would decide the sign.
    pub(super) fn new(modelled: f64, measured: f64, at_start: f64) -> Option<Self> {
        let least = DAMPING * modelled;
        (modelled > 1e-9 * at_start && modelled.is_normal() && measured.is_finite()).then(|| Self {
            share: if measured < least {
                (1.0 - DAMPING) * modelled / (modelled - measured)
            } else {
                1.0
            },
            to_added: measured.max(least).sqrt().recip(),
            to_removed: modelled.sqrt().recip(),
        })
    }
}

/// `B = diag(start) + sum(u u') - sum(v v')`, which stays positive definite. It is built afresh
/// from its pairs whenever the start changes, so a checkpoint need not hold it.
#[derive(Debug, Default)]
pub(crate) struct LimitedMemory {
    term: LowRank,
    spare: Vec<Vec<f64>>,
    products: Vec<f64>,
    /// For each update, `1 / sqrt(s.y)` with the damped `y`.
    scales: Vec<f64>,
}

impl LimitedMemory {
    /// Goes back to `B = diag(start)`.
    pub(crate) fn clear(&mut self) {
        self.scales.clear();
        self.spare.append(&mut self.term.added);
        self.spare.append(&mut self.term.removed);
    }

    /// What `B` has beyond its start; `None` before the first update.
    pub(crate) fn term(&self) -> Option<&LowRank> {
        (self.term.len() > 0).then_some(&self.term)
    }

    /// Makes `B s = y`, as far as the damping lets it. `start` is positive, and the same in every call.
    /// False if the pair was left out.
    pub(crate) fn update(&mut self, team: &mut Team, start: &[f64], s: &[f64], y: &[f64]) -> bool {
        let [mut u, mut v] = [(); 2].map(|()| self.spare.pop().unwrap_or_default());
        fit(&mut u, s.len());
        fit(&mut v, s.len());
        v.fill(0.0);
        self.term.multiply(team, s, &mut self.products, &mut v);
        let plan = Pass::variables(s.len()).writing([&mut v]).sums(Curvatures::LEN);
        let totals = pass!(team, plan, |simd, Tile { range, out: [v], totals, .. }| {
            let (start, s, y) = (part(start, &range), part(s, &range), part(y, &range));
            let mut sums = Curvatures::new(simd);
            each_variable!(simd, range, |at| {
                let (s, diagonal) = (at.get(s), at.get(start) * at.get(s));
                at.set(v, at.get(v) + diagonal);
                sums.modelled.take(s * at.get(v));
                sums.measured.take(s * at.get(y));
                sums.at_start.take(s * diagonal);
            });
            sums.join(totals);
        });
        let Curvatures { modelled, measured, at_start } = Curvatures::read(totals);
        let Some(Update { share, to_added, to_removed }) =
            Update::new(modelled, measured, at_start)
        else {
            self.spare.extend([u, v]);
            return false;
        };
        pass!(
            team,
            Pass::variables(s.len()).writing([&mut u, &mut v]),
            |simd, Tile { range, out: [u, v], .. }| {
                each_variable!(simd, range, |at| {
                    let product = at.get(v);
                    at.set(
                        u,
                        (at.get(part(y, &range)) * share + product * (1.0 - share)) * to_added,
                    );
                    at.set(v, product * to_removed);
                });
            }
        );
        self.term.added.push(u);
        self.term.removed.push(v);
        self.scales.push(to_added);
        true
    }

    /// Adds `(B - diag(start)) s` to `product`.
    pub(crate) fn multiply(&mut self, team: &mut Team, s: &[f64], product: &mut [f64]) {
        self.term.multiply(team, s, &mut self.products, product);
    }

    /// Multiplies `vector` by `B^-1`, by the two-loop recursion. `steps` are those of the updates.
    pub(crate) fn solve(
        &mut self,
        team: &mut Team,
        start: &[f64],
        steps: &[&[f64]],
        vector: &mut [f64],
    ) {
        debug_assert_eq!(2 * steps.len(), self.term.len());
        let updates = || steps.iter().zip(&self.term.added).zip(&self.scales);
        self.products.clear();
        for ((s, u), scale) in updates().rev() {
            let along = scale * dot(team, s, vector);
            add_multiple(vector, -along, u);
            self.products.push(along);
        }
        vector.iter_mut().zip(start).for_each(|(entry, start)| *entry /= start);
        for (((s, u), scale), along) in updates().zip(self.products.iter().rev()) {
            let back = dot(team, u, vector);
            add_multiple(vector, scale * (along - back), s);
        }
    }

    /// Replaces more vectors than variables by the eigenvectors of `B0^-1/2 (B - B0) B0^-1/2`. Dependent
    /// vectors cost time, and Woodbury's identity loses its digits on them. No solve may follow.
    pub(crate) fn compress(&mut self, start: &[f64]) {
        let n = start.len();
        if self.term.len() <= n {
            return;
        }
        let roots = DVector::from_iterator(n, start.iter().map(|entry| entry.sqrt()));
        let mut scaled = DMatrix::zeros(n, n);
        for (sign, u) in self.term.vectors() {
            let u = DVector::from_column_slice(u).component_div(&roots);
            scaled.syger(sign, &u, &u, 1.0);
        }
        let Some(eigen) = scaled.try_symmetric_eigen(f64::EPSILON, 100 * n) else {
            return;
        };
        self.clear();
        for (&value, vector) in eigen.eigenvalues.iter().zip(eigen.eigenvectors.column_iter()) {
            // Rounding must not make `B` indefinite.
            let length = value.max(8.0 * f64::EPSILON - 1.0).abs().sqrt();
            for (i, entry) in self.extend(value, n).iter_mut().enumerate() {
                *entry = length * roots[i] * vector[i];
            }
        }
    }

    /// A vector `u` of zeros, to be filled, for which `B` gains `sign u u'`. No solve may follow.
    pub(crate) fn extend(&mut self, sign: f64, len: usize) -> &mut [f64] {
        let mut vector = self.spare.pop().unwrap_or_default();
        if len > vector.capacity() {
            check_room(8.0 * len as f64);
        }
        vector.clear();
        vector.resize(len, 0.0);
        let list = if sign > 0.0 { &mut self.term.added } else { &mut self.term.removed };
        let place = list.len();
        list.push(vector);
        &mut list[place]
    }
}

fn dot(team: &mut Team, a: &[f64], b: &[f64]) -> f64 {
    pass!(team, Pass::variables(a.len()).sums(1), |simd, tile| {
        let (a, b, mut sum) = (part(a, &tile.range), part(b, &tile.range), Sum::new(simd));
        each_variable!(simd, tile.range, |at| sum.take(at.get(a) * at.get(b)));
        sum.join(&mut tile.totals[0]);
    })[0]
}

fn add_multiple(sum: &mut [f64], factor: f64, term: &[f64]) {
    sum.iter_mut().zip(term).for_each(|(sum, term)| *sum += factor * term);
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::{collection::vec, prelude::*, test_runner::RngSeed};

    const N: usize = 11;

    fn dot(a: &[f64], b: &[f64]) -> f64 {
        a.iter().zip(b).map(|(a, b)| a * b).sum()
    }

    /// The damped update of Nocedal and Wright's procedure 18.2, on a full matrix.
    fn plain_update(matrix: &mut [Vec<f64>], s: &[f64], y: &[f64]) {
        let bs: Vec<f64> = matrix.iter().map(|row| dot(row, s)).collect();
        let (sbs, sy) = (dot(s, &bs), dot(s, y));
        let theta = if sy >= 0.2 * sbs { 1.0 } else { 0.8 * sbs / (sbs - sy) };
        let r: Vec<f64> = (0..N).map(|i| theta * y[i] + (1.0 - theta) * bs[i]).collect();
        for (i, j) in (0..N * N).map(|k| (k / N, k % N)) {
            matrix[i][j] += r[i] * r[j] / dot(s, &r) - bs[i] * bs[j] / sbs;
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(3), cases: 50, ..Default::default() })]

        #[test]
        fn the_term_is_the_damped_bfgs_matrix(
            start in vec(0.1..10.0, N),
            pairs in vec((vec(-1.0..1.0, N), vec(-1.0..1.0, N)), 1..6),
            z in vec(-1.0..1.0, N),
        ) {
            let mut matrix: Vec<Vec<f64>> = (0..N).map(|i| (0..N).map(|j| f64::from(i == j) * start[i]).collect()).collect();
            let (mut memory, mut team) = (LimitedMemory::default(), Team::default());
            for (s, y) in &pairs {
                plain_update(&mut matrix, s, y);
                memory.update(&mut team, &start, s, y);
            }
            let mut product: Vec<f64> = (0..N).map(|i| start[i] * z[i]).collect();
            memory.term().unwrap().multiply(&mut team, &z, &mut Vec::new(), &mut product);
            prop_assert!(dot(&product, &z) > 0.0);
            for i in 0..N {
                prop_assert!((product[i] - dot(&matrix[i], &z)).abs() < 1e-10);
            }
            let steps: Vec<&[f64]> = pairs.iter().map(|pair| &pair.0[..]).collect();
            memory.solve(&mut team, &start, &steps, &mut product);
            prop_assert!((0..N).all(|i| (product[i] - z[i]).abs() < 1e-8));
        }

        #[test]
        fn compression_keeps_the_matrix(
            start in vec(0.1..10.0, N),
            pairs in vec((vec(-1.0..1.0, N), vec(-1.0..1.0, N)), N..2 * N),
            z in vec(-1.0..1.0, N),
        ) {
            let (mut memory, mut team) = (LimitedMemory::default(), Team::default());
            for (s, y) in &pairs {
                memory.update(&mut team, &start, s, y);
            }
            let [mut before, mut after] = [[0.0; N]; 2];
            memory.multiply(&mut team, &z, &mut before);
            memory.compress(&start);
            memory.multiply(&mut team, &z, &mut after);
            prop_assert_eq!(memory.term.len(), N);
            let size = dot(&before, &before).sqrt();
            prop_assert!((0..N).all(|i| (after[i] - before[i]).abs() < 1e-9 * size));
        }
    }
}
