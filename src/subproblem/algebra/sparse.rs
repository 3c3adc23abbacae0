//! The factor for compressed rows: faer's sparse `L D L'` in a minimum degree order.
//!
//! The order puts dense rows and columns last, where they cause no fill. The matrix is kept in
//! that order, so that a factorisation begins with no permuting.

use super::projection::Projection;
use super::{Breakdown, Factor, Rows, has_room, regularization};
use crate::problem::LowRank;
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::sparse::linalg::cholesky::{
    CholeskySymbolicParams, LdltRef, SymbolicCholesky, SymbolicCholeskyRaw, SymmetricOrdering,
    factorize_symbolic_cholesky,
};
use faer::sparse::linalg::{SupernodalThreshold, amd};
use faer::sparse::{SparseColMatRef, SymbolicSparseColMat, SymbolicSparseColMatRef};
use faer::traits::RealField;
use faer::{Conj, MatMut, Par, Side, fx128};
use std::mem::MaybeUninit;

/// The numbers that a factor is made of.
pub(super) trait Number: RealField + Copy + Send + From<f64> {
    /// The fill from which the factor is made of dense blocks.
    const SUPERNODAL_FROM: SupernodalThreshold;

    fn rounded(self) -> f64;

    /// The same numbers, if they are doubles.
    fn doubles(_numbers: &[Self]) -> Option<&[f64]> {
        None
    }
}

impl Number for f64 {
    /// On grids, blocks pay well before faer's own threshold of 1.
    const SUPERNODAL_FROM: SupernodalThreshold = SupernodalThreshold(0.4);

    fn rounded(self) -> f64 {
        self
    }

    fn doubles(numbers: &[f64]) -> Option<&[f64]> {
        Some(numbers)
    }
}

impl Number for fx128 {
    /// faer's product of matrices panics on this type.
    const SUPERNODAL_FROM: SupernodalThreshold = SupernodalThreshold::FORCE_SIMPLICIAL;

    fn rounded(self) -> f64 {
        self.0
    }
}

#[derive(Debug)]
pub(super) struct Sparse<T> {
    /// The unknowns in the order of elimination, and the signs of their pivots.
    order: Vec<u32>,
    signs: Vec<i8>,
    /// The upper triangle of the matrix in that order.
    upper: SymbolicSparseColMat<u32>,
    matrix: Vec<T>,
    /// Where each slope stands in `matrix`.
    places: Vec<u32>,
    symbolic: SymbolicCholesky<u32>,
    factor: Vec<T>,
    ordered: Vec<T>,
    stack: Vec<MaybeUninit<u8>>,
    projection: Projection,
    work: f64,
}

/// The order of elimination, each unknown's rank in it, and the multiplications of a factorisation.
fn minimum_degree(rows: &Rows) -> Result<([Vec<u32>; 2], f64), Breakdown> {
    let size = rows.unknowns();
    let mut start = vec![0; rows.variables + 1];
    start.extend(rows.spans().map(|span| span.end as u32));
    let upper = SymbolicSparseColMatRef::new_checked(size, size, &start, None, &rows.columns);
    let scratch = amd::order_scratch::<u32>(size, rows.columns.len());
    let mut scratch = MemBuffer::try_new(scratch).map_err(|_| Breakdown)?;
    let (mut order, mut rank) = (vec![0; size], vec![0; size]);
    let stack = MemStack::new(&mut scratch);
    let count = amd::order(&mut order, &mut rank, upper, Default::default(), stack)
        .map_err(|_| Breakdown)?;
    Ok(([order, rank], count.n_mult_subs_ldl))
}

/// The pattern of the ordered upper triangle, each column's diagonal last, and the slopes' places.
fn ordered_pattern(rows: &Rows, rank: &[u32]) -> (SymbolicSparseColMat<u32>, Vec<u32>) {
    let size = rank.len();
    let pairs = || {
        let rows_ranks = rows.spans().zip(&rank[rows.variables..]);
        rows_ranks.flat_map(|(span, &row)| {
            let variables = rows.columns[span].iter().map(|&i| rank[i as usize]);
            variables.map(move |variable| (variable.min(row), variable.max(row) as usize))
        })
    };
    let mut start = vec![0; size + 1];
    pairs().for_each(|(_, column)| start[column + 1] += 1);
    for column in 0..size {
        start[column + 1] += start[column] + 1;
    }
    let (mut next, mut indices) = (start.clone(), vec![0; start[size] as usize]);
    let mut places = Vec::with_capacity(rows.columns.len());
    pairs().for_each(|(index, column)| {
        indices[next[column] as usize] = index;
        places.push(next[column]);
        next[column] += 1;
    });
    for column in 0..size {
        indices[next[column] as usize] = column as u32;
    }
    let upper = SymbolicSparseColMat::new_unsorted_checked(size, size, start, None, indices);
    (upper, places)
}

impl<T: Number> Sparse<T> {
    /// Does all that depends on the pattern alone.
    pub(super) fn analyse(rows: &Rows) -> Result<Self, Breakdown> {
        // The minimum degree method needs a few times the entries, in signed indices.
        if rows.columns.len() + rows.unknowns() > i32::MAX as usize / 3 {
            return Err(Breakdown);
        }
        let ([order, rank], work) = minimum_degree(rows)?;
        let (upper, places) = ordered_pattern(rows, &rank);
        let identity = SymmetricOrdering::Identity;
        let params = CholeskySymbolicParams {
            supernodal_flop_ratio_threshold: T::SUPERNODAL_FROM,
            ..Default::default()
        };
        let symbolic = factorize_symbolic_cholesky(upper.as_ref(), Side::Upper, identity, params)
            .map_err(|_| Breakdown)?;
        if !has_room((size_of::<T>() + 4) as f64 / 8.0 * symbolic.len_val() as f64) {
            return Err(Breakdown);
        }
        let sign = |&k: &u32| if (k as usize) < rows.variables { 1 } else { -1 };
        let signs: Vec<i8> = order.iter().map(sign).collect();
        let [mut matrix, factor, ordered] =
            [upper.row_idx().len(), symbolic.len_val(), order.len()]
                .map(|len| vec![T::from(0.0); len]);
        for (&end, &sign) in upper.col_ptr()[1..].iter().zip(&signs) {
            matrix[end as usize - 1] = T::from(f64::from(sign));
        }
        let scratch = symbolic
            .factorize_numeric_ldlt_scratch::<T>(Par::Seq, Default::default())
            .or(symbolic.solve_in_place_scratch::<T>(1, Par::Seq));
        let stack = Box::new_uninit_slice(scratch.unaligned_bytes_required()).into_vec();
        Ok(Self {
            order,
            signs,
            upper,
            matrix,
            places,
            symbolic,
            factor,
            ordered,
            stack,
            projection: Projection::default(),
            work,
        })
    }
}

impl<T: Number> Factor for Sparse<T> {
    fn factor(&mut self, rows: &Rows, scale: &[f64]) -> Result<(), Breakdown> {
        for (span, row_scale) in rows.spans().zip(&scale[rows.variables..]) {
            for ((i, slope), &place) in rows.entries(span.clone()).zip(&self.places[span]) {
                self.matrix[place as usize] = T::from(slope * scale[i] * row_scale);
            }
        }
        let factored = self.symbolic.factorize_numeric_ldlt(
            &mut self.factor,
            SparseColMatRef::new(self.upper.as_ref(), &self.matrix),
            Side::Upper,
            regularization(&self.signs),
            Par::Seq,
            MemStack::new(&mut self.stack),
            Default::default(),
        );
        factored.map(|_| ()).map_err(|_| Breakdown)
    }

    fn solve(&mut self, scale: &[f64], vector: &mut [f64]) {
        for (entry, &k) in self.ordered.iter_mut().zip(&self.order) {
            *entry = T::from(scale[k as usize] * vector[k as usize]);
        }
        LdltRef::new(&self.symbolic, &self.factor).solve_in_place_with_conj(
            Conj::No,
            MatMut::from_column_major_slice_mut(&mut self.ordered, vector.len(), 1),
            Par::Seq,
            MemStack::new(&mut self.stack),
        );
        for (entry, &k) in self.ordered.iter().zip(&self.order) {
            vector[k as usize] = scale[k as usize] * entry.rounded();
        }
    }

    fn work(&self, _: &Rows) -> f64 {
        self.work
    }

    fn project(&mut self, scale: &[f64], term: &LowRank, sum: MatMut<'_, f64>) -> bool {
        let Some(values) = T::doubles(&self.factor) else {
            return false;
        };
        let order = (&self.order[..], scale);
        if let SymbolicCholeskyRaw::Simplicial(symbolic) = self.symbolic.raw() {
            self.projection.add(SparseColMatRef::new(symbolic.factor(), values), order, term, sum);
        } else {
            self.projection.add_by_blocks(LdltRef::new(&self.symbolic, values), order, term, sum);
        }
        true
    }
}
