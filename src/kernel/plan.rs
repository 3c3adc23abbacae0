//! What a pass covers, and how that is cut into tiles and chunks.

use super::cursor::ROW_TILE;
use super::pattern::Pattern;
use super::tiling::Tiling;
use std::ops::Range;

/// The numbers that a chunk reads, at least: enough to hide the cost of handing it out.
const CHUNK_WORK: usize = 1 << 15;
/// The room for the totals of all chunks, in numbers.
const TOTALS_ROOM: usize = 1 << 20;
pub(super) const CACHE_LINE: usize = 8;
/// A compressed row takes as long as so many numbers of a dense one, and each of its entries as so many.
const WORK_OF_COMPRESSED: [usize; 2] = [16, 4];

/// What a pass covers, writes and adds up.
pub(crate) struct Pass<'a, const V: usize = 0, const E: usize = 0> {
    pub(super) shape: Shape<'a>,
    pub(super) out: [&'a mut [f64]; V],
    pub(super) rows: [&'a mut [f64]; E],
}

pub(super) struct Shape<'a> {
    pub variables: usize,
    pub pattern: Option<&'a Pattern>,
    /// Compressed rows without one are a single tile.
    pub tiling: Option<&'a Tiling>,
    pub functions: Range<usize>,
    /// The sums and the maxima of each function.
    pub each: [usize; 2],
    arrays: usize,
    pub sums: usize,
    pub maxima: usize,
    pub scratch: usize,
    pub stride: usize,
    /// The length of a tile without a pattern.
    plain_tile: usize,
}

impl<'a> Pass<'a> {
    /// A pass that reads no Jacobian.
    pub(crate) fn variables(variables: usize) -> Self {
        let shape = Shape {
            variables,
            pattern: None,
            tiling: None,
            functions: 0..0,
            each: [0; 2],
            arrays: 4,
            sums: 0,
            maxima: 0,
            scratch: 0,
            stride: 1,
            plain_tile: 2048,
        };
        Self { shape, out: [], rows: [] }
    }

    /// A pass that reads the objective and rows of this pattern. A tile visits its own
    /// [`functions`](super::Tile::functions).
    #[inline]
    pub(crate) fn over(pattern: &'a Pattern) -> Self {
        let [row, entry] = if pattern.is_sparse() { WORK_OF_COMPRESSED } else { [0, 1] };
        let work = row * pattern.rows() + entry * pattern.len();
        let mut pass =
            Self::variables(pattern.variables()).reading(work / pattern.variables().max(1));
        (pass.shape.pattern, pass.shape.tiling) = (Some(pattern), pattern.tiling());
        pass.of_functions(0..1 + pattern.rows())
    }

    /// As `over`, without the objective.
    #[inline]
    pub(crate) fn over_rows(pattern: &'a Pattern) -> Self {
        Self::over(pattern).of_functions(1..1 + pattern.rows())
    }

    /// As `over`, but compressed rows make one tile. It is for a pass that visits other rows than the
    /// tile's, such as those of another pattern.
    #[inline]
    pub(crate) fn over_whole_rows(pattern: &'a Pattern) -> Self {
        Self::over(pattern).whole_rows_if(true)
    }
}

impl<'a, const V: usize, const E: usize> Pass<'a, V, E> {
    /// Arrays with one number for each variable, or empty ones.
    pub(crate) fn writing<const W: usize>(self, out: [&'a mut [f64]; W]) -> Pass<'a, W, E> {
        Pass { shape: self.shape, out, rows: self.rows }
    }
    /// Arrays with one number for each entry of the pattern, or empty ones.
    pub(crate) fn writing_rows<const W: usize>(self, rows: [&'a mut [f64]; W]) -> Pass<'a, V, W> {
        Pass { shape: self.shape, out: self.out, rows }
    }
    /// Further arrays that the pass reads, or work worth as much, for the choice of threads.
    pub(crate) fn reading(mut self, arrays: usize) -> Self {
        self.shape.arrays += arrays;
        self
    }
    pub(crate) fn whole_rows_if(mut self, holds: bool) -> Self {
        self.shape.tiling = self.shape.tiling.filter(|_| !holds);
        self
    }
    /// Visits only these functions. Any beyond the pattern's own need whole rows.
    #[inline]
    pub(crate) fn of_functions(mut self, functions: Range<usize>) -> Self {
        let goes_beyond = self.shape.pattern.is_some_and(|of| functions.end > 1 + of.rows());
        self.shape.functions = functions;
        self.whole_rows_if(goes_beyond)
    }
    /// Sums and then maxima for each function. They stand before the pass's own among the totals.
    pub(crate) fn for_each(mut self, sums: usize, maxima: usize) -> Self {
        self.shape.each = [sums, maxima];
        self
    }
    pub(crate) fn sums(mut self, count: usize) -> Self {
        self.shape.sums = count;
        self
    }
    /// Maxima, from 0, which follow the sums among the totals.
    pub(crate) fn maxima(mut self, count: usize) -> Self {
        self.shape.maxima = count;
        self
    }
    pub(crate) fn scratch(mut self, arrays: usize) -> Self {
        self.shape.scratch = arrays;
        self
    }
    /// For a pass with many arrays, which then still fit in cache.
    pub(crate) fn in_small_tiles(mut self) -> Self {
        self.shape.plain_tile = ROW_TILE;
        self
    }
    /// Visits only one tile in `stride`.
    pub(crate) fn sampling(mut self, stride: usize) -> Self {
        self.shape.stride = stride;
        self
    }
}

impl Shape<'_> {
    /// The totals of one function.
    #[inline]
    pub(super) fn of_one(&self) -> usize {
        self.each[0] + self.each[1]
    }

    /// The totals of all functions, and of the pass itself.
    #[inline]
    pub(super) fn widths(&self) -> [usize; 2] {
        [self.of_one() * self.functions.len(), self.sums + self.maxima]
    }

    pub(super) fn tiles(&self) -> usize {
        self.variables.div_ceil(self.tile_len() * self.stride)
    }

    pub(super) fn tile_len(&self) -> usize {
        let len = match self.pattern {
            Some(pattern) if pattern.is_sparse() => {
                self.tiling.map_or(self.variables, |tiling| tiling.len)
            }
            None => self.plain_tile,
            Some(_) if self.stride > 1 && self.arrays < 128 => 64,
            Some(_) => ROW_TILE,
        };
        len.min(self.variables).max(1)
    }

    /// A sampled tile lies in the middle of the variables that it stands for, which makes the
    /// sample of a smooth field exact to the second order.
    pub(super) fn start(&self, tile: usize, tiles: usize) -> usize {
        if self.stride == 1 {
            return tile * self.tile_len();
        }
        let middle = (tile as f64 + 0.5) * self.variables as f64 / tiles as f64;
        (middle as usize).saturating_sub(self.tile_len() / 2) / CACHE_LINE * CACHE_LINE
    }

    pub(super) fn work(&self) -> usize {
        self.variables * self.arrays / self.stride
    }

    /// The chunks, if each keeps so many totals.
    pub(super) fn chunks(&self, tiles: usize, width: usize) -> usize {
        let room = (TOTALS_ROOM / (width + 1)).clamp(4, 256);
        (self.work() / CHUNK_WORK).min(room).min(tiles).max(1)
    }
}
