//! The factor for full rows: the larger of the two sides is eliminated, and the rest is dense.

use super::ldl::Ldl;
use super::{
    Breakdown, Factor, RowSlopes, add_multiple, claim_product_buffer, dot, regularization,
};
use crate::kernel::{Workers, claim_room};
use crate::problem::LowRank;
use faer::linalg::matmul::triangular::{BlockStructure, matmul};
use faer::{Accum, MatMut, MatRef, Par};

/// The variables of a low-rank term that are multiplied while they are in cache.
const BLOCK: usize = 256;

/// faer's general product needs no buffer for up to so many multiplications. Its triangular one always does.
const UNBUFFERED: usize = 16 * 16 * 16;

fn add_product(sum: MatMut<'_, f64>, factor: f64, left: MatRef<'_, f64>, right: MatRef<'_, f64>) {
    if left.nrows() * left.ncols() * right.ncols() > UNBUFFERED {
        claim_product_buffer();
    }
    faer::linalg::matmul::matmul(sum, Accum::Add, left, right, factor, Par::Seq);
}

#[derive(Debug, Default)]
pub(super) struct Dense {
    /// The unknowns in the system, of the smaller side and of the larger.
    kept: Vec<usize>,
    eliminated: Vec<usize>,
    /// The sign of the kept unknowns' pivots.
    sign: f64,
    /// Each unknown's place in its list.
    place: Vec<usize>,
    /// `C`: the scaled slopes, with a row for each kept unknown.
    coupling: Vec<f64>,
    /// The factor of `I + C C'`.
    schur: Ldl,
    signs: Vec<i8>,
    parts: [Vec<f64>; 2],
}

impl Factor for Dense {
    fn factor(
        &mut self,
        _: &Workers,
        rows: &RowSlopes,
        scale: &[f64],
        _: Option<&LowRank>,
    ) -> Result<(), Breakdown> {
        let n = rows.variables;
        self.place.resize(scale.len(), 0);
        for (list, side) in [(&mut self.kept, 0..n), (&mut self.eliminated, n..scale.len())] {
            list.clear();
            for k in side.filter(|&k| scale[k] > 0.0) {
                self.place[k] = list.len();
                list.push(k);
            }
        }
        let keeps_rows = self.eliminated.len() <= self.kept.len();
        if keeps_rows {
            std::mem::swap(&mut self.kept, &mut self.eliminated);
        }
        self.sign = if keeps_rows { -1.0 } else { 1.0 };
        let (size, length) = (self.kept.len(), self.eliminated.len());
        let needed = size * length;
        if needed > self.coupling.capacity() {
            self.coupling = Vec::new();
            claim_room(8.0 * needed as f64);
        }
        self.coupling.clear();
        self.coupling.resize(needed, 0.0);
        let (row_pitch, variable_pitch) = if keeps_rows { (length, 1) } else { (1, length) };
        for &k in if keeps_rows { &self.kept } else { &self.eliminated } {
            let first = self.place[k] * row_pitch;
            for (i, slope) in rows.entries(rows.span(k - n)).filter(|&(i, _)| scale[i] > 0.0) {
                self.coupling[first + self.place[i] * variable_pitch] = slope * scale[i] * scale[k];
            }
        }

        let coupling = MatRef::from_row_major_slice(&self.coupling, size, length);
        let mut schur = self.schur.matrix(size);
        (0..size).for_each(|a| schur[(a, a)] = 1.0);
        if size * needed <= UNBUFFERED {
            add_product(schur, 1.0, coupling, coupling.transpose());
        } else {
            claim_product_buffer();
            matmul(
                schur,
                BlockStructure::TriangularLower,
                Accum::Add,
                coupling,
                BlockStructure::Rectangular,
                coupling.transpose(),
                BlockStructure::Rectangular,
                1.0,
                Par::Seq,
            );
        }
        self.signs.resize(size, 1);
        self.schur.factor(regularization(&self.signs))
    }

    fn work(&self, rows: &RowSlopes) -> f64 {
        let (n, m) = (rows.variables as f64, rows.count() as f64);
        0.5 * n * m * n.min(m)
    }

    /// With `Y` the scaled vectors and `S = I + C C'`, that is `Y' S^-1 Y` if the variables are kept,
    /// and else `Y'Y - (C Y)' S^-1 (C Y)`.
    fn project(
        &mut self,
        _: &Workers,
        scale: &[f64],
        term: &LowRank,
        mut sum: MatMut<'_, f64>,
    ) -> bool {
        let (size, length, rank) = (self.kept.len(), self.eliminated.len(), term.len());
        let gather = |list: &[usize], scaled: &mut Vec<f64>| {
            scaled.clear();
            for (_, u) in term.vectors() {
                match *list {
                    // With no variable held among them, they need no looking up.
                    [first, .., last] if last - first + 1 == list.len() && last < u.len() => {
                        scaled.extend(
                            u[first..=last].iter().zip(&scale[first..]).map(|(u, scale)| u * scale),
                        );
                    }
                    _ => {
                        scaled.extend(list.iter().map(|&i| u.get(i).map_or(0.0, |u| u * scale[i])))
                    }
                }
            }
        };
        let [right, work] = &mut self.parts;
        if self.sign > 0.0 {
            gather(&self.kept, right);
        } else {
            right.clear();
            right.resize(size * rank, 0.0);
            let coupling = MatRef::from_row_major_slice(&self.coupling, size, length);
            for (index, list) in self.eliminated.chunks(BLOCK).enumerate() {
                gather(list, work);
                let block = MatRef::from_column_major_slice(work, list.len(), rank);
                add_product(sum.as_mut(), 1.0, block.transpose(), block);
                let right = MatMut::from_column_major_slice_mut(right, size, rank);
                add_product(right, 1.0, coupling.subcols(index * BLOCK, list.len()), block);
            }
        }
        work.clone_from(right);
        work.chunks_exact_mut(size.max(1)).for_each(|column| self.schur.solve(column));
        let [right, solved] =
            [right, work].map(|all| MatRef::from_column_major_slice(all, size, rank));
        add_product(sum, self.sign, right.transpose(), solved);
        true
    }

    fn solve(&mut self, _: &Workers, scale: &[f64], vector: &mut [f64]) {
        let lists = [&self.kept, &self.eliminated];
        for (part, list) in self.parts.iter_mut().zip(lists) {
            part.clear();
            part.extend(list.iter().map(|&k| scale[k] * vector[k]));
        }
        // With `sign u + C v = a` and `C' u - sign v = b`: `(I + C C') u = sign a + C b`.
        let [kept, eliminated] = &mut self.parts;
        let lines = self.coupling.chunks_exact(eliminated.len().max(1));
        for (entry, line) in kept.iter_mut().zip(lines.clone()) {
            *entry = self.sign * *entry + dot(line, eliminated);
        }
        self.schur.solve(kept);
        for (entry, line) in kept.iter().zip(lines) {
            add_multiple(eliminated, -entry, line);
        }
        vector.fill(0.0);
        for ((part, list), sign) in self.parts.iter().zip(lists).zip([1.0, -self.sign]) {
            for (entry, &k) in part.iter().zip(list) {
                vector[k] = sign * scale[k] * entry;
            }
        }
    }
}
