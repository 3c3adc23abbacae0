//! The Newton system of a subproblem's optimality conditions, and its factorisation.
//!
//! The unknowns are the variables and then the rows' multipliers. With `T` the rows' slopes, `D`
//! and `E` diagonal and `R` the objective's low-rank term, the matrix is
//!
//! ```text
//! [ D + R   T' ]
//! [  -T     E  ]
//! ```
//!
//! With its second row negated it is symmetric and quasi-definite, so it has an `L D L'` factor
//! in any order (Vanderbei 1995). No other folder calls faer.

mod dense;
mod extended;
mod frontal;
mod krylov;
mod ldl;
mod ordering;
mod rows;
mod semidefinite;
mod system;
#[cfg(test)]
mod tests;
mod thin;
mod tree;
mod woodbury;

use crate::kernel::{Workers, check_room, keeps_reserve};
use crate::problem::LowRank;
use faer::linalg::cholesky::ldlt::factor::LdltRegularization;
use faer::{Accum, Mat, MatMut, Par};
pub(super) use krylov::Krylov;
pub(super) use rows::{LEAST_FULL, RowSlopes, sum_rows};
pub(super) use semidefinite::Cholesky;
use std::cell::Cell;
pub(super) use system::System;

/// The factor is too large for its indices, or has an entry that is not finite.
#[derive(Debug)]
pub(super) struct Breakdown;

/// A factor of `[I B'; B -I]`, where `B` is the slopes with each row and column times its scale.
/// No pivot of that matrix is below 1 in size.
trait Factor: std::fmt::Debug + Send + Sync {
    /// A scale of 0 takes an unknown out of the system. The `term` is the one that will be projected.
    fn factor(
        &mut self,
        workers: &Workers,
        rows: &RowSlopes,
        scale: &[f64],
        term: Option<&LowRank>,
    ) -> Result<(), Breakdown>;

    /// About how many multiplications that takes.
    fn work(&self, rows: &RowSlopes) -> f64;

    /// Multiplies `vector` by the scale, by the inverse and by the scale again.
    fn solve(&mut self, workers: &Workers, scale: &[f64], vector: &mut [f64]);

    /// Adds the same inverse between each two of the term's vectors to `sum`, if there is a quicker
    /// way to that than a solve for each, and says whether there is.
    fn project(
        &mut self,
        _: &Workers,
        _scale: &[f64],
        _term: &LowRank,
        _sum: MatMut<'_, f64>,
    ) -> bool {
        false
    }

    /// As `solve`, with the term that was last projected, if that takes less than two solves, and
    /// says whether it does.
    fn solve_with_term(
        &mut self,
        _: &Workers,
        _capacitance: &ldl::Ldl,
        _vector: &mut [f64],
    ) -> bool {
        false
    }
}

/// A pivot below this size is rounding error,
const LOST_PIVOT: f64 = 0.1;
/// and is given this one, which keeps its unknown from moving far.
const STAND_IN_PIVOT: f64 = 1e4;

/// The inverse of the pivot of a variable or a row, to which earlier columns have added `update`.
#[inline(always)]
fn inverse_pivot(is_variable: bool, update: f64) -> f64 {
    let sign = if is_variable { 1.0 } else { -1.0 };
    let pivot = update + sign;
    if pivot * sign > LOST_PIVOT { pivot.recip() } else { sign / STAND_IN_PIVOT }
}

fn regularization<T: From<f64>>(signs: &[i8]) -> LdltRegularization<'_, T> {
    LdltRegularization {
        dynamic_regularization_signs: Some(signs),
        dynamic_regularization_epsilon: LOST_PIVOT.into(),
        dynamic_regularization_delta: STAND_IN_PIVOT.into(),
    }
}

/// A thread's first product of matrices makes faer allocate twice the last-level caches, or abort.
/// Under a limit, this checks the room for that and takes it.
fn claim_product_buffer() {
    const UNKNOWN_CACHE: f64 = 32e6;
    thread_local!(static IS_CLAIMED: Cell<bool> = const { Cell::new(false) });
    if keeps_reserve() && !IS_CLAIMED.get() {
        check_room(2.0 * crate::platform::cache_bytes().unwrap_or(UNKNOWN_CACHE));
        let (factor, mut product) = (Mat::<f64>::zeros(32, 32), Mat::zeros(32, 32));
        faer::linalg::matmul::matmul(&mut product, Accum::Add, &factor, &factor, 1.0, Par::Seq);
        IS_CLAIMED.set(true);
    }
}

pub(super) fn dot(a: &[f64], b: &[f64]) -> f64 {
    faer::ColRef::from_slice(a).transpose() * faer::ColRef::from_slice(b)
}

#[inline]
fn add_multiple(sum: &mut [f64], factor: f64, vector: &[f64]) {
    for (sum, entry) in sum.iter_mut().zip(vector) {
        *sum += factor * entry;
    }
}
