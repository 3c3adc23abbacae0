//! The vectors of a low-rank term in one part of a thin factor, as `Y = L^-1 U`.

use super::part::Part;
use crate::kernel::{Cursor, Real, each_variable, vectorized};
use crate::problem::LowRank;
use faer::MatMut;
use pulp::Arch;
use std::array::from_fn;

/// So many vectors share one walk through the factor. They are the three pairs of a large problem.
pub(super) const WIDTH: usize = 6;

/// The numbers in the widest vector.
const LANES: usize = 8;

type Row = [f64; WIDTH];

/// [`WIDTH`] of the vectors, with zeros for any that lack.
#[derive(Debug, Default)]
pub(super) struct Reduced {
    /// A row for each of the part's unknowns, and one of zeros.
    rows: Vec<Row>,
    /// The part's share of `Y' D^-1 Y`, with each group of vectors up to this one.
    products: Vec<[Row; WIDTH]>,
    /// Its share of `Y' z`.
    weights: Row,
}

#[inline(always)]
fn add_multiple(sum: &mut Row, factor: f64, row: &Row) {
    *sum = from_fn(|a| sum[a] + factor * row[a]);
}

impl Part {
    /// Sets the rows to the term's scaled vectors.
    pub(super) fn gather_term(&mut self, term: &LowRank) {
        let own = self.own();
        self.reduced.resize_with(term.len().div_ceil(WIDTH), Reduced::default);
        for (first, Reduced { rows, .. }) in (0..).step_by(WIDTH).zip(&mut self.reduced) {
            let vectors: [&[f64]; WIDTH] =
                from_fn(|a| if first + a < term.len() { term.vector(first + a) } else { &[] });
            let row = |(&k, scale): (&u32, &f64)| {
                from_fn(|a| vectors[a].get(k as usize).map_or(0.0, |u| u * scale))
            };
            rows.clear();
            rows.reserve_exact(self.unknowns.len() + 1);
            rows.extend(self.unknowns[..own].iter().zip(&self.scale).map(row));
            rows.resize(self.unknowns.len() + 1, [0.0; WIDTH]);
        }
    }

    pub(super) fn take_reduced(&mut self, branch: &Self) {
        for (own, other) in self.reduced.iter_mut().zip(&branch.reduced) {
            for (place, row) in branch.border_of(&other.rows) {
                add_multiple(&mut own.rows[place], 1.0, &row);
            }
        }
    }

    /// Multiplies the rows by `L^-1`, and takes their products.
    pub(super) fn reduce_term(&mut self) {
        let mut groups = std::mem::take(&mut self.reduced);
        for group in 0..groups.len() {
            let (earlier, later) = groups.split_at_mut(group);
            let Reduced { rows, products, .. } = &mut later[0];
            for (j, (_, below, values)) in self.columns().enumerate() {
                let row = rows[j];
                for (&i, &l) in below.iter().zip(values) {
                    add_multiple(&mut rows[i as usize], -l, &row);
                }
            }
            products.clear();
            let others = earlier.iter().map(|other| &other.rows).chain([&*rows]);
            products.extend(others.map(|other| self.product(rows, other)));
        }
        self.reduced = groups;
    }

    fn inverse_pivots(&self) -> impl Iterator<Item = f64> {
        self.start[..self.own()].iter().map(|&place| self.values[place as usize])
    }

    /// `left' D^-1 right`. A vector that is wider than a row takes in a part of the next, in vain.
    fn product(&self, left: &[Row], right: &[Row]) -> [Row; WIDTH] {
        let (mut sums, right) = ([[0.0; LANES]; WIDTH], right.as_flattened());
        vectorized!(Arch::new(), |simd| {
            let mut own = sums;
            for (j, (left, inverse)) in left.iter().zip(self.inverse_pivots()).enumerate() {
                let right = &right[j * WIDTH..][..LANES];
                each_variable!(simd, 0..LANES, |at| {
                    let scaled = at.get(right) * inverse;
                    for a in 0..WIDTH {
                        let sum = &mut own[a][..];
                        at.set(sum, scaled.fma(left[a], at.get(sum)));
                    }
                });
            }
            sums = own;
        });
        sums.map(|sums| from_fn(|b| sums[b]))
    }

    /// Adds its share of `Y' D^-1 Y` to the lower triangle of `sum`.
    pub(super) fn add_products(&self, mut sum: MatMut<'_, f64>) {
        for a in 0..sum.nrows() {
            for b in 0..=a {
                sum[(a, b)] += self.reduced[a / WIDTH].products[b / WIDTH][a % WIDTH][b % WIDTH];
            }
        }
    }

    /// Finds its share of `Y' z`.
    pub(super) fn weigh(&mut self, z: &[f64]) {
        let z = &z[..self.own()];
        for Reduced { rows, weights, .. } in &mut self.reduced {
            let mut sums = [0.0; WIDTH];
            rows.iter().zip(z).for_each(|(row, &z)| add_multiple(&mut sums, z, row));
            *weights = sums;
        }
    }

    pub(super) fn weights(&self) -> impl Iterator<Item = f64> {
        self.reduced.iter().flat_map(|group| group.weights)
    }

    /// Takes `D^-1 Y weights` from `z`.
    pub(super) fn subtract_term(&self, weights: &[f64], z: &mut [f64]) {
        for (group, weights) in self.reduced.iter().zip(weights.as_chunks::<WIDTH>().0) {
            for ((z, row), inverse) in z.iter_mut().zip(&group.rows).zip(self.inverse_pivots()) {
                let terms: Row = from_fn(|a| row[a] * weights[a]);
                *z -= inverse * terms.iter().sum::<f64>();
            }
        }
    }
}
