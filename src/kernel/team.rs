//! Runs a pass on the threads and ranks of a run.
//!
//! The variables are cut into chunks by the pass's shape alone, and the chunks' totals are joined
//! in order, so the number of threads cannot change a bit of the result.

use super::pattern::Pattern;
use super::pool::Pool;
use super::ranks::{Ranks, Reduce, Reduction};
use super::tile::{Rows, Scratch, Shared, Tile};
use pulp::Arch;
use rayon::ThreadPool;
use std::sync::{Mutex, PoisonError};

/// The numbers that a chunk reads, at least: enough to hide the cost of handing it out.
const CHUNK_WORK: usize = 1 << 15;
/// The numbers that a pass reads before waking threads pays.
const THREADED_WORK: usize = 1 << 20;
/// The room for the totals of all chunks, in numbers.
const TOTALS_ROOM: usize = 1 << 20;
/// The variables in a tile of a pass over dense rows.
pub(super) const ROW_TILE: usize = 256;
const CACHE_LINE: usize = 8;
/// Fewer variables than this repay neither chunks nor the reduction of a vector.
const FEW: usize = 8;

/// The widest vector instructions that may be used.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Instructions {
    Widest,
    Avx2,
    Scalar,
}

/// What a pass covers, writes and adds up.
pub(crate) struct Pass<'a, const V: usize = 0, const E: usize = 0> {
    shape: Shape<'a>,
    out: [&'a mut [f64]; V],
    rows: [&'a mut [f64]; E],
}

#[derive(Clone, Copy)]
struct Shape<'a> {
    variables: usize,
    pattern: Option<&'a Pattern>,
    arrays: usize,
    sums: usize,
    maxima: usize,
    scratch: usize,
    stride: usize,
}

impl<'a> Pass<'a> {
    /// A pass that reads no Jacobian.
    pub(crate) fn variables(variables: usize) -> Self {
        let shape = Shape {
            variables,
            pattern: None,
            arrays: 4,
            sums: 0,
            maxima: 0,
            scratch: 0,
            stride: 1,
        };
        Self { shape, out: [], rows: [] }
    }

    /// A pass that reads rows of this pattern. Compressed rows make one tile of all variables.
    #[inline]
    pub(crate) fn over(pattern: &'a Pattern) -> Self {
        let mut pass = Self::variables(pattern.variables())
            .reading(pattern.len() / pattern.variables().max(1));
        pass.shape.pattern = Some(pattern);
        pass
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
    /// Visits only one tile in `stride`.
    pub(crate) fn sampling(mut self, stride: usize) -> Self {
        self.shape.stride = stride;
        self
    }
}

impl Shape<'_> {
    fn tile_len(&self) -> usize {
        let len = match self.pattern {
            Some(pattern) if pattern.is_sparse() => self.variables,
            None => 2048,
            Some(_) if self.stride > 1 && self.arrays < 128 => 64,
            Some(_) => ROW_TILE,
        };
        len.min(self.variables).max(1)
    }

    /// A sampled tile lies in the middle of the variables that it stands for, which makes the
    /// sample of a smooth field exact to the second order.
    fn start(&self, tile: usize, tiles: usize) -> usize {
        if self.stride == 1 {
            return tile * self.tile_len();
        }
        let middle = (tile as f64 + 0.5) * self.variables as f64 / tiles as f64;
        (middle as usize).saturating_sub(self.tile_len() / 2) / CACHE_LINE * CACHE_LINE
    }

    fn work(&self) -> usize {
        self.variables * self.arrays / self.stride
    }

    fn chunks(&self, tiles: usize) -> usize {
        let room = (TOTALS_ROOM / (self.sums + self.maxima + 1)).clamp(4, 256);
        (self.work() / CHUNK_WORK).min(room).min(tiles).max(1)
    }
}

/// The instructions, threads and ranks that a run works with, and their work space.
#[derive(Default)]
pub(crate) struct Team {
    arch: Arch,
    /// The `threads` option.
    threads: usize,
    /// Started by the first pass that is large enough.
    pool: Option<Pool>,
    ranks: Ranks,
    /// The variables of all ranks, once they have been counted.
    variables: Option<f64>,
    totals: Vec<f64>,
    scratch: Vec<Mutex<Vec<f64>>>,
}

impl Team {
    pub(crate) fn new(reduce: Option<Reduce>) -> Self {
        Self { ranks: Ranks { reduce, ..Ranks::default() }, ..Self::default() }
    }

    pub(crate) fn configure(&mut self, threads: usize, vectors: Instructions) {
        if threads != self.threads {
            (self.threads, self.pool) = (threads, None);
        }
        self.arch = match (vectors, Arch::new()) {
            (Instructions::Scalar, _) => Arch::Scalar,
            #[cfg(target_arch = "x86_64")]
            (Instructions::Avx2, Arch::V4(simd)) => Arch::V3(*simd),
            (_, widest) => widest,
        };
    }

    /// The instructions for a pass.
    pub(crate) fn arch<const V: usize, const E: usize>(&self, pass: &Pass<'_, V, E>) -> Arch {
        if pass.shape.variables < FEW { Arch::Scalar } else { self.arch }
    }

    pub(crate) fn is_distributed(&self) -> bool {
        self.ranks.reduce.is_some()
    }

    /// Whether a reduction has failed, after which nothing computed can be trusted.
    pub(crate) fn is_broken(&self) -> bool {
        self.ranks.broken
    }

    /// This rank has left out work, and so perhaps reductions that the others wait for.
    pub(crate) fn fall_out_of_step(&mut self) {
        self.ranks.broken |= self.is_distributed();
    }

    pub(crate) fn reductions(&self) -> u64 {
        self.ranks.count
    }

    /// Combines numbers over the ranks. Every rank must call it at the same place.
    pub(crate) fn reduce(&mut self, values: &mut [f64], how: Reduction) {
        self.ranks.combine(values, how);
    }

    /// The number of variables on all ranks, of which this one has `own`.
    pub(crate) fn all_variables(&mut self, own: usize) -> f64 {
        let mut count = [own as f64];
        if !self.is_distributed() {
            return count[0];
        }
        *self.variables.get_or_insert_with(|| {
            self.ranks.combine(&mut count, Reduction::Sum);
            count[0]
        })
    }

    /// Whether `holds` on any rank.
    pub(crate) fn any(&mut self, holds: bool) -> bool {
        let mut flag = [f64::from(holds)];
        self.reduce(&mut flag, Reduction::Max);
        flag[0] > 0.0
    }

    /// Runs `body` on every tile and gives the totals. [`pass!`](super::pass) adds the vectors.
    #[inline]
    pub(crate) fn run<const V: usize, const E: usize>(
        &mut self,
        pass: Pass<'_, V, E>,
        body: impl Fn(Tile<'_, V, E>) + Sync,
    ) -> &[f64] {
        let Pass { shape, out, rows } = pass;
        if (1..FEW).contains(&shape.variables) {
            let (range, width) = (0..shape.variables, shape.sums + shape.maxima);
            if self.totals.len() < width + FEW * shape.scratch {
                super::fit(&mut self.totals, (width + FEW * shape.scratch).max(16 * FEW));
            }
            let (totals, space) = self.totals.split_at_mut(width);
            totals.fill(0.0);
            let scratch = Scratch { space, len: shape.variables, stride: FEW };
            let out =
                out.map(|array| if array.is_empty() { array } else { &mut array[range.clone()] });
            let rows = rows.map(|values| Rows {
                values: Shared::new(values),
                pattern: shape.pattern,
                range: range.clone(),
            });
            body(Tile { range, out, rows, totals, scratch });
            return self.join_ranks(&shape);
        }
        let (out, rows) = (out.map(Shared::new), rows.map(Shared::new));
        self.run_tiles(&shape, &|range, totals, scratch| {
            // SAFETY: `run_tiles` hands out each range once, and ranges do not overlap.
            let out = out.map(|array| unsafe { array.part(range.clone()) });
            let rows =
                rows.map(|values| Rows { values, pattern: shape.pattern, range: range.clone() });
            body(Tile { range, out, rows, totals, scratch });
        })
    }

    fn run_tiles(&mut self, shape: &Shape<'_>, body: &TileBody<'_>) -> &[f64] {
        let len = shape.tile_len();
        let tiles = shape.variables.div_ceil(len * shape.stride);
        let (chunks, width) = (shape.chunks(tiles), shape.sums + shape.maxima);
        // Threads that write to one cache line would wait for each other.
        let pitch = width + CACHE_LINE;
        self.totals.clear();
        self.totals.resize(chunks * pitch, 0.0);
        let threaded = chunks > 1 && shape.work() >= THREADED_WORK;
        if threaded && self.pool.as_ref().is_none_or(Pool::is_inherited) {
            self.pool = Some(Pool::start(self.threads, self.is_distributed()));
        }
        let pool = self.pool.as_ref().and_then(Pool::threads).filter(|_| threaded);
        let workers = pool.map_or(1, ThreadPool::current_num_threads);
        self.scratch.resize_with(workers.max(self.scratch.len()), Mutex::default);

        let stride = len.next_multiple_of(CACHE_LINE) + CACHE_LINE;
        let run_chunk = |space: &mut Vec<f64>, chunk: usize, totals: &mut [f64]| {
            if space.len() < stride * shape.scratch + CACHE_LINE {
                super::fit(space, stride * shape.scratch + CACHE_LINE);
            }
            let aligned = space.as_ptr().align_offset(8 * CACHE_LINE).min(CACHE_LINE);
            for tile in chunk * tiles / chunks..(chunk + 1) * tiles / chunks {
                let start = shape.start(tile, tiles);
                let range = start..shape.variables.min(start + len);
                let scratch = Scratch { space: &mut space[aligned..], len: range.len(), stride };
                body(range, &mut totals[..width], scratch);
            }
        };
        if let Some(pool) = pool {
            let scratch = &self.scratch;
            pool.install(|| {
                halve(&mut self.totals, pitch, 0, &|chunk, totals| {
                    let space = scratch[rayon::current_thread_index().unwrap_or(0)].lock();
                    run_chunk(&mut space.unwrap_or_else(PoisonError::into_inner), chunk, totals);
                });
            });
        } else {
            let space = self.scratch[0].get_mut().unwrap_or_else(PoisonError::into_inner);
            for (chunk, totals) in self.totals.chunks_mut(pitch).enumerate() {
                run_chunk(space, chunk, totals);
            }
        }

        let (first, others) = self.totals.split_at_mut(pitch);
        let (sums, maxima) = first[..width].split_at_mut(shape.sums);
        for chunk in others.chunks(pitch) {
            sums.iter_mut().zip(chunk).for_each(|(sum, part)| *sum += part);
            maxima
                .iter_mut()
                .zip(&chunk[shape.sums..])
                .for_each(|(most, part)| *most = most.max(*part));
        }
        self.join_ranks(shape)
    }

    #[inline]
    fn join_ranks(&mut self, shape: &Shape<'_>) -> &[f64] {
        let totals = &mut self.totals[..shape.sums + shape.maxima];
        if self.ranks.reduce.is_some() {
            let (sums, maxima) = totals.split_at_mut(shape.sums);
            self.ranks.combine(sums, Reduction::Sum);
            self.ranks.combine(maxima, Reduction::Max);
        }
        totals
    }
}

type TileBody<'a> = dyn Fn(std::ops::Range<usize>, &mut [f64], Scratch<'_>) + Sync + 'a;

/// Shares out the chunks by recursive halving, which allocates nothing.
fn halve(
    totals: &mut [f64],
    pitch: usize,
    first: usize,
    run: &(impl Fn(usize, &mut [f64]) + Sync),
) {
    let half = totals.len() / pitch / 2;
    if half == 0 {
        return run(first, totals);
    }
    let (left, right) = totals.split_at_mut(half * pitch);
    rayon::join(|| halve(left, pitch, first, run), || halve(right, pitch, first + half, run));
}
