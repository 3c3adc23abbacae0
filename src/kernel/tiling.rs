//! Compressed rows, cut into tiles of variables so that threads can share them.
//!
//! The entries of one function in one tile are a *piece*. Most rows of a sparse problem are one
//! piece. Each further piece has totals of its own, which are joined to the first one's in order.

use std::ops::Range;

const LEAST_TILE: usize = 2048;
const FEWEST_TILES: usize = 4;
const MOST_TILES: usize = 32;
/// A further piece costs about as much as three entries, so there is at most one to so many entries.
const ENTRIES_FOR_A_CUT: usize = 16;

/// One piece, or the first pieces of several rows whose entries follow each other.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Stretch {
    /// 0 is the objective, and `1 + row` a row.
    pub functions: Range<u32>,
    pub entries: Range<u32>,
    /// 0 for first pieces, or 1 plus the place in [`Tiling::further`].
    pub further: u32,
}

#[derive(Debug, Clone, PartialEq)]
pub(super) struct Tiling {
    /// The variables of a tile.
    pub len: usize,
    /// The pieces of each tile, by rising function. An empty row has one in the first tile.
    tiles: Vec<Vec<Stretch>>,
    /// The function of each further piece, rising.
    pub further: Vec<u32>,
}

impl Tiling {
    /// `None` if the variables are few, or the rows so scattered that any tiles would shred them.
    pub(super) fn new(variables: usize, row_start: &[usize], columns: &[u32]) -> Option<Self> {
        if variables < FEWEST_TILES * LEAST_TILE
            || row_start.len() + columns.len() >= u32::MAX as usize
        {
            return None;
        }
        let rows = || row_start.windows(2).map(|ends| &columns[ends[0]..ends[1]]);
        // Tiles of 2^k variables part two neighbours in a row if those differ in bit k or above.
        let mut cuts = [0; 32];
        for pair in rows().flat_map(|row| row.windows(2)) {
            cuts[(pair[0] ^ pair[1]).ilog2() as usize] += 1;
        }
        let least = variables.div_ceil(MOST_TILES).max(LEAST_TILE).next_power_of_two().ilog2();
        let bits = (least..32)
            .take_while(|bits| variables.div_ceil(1 << bits) >= FEWEST_TILES)
            .find(|&bits| {
                ENTRIES_FOR_A_CUT * cuts[bits as usize..].iter().sum::<usize>() <= columns.len()
            })?;

        let (len, count) = (1 << bits, variables.div_ceil(1 << bits));
        let mut tiling = Self { len, tiles: vec![Vec::new(); count], further: Vec::new() };
        (0..count).for_each(|tile| tiling.add(tile, 0, 0..0, tile == 0));
        for ((function, row), &start) in (1..).zip(rows()).zip(row_start) {
            let mut first = start as u32;
            if row.is_empty() {
                tiling.add(0, function, first..first, true);
            }
            for piece in row.chunk_by(|a, b| a >> bits == b >> bits) {
                let (tile, end) = ((piece[0] >> bits) as usize, first + piece.len() as u32);
                tiling.add(tile, function, first..end, first as usize == start);
                first = end;
            }
        }
        Some(tiling)
    }

    fn add(&mut self, tile: usize, function: u32, entries: Range<u32>, is_first: bool) {
        let stretches = &mut self.tiles[tile];
        if let Some(last) = stretches.last_mut()
            && is_first
            && (last.further, last.functions.end, last.entries.end) == (0, function, entries.start)
        {
            (last.functions.end, last.entries.end) = (function + 1, entries.end);
            return;
        }
        if !is_first {
            self.further.push(function);
        }
        let further = if is_first { 0 } else { self.further.len() as u32 };
        stretches.push(Stretch { functions: function..function + 1, entries, further });
    }

    /// The stretches of a tile that hold any of these functions.
    pub(super) fn stretches(&self, tile: usize, functions: &Range<usize>) -> &[Stretch] {
        let all = &self.tiles[tile];
        let rest = &all[all.partition_point(|one| one.functions.end as usize <= functions.start)..];
        &rest[..rest.partition_point(|one| (one.functions.start as usize) < functions.end)]
    }

    /// The places of these functions' further pieces.
    pub(super) fn further_of(&self, functions: &Range<usize>) -> Range<usize> {
        let before = |end: usize| self.further.partition_point(|&of| (of as usize) < end);
        before(functions.start)..before(functions.end)
    }
}
