//! The dense `L D L'` factor of any size, in reused space. faer makes it, and nalgebra solves with it.

use super::{Breakdown, claim_product_buffer};
use crate::kernel::claim_room;
use faer::dyn_stack::MemStack;
use faer::linalg::cholesky::ldlt::factor::{LdltRegularization, cholesky_in_place};
use faer::{MatMut, Par};
use nalgebra::{DMatrixView, DVectorViewMut};
use std::mem::MaybeUninit;

/// Up to this size faer factors a matrix with no product of blocks.
const UNBLOCKED: usize = 64;

#[derive(Debug, Default)]
pub(super) struct Ldl {
    /// The matrix and then `L`, column by column.
    values: Vec<f64>,
    /// `D`.
    pivots: Vec<f64>,
    stack: Vec<MaybeUninit<u8>>,
}

impl Ldl {
    /// A matrix of zeros, whose lower triangle is to be filled and factored.
    pub(super) fn matrix(&mut self, size: usize) -> MatMut<'_, f64> {
        self.pivots.resize(size, 0.0);
        if size * size > self.values.capacity() {
            self.values = Vec::new();
            claim_room(8.0 * (size * size) as f64);
        }
        if size > UNBLOCKED {
            claim_product_buffer();
        }
        self.values.clear();
        self.values.resize(size * size, 0.0);
        MatMut::from_column_major_slice_mut(&mut self.values, size, size)
    }

    pub(super) fn factor(&mut self, pivots: LdltRegularization<'_, f64>) -> Result<(), Breakdown> {
        let size = self.pivots.len();
        // One number is its own factor, and is the common case of a single constraint.
        if size != 1 || !(self.values[0] >= 1.0 && self.values[0].is_finite()) {
            self.stack.resize(8 * size + 512, MaybeUninit::uninit());
            let matrix = MatMut::from_column_major_slice_mut(&mut self.values, size, size);
            let stack = MemStack::new(&mut self.stack);
            cholesky_in_place(matrix, pivots, Par::Seq, stack, Default::default())
                .map_err(|_| Breakdown)?;
        }
        for (pivot, entry) in self.pivots.iter_mut().zip(self.values.iter_mut().step_by(size + 1)) {
            *pivot = std::mem::replace(entry, 1.0);
        }
        Ok(())
    }

    pub(super) fn is_positive_definite(&self) -> bool {
        self.pivots.iter().all(|&pivot| pivot > 0.0)
    }

    /// Multiplies the head of `vector` by the inverse.
    pub(super) fn solve(&self, vector: &mut [f64]) {
        let size = self.pivots.len();
        let lower = DMatrixView::from_slice(&self.values, size, size);
        let mut vector = DVectorViewMut::from_slice(vector, size);
        lower.solve_lower_triangular_unchecked_mut(&mut vector);
        vector.iter_mut().zip(&self.pivots).for_each(|(entry, pivot)| *entry /= pivot);
        lower.tr_solve_lower_triangular_unchecked_mut(&mut vector);
    }
}
