//! The multifrontal `L D L'` factor (Duff and Reid 1983), for compressed rows with much fill.
//!
//! The [tree](assembly) of fronts comes from the pattern, but each factorisation finds their rows anew.
//! Held unknowns, and the fill that only they would cause, thus cost nothing: the active set method
//! factors a much sparser matrix than the interior point method does.
//!
//! The vectors `U` of a low-rank term are further rows of every front, which are never eliminated.
//! The root is then left with `-U' K^-1 U`, and Woodbury's identity fits between the halves of a solve.

mod assembly;
mod kernels;

use super::ldl::Ldl;
use super::ordering::Ordering;
use super::{Breakdown, Factor, RowSlopes, inverse_pivot};
use crate::kernel::{Workers, claim_room, fit_untouched, vectorized};
use crate::problem::LowRank;
use assembly::{AssemblyTree, Node};
use faer::MatMut;
use kernels::{PAD, TILE};
use pulp::{Arch, Simd};
use std::ops::Range;

/// Storage grows by so many vectors of a term at a time.
const MORE_VECTORS: usize = 12;
/// The mark of a held unknown, which no front takes.
const HELD: u32 = u32::MAX;

#[derive(Debug, Clone)]
struct Front {
    /// The places of its rows, the pivots first, and of its columns of `L`.
    rows: Range<usize>,
    lower: Range<usize>,
    pivots: usize,
}

impl Front {
    /// The rows that it hands to its parent.
    fn rest(&self) -> Range<usize> {
        self.rows.start + self.pivots..self.rows.end
    }
}

/// Numbers that begin on a cache line, so that no vector straddles two.
#[derive(Debug, Default)]
struct Aligned(Vec<f64>);

impl Aligned {
    fn fit(&mut self, len: usize) {
        fit_untouched(&mut self.0, len + PAD);
    }

    fn all(&mut self) -> &mut [f64] {
        let skipped = self.0.as_ptr().addr().wrapping_neg() / size_of::<f64>() % PAD;
        &mut self.0[skipped..]
    }
}

fn triangle(len: usize) -> usize {
    len * (len + 1) / 2
}

/// Its arrays go by rank. The vectors of a term have the ranks after the unknowns.
#[derive(Debug)]
pub(super) struct Frontal {
    tree: AssemblyTree,
    work: f64,
    /// The vectors of the term last factored, and those that there is storage for.
    vectors: usize,
    room: Option<usize>,
    fronts: Vec<Front>,
    rows: Vec<u32>,
    lower: Aligned,
    /// `1 / D`.
    inverse: Vec<f64>,
    scale: Vec<f64>,
    /// One more than the last front that each unknown was a row of, and its place there.
    seen: Vec<u32>,
    places: Vec<u32>,
    /// A stack of the fronts that wait for their parent, and of their Schur complements' lower triangles.
    waiting: Vec<usize>,
    updates: Vec<f64>,
    /// The present front, or its part of a solve's vector, and the places in it of a child's rows.
    matrix: Aligned,
    targets: Vec<u32>,
    ordered: Vec<f64>,
}

impl Frontal {
    pub(super) fn new(ordering: &Ordering) -> Self {
        let size = ordering.order.len();
        claim_room((16 * ordering.places.len() + 128 * size) as f64);
        Self {
            tree: AssemblyTree::new(ordering),
            work: ordering.work,
            vectors: 0,
            room: None,
            fronts: Vec::new(),
            rows: Vec::new(),
            lower: Aligned::default(),
            inverse: vec![0.0; size],
            scale: vec![0.0; size],
            seen: vec![0; size],
            places: Vec::new(),
            waiting: Vec::new(),
            updates: Vec::new(),
            matrix: Aligned::default(),
            targets: Vec::new(),
            ordered: Vec::new(),
        }
    }

    /// Makes room for a factor with no unknown held, and for so many vectors.
    fn reserve(&mut self, vectors: usize) {
        let (mut rows, mut lower, mut widest, mut highest) = (0, 0, PAD, 0);
        let mut heights = vec![0];
        for &Node { pivots, reached, children } in &self.tree.nodes {
            let (pivots, rest) = (pivots as usize, reached as usize + vectors);
            let pitch = (pivots + rest).next_multiple_of(PAD);
            (rows, lower, widest) =
                (rows + pitch, lower + pivots.next_multiple_of(TILE) * pitch, widest.max(pitch));
            heights.truncate(heights.len() - children as usize);
            heights.push(heights[heights.len() - 1] + triangle(rest));
            highest = highest.max(heights[heights.len() - 1]);
        }
        (self.room, self.lower, self.matrix, self.updates, self.rows) = Default::default();
        claim_room(8.0 * (lower + widest * widest + highest + rows) as f64);
        self.lower.fit(lower);
        self.matrix.fit(widest * widest);
        fit_untouched(&mut self.updates, highest);
        self.rows = vec![0; rows + 1];
        self.places.resize(self.scale.len() + vectors, 0);
        self.ordered.resize(self.scale.len() + vectors, 0.0);
        self.room = Some(vectors);
    }

    /// Lists the rows of the next front: its own unknowns that are free, and those that they or its
    /// `children` reach.
    fn find_rows(&mut self, own: Range<usize>, children: usize) -> Front {
        let Self { tree, fronts, rows, seen, .. } = self;
        let (first, lower) = fronts.last().map_or((0, 0), |last| (last.rows.end, last.lower.end));
        let (stamp, size, mut end) = (fronts.len() as u32 + 1, seen.len(), first);
        let mut take = |rows: &mut [u32], end: &mut usize, rank: u32| {
            let seen = &mut seen[rank as usize];
            rows[*end] = rank;
            *end += usize::from(*seen < stamp);
            *seen = stamp.max(*seen);
        };
        own.for_each(|rank| take(rows, &mut end, rank as u32));
        let pivots = end - first;
        for at in first..first + pivots {
            tree.column(rows[at] as usize).iter().for_each(|entry| take(rows, &mut end, entry[0]));
        }
        for &child in &self.waiting[self.waiting.len() - children..] {
            let rest = fronts[child].rest();
            for at in rest.start..rest.end - self.vectors {
                let rank = rows[at];
                take(rows, &mut end, rank);
            }
        }
        rows[first + pivots..end].sort_unstable();
        for rank in size..size + self.vectors {
            (rows[end], end) = (rank as u32, end + 1);
        }
        (0..).zip(&rows[first..end]).for_each(|(place, &rank)| self.places[rank as usize] = place);
        let pitch = (end - first).next_multiple_of(PAD);
        Front {
            rows: first..end,
            lower: lower..lower + pivots.next_multiple_of(TILE) * pitch,
            pivots,
        }
    }

    /// Sets the matrix to the front's own entries.
    #[inline(always)]
    fn assemble<S: Simd>(&mut self, simd: S, front: &Front, slopes: &[f64], term: &[&[f64]]) {
        let (len, matrix) = (front.rows.len(), self.matrix.all());
        let pitch = len.next_multiple_of(PAD);
        for first in (0..pitch).step_by(PAD) {
            for j in first..first + PAD {
                S::as_mut_simd_f64s(&mut matrix[j * pitch + first..(j + 1) * pitch])
                    .0
                    .fill(simd.splat_f64s(0.0));
            }
        }
        let (scales, places) = (&self.scale[..], &self.places[..self.scale.len()]);
        for (j, &rank) in self.rows[front.rows.clone()][..front.pivots].iter().enumerate() {
            let (column, scale) = (&mut matrix[j * pitch..][..len], self.scale[rank as usize]);
            // A held row has the place 0, where its 0 does no harm.
            for &[row, slope] in self.tree.column(rank as usize) {
                column[places[row as usize] as usize] =
                    slopes[slope as usize] * scales[row as usize] * scale;
            }
            let unknown = self.tree.order[rank as usize] as usize;
            for (entry, vector) in column[len - term.len()..].iter_mut().zip(term) {
                *entry = vector.get(unknown).map_or(0.0, |u| u * scale);
            }
        }
    }

    /// Adds the update on top of the stack, which ends at `height`, and gives the height without it.
    fn take_update(&mut self, pitch: usize, height: usize) -> usize {
        let child = &self.fronts[self.waiting.pop().expect("a front follows its children")];
        self.targets.clear();
        self.targets.extend(self.rows[child.rest()].iter().map(|&rank| self.places[rank as usize]));
        let (below, matrix) = (height - triangle(self.targets.len()), self.matrix.all());
        let mut update = &self.updates[below..height];
        for (a, &j) in self.targets.iter().enumerate() {
            let (column, targets) =
                (&mut matrix[j as usize * pitch..][..pitch], &self.targets[a..]);
            targets.iter().zip(update).for_each(|(&i, entry)| column[i as usize] += entry);
            update = &update[targets.len()..];
        }
        below
    }

    /// Says whether all pivots are finite.
    #[inline(always)]
    fn factor_fronts<S: Simd>(&mut self, simd: S, slopes: &RowSlopes, term: &[&[f64]]) -> bool {
        let (mut first, mut height, mut are_finite) = (0, 0, true);
        for node in 0..self.tree.nodes.len() {
            let Node { pivots, children, .. } = self.tree.nodes[node];
            let front = self.find_rows(first..first + pivots as usize, children as usize);
            let (len, pitch) = (front.rows.len(), front.rows.len().next_multiple_of(PAD));
            self.assemble(simd, &front, &slopes.slopes, term);
            (0..children).for_each(|_| height = self.take_update(pitch, height));
            let (matrix, rows) = (self.matrix.all(), &self.rows[front.rows.clone()]);
            if front.pivots > 0 {
                let lower = &mut self.lower.all()[front.lower.clone()];
                kernels::eliminate(
                    simd,
                    matrix,
                    [front.pivots, len],
                    lower,
                    #[inline(always)]
                    |j, update| {
                        let rank = rows[j] as usize;
                        are_finite &= update.is_finite();
                        self.inverse[rank] = inverse_pivot(
                            (self.tree.order[rank] as usize) < slopes.variables,
                            update,
                        );
                        self.inverse[rank]
                    },
                );
            }
            for j in front.pivots..len {
                self.updates[height..][..len - j].copy_from_slice(&matrix[j * pitch..][j..len]);
                height += len - j;
            }
            first += pivots as usize;
            self.waiting.push(node);
            self.fronts.push(front);
        }
        are_finite
    }

    /// Solves, with the term if its `capacitance` is given.
    fn solve_with(&mut self, capacitance: Option<&Ldl>, vector: &mut [f64]) {
        vectorized!(Arch::new(), |simd| self.substitute(simd, capacitance, vector));
    }

    #[inline(always)]
    fn substitute<S: Simd>(&mut self, simd: S, capacitance: Option<&Ldl>, vector: &mut [f64]) {
        let (z, lower, x) = (&mut self.ordered[..], &*self.lower.all(), self.matrix.all());
        let ranks = || self.tree.order.iter().map(|&k| k as usize).zip(&self.scale);
        z.iter_mut().zip(ranks()).for_each(|(z, (k, scale))| *z = scale * vector[k]);
        z[vector.len()..].fill(0.0);
        let fronts = || self.fronts.iter().filter(|front| front.pivots > 0);
        for front in fronts() {
            let rows = &self.rows[front.rows.clone()];
            let x = gather(z, rows, x);
            kernels::forward(simd, &lower[front.lower.clone()], x);
            rows.iter().zip(&*x).for_each(|(&rank, &x)| z[rank as usize] = x);
        }
        let (own, weights) = z.split_at_mut(vector.len());
        own.iter_mut().zip(&self.inverse).for_each(|(z, inverse)| *z *= inverse);
        match capacitance {
            Some(capacitance) => {
                weights.iter_mut().for_each(|weight| *weight = -*weight);
                capacitance.solve(weights);
            }
            None => weights.fill(0.0),
        }
        for front in fronts().rev() {
            let rows = &self.rows[front.rows.clone()];
            let x = gather(z, rows, x);
            kernels::backward(simd, &lower[front.lower.clone()], x);
            rows[..front.pivots].iter().zip(&*x).for_each(|(&rank, &x)| z[rank as usize] = x);
        }
        z.iter().zip(ranks()).for_each(|(z, (k, scale))| vector[k] = scale * z);
    }
}

/// These rows of `z`, padded with zeros, at the head of `x`.
#[inline(always)]
fn gather<'a>(z: &[f64], rows: &[u32], x: &'a mut [f64]) -> &'a mut [f64] {
    let x = &mut x[..rows.len().next_multiple_of(PAD)];
    x.last_chunk_mut::<PAD>().into_iter().for_each(|last| *last = [0.0; PAD]);
    x.iter_mut().zip(rows).for_each(|(x, &rank)| *x = z[rank as usize]);
    x
}

impl Factor for Frontal {
    fn factor(
        &mut self,
        _: &Workers,
        rows: &RowSlopes,
        scale: &[f64],
        term: Option<&LowRank>,
    ) -> Result<(), Breakdown> {
        let term = Vec::from_iter(term.iter().flat_map(|term| term.vectors()).map(|(_, u)| u));
        if self.room.is_none_or(|room| room < term.len()) {
            self.reserve(term.len().next_multiple_of(MORE_VECTORS));
        }
        self.vectors = term.len();
        for ((own, seen), &k) in self.scale.iter_mut().zip(&mut self.seen).zip(&self.tree.order) {
            *own = scale[k as usize];
            *seen = if *own == 0.0 { HELD } else { 0 };
        }
        self.places.fill(0);
        self.fronts.clear();
        self.waiting.clear();
        let are_finite = vectorized!(Arch::new(), |simd| self.factor_fronts(simd, rows, &term));
        if are_finite { Ok(()) } else { Err(Breakdown) }
    }

    fn work(&self, _: &RowSlopes) -> f64 {
        self.work
    }

    fn solve(&mut self, _: &Workers, _: &[f64], vector: &mut [f64]) {
        self.solve_with(None, vector);
    }

    fn project(&mut self, _: &Workers, _: &[f64], _: &LowRank, mut sum: MatMut<'_, f64>) -> bool {
        let places = (0..self.vectors).flat_map(|b| (b..self.vectors).map(move |a| (a, b)));
        places.zip(&self.updates).for_each(|(place, update)| sum[place] -= update);
        true
    }

    fn solve_with_term(&mut self, _: &Workers, capacitance: &Ldl, vector: &mut [f64]) -> bool {
        self.solve_with(Some(capacitance), vector);
        true
    }
}
