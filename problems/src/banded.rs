//! A symmetric banded solver that works on dual numbers too, for the finite element problems.

use std::ops::{Add, Div, Mul, Sub};

pub(crate) trait Scalar:
    Copy + Default + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> + Div<Output = Self>
{
}

impl Scalar for f64 {}
impl Scalar for crate::Dual {}

/// The lower band of a positive definite matrix, row by row, each row ending in its diagonal.
pub(crate) struct Banded<T> {
    /// Entries left of the diagonal in a row.
    band: usize,
    entries: Vec<T>,
}

/// `L D L'` in the same storage, with `D` on the diagonal.
pub(crate) struct Factors<T>(Banded<T>);

impl<T: Scalar> Banded<T> {
    pub fn zero(size: usize, band: usize) -> Self {
        Self { band, entries: vec![T::default(); size * (band + 1)] }
    }

    fn index(&self, row: usize, column: usize) -> usize {
        (row + 1) * self.band + column
    }

    /// The entries of a row from column `first` up to the diagonal, without it.
    fn left_of_diagonal(&self, row: usize, first: usize) -> &[T] {
        &self.entries[self.index(row, first)..self.index(row, row)]
    }

    /// Adds to an entry; those above the diagonal follow from symmetry and are ignored.
    pub fn add(&mut self, row: usize, column: usize, value: T) {
        if column <= row {
            debug_assert!(row - column <= self.band);
            let index = self.index(row, column);
            self.entries[index] = self.entries[index] + value;
        }
    }

    pub fn factor(mut self) -> Factors<T> {
        let mut scaled = Vec::with_capacity(self.band);
        for row in 0..self.entries.len() / (self.band + 1) {
            let first = row.saturating_sub(self.band);
            // The row of L D, from which that of L follows.
            scaled.clear();
            for column in first..row {
                let index = self.index(row, column);
                let entry =
                    self.entries[index] - dot(&scaled, self.left_of_diagonal(column, first));
                scaled.push(entry);
                self.entries[index] = entry / self.entries[self.index(column, column)];
            }
            let index = self.index(row, row);
            self.entries[index] =
                self.entries[index] - dot(&scaled, self.left_of_diagonal(row, first));
        }
        Factors(self)
    }
}

impl<T: Scalar> Factors<T> {
    pub fn solve(&self, mut x: Vec<T>) -> Vec<T> {
        let matrix = &self.0;
        for row in 0..x.len() {
            let first = row.saturating_sub(matrix.band);
            x[row] = x[row] - dot(&x[first..row], matrix.left_of_diagonal(row, first));
        }
        for (row, x) in x.iter_mut().enumerate() {
            *x = *x / matrix.entries[matrix.index(row, row)];
        }
        for row in (0..x.len()).rev() {
            let (first, known) = (row.saturating_sub(matrix.band), x[row]);
            for (x, &entry) in x[first..row].iter_mut().zip(matrix.left_of_diagonal(row, first)) {
                *x = *x - entry * known;
            }
        }
        x
    }
}

/// Four partial sums, so that the additions do not wait for each other.
fn dot<T: Scalar>(a: &[T], b: &[T]) -> T {
    let (mut a, mut b) = (a, b);
    let [mut s0, mut s1, mut s2, mut s3] = [T::default(); 4];
    while let ([a0, a1, a2, a3, a_rest @ ..], [b0, b1, b2, b3, b_rest @ ..]) = (a, b) {
        (s0, s1, s2, s3) = (s0 + *a0 * *b0, s1 + *a1 * *b1, s2 + *a2 * *b2, s3 + *a3 * *b3);
        (a, b) = (a_rest, b_rest);
    }
    a.iter().zip(b).fold((s0 + s1) + (s2 + s3), |sum, (&a, &b)| sum + a * b)
}
