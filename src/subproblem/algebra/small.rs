//! A dense `L D L'` factor in reused space.

use super::{Breakdown, dot};
use faer::dyn_stack::MemStack;
use faer::linalg::cholesky::ldlt::factor::{LdltRegularization, cholesky_in_place};
use faer::{MatMut, Par};
use std::mem::MaybeUninit;

#[derive(Debug, Default)]
pub(super) struct Ldl {
    size: usize,
    values: Vec<f64>,
    stack: Vec<MaybeUninit<u8>>,
}

impl Ldl {
    /// A matrix of zeros, whose lower triangle is to be filled and factored.
    pub(super) fn matrix(&mut self, size: usize) -> MatMut<'_, f64> {
        self.size = size;
        self.values.clear();
        self.values.resize(size * size, 0.0);
        MatMut::from_column_major_slice_mut(&mut self.values, size, size)
    }

    pub(super) fn factor(&mut self, pivots: LdltRegularization<'_, f64>) -> Result<(), Breakdown> {
        self.stack.resize(8 * self.size + 512, MaybeUninit::uninit());
        let matrix = MatMut::from_column_major_slice_mut(&mut self.values, self.size, self.size);
        let stack = MemStack::new(&mut self.stack);
        match cholesky_in_place(matrix, pivots, Par::Seq, stack, Default::default()) {
            Ok(_) => Ok(()),
            Err(_) => Err(Breakdown),
        }
    }

    pub(super) fn solve(&self, vector: &mut [f64]) {
        let columns = || self.values.chunks_exact(self.size.max(1)).enumerate();
        for (j, column) in columns() {
            let solved = vector[j];
            super::add_multiple(&mut vector[j + 1..], -solved, &column[j + 1..]);
        }
        for (j, column) in columns().rev() {
            vector[j] = vector[j] / column[j] - dot(&vector[j + 1..], &column[j + 1..]);
        }
    }
}
