//! The inner products of a tile's scratch arrays with each other.

use super::tile::Scratch;
use pulp::Simd;

/// Adds `a_j . a_k` to `matrix[j * count + k]` for `k <= j`, where `a` are the first `count`
/// scratch arrays. Entries above the diagonal are left with no meaning.
#[inline(always)]
pub(crate) fn add_gram<S: Simd>(simd: S, arrays: &Scratch<'_>, count: usize, matrix: &mut [f64]) {
    let whole = count - count % 4;
    for j in (0..whole).step_by(4) {
        for k in (0..j + 4).step_by(2) {
            add_block::<S, 4, 2>(simd, arrays, [j, k], count, matrix);
        }
    }
    for j in whole..count {
        for k in (0..whole).step_by(4) {
            add_block::<S, 1, 4>(simd, arrays, [j, k], count, matrix);
        }
        for k in whole..=j {
            add_block::<S, 1, 1>(simd, arrays, [j, k], count, matrix);
        }
    }
}

/// One block of the products. With its factors it must fit in the sixteen registers of AVX2.
#[inline(always)]
fn add_block<S: Simd, const J: usize, const K: usize>(
    simd: S,
    arrays: &Scratch<'_>,
    [first_j, first_k]: [usize; 2],
    count: usize,
    matrix: &mut [f64],
) {
    let vectors = arrays.len / S::F64_LANES;
    // Cut to the loop's very length, they need no checks inside it.
    let array = |index: usize| {
        let (head, tail) = S::as_simd_f64s(&arrays.space[index * arrays.stride..][..arrays.len]);
        (&head[..vectors], tail)
    };
    let left: [_; J] = std::array::from_fn(|j| array(first_j + j));
    let right: [_; K] = std::array::from_fn(|k| array(first_k + k));
    let mut sums = [[simd.splat_f64s(0.0); K]; J];
    for index in 0..vectors {
        for j in 0..J {
            for k in 0..K {
                sums[j][k] = simd.mul_add_e_f64s(left[j].0[index], right[k].0[index], sums[j][k]);
            }
        }
    }
    for j in 0..J {
        for k in 0..K {
            let tail: f64 = left[j].1.iter().zip(right[k].1).map(|(a, b)| a * b).sum();
            matrix[(first_j + j) * count + first_k + k] += simd.reduce_sum_f64s(sums[j][k]) + tail;
        }
    }
}
