//! The slopes of the rows, in compressed form.

use crate::kernel::{Pattern, RowBlock, check_room, fit, unrolled};
use std::{ops::Range, sync::Arc};

/// From this length on, a row that has all variables of a tile is worth a loop in vectors.
pub(crate) const LEAST_FULL: usize = 64;

#[derive(Debug, Default)]
pub(crate) struct RowSlopes {
    pub variables: usize,
    /// It is compressed.
    pub pattern: Arc<Pattern>,
    pub slopes: Vec<f64>,
}

impl RowSlopes {
    /// Takes this pattern. If `relaxed`, every row also has one last variable.
    pub(crate) fn lay_out(&mut self, pattern: &Arc<Pattern>, relaxed: bool) {
        self.variables = pattern.variables() + usize::from(relaxed);
        self.pattern = pattern.clone();
        if relaxed || !pattern.is_sparse() {
            check_room(4.0 * pattern.len() as f64);
            let last = relaxed.then_some(pattern.variables() as u32);
            let mut start = Vec::with_capacity(pattern.rows() + 1);
            let mut all = Vec::with_capacity(pattern.len() + usize::from(relaxed) * pattern.rows());
            start.push(0);
            for span in (0..pattern.rows()).map(|row| pattern.row(row)) {
                all.extend((0..span.len).map(|k| span.variable(k) as u32).chain(last));
                start.push(all.len());
            }
            self.pattern = Arc::new(Pattern::sparse(self.variables, start, all, Vec::new()));
        }
        fit(&mut self.slopes, self.pattern.len());
    }

    pub(crate) fn count(&self) -> usize {
        self.pattern.rows()
    }

    /// The variables and the rows together.
    pub(crate) fn unknowns(&self) -> usize {
        self.variables + self.count()
    }

    /// The variable of each entry.
    #[inline]
    pub(crate) fn columns(&self) -> &[u32] {
        self.pattern.parts().1.unwrap_or_default()
    }

    /// The places of each row's entries.
    #[inline]
    pub(crate) fn spans(&self) -> impl Iterator<Item = Range<usize>> + use<'_> {
        self.pattern.parts().0.windows(2).map(|ends| ends[0]..ends[1])
    }

    #[inline]
    pub(crate) fn span(&self, row: usize) -> Range<usize> {
        let start = self.pattern.parts().0;
        start[row]..start[row + 1]
    }

    /// The variable and the slope of each of these entries.
    #[inline]
    pub(crate) fn entries(&self, span: Range<usize>) -> impl Iterator<Item = (usize, f64)> {
        let variables = self.columns()[span.clone()].iter().map(|&i| i as usize);
        variables.zip(self.slopes[span].iter().copied())
    }
}

/// Sets each row's one total to the sum of a `term` of its entries' slopes and their variables' numbers.
/// Those are `of_tile`, whose first variable is `origin`.
#[inline]
pub(crate) fn sum_rows(
    rows: &RowSlopes,
    run: RowBlock<'_>,
    (origin, of_tile): (usize, &[f64]),
    term: impl Fn(f64, f64) -> f64,
) {
    let all = run.entries(&rows.pattern);
    let (columns, slopes) = (&rows.columns()[all.clone()], &rows.slopes[all]);
    for (span, total) in run.spans(&rows.pattern).zip(run.totals) {
        let (columns, slopes) = (&columns[span.clone()], &slopes[span]);
        if slopes.len() == of_tile.len() && slopes.len() >= LEAST_FULL {
            *total = sum_in_lanes(slopes, of_tile, &term);
            continue;
        }
        let term = |k: usize| term(slopes[k], of_tile[columns[k] as usize - origin]);
        *total = unrolled!(columns.len(), |len| (0..len).fold(0.0, |sum, k| sum + term(k)));
    }
}

/// Several running sums let the compiler use vectors.
fn sum_in_lanes(a: &[f64], b: &[f64], term: impl Fn(f64, f64) -> f64) -> f64 {
    let ((a, a_rest), (b, b_rest), mut sums) = (a.as_chunks::<8>(), b.as_chunks::<8>(), [0.0; 8]);
    for (a, b) in a.iter().zip(b) {
        sums = std::array::from_fn(|lane| sums[lane] + term(a[lane], b[lane]));
    }
    a_rest.iter().zip(b_rest).map(|(&a, &b)| term(a, b)).chain(sums).sum()
}
