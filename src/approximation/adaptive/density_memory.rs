//! The BFGS term of a problem of densities, in two passes and with no vectors but its own.
//!
//! It is what [`LimitedMemory`](crate::approximation::LimitedMemory) makes of the last few steps `s`
//! and the changes `y` of the Lagrangian's gradient. Each of its vectors is a sum of the `B0 s` and
//! the `y`, so the updates work on the coefficients of those sums.

use super::history::Past;
use super::sample::Sample;
use crate::approximation::limited_memory::Update;
use crate::kernel::*;
use crate::problem::LowRank;
use arrayvec::ArrayVec;

/// The past points. Each costs five vectors and more, and a third gains next to nothing.
pub(crate) const PAIRS: usize = 2;

/// A vector as the coefficients of each pair's `B0 s`, and then of each pair's `y`.
type Blend = [f64; 2 * PAIRS];

/// `B0` is `start`. Row `j` has the curvature `shares[j] weight` times its `magnitudes`, or without
/// any `|a|`, which `y` leaves out.
#[derive(Clone, Copy)]
pub(super) struct Diagonals<'a> {
    pub start: &'a [f64],
    pub weight: &'a [f64],
    pub shares: &'a [f64],
    pub magnitudes: &'a [f64],
}

#[derive(Debug, Default)]
pub(super) struct DensityMemory {
    term: LowRank,
}

/// The storage of a term as `2 PAIRS` arrays, of which those that it lacks are empty.
fn arrays(term: &mut LowRank) -> [&mut [f64]; 2 * PAIRS] {
    let (mut removed, mut added) = (term.removed.iter_mut(), term.added.iter_mut());
    std::array::from_fn(|k| {
        let array = if k < PAIRS { removed.next() } else { added.next() };
        array.map_or(&mut [][..], Vec::as_mut_slice)
    })
}

impl DensityMemory {
    pub(super) fn term(&self) -> Option<&LowRank> {
        (self.term.len() > 0).then_some(&self.term)
    }

    pub(super) fn build(
        &mut self,
        team: &mut Team,
        sample: Sample<'_>,
        multipliers: &[f64],
        diagonals: Diagonals<'_>,
    ) {
        let past = sample.history.past();
        let steps = sample.history.steps().take(PAIRS);
        let steps: ArrayVec<_, PAIRS> =
            steps.map(|(to, from)| (&past[to], from.map(|from| &past[from]))).collect();
        let n = sample.point.x.len();
        self.resize(steps.len(), n);
        if steps.is_empty() {
            return;
        }
        let products = self.form_pairs(team, sample, multipliers, diagonals, &steps);
        let updates = updates(&products[..steps.len()]);
        let plan = Pass::variables(n).reading(2 * PAIRS).writing(arrays(&mut self.term));
        pass!(team, plan, |simd, Tile { range, out, .. }| {
            each_variable!(simd, range, |at| {
                let mut basis = [at.splat(0.0); 2 * PAIRS];
                for (number, array) in basis.iter_mut().zip(&out) {
                    *number = at.get_or(array, 0.0);
                }
                for (k, update) in updates.iter().enumerate() {
                    for (side, blend) in update.iter().enumerate() {
                        let mut sum = at.splat(0.0);
                        for (number, coefficient) in basis.iter().zip(blend) {
                            sum = number.fma(*coefficient, sum);
                        }
                        at.set(out[side * PAIRS + k], sum);
                    }
                }
            });
        });
        // A pair that was left out keeps its storage, as vectors of zeros.
        for vectors in [&mut self.term.added, &mut self.term.removed] {
            vectors[updates.len()..].iter_mut().for_each(|vector| vector.fill(0.0));
        }
    }

    pub(super) fn resize(&mut self, pairs: usize, n: usize) {
        for vectors in [&mut self.term.added, &mut self.term.removed] {
            vectors.resize_with(pairs, Vec::new);
            vectors.iter_mut().for_each(|vector| fit(vector, n));
        }
    }

    /// Stores each pair's `B0 s` and `y`, and gives the products of each `s` with all of those.
    fn form_pairs(
        &mut self,
        team: &mut Team,
        sample: Sample<'_>,
        multipliers: &[f64],
        Diagonals { start, weight, shares, magnitudes }: Diagonals<'_>,
        steps: &[(&Past, Option<&Past>)],
    ) -> [Blend; PAIRS] {
        let point = sample.point;
        let plan = Pass::over(&point.jacobian.pattern).reading(6 * steps.len()).scratch(PAIRS);
        let plan = plan.writing(arrays(&mut self.term)).sums(2 * PAIRS * PAIRS);
        let totals = pass!(team, plan, |simd, tile| {
            let Tile { range, mut out, functions, totals, mut scratch, .. } = tile;
            let (start, weight) = (part(start, &range), part(weight, &range));
            for (k, &(to, from)) in steps.iter().enumerate() {
                let [ends, origins] = [&to.point, from.map_or(point, |from| &from.point)]
                    .map(|end| part(&end.x, &range));
                let (s, (scaled, ys)) = (scratch.array(k), out.split_at_mut(PAIRS));
                let (scaled, y) = (&mut *scaled[k], &mut *ys[k]);
                each_variable!(simd, range, |at| {
                    at.set(s, at.get(ends) - at.get(origins));
                    at.set(scaled, at.get(s) * at.get(start));
                    at.set(y, at.splat(0.0));
                });
                for function in functions.numbers() {
                    let multiplier = function.checked_sub(1).map_or(1.0, |row| multipliers[row]);
                    let is_known =
                        to.knows(function) && from.is_none_or(|from| from.knows(function));
                    if multiplier == 0.0 || !is_known {
                        continue;
                    }
                    let (span, gradient) = point.gradient_of(function, &range);
                    let after = to.gradient(function, span);
                    let before = from.map_or(gradient, |from| from.gradient(function, span));
                    let share = function.checked_sub(1).map_or(0.0, |row| shares[row]);
                    let sizes = if function == 0 || magnitudes.is_empty() {
                        gradient
                    } else {
                        span.of(magnitudes)
                    };
                    each_entry!(simd, span, |at| {
                        let kept = at.entry(sizes).abs() * at.get(weight) * at.get(s) * share;
                        let change = at.entry(after) - at.entry(before) - kept;
                        at.set(y, change.fma(multiplier, at.get(y)));
                    });
                }
            }
            for (k, totals) in totals.chunks_exact_mut(2 * PAIRS).take(steps.len()).enumerate() {
                let (s, mut sums) = (scratch.array(k), [Sum::new(simd); 2 * PAIRS]);
                each_variable!(simd, range, |at| {
                    for (sum, array) in sums.iter_mut().zip(&out) {
                        sum.take(at.get(s) * at.get_or(array, 0.0));
                    }
                });
                join_all(sums, totals);
            }
        });
        std::array::from_fn(|k| std::array::from_fn(|l| totals[2 * PAIRS * k + l]))
    }
}

/// The removed and the added vector of each update, oldest first, with Powell's damping.
/// `products[k]` has those of step `k` with the basis; the newest step comes first.
fn updates(products: &[Blend]) -> ArrayVec<[Blend; 2], PAIRS> {
    let mut updates = ArrayVec::<[Blend; 2], PAIRS>::new();
    for (k, products) in products.iter().enumerate().rev() {
        let along = |blend: &Blend| blend.iter().zip(products).map(|(a, b)| a * b).sum::<f64>();
        let mut product: Blend = std::array::from_fn(|l| f64::from(l == k));
        for [v, u] in &updates {
            let (of_v, of_u) = (along(v), along(u));
            (0..2 * PAIRS).for_each(|l| product[l] += of_u * u[l] - of_v * v[l]);
        }
        let Some(Update { share, to_added, to_removed }) =
            Update::new(along(&product), products[PAIRS + k], products[k])
        else {
            continue;
        };
        let mut added = product.map(|coefficient| (1.0 - share) * coefficient);
        added[PAIRS + k] += share;
        updates.push([
            product.map(|coefficient| coefficient * to_removed),
            added.map(|coefficient| coefficient * to_added),
        ]);
    }
    updates
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::approximation::LimitedMemory;
    use crate::approximation::adaptive::{History, Scale};
    use crate::problem::{Bounds, Matrix, Point};
    use proptest::{collection::vec, prelude::*, test_runner::RngSeed};
    use std::sync::Arc;

    const N: usize = 11;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(3), cases: 50, ..Default::default() })]

        #[test]
        fn the_term_is_that_of_the_plain_updates(
            start in vec(0.1..10.0, N),
            weight in vec(0.1..10.0, N),
            analyses in vec([vec(-1.0..1.0, N), vec(-1.0..1.0, N), vec(-1.0..1.0, N)], 2..=PAIRS + 1),
            (multiplier, share) in (0.0..2.0, 0.0..2.0),
            z in vec(-1.0..1.0, N),
        ) {
            let point = |[x, gradient, values]: [Vec<f64>; 3]| {
                let jacobian = Matrix { pattern: Arc::new(Pattern::dense(N, 1, Vec::new())), values };
                Point { x, gradient, jacobian, values: vec![0.0], ..Point::default() }
            };
            let points: Vec<Point> = analyses.into_iter().map(point).collect();
            let (point, mut team) = (&points[points.len() - 1], Team::default());
            let (mut history, mut plain) = (History::default(), LimitedMemory::default());
            for ends in points.windows(2) {
                history.restore(ends[0].clone(), true, Vec::new());
                let change = |of: fn(&Point) -> &[f64], i: usize| of(&ends[1])[i] - of(&ends[0])[i];
                let s: Vec<f64> = (0..N).map(|i| change(|at| &at.x, i)).collect();
                let kept = |i: usize| share * point.jacobian.values[i].abs() * weight[i] * s[i];
                let of_row = |i: usize| change(|at| &at.jacobian.values, i) - kept(i);
                let y: Vec<f64> = (0..N).map(|i| change(|at| &at.gradient, i) + multiplier * of_row(i)).collect();
                plain.update(&mut team, &start, &s, &y);
            }
            let (bounds, scale, mut fused) = (Bounds::default(), Scale::default(), DensityMemory::default());
            let sample = Sample { bounds: &bounds, rows: &[], point, history: &history, scale: &scale, trusts_values: true };
            fused.build(&mut team, sample, &[multiplier], Diagonals { start: &start, weight: &weight, shares: &[share], magnitudes: &[] });
            let [fused, plain] = [fused.term(), plain.term()].map(|term| {
                let mut product = vec![0.0; N];
                term.unwrap().multiply(&mut team, &z, &mut Vec::new(), &mut product);
                product
            });
            prop_assert!(fused.iter().zip(&plain).all(|(a, b)| (a - b).abs() < 1e-9), "{fused:?} {plain:?}");
        }
    }
}
