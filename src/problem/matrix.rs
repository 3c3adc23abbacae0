//! A Jacobian: a pattern and its entries.

use crate::kernel::Pattern;
use std::sync::Arc;

/// A Jacobian. Matrices with the same pattern share it, so `Arc::ptr_eq` is a quick first test.
#[derive(Debug, Clone, Default)]
pub(crate) struct Matrix {
    pub pattern: Arc<Pattern>,
    pub values: Vec<f64>,
}

impl Matrix {
    /// The variable and value of each entry of a row.
    pub(crate) fn row(&self, row: usize) -> impl Iterator<Item = (usize, f64)> + Clone {
        let span = self.pattern.row(row);
        span.of(&self.values).iter().enumerate().map(move |(k, &value)| (span.variable(k), value))
    }
}
