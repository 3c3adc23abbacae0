//! One part of a thin factor: some columns, and a border of the trunk's unknowns that they reach.

use super::reduced::Reduced;
use crate::kernel::unrolled;
use crate::subproblem::algebra::{Breakdown, RowSlopes, inverse_pivot};

/// The source of an entry that is mere fill.
pub(super) const FILL: u32 = u32::MAX;

/// It counts its unknowns and entries from its own first.
#[derive(Debug, Default)]
pub(super) struct Part {
    /// Those that it eliminates, in order, and then those of its border.
    pub unknowns: Vec<u32>,
    /// Where each column starts. Its first entry is the pivot.
    pub start: Vec<u32>,
    /// Each entry's row, and the place of its slope.
    pub rows: Vec<u32>,
    pub sources: Vec<u32>,
    /// For each two entries below a pivot, the one that their product updates, counted from the column's end.
    pub targets: Vec<u32>,
    /// The trunk's places for the unknowns of the border, and for the entries among them.
    pub border: Vec<u32>,
    pub border_entries: Vec<u32>,
    pub scale: Vec<f64>,
    /// `L` with `1 / D` on its diagonal, and then the updates of the border's entries.
    pub values: Vec<f64>,
    pub reduced: Vec<Reduced>,
}

impl Part {
    /// The number of its columns.
    pub(super) fn own(&self) -> usize {
        self.start.len() - 1
    }

    /// Each column's inverse pivot, and the rows and values below it.
    #[inline(always)]
    pub(super) fn columns(
        &self,
    ) -> impl DoubleEndedIterator<Item = (f64, &[u32], &[f64])> + ExactSizeIterator {
        let (rows, values) = (&self.rows[..], &self.values[..self.rows.len()]);
        self.start.windows(2).map(move |ends| {
            let (pivot, end) = (ends[0] as usize, ends[1] as usize);
            (values[pivot], &rows[pivot + 1..end], &values[pivot + 1..end])
        })
    }

    /// What a vector of this part leaves to the trunk, with its places there.
    pub(super) fn border_of<T: Copy>(&self, vector: &[T]) -> impl Iterator<Item = (usize, T)> {
        self.border
            .iter()
            .zip(&vector[self.own()..])
            .map(|(&place, &entry)| (place as usize, entry))
    }

    /// Begins a factorisation.
    pub(super) fn clear(&mut self, scale: &[f64]) {
        self.scale.iter_mut().zip(&self.unknowns).for_each(|(own, &k)| *own = scale[k as usize]);
        self.values.fill(0.0);
    }

    pub(super) fn take_updates(&mut self, branch: &Self) {
        for (&place, update) in
            branch.border_entries.iter().zip(&branch.values[branch.rows.len()..])
        {
            self.values[place as usize] += update;
        }
    }

    /// Adds the matrix's own entries to each column as its turn comes, and updates the later ones.
    pub(super) fn eliminate(&mut self, matrix: &RowSlopes) -> Result<(), Breakdown> {
        let (slopes, scale, mut targets) = (&matrix.slopes[..], &self.scale[..], &self.targets[..]);
        let (rows, sources) = (&self.rows[..], &self.sources[..self.rows.len()]);
        let (mut later, mut are_finite) = (&mut self.values[..], true);
        for ((ends, &unknown), &own_scale) in self.start.windows(2).zip(&self.unknowns).zip(scale) {
            let first = ends[0] as usize + 1;
            unrolled!(ends[1] as usize - first, |len| {
                let (column, mut own_targets);
                (column, later) = later.split_at_mut(1 + len);
                (own_targets, targets) = targets.split_at(len * (len + 1) / 2);
                // An unknown that is left out has nothing but zeros below its pivot.
                if own_scale == 0.0 {
                    continue;
                }
                are_finite &= column[0].is_finite();
                let inverse = inverse_pivot((unknown as usize) < matrix.variables, column[0]);
                column[0] = inverse;
                let (column, rows, sources) =
                    (&mut column[1..], &rows[first..][..len], &sources[first..][..len]);
                for a in 0..len {
                    let slope = slopes.get(sources[a] as usize).map_or(0.0, |slope| *slope);
                    column[a] += slope * scale[rows[a] as usize] * own_scale;
                }
                for a in 0..len {
                    let (updated, rest) = own_targets.split_at(len - a);
                    let factor = column[a] * inverse;
                    for b in a..len {
                        later[updated[b - a] as usize] -= factor * column[b];
                    }
                    (column[a], own_targets) = (factor, rest);
                }
            });
        }
        if are_finite { Ok(()) } else { Err(Breakdown) }
    }

    /// Sets `z` to this part's share of a right side, scaled.
    pub(super) fn gather(&self, vector: &[f64], z: &mut [f64]) {
        let (own, border) = z.split_at_mut(self.own());
        for (z, (&k, scale)) in own.iter_mut().zip(self.unknowns.iter().zip(&self.scale)) {
            *z = scale * vector[k as usize];
        }
        border.fill(0.0);
    }

    /// Multiplies `z` by `D^-1 L^-1`.
    pub(super) fn forward(&self, z: &mut [f64]) {
        for (j, (inverse, rows, values)) in self.columns().enumerate() {
            let entry = z[j];
            z[j] = entry * inverse;
            unrolled!(rows.len(), |len| for a in 0..len {
                z[rows[a] as usize] -= values[a] * entry;
            });
        }
    }

    /// Takes the low-rank term's vectors with these `weights` from the right side, and multiplies `z` by `L'^-1`.
    pub(super) fn backward(&self, weights: &[f64], z: &mut [f64]) {
        self.subtract_term(weights, z);
        for (j, (_, rows, values)) in self.columns().enumerate().rev() {
            // The nearest row was solved last, and so is taken last.
            let known = |a: usize| values[a] * z[rows[a] as usize];
            z[j] = unrolled!(rows.len(), |len| (0..len).rfold(z[j], |rest, a| rest - known(a)));
        }
    }

    pub(super) fn rescale(&self, z: &mut [f64]) {
        z.iter_mut().zip(&self.scale).for_each(|(z, scale)| *z *= scale);
    }
}
