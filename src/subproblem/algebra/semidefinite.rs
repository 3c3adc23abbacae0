//! Dense positive semidefinite systems, shifted until they have a factor.

use super::ldl::Ldl;

/// The share of its diagonal that is added to a matrix, which may be singular.
const SHIFT: f64 = 1e-13;

#[derive(Debug, Default)]
pub(crate) struct Cholesky {
    /// The factor of the matrix scaled to a unit diagonal.
    factor: Ldl,
    scale: Vec<f64>,
}

impl Cholesky {
    /// Factors the matrix with these entries, of which those with `row >= column` are read.
    pub(crate) fn factor(&mut self, size: usize, entry: impl Fn(usize, usize) -> f64) {
        self.scale.clear();
        self.scale
            .extend((0..size).map(|row| entry(row, row).max(f64::MIN_POSITIVE).sqrt().recip()));
        let mut shift = SHIFT;
        loop {
            let mut matrix = self.factor.matrix(size);
            for column in 0..size {
                matrix[(column, column)] = 1.0 + shift;
                for row in column + 1..size {
                    // Rounding may leave an entry above 1, or NaN, which no shift would cure.
                    let scaled = entry(row, column) * self.scale[row] * self.scale[column];
                    matrix[(row, column)] =
                        if scaled.is_nan() { 0.0 } else { scaled.clamp(-1.0, 1.0) };
                }
            }
            if self.factor.factor(Default::default()).is_ok() && self.factor.is_positive_definite()
            {
                return;
            }
            shift *= 100.0;
        }
    }

    /// Multiplies the head of `right` by the inverse.
    pub(crate) fn solve(&self, right: &mut [f64]) {
        right.iter_mut().zip(&self.scale).for_each(|(entry, scale)| *entry *= scale);
        self.factor.solve(right);
        right.iter_mut().zip(&self.scale).for_each(|(entry, scale)| *entry *= scale);
    }
}
