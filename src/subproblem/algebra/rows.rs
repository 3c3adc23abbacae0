//! The slopes of the rows, in compressed form.

use crate::{kernel::fit, problem::Pattern};
use std::ops::Range;

#[derive(Debug, Default)]
pub(crate) struct Rows {
    pub variables: usize,
    start: Vec<usize>,
    pub columns: Vec<u32>,
    pub slopes: Vec<f64>,
}

impl Rows {
    /// Takes this pattern. If `relaxed`, every row also has one last variable.
    pub(crate) fn lay_out(&mut self, pattern: &Pattern, relaxed: bool) {
        self.variables = pattern.variables() + usize::from(relaxed);
        let last = relaxed.then_some(pattern.variables() as u32);
        self.start = Vec::with_capacity(pattern.rows() + 1);
        self.columns = Vec::with_capacity(pattern.len() + usize::from(relaxed) * pattern.rows());
        self.start.push(0);
        for span in (0..pattern.rows()).map(|row| pattern.row(row)) {
            let columns = (0..span.len).map(|k| span.variable(k) as u32);
            self.columns.extend(columns.chain(last));
            self.start.push(self.columns.len());
        }
        fit(&mut self.slopes, self.columns.len());
    }

    pub(crate) fn count(&self) -> usize {
        self.start.len() - 1
    }

    /// The variables and the rows together.
    pub(crate) fn unknowns(&self) -> usize {
        self.variables + self.count()
    }

    /// The places of each row's entries.
    #[inline]
    pub(crate) fn spans(&self) -> impl Iterator<Item = Range<usize>> + use<'_> {
        self.start.windows(2).map(|ends| ends[0]..ends[1])
    }

    #[inline]
    pub(crate) fn span(&self, row: usize) -> Range<usize> {
        self.start[row]..self.start[row + 1]
    }

    /// The variable and the slope of each of these entries.
    #[inline]
    pub(crate) fn entries(&self, span: Range<usize>) -> impl Iterator<Item = (usize, f64)> {
        let variables = self.columns[span.clone()].iter().map(|&i| i as usize);
        variables.zip(self.slopes[span].iter().copied())
    }
}
