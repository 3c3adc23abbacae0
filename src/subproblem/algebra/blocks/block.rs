//! The numbers of one block: the matrix's own, less the updates of earlier blocks, and then factored.

use super::layout::{Layout, Shape};
use crate::kernel::{Crew, lock};
use crate::subproblem::algebra::{Breakdown, regularization};
use faer::dyn_stack::MemStack;
use faer::linalg::cholesky::ldlt::factor::{cholesky_in_place, cholesky_in_place_scratch};
use faer::linalg::matmul::matmul;
use faer::linalg::triangular_solve::solve_unit_lower_triangular_in_place;
use faer::{Accum, MatMut, MatRef, Par};
use std::mem::MaybeUninit;
use std::ops::Range;
use std::sync::{Mutex, OnceLock};

/// A block is shared out by so many columns while it takes updates, and by so many rows afterwards.
const PANEL: usize = 96;
const BAND: usize = 256;

#[derive(Debug, Default)]
pub(super) struct Work {
    /// The rows of an updater that lie in the panel, times its pivots.
    weighted: Vec<f64>,
    update: Vec<f64>,
    /// The place in the block of each of the update's rows.
    places: Vec<u32>,
    stack: Vec<MaybeUninit<u8>>,
}

/// One factorisation, as all threads see it.
pub(super) struct Factorisation<'a> {
    pub layout: &'a Layout,
    pub slopes: &'a [f64],
    /// In the order of elimination.
    pub scale: &'a [f64],
    /// Each block's numbers, once they are final.
    pub done: &'a [OnceLock<&'a [f64]>],
    pub spare: &'a Mutex<Vec<Work>>,
}

/// The first `len` numbers of `space`, which holds leftovers.
fn room(space: &mut Vec<f64>, len: usize) -> &mut [f64] {
    space.resize(space.len().max(len), 0.0);
    &mut space[..len]
}

impl<'a> Factorisation<'a> {
    fn with_work<T>(&self, run: impl FnOnce(&mut Work) -> T) -> T {
        let mut work = lock(self.spare).pop().unwrap_or_default();
        let result = run(&mut work);
        lock(self.spare).push(work);
        result
    }

    /// Makes a block whose updaters are done.
    pub(super) fn eliminate(
        &self,
        crew: &Crew,
        block: usize,
        values: &'a mut [f64],
    ) -> Result<(), Breakdown> {
        let shape = self.layout.shape(block);
        let (height, width) = (shape.height(), shape.columns.len());
        let panels = values.chunks_mut(PANEL * height).zip(shape.columns.clone().step_by(PANEL));
        crew.each(panels, |(panel, first)| {
            let columns = first..first + panel.len() / height;
            self.assemble(block, &columns, panel);
            self.with_work(|work| {
                for &updater in &self.layout.updaters[block] {
                    self.update(work, updater as usize, &shape, &columns, panel);
                }
            });
        });

        let whole = MatMut::from_column_major_slice_mut(values, height, width);
        let (mut top, below) = whole.split_at_row_mut(width);
        self.with_work(|Work { stack, .. }| {
            let scratch = cholesky_in_place_scratch::<f64>(width, Par::Seq, Default::default());
            stack
                .resize(stack.len().max(scratch.unaligned_bytes_required()), MaybeUninit::uninit());
            let pivots = regularization(&self.layout.signs[shape.columns.clone()]);
            cholesky_in_place(
                top.as_mut(),
                pivots,
                Par::Seq,
                MemStack::new(stack),
                Default::default(),
            )
        })
        .map_err(|_| Breakdown)?;
        let (top, mut rest) = (top.as_ref(), Some(below));
        let bands = std::iter::from_fn(|| {
            let below = rest.take().filter(|below| below.nrows() > 0)?;
            let len = below.nrows().min(BAND);
            let (band, later) = below.split_at_row_mut(len);
            rest = Some(later);
            Some(band)
        });
        crew.each(bands, |mut band| {
            solve_unit_lower_triangular_in_place(top, band.as_mut().transpose_mut(), Par::Seq);
            for (j, column) in band.col_iter_mut().enumerate() {
                let inverse = top[(j, j)].recip();
                faer::zip!(column).for_each(|faer::unzip!(entry)| *entry *= inverse);
            }
        });
        self.done[block].set(values).map_err(|_| Breakdown)
    }

    /// Sets a panel to the matrix's own entries.
    fn assemble(&self, block: usize, columns: &Range<usize>, panel: &mut [f64]) {
        let (shape, entries) = (self.layout.shape(block), &self.layout.entries[block]);
        let place = |i: u32, j: usize| (j - columns.start) * shape.height() + shape.place(i);
        panel.fill(0.0);
        for j in columns.clone() {
            panel[place(j as u32, j)] = self.layout.signs[j].into();
        }
        let before = |end: usize| entries.partition_point(|&[_, j, _]| (j as usize) < end);
        for &[i, j, slope] in &entries[before(columns.start)..before(columns.end)] {
            let scaled =
                self.slopes[slope as usize] * self.scale[i as usize] * self.scale[j as usize];
            panel[place(i, j as usize)] = scaled;
        }
    }

    /// Takes the updater's `L D L'` from a panel of a block of this shape.
    fn update(
        &self,
        work: &mut Work,
        updater: usize,
        shape: &Shape<'_>,
        columns: &Range<usize>,
        panel: &mut [f64],
    ) {
        let (its, values) =
            (self.layout.shape(updater), self.done[updater].get().expect("updaters come first"));
        let before = |end: usize| its.below.partition_point(|&row| (row as usize) < end);
        let (first, depth) = (before(columns.start), its.columns.len());
        let (rows, width) = (&its.below[first..], before(columns.end) - first);
        if width == 0 {
            return;
        }
        let weighted = room(&mut work.weighted, width * depth);
        for (k, (out, column)) in
            weighted.chunks_exact_mut(width).zip(values.chunks_exact(its.height())).enumerate()
        {
            let pivot = column[k];
            out.iter_mut()
                .zip(&column[depth + first..])
                .for_each(|(out, entry)| *out = pivot * entry);
        }
        let update = room(&mut work.update, rows.len() * width);
        matmul(
            MatMut::from_column_major_slice_mut(update, rows.len(), width),
            Accum::Replace,
            MatRef::from_column_major_slice(values, its.height(), depth)
                .subrows(depth + first, rows.len()),
            MatRef::from_column_major_slice(weighted, width, depth).transpose(),
            1.0,
            Par::Seq,
        );

        let (inside, outside) = rows.split_at(before(shape.columns.end) - first);
        let mut next = 0;
        work.places.clear();
        work.places.extend(inside.iter().map(|row| row - shape.columns.start as u32));
        work.places.extend(outside.iter().map(|&row| {
            // Rows mostly come in unbroken stretches.
            if shape.below[next] != row {
                next += shape.below[next..].partition_point(|&other| other < row);
            }
            next += 1;
            (shape.columns.len() + next - 1) as u32
        }));
        for (j, column) in update.chunks_exact(rows.len()).enumerate() {
            let out =
                &mut panel[(rows[j] as usize - columns.start) * shape.height()..][..shape.height()];
            for (&place, entry) in work.places[j..].iter().zip(&column[j..]) {
                out[place as usize] -= entry;
            }
        }
    }
}
