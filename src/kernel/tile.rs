//! One tile of a pass, with the parts of the output arrays that it alone may write.

use super::functions::{Functions, RowBlock};
use super::pattern::Pattern;
use super::shared_array::SharedArray;
use std::ops::Range;

/// A run of variables small enough for its work to stay in cache.
pub(crate) struct Tile<'a, const V: usize, const E: usize> {
    pub range: Range<usize>,
    /// This tile's part of each array of [`Pass::writing`](super::Pass::writing).
    pub out: [&'a mut [f64]; V],
    /// This tile's part of each matrix of [`Pass::writing_rows`](super::Pass::writing_rows).
    pub rows: [TileRows<'a>; E],
    pub functions: Functions<'a>,
    /// The pass's own sums and then its maxima, to which the tile joins its own.
    pub totals: &'a mut [f64],
    pub scratch: Scratch<'a>,
}

/// Work arrays with one number for each variable of the tile. They hold leftovers.
pub(crate) struct Scratch<'a> {
    pub(super) space: &'a mut [f64],
    pub(super) len: usize,
    pub(super) stride: usize,
}

impl<'a> Scratch<'a> {
    #[inline(always)]
    pub(crate) fn take(&mut self) -> &'a mut [f64] {
        let (first, rest) = std::mem::take(&mut self.space).split_at_mut(self.stride);
        self.space = rest;
        &mut first[..self.len]
    }

    /// Array number `index` of those not taken.
    #[inline(always)]
    pub(crate) fn array(&mut self, index: usize) -> &mut [f64] {
        &mut self.space[index * self.stride..][..self.len]
    }
}

/// The entries of a matrix that lie in one tile.
pub(crate) struct TileRows<'a> {
    pub(super) values: SharedArray<'a>,
    pub(super) pattern: Option<&'a Pattern>,
    pub(super) range: Range<usize>,
}

impl TileRows<'_> {
    /// The entries of one of the tile's runs.
    #[inline(always)]
    pub(crate) fn run(&mut self, run: &RowBlock<'_>) -> &mut [f64] {
        // SAFETY: as in `row`.
        self.pattern.map_or(&mut [], |pattern| unsafe { self.values.part(run.entries(pattern)) })
    }

    #[inline(always)]
    pub(crate) fn row(&mut self, row: usize) -> &mut [f64] {
        let Some(pattern) = self.pattern else {
            return &mut [];
        };
        let span = pattern.span(row, &self.range);
        // SAFETY: the spans of different tiles are disjoint, and `&mut self` lends one at a time.
        unsafe { self.values.part(span.start..span.start + span.len) }
    }
}
