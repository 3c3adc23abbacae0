//! What a sparse factor takes from the pattern alone: a minimum degree order, and the fill in that order.
//!
//! The order puts dense rows and columns last, where they cause no fill.

use super::{Breakdown, RowSlopes};
use crate::kernel::{OutOfMemory, check_room};
use faer::Side;
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::sparse::linalg::cholesky::{
    CholeskySymbolicParams, SymbolicCholesky, SymmetricOrdering, factorize_symbolic_cholesky,
};
use faer::sparse::linalg::{SupernodalThreshold, amd};
use faer::sparse::{FaerError, SymbolicSparseColMat, SymbolicSparseColMatRef};

/// What the order, the pattern and their work space take.
const BYTES_OF_AN_ENTRY: f64 = 32.0;
/// With more multiplications for each of its entries, a factor is better made of dense fronts.
const MOST_THIN_WORK: f64 = 8.0;

#[derive(Debug)]
pub(super) struct Ordering {
    /// The unknowns in the order of elimination.
    pub order: Vec<u32>,
    /// The upper triangle of the matrix in that order, and where each slope stands in it.
    pub upper: SymbolicSparseColMat<u32>,
    pub places: Vec<u32>,
    /// The factor's entries below its diagonal, and the multiplications of a factorisation.
    pub fill: f64,
    pub work: f64,
}

impl Ordering {
    pub(super) fn new(rows: &RowSlopes) -> Result<Self, Breakdown> {
        // The minimum degree method needs a few times the entries, in signed indices.
        if rows.columns().len() + rows.unknowns() > i32::MAX as usize / 3 {
            return Err(Breakdown);
        }
        check_room(BYTES_OF_AN_ENTRY * (rows.columns().len() + 2 * rows.unknowns()) as f64);
        let ([order, rank], count) = minimum_degree(rows)?;
        let (upper, places) = ordered_pattern(rows, &rank);
        Ok(Self { order, upper, places, fill: count.n_div, work: count.n_mult_subs_ldl })
    }

    /// Whether the factor's columns are so short that it should go by them.
    pub(super) fn is_thin(&self) -> bool {
        self.work <= MOST_THIN_WORK * self.fill
    }

    /// The pattern of a factor that goes column by column.
    pub(super) fn by_columns(&self) -> Result<SymbolicCholesky<u32>, Breakdown> {
        let identity = SymmetricOrdering::Identity;
        let params = CholeskySymbolicParams {
            supernodal_flop_ratio_threshold: SupernodalThreshold::FORCE_SIMPLICIAL,
            ..Default::default()
        };
        let symbolic =
            factorize_symbolic_cholesky(self.upper.as_ref(), Side::Upper, identity, params)
                .map_err(|cause| match cause {
                    FaerError::OutOfMemory => OutOfMemory(0).raise(),
                    _ => Breakdown,
                })?;
        check_room(0.0);
        Ok(symbolic)
    }

    /// The row, the column and the slope's place of each entry below the diagonal, by rising row.
    pub(super) fn entries(&self) -> impl Iterator<Item = [u32; 3]> {
        let mut slopes = vec![None; self.upper.row_idx().len()];
        (0..).zip(&self.places).for_each(|(slope, &place)| slopes[place as usize] = Some(slope));
        let rows =
            (0..self.order.len()).flat_map(|i| self.upper.col_range(i).map(move |_| i as u32));
        let all = rows.zip(self.upper.row_idx()).zip(slopes);
        all.filter_map(|((i, &j), slope)| Some([i, j, slope?]))
    }

    /// The signs of the pivots.
    pub(super) fn signs(&self, rows: &RowSlopes) -> Vec<i8> {
        self.order.iter().map(|&k| if (k as usize) < rows.variables { 1 } else { -1 }).collect()
    }
}

/// The order of elimination, each unknown's rank in it, and the size of the factor.
fn minimum_degree(rows: &RowSlopes) -> Result<([Vec<u32>; 2], amd::FlopCount), Breakdown> {
    let size = rows.unknowns();
    let mut start = vec![0; rows.variables + 1];
    start.extend(rows.spans().map(|span| span.end as u32));
    let upper = SymbolicSparseColMatRef::new_checked(size, size, &start, None, rows.columns());
    let scratch = amd::order_scratch::<u32>(size, rows.columns().len());
    let mut scratch =
        MemBuffer::try_new(scratch).unwrap_or_else(|_| OutOfMemory(scratch.size_bytes()).raise());
    let (mut order, mut rank) = (vec![0; size], vec![0; size]);
    let stack = MemStack::new(&mut scratch);
    let count = amd::order(&mut order, &mut rank, upper, Default::default(), stack)
        .map_err(|_| Breakdown)?;
    Ok(([order, rank], count))
}

/// The pattern of the ordered upper triangle, each column's diagonal last, and the slopes' places.
fn ordered_pattern(rows: &RowSlopes, rank: &[u32]) -> (SymbolicSparseColMat<u32>, Vec<u32>) {
    let size = rank.len();
    let pairs = || {
        let rows_ranks = rows.spans().zip(&rank[rows.variables..]);
        rows_ranks.flat_map(|(span, &row)| {
            let variables = rows.columns()[span].iter().map(|&i| rank[i as usize]);
            variables.map(move |variable| (variable.min(row), variable.max(row) as usize))
        })
    };
    let mut start = vec![0; size + 1];
    pairs().for_each(|(_, column)| start[column + 1] += 1);
    for column in 0..size {
        start[column + 1] += start[column] + 1;
    }
    let (mut next, mut indices) = (start.clone(), vec![0; start[size] as usize]);
    let mut places = Vec::with_capacity(rows.columns().len());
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
