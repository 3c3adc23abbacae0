//! Minimises `r.s + s'Bs / 2` in a box, where `B` is the diagonal `D` after the pairs' BFGS updates.
//!
//! In the compact form of Byrd, Nocedal and Schnabel (1994), `B = D + W' M^-1 W` with the rows `D s`
//! and `y` in `W`. For `z = M^-1 W s` the step is `-(r + W'z) / D`, cut to the box. A few of Newton's
//! steps in `z`, of one pass each, come as near as the model deserves.

use super::curvature::Curvature;
use crate::config::tuning::local::ROUNDS;
use crate::kernel::*;
use crate::problem::MoveBox;
use nalgebra::{DMatrix, DVector};

/// What a pass has found of its step.
struct Probe {
    /// `r.s`, `s'Ds` and `W s`.
    slope: f64,
    diagonal: f64,
    products: DVector<f64>,
    /// `W D^-1 W'`, over the variables that are inside the box.
    free: DMatrix<f64>,
    /// The same over all, in the first pass.
    whole: DMatrix<f64>,
}

/// Sets `s`, and gives `r.s` and the passes that it took. `spare` is work space.
pub(super) fn solve(
    team: &mut Team,
    model: &Curvature,
    room: &MoveBox,
    [s, spare]: [&mut Vec<f64>; 2],
) -> (f64, u64) {
    let pairs = model.pairs.len();
    let mut z = DVector::zeros(2 * pairs);
    let mut probe = visit(team, model, room, &z, s, [pairs > 0, pairs > 0]);
    if pairs == 0 {
        return (probe.slope, 1);
    }
    // The rows and columns are scaled by `1 / sqrt(s.y)`, as the pairs differ much in length.
    let whole = &probe.whole;
    let scales =
        DVector::from_fn(2 * pairs, |j, _| whole[(j % pairs, pairs + j % pairs)].sqrt().recip());
    let middle = DMatrix::from_fn(2 * pairs, 2 * pairs, |j, k| match (j.min(k), j.max(k)) {
        (_, last) if last < pairs => -whole[(j, k)],
        (first, last) if first < pairs && first > last - pairs => -whole[(j, k)],
        _ if j == k => whole[(j - pairs, j)],
        _ => 0.0,
    });
    let solve = |matrix: &DMatrix<f64>, right: &DVector<f64>| {
        let scaled = matrix.map_with_location(|j, k, entry| entry * scales[j] * scales[k]);
        let solution = scaled.lu().solve(&right.component_mul(&scales))?.component_mul(&scales);
        solution.iter().all(|entry| entry.is_finite()).then_some(solution)
    };
    let curvature = |probe: &Probe| {
        solve(&middle, &probe.products)
            .map_or(probe.diagonal, |z| probe.diagonal + z.dot(&probe.products))
    };
    // The diagonal's own step, cut to the least of the model along it, is always a descent.
    let bend = curvature(&probe);
    let mut length = if bend > -probe.slope { -probe.slope / bend } else { 1.0 };
    let mut least = length * (probe.slope + 0.5 * length * bend);
    let (mut slope, mut passes) = (length * probe.slope, 1);
    for round in 1..=*ROUNDS {
        let Some(next) = solve(&(&middle + &probe.free), &(&probe.products + &probe.free * &z))
        else {
            break;
        };
        z = next;
        probe = visit(team, model, room, &z, spare, [round < *ROUNDS, false]);
        passes += 1;
        let value = probe.slope + 0.5 * curvature(&probe);
        if value < least && probe.slope < 0.0 {
            (least, slope, length) = (value, probe.slope, 1.0);
            std::mem::swap(s, spare);
        }
    }
    if length < 1.0 {
        s.iter_mut().for_each(|s| *s *= length);
    }
    (slope, passes)
}

/// Sets `s` to the step at `z`. The two matrices are formed only if they are `wanted`.
fn visit(
    team: &mut Team,
    model: &Curvature,
    room: &MoveBox,
    z: &DVector<f64>,
    s: &mut Vec<f64>,
    wanted: [bool; 2],
) -> Probe {
    let (n, pairs, rank) = (model.gradient.len(), model.pairs.len(), z.len());
    fit(s, n);
    let plan = Pass::variables(n).in_small_tiles().writing([s]).reading(2 * rank);
    let plan = plan.sums(2 + rank + 2 * rank * rank).scratch(rank + 4);
    let totals = pass!(team, plan, |simd, Tile { range, out: [s], totals, mut scratch, .. }| {
        let [r, diagonal, lower, upper] =
            [&model.gradient, &model.diagonal, &room.lower, &room.upper]
                .map(|all| part(all, &range));
        // With the rows of `W` in the units `D^-1/2`, in which the diagonal is 1.
        let (root, inverse, scaled, is_free) =
            (scratch.take(), scratch.take(), scratch.take(), scratch.take());
        each_variable!(simd, range, |at| {
            [r, diagonal, lower, upper].into_iter().for_each(|array| at.prefetch(array));
            at.set(root, at.get(diagonal).sqrt());
            at.set(inverse, at.get(root).recip());
            at.set(scaled, at.get(r) * at.get(inverse));
        });
        for j in 0..rank {
            let pair = &model.pairs[j % pairs];
            let (vector, factor) = if j < pairs { (&pair.s, &*root) } else { (&pair.y, &*inverse) };
            let (vector, row, z) = (part(vector, &range), scratch.array(j), z[j]);
            each_variable!(simd, range, |at| {
                at.prefetch(vector);
                at.set(row, at.get(vector) * at.get(factor));
                at.set(scaled, at.get(row).fma(z, at.get(scaled)));
            });
        }
        let mut sums = [Sum::new(simd); 2];
        each_variable!(simd, range, |at| {
            let (lower, upper) = (at.get(lower), at.get(upper));
            let unbounded = -at.get(scaled) * at.get(inverse);
            let step = unbounded.at_least(lower).at_most(upper);
            at.set(s, step);
            at.set(scaled, step * at.get(root));
            at.set(is_free, unbounded.if_above(lower, unbounded.if_below(upper, 1.0, 0.0), 0.0));
            sums[0].take(at.get(r) * step);
            sums[1].take(at.get(scaled) * at.get(scaled));
        });
        join_all(sums, totals);
        let (products, matrices) = totals[2..].split_at_mut(rank);
        let (free, whole) = matrices.split_at_mut(rank * rank);
        if wanted[1] {
            add_gram(simd, &scratch, rank, whole);
        }
        for (j, total) in products.iter_mut().enumerate() {
            let (row, mut product) = (scratch.array(j), Sum::new(simd));
            each_variable!(simd, range, |at| {
                product.take(at.get(row) * at.get(scaled));
                at.set(row, at.get(row) * at.get(is_free));
            });
            product.join(total);
        }
        if wanted[0] {
            add_gram(simd, &scratch, rank, free);
        }
    });
    let matrix = |first: usize| {
        DMatrix::from_fn(rank, rank, |j, k| totals[first + j.max(k) * rank + j.min(k)])
    };
    Probe {
        slope: totals[0],
        diagonal: totals[1],
        products: DVector::from_column_slice(&totals[2..2 + rank]),
        free: matrix(2 + rank),
        whole: matrix(2 + rank + rank * rank),
    }
}

#[cfg(test)]
mod tests {
    use super::super::curvature::Pair;
    use super::*;
    use proptest::{collection::vec, prelude::*, test_runner::RngSeed};

    const N: usize = 21;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(5), cases: 50, ..Default::default() })]

        #[test]
        fn the_step_is_that_of_the_plain_bfgs_matrix(
            diagonal in vec(0.5..2.0, N),
            truth in vec(0.1..10.0, N),
            steps in vec(vec(-1.0..1.0, N), 0..6),
            r in vec(-1.0..1.0, N),
            width in prop_oneof![Just(1e3), 0.01..0.5],
        ) {
            let mut model = Curvature::default();
            let mut matrix = DMatrix::from_diagonal(&DVector::from_vec(diagonal.clone()));
            for s in steps.into_iter().map(DVector::from_vec) {
                let (y, product) = (s.component_mul(&DVector::from_vec(truth.clone())), &matrix * &s);
                matrix += &y * y.transpose() / s.dot(&y) - &product * product.transpose() / s.dot(&product);
                model.pairs.push_back(Pair { s: s.as_slice().to_vec(), y: y.as_slice().to_vec() });
            }
            (model.gradient, model.diagonal) = (r.clone(), diagonal);
            let (room, mut s) = (MoveBox { lower: vec![-width; N], upper: vec![width; N] }, Vec::new());
            let (slope, _) = solve(&mut Team::default(), &model, &room, [&mut s, &mut Vec::new()]);
            let (s, r) = (DVector::from_vec(s), DVector::from_vec(r));
            prop_assert!((slope - r.dot(&s)).abs() < 1e-10 && s.amax() <= width);
            prop_assert!(slope + 0.5 * s.dot(&(&matrix * &s)) < 0.0);
            prop_assert!(width < 1.0 || (&matrix * &s + r).amax() < 1e-8);
        }
    }
}
