//! Where the entries of a Jacobian stand: in full rows or in compressed ones.

use super::cursor::Span;
use super::tiling::Tiling;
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
    tiling: Option<Tiling>,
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
        Self { variables, row_start, columns: None, omitted, tiling: None }
    }

    pub(crate) fn sparse(
        variables: usize,
        row_start: Vec<usize>,
        columns: Vec<u32>,
        omitted: Vec<bool>,
    ) -> Self {
        let pattern = Self { variables, row_start, columns: Some(columns), omitted, tiling: None };
        // Threads write disjoint parts of a row only if its columns are sorted.
        assert!(pattern.is_valid(), "the columns of a row must rise, and lie within the variables");
        pattern.tiled()
    }

    fn tiled(mut self) -> Self {
        let columns = self.columns.as_deref();
        self.tiling = columns.and_then(|all| Tiling::new(self.variables, &self.row_start, all));
        self
    }

    pub(super) fn tiling(&self) -> Option<&Tiling> {
        self.tiling.as_ref()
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
        let pattern = Self { variables, row_start, columns, omitted, tiling: None };
        pattern.is_valid().then(|| pattern.tiled())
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

    /// The row's entries in a tile.
    #[inline(always)]
    pub(crate) fn span(&self, row: usize, tile: &Range<usize>) -> Span<'_> {
        let (start, end, origin) = (self.row_start[row], self.row_start[row + 1], tile.start);
        let Some(columns) = &self.columns else {
            let (start, len) = if start == end { (start, 0) } else { (start + origin, tile.len()) };
            return Span { start, len, columns: None, origin };
        };
        let mut columns = &columns[start..end];
        let mut skipped = 0;
        if let (Some(&first), Some(&last)) = (columns.first(), columns.last())
            && ((first as usize) < origin || last as usize >= tile.end)
        {
            (skipped, columns) = cut(columns, tile);
        }
        // A piece that fills its tile runs in vectors.
        let is_full = columns.len() == tile.len();
        let (start, len) = (start + skipped, columns.len());
        Span { start, len, columns: (!is_full).then_some(columns), origin }
    }

    /// All of a row's entries, with their columns if it is compressed.
    #[inline(always)]
    pub(crate) fn row(&self, row: usize) -> Span<'_> {
        let (start, end) = (self.row_start[row], self.row_start[row + 1]);
        let columns = self.columns.as_deref().map(|columns| &columns[start..end]);
        Span { start, len: end - start, columns, origin: 0 }
    }
}

/// The number of columns before a tile, and those in it.
fn cut<'a>(columns: &'a [u32], tile: &Range<usize>) -> (usize, &'a [u32]) {
    let before = |end: usize| columns.partition_point(|&i| (i as usize) < end);
    let skipped = before(tile.start);
    (skipped, &columns[skipped..before(tile.end)])
}
