//! faer's sparse `L D L'`, in double or in twice double precision.
//!
//! The matrix is kept in the order of elimination, so that a factorisation begins with no permuting.

use super::ordering::Ordering;
use super::{Breakdown, Factor, RowSlopes, claim_product_buffer, regularization};
use crate::kernel::{Workers, claim_room};
use faer::dyn_stack::MemStack;
use faer::sparse::SparseColMatRef;
use faer::sparse::linalg::cholesky::{LdltRef, SymbolicCholeskyRaw};
use faer::traits::RealField;
use faer::{Conj, MatMut, Par, Side, fx128};
use std::mem::MaybeUninit;

pub(super) trait Number: RealField + Copy + From<f64> + Send + Sync {
    fn rounded(self) -> f64;
}

impl Number for f64 {
    fn rounded(self) -> f64 {
        self
    }
}

impl Number for fx128 {
    fn rounded(self) -> f64 {
        self.0
    }
}

#[derive(Debug)]
pub(super) struct Sparse<T> {
    ordering: Ordering,
    signs: Vec<i8>,
    matrix: Vec<T>,
    factor: Vec<T>,
    ordered: Vec<T>,
    stack: Vec<MaybeUninit<u8>>,
}

impl<T: Number> Sparse<T> {
    pub(super) fn new(rows: &RowSlopes, ordering: Ordering) -> Self {
        let Ordering { order, upper, symbolic, .. } = &ordering;
        let scratch = symbolic
            .factorize_numeric_ldlt_scratch::<T>(Par::Seq, Default::default())
            .or(symbolic.solve_in_place_scratch::<T>(1, Par::Seq));
        let numbers = upper.row_idx().len() + symbolic.len_val() + order.len();
        claim_room((numbers * size_of::<T>() + scratch.unaligned_bytes_required()) as f64);
        let signs = ordering.signs(rows);
        let [mut matrix, factor, ordered] =
            [upper.row_idx().len(), symbolic.len_val(), order.len()]
                .map(|len| vec![T::from(0.0); len]);
        for (&end, &sign) in upper.col_ptr()[1..].iter().zip(&signs) {
            matrix[end as usize - 1] = T::from(f64::from(sign));
        }
        let stack = Box::new_uninit_slice(scratch.unaligned_bytes_required()).into_vec();
        Self { ordering, signs, matrix, factor, ordered, stack }
    }
}

impl<T: Number> Factor for Sparse<T> {
    fn factor(&mut self, _: &Workers, rows: &RowSlopes, scale: &[f64]) -> Result<(), Breakdown> {
        for (span, row_scale) in rows.spans().zip(&scale[rows.variables..]) {
            for ((i, slope), &place) in rows.entries(span.clone()).zip(&self.ordering.places[span])
            {
                self.matrix[place as usize] = T::from(slope * scale[i] * row_scale);
            }
        }
        if let SymbolicCholeskyRaw::Supernodal(_) = self.ordering.symbolic.raw() {
            claim_product_buffer();
        }
        let factored = self.ordering.symbolic.factorize_numeric_ldlt(
            &mut self.factor,
            SparseColMatRef::new(self.ordering.upper.as_ref(), &self.matrix),
            Side::Upper,
            regularization(&self.signs),
            Par::Seq,
            MemStack::new(&mut self.stack),
            Default::default(),
        );
        factored.map(|_| ()).map_err(|_| Breakdown)
    }

    fn solve(&mut self, _: &Workers, scale: &[f64], vector: &mut [f64]) {
        for (entry, &k) in self.ordered.iter_mut().zip(&self.ordering.order) {
            *entry = T::from(scale[k as usize] * vector[k as usize]);
        }
        LdltRef::new(&self.ordering.symbolic, &self.factor).solve_in_place_with_conj(
            Conj::No,
            MatMut::from_column_major_slice_mut(&mut self.ordered, vector.len(), 1),
            Par::Seq,
            MemStack::new(&mut self.stack),
        );
        for (entry, &k) in self.ordered.iter().zip(&self.ordering.order) {
            vector[k as usize] = scale[k as usize] * entry.rounded();
        }
    }

    fn work(&self, _: &RowSlopes) -> f64 {
        self.ordering.work
    }
}
