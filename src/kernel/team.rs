//! Runs a pass on the threads and ranks of a run.
//!
//! The variables are cut into chunks by the pass's shape alone, and the chunks' totals are joined
//! in order, so the number of threads cannot change a bit of the result.

use super::functions::Functions;
use super::plan::{CACHE_LINE, Pass, Shape};
use super::pool::Pool;
use super::ranks::{Ranks, Reduce, Reduction};
use super::shared_array::SharedArray;
use super::tile::{Scratch, Tile, TileRows};
use super::workers::{Workers, lock};
use pulp::Arch;
use rayon::ThreadPool;
use std::ops::Range;
use std::sync::{Mutex, PoisonError};

/// The numbers that a pass reads before waking threads pays.
const THREADED_WORK: usize = 1 << 20;
/// Fewer variables than this repay neither chunks nor the reduction of a vector.
const FEW: usize = 8;

/// The widest vector instructions that may be used.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Instructions {
    Widest,
    Avx2,
    Scalar,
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
    /// The maxima among them, gathered for one reduction.
    maxima: Vec<f64>,
    scratch: Vec<Mutex<Vec<f64>>>,
    /// What a factor has lacked, so that a weaker solver stood in for it.
    pub(crate) shortage: Option<super::OutOfMemory>,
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

    /// The sum over the ranks of a number that each has.
    pub(crate) fn sum(&mut self, mut own: f64) -> f64 {
        self.reduce(std::slice::from_mut(&mut own), Reduction::Sum);
        own
    }

    /// The largest over the ranks of a number that each has.
    pub(crate) fn max(&mut self, mut own: f64) -> f64 {
        self.reduce(std::slice::from_mut(&mut own), Reduction::Max);
        own
    }

    /// Whether `holds` on any rank.
    pub(crate) fn any(&mut self, holds: bool) -> bool {
        self.max(f64::from(holds)) > 0.0
    }

    /// The threads for work that takes as long as reading so many numbers.
    #[inline]
    pub(crate) fn workers(&mut self, work: usize) -> Workers {
        if work < THREADED_WORK {
            return Workers(None);
        }
        if self.pool.as_ref().is_none_or(Pool::is_inherited) {
            self.pool = Some(Pool::start(self.threads, self.is_distributed()));
        }
        Workers(self.pool.as_ref().and_then(Pool::threads))
    }

    /// As `workers`, but only threads that are running already. The options may not have been applied yet.
    pub(crate) fn running_workers(&self, work: usize) -> Workers {
        let pool = self.pool.as_ref().filter(|pool| work >= THREADED_WORK && !pool.is_inherited());
        Workers(pool.and_then(Pool::threads))
    }

    /// Copies an array, on the threads if it is long.
    #[inline]
    pub(crate) fn copy(&mut self, items: &mut [f64], source: &[f64]) {
        self.workers(2 * source.len()).copy(items, source);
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
            let (range, [of_functions, own]) = (0..shape.variables, shape.widths());
            let width = of_functions + own;
            if self.totals.len() < width + FEW * shape.scratch {
                super::fit(&mut self.totals, (width + FEW * shape.scratch).max(16 * FEW));
            }
            let (totals, space) = self.totals.split_at_mut(width);
            totals.fill(0.0);
            let (of_functions, totals) = totals.split_at_mut(of_functions);
            let functions = Functions::all(shape.functions.clone(), of_functions, shape.of_one());
            let scratch = Scratch { space, len: shape.variables, stride: FEW };
            let out =
                out.map(|array| if array.is_empty() { array } else { &mut array[range.clone()] });
            let rows = rows.map(|values| TileRows {
                values: SharedArray::new(values),
                pattern: shape.pattern,
                range: range.clone(),
            });
            body(Tile { range, out, rows, functions, totals, scratch });
            return self.join_ranks(&shape);
        }
        let (out, rows) = (out.map(SharedArray::new), rows.map(SharedArray::new));
        self.run_tiles(&shape, &|range, functions, totals, scratch| {
            // SAFETY: `run_tiles` hands out each range once, and ranges do not overlap.
            let out = out.map(|array| unsafe { array.part(range.clone()) });
            let rows = rows.map(|values| TileRows {
                values,
                pattern: shape.pattern,
                range: range.clone(),
            });
            body(Tile { range, out, rows, functions, totals, scratch });
        });
        self.join_ranks(&shape)
    }

    /// Each chunk has totals of its own. Of tiled rows that would be too many, so there the functions'
    /// totals stand once before the chunks', and those of further pieces after them.
    fn run_tiles(&mut self, shape: &Shape<'_>, body: &TileBody<'_>) {
        // A sampled tile is numbered otherwise than the stretches, whose totals it would then share.
        assert!(shape.tiling.is_none() || shape.stride == 1, "a tiled pattern cannot be sampled");
        let (len, tiles, each) = (shape.tile_len(), shape.tiles(), shape.of_one());
        let [of_functions, own] = shape.widths();
        let shared = if shape.tiling.is_some() { of_functions } else { 0 };
        let further = shape.tiling.map_or(0..0, |tiling| tiling.further_of(&shape.functions));
        let width = of_functions - shared + own;
        // Threads that write to one cache line would wait for each other.
        let (chunks, pitch) = (shape.chunks(tiles, width), width + CACHE_LINE);
        let Workers(pool) = if chunks > 1 { self.workers(shape.work()) } else { Workers(None) };
        let threads = pool.as_deref().map_or(1, ThreadPool::current_num_threads);
        self.scratch.resize_with(threads.max(self.scratch.len()), Mutex::default);
        let needed = shared + chunks * pitch + each * further.len();
        if self.totals.len() < needed {
            self.totals.resize(needed, 0.0);
        }
        let (of_first, rest) = self.totals.split_at_mut(shared);
        let (of_chunks, of_further) = rest.split_at_mut(chunks * pitch);
        of_chunks.fill(0.0);
        let slots = [SharedArray::new(of_first), SharedArray::new(of_further)];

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
                let (of_functions, totals) = totals[..width].split_at_mut(width - own);
                let functions = match shape.tiling {
                    None => Functions::all(shape.functions.clone(), of_functions, each),
                    Some(tiling) => {
                        let stretches = tiling.stretches(tile, &shape.functions);
                        let visited = (shape.functions.clone(), further.start);
                        // SAFETY: each tile is visited once, and no two have a piece in common.
                        unsafe { Functions::of_stretches(stretches, visited, slots, each) }
                    }
                };
                body(range, functions, totals, scratch);
            }
        };
        if let Some(pool) = pool {
            let scratch = &self.scratch;
            pool.install(|| {
                halve(of_chunks, pitch, 0, &|chunk, totals| {
                    let space = &scratch[rayon::current_thread_index().unwrap_or(0)];
                    run_chunk(&mut lock(space), chunk, totals);
                });
            });
        } else {
            let space = self.scratch[0].get_mut().unwrap_or_else(PoisonError::into_inner);
            for (chunk, totals) in of_chunks.chunks_mut(pitch).enumerate() {
                run_chunk(space, chunk, totals);
            }
        }

        let (first, others) = of_chunks.split_at_mut(pitch);
        let (of_functions, totals) = first[..width].split_at_mut(width - own);
        for chunk in others.chunks(pitch) {
            let slots = of_functions.chunks_mut(each.max(1)).zip(chunk.chunks(each.max(1)));
            slots.for_each(|(totals, part)| join(totals, part, shape.each[0]));
            join(totals, &chunk[width - own..], shape.sums);
        }
        let functions = shape.tiling.map_or(&[][..], |tiling| &tiling.further[further]);
        for (&function, part) in functions.iter().zip(of_further.chunks(each.max(1))) {
            let slot = function as usize - shape.functions.start;
            join(&mut of_first[slot * each..][..each], part, shape.each[0]);
        }
    }

    #[inline]
    fn join_ranks(&mut self, shape: &Shape<'_>) -> &[f64] {
        let [of_functions, own] = shape.widths();
        if self.is_distributed() {
            self.reduce_totals(shape);
        }
        &self.totals[..of_functions + own]
    }

    /// One reduction for all sums, and one for all maxima.
    fn reduce_totals(&mut self, shape: &Shape<'_>) {
        let ([of_functions, own], each) = (shape.widths(), shape.of_one());
        let of_each = (0..shape.functions.len())
            .flat_map(|slot| slot * each + shape.each[0]..(slot + 1) * each);
        let places = of_each.chain(of_functions + shape.sums..of_functions + own);
        self.maxima.clear();
        self.maxima.extend(places.clone().map(|place| self.totals[place]));
        self.ranks.combine(&mut self.totals[..of_functions + shape.sums], Reduction::Sum);
        self.ranks.combine(&mut self.maxima, Reduction::Max);
        places.zip(&self.maxima).for_each(|(place, &most)| self.totals[place] = most);
    }
}

type TileBody<'a> = dyn Fn(Range<usize>, Functions<'_>, &mut [f64], Scratch<'_>) + Sync + 'a;

/// Joins a part to totals that are so many `sums`, and then maxima.
fn join(totals: &mut [f64], part: &[f64], sums: usize) {
    let (of_sums, maxima) = totals.split_at_mut(sums);
    of_sums.iter_mut().zip(part).for_each(|(sum, part)| *sum += part);
    maxima.iter_mut().zip(&part[sums..]).for_each(|(most, part)| *most = most.max(*part));
}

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
