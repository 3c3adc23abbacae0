//! Vectors and matrices whose size the compiler knows, so that they stay in registers.

use nalgebra::SMatrix;
use std::array::from_fn;

pub(super) fn dot<const N: usize>(a: &[f64; N], b: &[f64; N]) -> f64 {
    (1..N).fold(a[0] * b[0], |sum, i| sum + a[i] * b[i])
}

/// `sum |a_i b_i|`.
pub(super) fn size_of_dot<const N: usize>(a: &[f64; N], b: &[f64; N]) -> f64 {
    dot(&a.map(f64::abs), &b.map(f64::abs))
}

/// `sum += factor * term`.
pub(super) fn add<const N: usize>(sum: &mut [f64; N], factor: f64, term: &[f64; N]) {
    *sum = from_fn(|i| sum[i] + factor * term[i]);
}

/// A symmetric matrix times a vector.
pub(super) fn times<const N: usize>(matrix: &[[f64; N]; N], vector: &[f64; N]) -> [f64; N] {
    let mut product = matrix[0].map(|entry| entry * vector[0]);
    (1..N).for_each(|i| add(&mut product, vector[i], &matrix[i]));
    product
}

/// The inverse of a symmetric matrix; `None` unless it is positive definite.
pub(super) fn inverse<const N: usize>(matrix: [[f64; N]; N]) -> Option<[[f64; N]; N]> {
    Some(SMatrix::<f64, N, N>::from(matrix).cholesky()?.inverse().into())
}
