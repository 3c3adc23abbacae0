//! What each block takes from the matrix and from earlier blocks, and when it is ready.

use super::Blocks;
use crate::kernel::fit;
use crate::subproblem::algebra::ordering::Ordering;
use crate::subproblem::algebra::tree::Cut;
use crate::subproblem::algebra::{Breakdown, Rows, has_room};
use faer::sparse::linalg::cholesky::supernodal::SymbolicSupernodalCholesky;
use faer::sparse::linalg::cholesky::{SymbolicCholesky, SymbolicCholeskyRaw};
use std::ops::Range;

#[derive(Debug)]
pub(super) struct Layout {
    pub order: Vec<u32>,
    pub signs: Vec<i8>,
    pub symbolic: SymbolicCholesky<u32>,
    /// For each block, the row, the column and the slope's place of its entries of the matrix, by rising column.
    pub entries: Vec<Vec<[u32; 3]>>,
    /// For each block, the earlier ones that have rows in its columns.
    pub updaters: Vec<Vec<u32>>,
    /// Each wave needs only earlier waves. It has jobs, and a job has blocks in their order.
    pub waves: Vec<Vec<Vec<u32>>>,
    pub work: f64,
}

/// A block's columns, and its rows below those.
#[derive(Clone)]
pub(super) struct Shape<'a> {
    pub columns: Range<usize>,
    pub below: &'a [u32],
}

impl Shape<'_> {
    pub(super) fn height(&self) -> usize {
        self.columns.len() + self.below.len()
    }

    /// The place of one of its rows.
    pub(super) fn place(&self, row: u32) -> usize {
        match (row as usize) < self.columns.end {
            true => row as usize - self.columns.start,
            false => self.columns.len() + self.below.partition_point(|&other| other < row),
        }
    }
}

impl Layout {
    fn blocks(&self) -> &SymbolicSupernodalCholesky<u32> {
        match self.symbolic.raw() {
            SymbolicCholeskyRaw::Supernodal(blocks) => blocks,
            SymbolicCholeskyRaw::Simplicial(_) => unreachable!("the ordering has blocks"),
        }
    }

    pub(super) fn shape(&self, block: usize) -> Shape<'_> {
        let (own, end) = (self.blocks().supernode(block), self.blocks().supernode_end()[block]);
        Shape { columns: own.start()..end as usize, below: own.pattern() }
    }

    fn shapes(&self) -> impl Iterator<Item = Shape<'_>> {
        (0..self.blocks().n_supernodes()).map(|block| self.shape(block))
    }

    /// The numbers of each block.
    pub(super) fn sizes(&self) -> impl Iterator<Item = usize> {
        self.shapes().map(|shape| shape.height() * shape.columns.len())
    }

    /// `owner` is each column's block.
    fn find_updaters(&self, owner: &[u32]) -> Vec<Vec<u32>> {
        let mut updaters = vec![Vec::new(); self.blocks().n_supernodes()];
        for (block, shape) in (0..).zip(self.shapes()) {
            for rows in shape.below.chunk_by(|&a, &b| owner[a as usize] == owner[b as usize]) {
                updaters[owner[rows[0] as usize] as usize].push(block);
            }
        }
        updaters
    }

    /// The branches are the first wave. Each block of the trunk follows the last of its children.
    fn find_waves(&self, owner: &[u32]) -> Vec<Vec<Vec<u32>>> {
        let parent =
            |block: usize| self.shape(block).below.first().map(|&row| owner[row as usize] as usize);
        let work = self.shapes().map(|shape| shape.columns.len() * shape.height().pow(2));
        let Cut { branches, trunk } = Cut::new(work.collect(), parent);
        let (mut waves, mut wave_of) = (vec![branches], vec![1; self.blocks().n_supernodes()]);
        for block in trunk {
            let wave = wave_of[block as usize];
            waves.resize_with(waves.len().max(wave + 1), Vec::new);
            waves[wave].push(vec![block]);
            if let Some(parent) = parent(block as usize) {
                wave_of[parent] = wave_of[parent].max(wave + 1);
            }
        }
        waves
    }
}

impl Blocks {
    /// The ordering must be one of blocks.
    pub(in crate::subproblem::algebra) fn new(
        rows: &Rows,
        ordering: Ordering,
    ) -> Result<Self, Breakdown> {
        if !has_room(1.5 * ordering.symbolic.len_val() as f64) {
            return Err(Breakdown);
        }
        let (signs, mut all) = (ordering.signs(rows), Vec::from_iter(ordering.entries()));
        let Ordering { order, symbolic, work, .. } = ordering;
        let (entries, updaters, waves) = Default::default();
        let mut layout = Layout { order, signs, symbolic, entries, updaters, waves, work };
        let owners =
            (0..).zip(layout.shapes()).flat_map(|(block, shape)| shape.columns.map(move |_| block));
        let owner = Vec::from_iter(owners);
        (layout.updaters, layout.waves) = (layout.find_updaters(&owner), layout.find_waves(&owner));
        all.sort_unstable_by_key(|&[_, column, _]| column);
        layout.entries = vec![Vec::new(); layout.updaters.len()];
        for own in all.chunk_by(|a, b| owner[a[1] as usize] == owner[b[1] as usize]) {
            layout.entries[owner[own[0][1] as usize] as usize] = own.to_vec();
        }
        let mut values = Vec::new();
        fit(&mut values, layout.symbolic.len_val());
        Ok(Self { layout, values, spare: Default::default(), ordered: Default::default() })
    }
}
