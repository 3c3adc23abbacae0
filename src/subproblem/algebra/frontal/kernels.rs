//! The dense algebra of one front, in vectors. Most fronts have a few dozen rows, for which a call
//! of a general library costs more than the arithmetic.
//!
//! A matrix is stored by columns, whose length `pitch` is a multiple of [`PAD`]. Column `j` is used from
//! the multiple at or below `j` on, so a few of its entries lie above the diagonal and mean nothing.

use pulp::Simd;
use std::{array::from_fn, ops::Range};

/// The numbers in the widest vector.
pub(super) const PAD: usize = 8;
/// The columns that are updated together, in registers.
pub(super) const TILE: usize = 4;
/// The pivots that go into one update, whose columns should stay in the cache.
const BLOCK: usize = 48;

/// From the right place on, this gives a vector that is 1 in the lanes after a given one.
static AFTER: [f64; 2 * PAD + 1] =
    [0., 0., 0., 0., 0., 0., 0., 0., 0., 1., 1., 1., 1., 1., 1., 1., 1.];

/// Clears the rows up to `row` in the vector number `at`, which holds some of the same tile.
#[inline(always)]
fn below<S: Simd>(simd: S, row: usize, at: usize, vector: S::f64s) -> S::f64s {
    let mask = &AFTER[PAD + at * S::F64_LANES - row..];
    simd.mul_f64s(vector, S::as_simd_f64s(mask).0[0])
}

/// `c - a b`, rounded as in the vectors.
#[inline(always)]
fn less<S: Simd>(c: f64, a: f64, b: f64) -> f64 {
    if S::IS_SCALAR { c - a * b } else { (-a).mul_add(b, c) }
}

/// The vectors of a column, from the one that holds this row.
#[inline(always)]
fn from_row<S: Simd>(column: &[f64], row: usize) -> &[S::f64s] {
    &S::as_simd_f64s(column).0[row / S::F64_LANES..]
}

#[inline(always)]
fn from_row_mut<S: Simd>(column: &mut [f64], row: usize) -> &mut [S::f64s] {
    &mut S::as_mut_simd_f64s(column).0[row / S::F64_LANES..]
}

#[inline(always)]
fn columns(tile: &[f64]) -> [&[f64]; TILE] {
    let pitch = tile.len() / TILE;
    from_fn(|j| &tile[j * pitch..][..pitch])
}

#[inline(always)]
fn columns_mut(mut tile: &mut [f64]) -> [&mut [f64]; TILE] {
    let pitch = tile.len() / TILE;
    from_fn(|_| tile.split_off_mut(..pitch).unwrap_or_default())
}

/// The square of a tile that lies on the diagonal, by columns.
#[inline(always)]
fn square(columns: [&[f64]; TILE], left: usize) -> [[f64; TILE]; TILE] {
    from_fn(|j| {
        let rows = &columns[j][left..left + TILE];
        from_fn(|i| rows[i])
    })
}

/// Eliminates the first `pivots` unknowns of `matrix`, which has `len` rows, and leaves the Schur
/// complement in the rest. `lower` gets their columns of `L`, with zeros on and above the diagonal,
/// and columns of zeros that fill the last tile. `invert` gives the inverse of each pivot.
#[inline(always)]
pub(super) fn eliminate<S: Simd>(
    simd: S,
    matrix: &mut [f64],
    [pivots, len]: [usize; 2],
    lower: &mut [f64],
    mut invert: impl FnMut(usize, f64) -> f64,
) {
    let pitch = len.next_multiple_of(PAD);
    for first in (0..pivots).step_by(BLOCK) {
        let last = pivots.min(first + BLOCK);
        for left in (first..len).step_by(TILE) {
            // The eliminated columns of `matrix` are those of `L D`.
            let (scaled, tile) = matrix[..(left + TILE) * pitch].split_at_mut(left * pitch);
            let known = first * pitch..left.min(last) * pitch;
            if !known.is_empty() {
                update(simd, tile, left, [&lower[known.clone()], &scaled[known]]);
            }
            if left < last {
                let lower = &mut lower[left * pitch..][..TILE * pitch];
                eliminate_tile(simd, tile, left..last, lower, &mut invert);
            }
        }
    }
}

/// Factors the square on the diagonal in single numbers, and then the rows below it in one sweep.
#[inline(always)]
fn eliminate_tile<S: Simd>(
    simd: S,
    tile: &mut [f64],
    pivots: Range<usize>,
    lower: &mut [f64],
    invert: &mut impl FnMut(usize, f64) -> f64,
) {
    let left = pivots.start;
    let (mut square, mut inverses) = (square(columns(tile), left), [0.0; TILE]);
    for j in 0..TILE {
        if left + j < pivots.end {
            inverses[j] = invert(left + j, square[j][j]);
        }
        for later in j + 1..TILE {
            for i in later..TILE {
                square[later][i] =
                    less::<S>(square[later][i], square[j][i] * inverses[j], square[j][later]);
            }
        }
    }
    let ([mut tile, mut lower], first) =
        ([columns_mut(tile), columns_mut(lower)], left / S::F64_LANES);
    let count = tile[0].len() / S::F64_LANES - first;
    let tile = tile.each_mut().map(|column| &mut from_row_mut::<S>(column, left)[..count]);
    let lower = lower.each_mut().map(|column| &mut from_row_mut::<S>(column, left)[..count]);
    for at in 0..count {
        let mut entries: [_; TILE] = from_fn(|j| tile[j][at]);
        for j in 0..TILE {
            let mut l = simd.mul_f64s(entries[j], simd.splat_f64s(inverses[j]));
            if at * S::F64_LANES < TILE {
                l = below(simd, left + j, first + at, l);
            }
            for later in j + 1..TILE {
                entries[later] =
                    simd.mul_add_e_f64s(l, simd.splat_f64s(-square[j][later]), entries[later]);
            }
            (tile[j][at], lower[j][at]) = (entries[j], l);
        }
    }
}

/// Takes `L (L D)'` from the columns of `tile`, of which the first has the number `left`.
#[inline(always)]
fn update<S: Simd>(simd: S, tile: &mut [f64], left: usize, factors: [&[f64]; 2]) {
    let (mut at, end) = (left / S::F64_LANES, tile.len() / TILE / S::F64_LANES);
    // Only AVX-512 and NEON have the registers for three vectors of each column.
    while S::REGISTER_COUNT >= 32 && end - at >= 3 {
        at += update_rows::<S, 3>(simd, tile, [left, at], factors);
    }
    while end - at >= 2 {
        at += update_rows::<S, 2>(simd, tile, [left, at], factors);
    }
    if at < end {
        update_rows::<S, 1>(simd, tile, [left, at], factors);
    }
}

/// The same for `N` vectors of each column, from vector `at` on. Gives `N`.
#[inline(always)]
fn update_rows<S: Simd, const N: usize>(
    simd: S,
    tile: &mut [f64],
    [left, at]: [usize; 2],
    [mut lower, mut scaled]: [&[f64]; 2],
) -> usize {
    let pitch = tile.len() / TILE;
    let mut sums = [[simd.splat_f64s(0.0); N]; TILE];
    while let (Some(l), Some(w)) = (lower.split_off(..pitch), scaled.split_off(..pitch)) {
        let (l, w) = (&S::as_simd_f64s(l).0[at..at + N], &w[left..left + TILE]);
        let l: [_; N] = from_fn(|v| l[v]);
        for (sums, &w) in sums.iter_mut().zip(w) {
            for (sum, l) in sums.iter_mut().zip(l) {
                *sum = simd.mul_add_e_f64s(l, simd.splat_f64s(w), *sum);
            }
        }
    }
    for (j, sums) in sums.into_iter().enumerate() {
        let column = &mut S::as_mut_simd_f64s(&mut tile[j * pitch..][..pitch]).0[at..at + N];
        for (entry, sum) in column.iter_mut().zip(sums) {
            *entry = simd.sub_f64s(*entry, sum);
        }
    }
    N
}

/// Multiplies `x` by `L^-1`.
#[inline(always)]
pub(super) fn forward<S: Simd>(simd: S, lower: &[f64], x: &mut [f64]) {
    let size = TILE * x.len();
    for left in (0..).step_by(TILE).take_while(|left| left * size < TILE * lower.len()) {
        let columns = columns(&lower[left * x.len()..][..size]);
        let (square, own) = (square(columns, left), &x[left..left + TILE]);
        let mut own: [f64; TILE] = from_fn(|j| own[j]);
        for j in 0..TILE {
            for i in j + 1..TILE {
                own[i] = less::<S>(own[i], square[j][i], own[j]);
            }
        }
        let x = from_row_mut::<S>(x, left);
        let columns = columns.map(|column| &from_row::<S>(column, left)[..x.len()]);
        for (at, x) in x.iter_mut().enumerate() {
            for j in 0..TILE {
                *x = simd.mul_add_e_f64s(columns[j][at], simd.splat_f64s(-own[j]), *x);
            }
        }
    }
}

/// Multiplies `x` by `L'^-1`.
#[inline(always)]
pub(super) fn backward<S: Simd>(simd: S, lower: &[f64], x: &mut [f64]) {
    for left in (0..lower.len() / x.len()).step_by(TILE).rev() {
        let columns = columns(&lower[left * x.len()..][..TILE * x.len()]);
        let (square, known) = (square(columns, left), from_row::<S>(x, left));
        let columns = columns.map(|column| &from_row::<S>(column, left)[..known.len()]);
        let mut sums = [simd.splat_f64s(0.0); TILE];
        // The nearest rows were solved last, and so are taken last.
        for (at, mut known) in known.iter().copied().enumerate().rev() {
            if at * S::F64_LANES < TILE {
                known = below(simd, left + TILE - 1, left / S::F64_LANES + at, known);
            }
            for j in 0..TILE {
                sums[j] = simd.mul_add_e_f64s(columns[j][at], known, sums[j]);
            }
        }
        let own = &mut x[left..left + TILE];
        for j in (0..TILE).rev() {
            let rest = own[j] - simd.reduce_sum_f64s(sums[j]);
            own[j] = (j + 1..TILE).rfold(rest, |rest, i| less::<S>(rest, square[j][i], own[i]));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::subproblem::tests::random::Dice;

    /// Solves `A x = b` by two fronts, of which the second is the first one's Schur complement.
    fn check<S: Simd>(simd: S, seed: u64) {
        let mut dice = Dice::new(seed);
        let len = 2 + dice.below(120);
        let (pivots, pitch) = (1 + dice.below(len - 1), len.next_multiple_of(PAD));
        let mut whole = vec![0.0; pitch * pitch];
        for j in 0..len {
            whole[j * pitch + j..][..len - j].copy_from_slice(&dice.vector(len - j, -1.0, 1.0));
            whole[j * pitch + j] = len as f64 * if dice.chance(0.5) { 1.0 } else { -1.0 };
        }
        let factor = |matrix: &mut [f64], sizes: [usize; 2]| {
            let mut lower =
                vec![f64::NAN; sizes[0].next_multiple_of(TILE) * sizes[1].next_multiple_of(PAD)];
            let mut diagonal = Vec::new();
            eliminate(simd, matrix, sizes, &mut lower, |_, pivot| {
                diagonal.push(pivot);
                pivot.recip()
            });
            (lower, diagonal)
        };
        let (mut first, rest) = (whole.clone(), len - pivots);
        let (lower, diagonal) = factor(&mut first, [pivots, len]);
        let short = rest.next_multiple_of(PAD);
        let mut second = vec![0.0; short * short];
        for j in 0..rest {
            second[j * short..][j..rest]
                .copy_from_slice(&first[(pivots + j) * pitch..][pivots + j..len]);
        }
        let (last_lower, last_diagonal) = factor(&mut second, [rest, rest]);

        let right = dice.vector(len, -1.0, 1.0);
        let (mut x, mut y) = (vec![0.0; pitch], vec![0.0; short]);
        x[..len].copy_from_slice(&right);
        forward(simd, &lower, &mut x);
        y[..rest].copy_from_slice(&x[pivots..len]);
        forward(simd, &last_lower, &mut y);
        y.iter_mut().zip(last_diagonal).for_each(|(y, d)| *y /= d);
        backward(simd, &last_lower, &mut y);
        x.iter_mut().zip(diagonal).for_each(|(x, d)| *x /= d);
        x[pivots..len].copy_from_slice(&y[..rest]);
        backward(simd, &lower, &mut x);
        for (i, right) in right.iter().enumerate() {
            let product: f64 = (0..len).map(|j| whole[i.min(j) * pitch + i.max(j)] * x[j]).sum();
            assert!((product - right).abs() < 1e-13, "seed {seed}, {} lanes", S::F64_LANES);
        }
    }

    #[test]
    fn fronts_are_solved_in_vectors_of_any_width() {
        for seed in 0..30 {
            check(pulp::Scalar::new(), seed);
            check(pulp::Scalar128b, seed);
            check(pulp::Scalar256b, seed);
            check(pulp::Scalar512b, seed);
        }
    }
}
