//! faer's sparse `L D L'` in twice double precision. It has no blocks, since faer's product of
//! matrices panics on this type.
//!
//! The matrix is kept in the order of elimination, so that a factorisation begins with no permuting.

use super::ordering::Ordering;
use super::{Breakdown, Factor, RowSlopes, regularization};
use crate::kernel::{Workers, claim_room};
use crate::problem::LowRank;
use faer::dyn_stack::MemStack;
use faer::sparse::SparseColMatRef;
use faer::sparse::linalg::cholesky::{LdltRef, SymbolicCholesky};
use faer::{Conj, MatMut, Par, Side, fx128};
use std::mem::MaybeUninit;

#[derive(Debug)]
pub(super) struct Extended {
    ordering: Ordering,
    symbolic: SymbolicCholesky<u32>,
    signs: Vec<i8>,
    matrix: Vec<fx128>,
    factor: Vec<fx128>,
    ordered: Vec<fx128>,
    stack: Vec<MaybeUninit<u8>>,
}

impl Extended {
    pub(super) fn new(rows: &RowSlopes) -> Result<Self, Breakdown> {
        let ordering = Ordering::new(rows)?;
        let (Ordering { order, upper, .. }, symbolic) = (&ordering, ordering.by_columns()?);
        let scratch = symbolic
            .factorize_numeric_ldlt_scratch::<fx128>(Par::Seq, Default::default())
            .or(symbolic.solve_in_place_scratch::<fx128>(1, Par::Seq));
        let numbers = upper.row_idx().len() + symbolic.len_val() + order.len();
        claim_room((numbers * size_of::<fx128>() + scratch.unaligned_bytes_required()) as f64);
        let signs = ordering.signs(rows);
        let [mut matrix, factor, ordered] =
            [upper.row_idx().len(), symbolic.len_val(), order.len()]
                .map(|len| vec![fx128::from(0.0); len]);
        for (&end, &sign) in upper.col_ptr()[1..].iter().zip(&signs) {
            matrix[end as usize - 1] = fx128::from(f64::from(sign));
        }
        let stack = Box::new_uninit_slice(scratch.unaligned_bytes_required()).into_vec();
        Ok(Self { ordering, symbolic, signs, matrix, factor, ordered, stack })
    }
}

impl Factor for Extended {
    fn factor(
        &mut self,
        _: &Workers,
        rows: &RowSlopes,
        scale: &[f64],
        _: Option<&LowRank>,
    ) -> Result<(), Breakdown> {
        for (span, row_scale) in rows.spans().zip(&scale[rows.variables..]) {
            for ((i, slope), &place) in rows.entries(span.clone()).zip(&self.ordering.places[span])
            {
                self.matrix[place as usize] = fx128::from(slope * scale[i] * row_scale);
            }
        }
        let factored = self.symbolic.factorize_numeric_ldlt(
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
            *entry = fx128::from(scale[k as usize] * vector[k as usize]);
        }
        LdltRef::new(&self.symbolic, &self.factor).solve_in_place_with_conj(
            Conj::No,
            MatMut::from_column_major_slice_mut(&mut self.ordered, vector.len(), 1),
            Par::Seq,
            MemStack::new(&mut self.stack),
        );
        for (entry, &k) in self.ordered.iter().zip(&self.ordering.order) {
            vector[k as usize] = scale[k as usize] * entry.0;
        }
    }

    fn work(&self, _: &RowSlopes) -> f64 {
        self.ordering.work
    }
}
