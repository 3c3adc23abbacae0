//! Small dense positive semidefinite systems, solved in reused space.

use faer::dyn_stack::MemStack;
use faer::linalg::cholesky::llt::factor::{LltRegularization, cholesky_in_place};
use faer::{MatMut, Par};
use std::mem::MaybeUninit;

/// The share of its diagonal that is added to a matrix, which may be singular.
const SHIFT: f64 = 1e-13;

#[derive(Debug, Default)]
pub(super) struct Cholesky {
    /// The factor of the matrix scaled to a unit diagonal, column by column.
    factor: Vec<f64>,
    scale: Vec<f64>,
    stack: Vec<MaybeUninit<u8>>,
}

impl Cholesky {
    /// Factors the matrix with these entries, of which those with `row >= column` are read.
    pub(super) fn factor(&mut self, size: usize, entry: impl Fn(usize, usize) -> f64) {
        self.scale.clear();
        self.scale
            .extend((0..size).map(|row| entry(row, row).max(f64::MIN_POSITIVE).sqrt().recip()));
        self.factor.resize(size * size, 0.0);
        self.stack.resize(8 * size + 512, MaybeUninit::uninit());
        let mut shift = SHIFT;
        loop {
            for column in 0..size {
                self.factor[column * size + column] = 1.0 + shift;
                for row in column + 1..size {
                    // Rounding may leave an entry above 1, or NaN, which no shift would cure.
                    let scaled = entry(row, column) * self.scale[row] * self.scale[column];
                    self.factor[column * size + row] =
                        if scaled.is_nan() { 0.0 } else { scaled.clamp(-1.0, 1.0) };
                }
            }
            let matrix = MatMut::from_column_major_slice_mut(&mut self.factor, size, size);
            let stack = MemStack::new(&mut self.stack);
            if size < 2
                || cholesky_in_place(
                    matrix,
                    LltRegularization::default(),
                    Par::Seq,
                    stack,
                    Default::default(),
                )
                .is_ok()
            {
                return;
            }
            shift *= 100.0;
        }
    }

    pub(super) fn solve(&self, right: &mut [f64]) {
        let size = self.scale.len();
        let columns = || self.factor.chunks_exact(size.max(1)).enumerate();
        right.iter_mut().zip(&self.scale).for_each(|(entry, scale)| *entry *= scale);
        for (j, column) in columns() {
            right[j] /= column[j];
            let (solved, rest) = right.split_at_mut(j + 1);
            rest.iter_mut().zip(&column[j + 1..]).for_each(|(entry, l)| *entry -= l * solved[j]);
        }
        for (j, column) in columns().rev() {
            let known: f64 = right[j + 1..].iter().zip(&column[j + 1..]).map(|(x, l)| x * l).sum();
            right[j] = (right[j] - known) / column[j];
        }
        right.iter_mut().zip(&self.scale).for_each(|(entry, scale)| *entry *= scale);
    }
}
