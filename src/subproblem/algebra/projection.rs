//! `U' K^-1 U` for the vectors `U` of a low-rank term, as `Y' D^-1 Y` with `Y = L^-1 U`.
//!
//! That takes half a solve for each vector, and all of them share one walk through the factor.

use crate::kernel::fit;
use crate::problem::LowRank;
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::matmul::matmul;
use faer::sparse::SparseColMatRef;
use faer::sparse::linalg::cholesky::LdltRef;
use faer::{Accum, Conj, MatMut, MatRef, Par};

/// The rows of `Y` that are multiplied while they are in cache.
const BLOCK: usize = 256;

#[derive(Debug, Default)]
pub(super) struct Projection {
    /// `Y` row after row, or for a factor of blocks `K^-1 U` column after column.
    solved: Vec<f64>,
    /// One block of `D^-1 Y`, or one column of `U`.
    divided: Vec<f64>,
}

impl Projection {
    /// As `add`, for a factor of dense blocks. Its solves are whole, but share the cost of each block.
    pub(super) fn add_by_blocks(
        &mut self,
        factor: LdltRef<'_, u32, f64>,
        (order, scale): (&[u32], &[f64]),
        term: &LowRank,
        mut sum: MatMut<'_, f64>,
    ) {
        let (size, width) = (order.len(), term.len());
        let gather = |column: &mut [f64], vector: &[f64]| {
            for (entry, &k) in column.iter_mut().zip(order) {
                *entry = vector.get(k as usize).map_or(0.0, |u| u * scale[k as usize]);
            }
        };
        fit(&mut self.solved, size * width);
        fit(&mut self.divided, size);
        for (column, (_, vector)) in self.solved.chunks_exact_mut(size).zip(term.vectors()) {
            gather(column, vector);
        }
        let scratch = factor.symbolic().solve_in_place_scratch::<f64>(width, Par::Seq);
        factor.solve_in_place_with_conj(
            Conj::No,
            MatMut::from_column_major_slice_mut(&mut self.solved, size, width),
            Par::Seq,
            MemStack::new(&mut MemBuffer::new(scratch)),
        );
        for (a, (_, vector)) in term.vectors().enumerate() {
            gather(&mut self.divided, vector);
            for (b, column) in self.solved.chunks_exact(size).enumerate().take(a + 1) {
                sum[(a, b)] += super::dot(&self.divided, column);
            }
        }
    }

    /// Adds the product to `sum`. Each column of `factor` begins with its pivot, and its unknowns
    /// are in this `order` and times this `scale`.
    pub(super) fn add(
        &mut self,
        factor: SparseColMatRef<'_, u32, f64>,
        (order, scale): (&[u32], &[f64]),
        term: &LowRank,
        mut sum: MatMut<'_, f64>,
    ) {
        let width = term.len();
        fit(&mut self.solved, order.len() * width);
        fit(&mut self.divided, BLOCK * width);
        for (order, block) in order.chunks(BLOCK).zip(self.solved.chunks_mut(BLOCK * width)) {
            for (a, (_, vector)) in term.vectors().enumerate() {
                for (&k, entry) in order.iter().zip(block[a..].iter_mut().step_by(width)) {
                    *entry = vector.get(k as usize).map_or(0.0, |u| u * scale[k as usize]);
                }
            }
        }
        let (start, below, values) = (factor.col_ptr(), factor.row_idx(), factor.val());
        for first in (0..order.len()).step_by(BLOCK) {
            let columns = first..order.len().min(first + BLOCK);
            for (j, divided) in columns.clone().zip(self.divided.chunks_exact_mut(width)) {
                let (done, rest) = self.solved.split_at_mut((j + 1) * width);
                let (row, pivot) = (&done[j * width..], start[j] as usize);
                let inverse = values[pivot].recip();
                for (divided, entry) in divided.iter_mut().zip(row) {
                    *divided = inverse * entry;
                }
                let entries = pivot + 1..start[j + 1] as usize;
                for (&i, &l) in below[entries.clone()].iter().zip(&values[entries]) {
                    // Held unknowns leave many zeros.
                    if l != 0.0 {
                        super::add_multiple(&mut rest[(i as usize - j - 1) * width..], -l, row);
                    }
                }
            }
            let block = |values| MatRef::from_row_major_slice(values, columns.len(), width);
            let solved = block(&self.solved[first * width..columns.end * width]);
            let divided = block(&self.divided[..columns.len() * width]);
            matmul(sum.as_mut(), Accum::Add, solved.transpose(), divided, 1.0, Par::Seq);
        }
    }
}
