//! Where the entries of a Jacobian stand: in full rows or in compressed ones.

use super::cursor::Span;
use std::ops::Range;

/// The places of a matrix's entries, row after row.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Pattern {
    variables: usize,
    row_start: Vec<usize>,
    /// For compressed rows, each entry's variable, rising within a row.
    columns: Option<Vec<u32>>,
    /// The rows whose gradient was not asked for, and which have no entries. Empty if none.
    omitted: Vec<bool>,
}

impl Default for Pattern {
    fn default() -> Self {
        Self::dense(0, 0, Vec::new())
    }
}

impl Pattern {
    pub(crate) fn dense(variables: usize, rows: usize, omitted: Vec<bool>) -> Self {
        let mut row_start = vec![0; rows + 1];
        for row in 0..rows {
            let len = if omitted.get(row) == Some(&true) { 0 } else { variables };
            row_start[row + 1] = row_start[row] + len;
        }
        Self { variables, row_start, columns: None, omitted }
    }

    pub(crate) fn sparse(
        variables: usize,
        row_start: Vec<usize>,
        columns: Vec<u32>,
        omitted: Vec<bool>,
    ) -> Self {
        let pattern = Self { variables, row_start, columns: Some(columns), omitted };
        debug_assert!(pattern.is_valid());
        pattern
    }

    /// Whether the invariants hold, which those of a checkpoint's pattern need not.
    pub(crate) fn is_valid(&self) -> bool {
        let row_is_valid = |ends: &[usize]| match &self.columns {
            None => ends[1] == ends[0] || ends[1].checked_sub(ends[0]) == Some(self.variables),
            Some(columns) => columns.get(ends[0]..ends[1]).is_some_and(|row| {
                row.is_sorted_by(|a, b| a < b)
                    && row.last().is_none_or(|&last| (last as usize) < self.variables)
            }),
        };
        self.row_start.first() == Some(&0)
            && self.row_start.windows(2).all(row_is_valid)
            && (self.omitted.is_empty() || self.omitted.len() == self.rows())
    }

    /// Where each row starts, the entries' variables if the rows are compressed, and the omitted rows.
    pub(crate) fn parts(&self) -> (&[usize], Option<&[u32]>, &[bool]) {
        (&self.row_start, self.columns.as_deref(), &self.omitted)
    }

    /// The inverse of [`parts`](Self::parts); `None` if they break an invariant.
    pub(crate) fn from_parts(
        variables: usize,
        row_start: Vec<usize>,
        columns: Option<Vec<u32>>,
        omitted: Vec<bool>,
    ) -> Option<Self> {
        Some(Self { variables, row_start, columns, omitted }).filter(Self::is_valid)
    }

    pub(crate) fn variables(&self) -> usize {
        self.variables
    }

    pub(crate) fn rows(&self) -> usize {
        self.row_start.len() - 1
    }

    /// The number of entries.
    pub(crate) fn len(&self) -> usize {
        self.row_start[self.rows()]
    }

    pub(crate) fn is_sparse(&self) -> bool {
        self.columns.is_some()
    }

    /// Whether the row's gradient is known. An omitted row counts as constant.
    pub(crate) fn has_row(&self, row: usize) -> bool {
        self.omitted.get(row) != Some(&true)
    }

    /// The row's entries in a tile. Compressed rows have one tile, of all variables.
    #[inline(always)]
    pub(crate) fn span(&self, row: usize, tile: &Range<usize>) -> Span<'_> {
        let (start, end) = (self.row_start[row], self.row_start[row + 1]);
        match &self.columns {
            Some(columns) => Span { start, len: end - start, columns: Some(&columns[start..end]) },
            None if start == end => Span { start, len: 0, columns: None },
            None => Span { start: start + tile.start, len: tile.len(), columns: None },
        }
    }

    /// All of a row's entries.
    #[inline(always)]
    pub(crate) fn row(&self, row: usize) -> Span<'_> {
        self.span(row, &(0..self.variables))
    }
}
