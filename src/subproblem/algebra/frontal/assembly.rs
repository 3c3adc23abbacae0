//! The assembly tree: which unknowns are eliminated together in one front, and in what order.

use crate::subproblem::algebra::ordering::Ordering;
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::sparse::linalg::cholesky::simplicial;

/// The work of a front in processor cycles: to set it up, for each entry that it hands to its
/// parent, and for each multiplication.
const WORK_OF_A_FRONT: f64 = 600.0;
const WORK_OF_AN_UPDATE: f64 = 1.5;
const WORK_OF_A_PRODUCT: f64 = 0.3;
/// The usual vectors of a low-rank term, which lengthen every front.
const USUAL_TERM: f64 = 6.0;

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Node {
    /// Its own unknowns, which follow those of the node before it.
    pub pivots: u32,
    /// The later unknowns that they reach, if none is held.
    pub reached: u32,
    pub children: u32,
}

impl Node {
    fn work(self) -> f64 {
        let rest = f64::from(self.reached) + USUAL_TERM;
        let products = ((rest + f64::from(self.pivots)).powi(3) - rest.powi(3)) / 6.0;
        WORK_OF_A_FRONT + WORK_OF_AN_UPDATE * 0.5 * rest * rest + WORK_OF_A_PRODUCT * products
    }
}

#[derive(Debug)]
pub(super) struct AssemblyTree {
    /// Each comes right after its subtrees. The last is the root.
    pub nodes: Vec<Node>,
    /// The unknowns in the order of elimination. An unknown's place here is its *rank*.
    pub order: Vec<u32>,
    start: Vec<u32>,
    entries: Vec<[u32; 2]>,
}

impl AssemblyTree {
    pub(super) fn new(ordering: &Ordering) -> Self {
        let size = ordering.order.len();
        let (parents, mut nodes) = elimination_tree(ordering);
        // A column joins its parent's front where that saves work, although it brings zeros along
        // (Ashcraft and Grimes 1989).
        let mut is_merged = vec![false; size + 1];
        for (j, &parent) in parents.iter().enumerate() {
            let (child, old) = (nodes[j], nodes[parent]);
            let (pivots, children) = (old.pivots + child.pivots, old.children + child.children);
            let merged = Node { pivots, children, ..old };
            is_merged[j] = merged.work() <= child.work() + old.work();
            nodes[parent] =
                if is_merged[j] { merged } else { Node { children: old.children + 1, ..old } };
        }

        let mut subtree = vec![1; size + 1];
        parents.iter().enumerate().for_each(|(j, &parent)| subtree[parent] += subtree[j]);
        // From the root down, each subtree takes the last ranks that its parent's front has left.
        // `owner` is the column that stands for a front, and `ends` has its next free ranks from the
        // back: for its own unknowns, and for its children's subtrees.
        let (mut owner, mut ends) = (vec![size; size + 1], vec![[0; 2]; size + 1]);
        ends[size] = [size as u32, size as u32 - nodes[size].pivots];
        let mut ranks = vec![0; size];
        for (j, &parent) in parents.iter().enumerate().rev() {
            owner[j] = if is_merged[j] { owner[parent] } else { j };
            if !is_merged[j] {
                let end = ends[owner[parent]][1];
                ends[owner[parent]][1] -= subtree[j];
                ends[j] = [end, end - nodes[j].pivots];
            }
            ends[owner[j]][0] -= 1;
            ranks[j] = ends[owner[j]][0];
        }
        let mut fronts = Vec::from_iter((0..size).filter(|&j| !is_merged[j]));
        fronts.sort_unstable_by_key(|&j| ranks[j]);
        let nodes = fronts.into_iter().chain([size]).map(|j| nodes[j]).collect();

        let (mut order, mut start) = (vec![0; size], vec![0; size + 1]);
        ranks.iter().zip(&ordering.order).for_each(|(&rank, &k)| order[rank as usize] = k);
        ordering.entries().for_each(|[_, j, _]| start[ranks[j as usize] as usize + 1] += 1);
        (0..size).for_each(|rank| start[rank + 1] += start[rank]);
        let (mut next, mut entries) = (start.clone(), vec![[0; 2]; start[size] as usize]);
        for [i, j, slope] in ordering.entries() {
            let next = &mut next[ranks[j as usize] as usize];
            entries[*next as usize] = [ranks[i as usize], slope];
            *next += 1;
        }
        Self { nodes, order, start, entries }
    }

    /// The row's rank and the slope's place, for each entry below the diagonal in this column.
    #[inline]
    pub(super) fn column(&self, rank: usize) -> &[[u32; 2]] {
        &self.entries[self.start[rank] as usize..self.start[rank + 1] as usize]
    }
}

/// Each column's parent, and each column as a front. A last one with no unknown joins the trees.
fn elimination_tree(ordering: &Ordering) -> (Vec<usize>, Vec<Node>) {
    let (size, upper) = (ordering.order.len(), ordering.upper.as_ref());
    let (mut parents, mut counts) = (vec![0; size], vec![0; size]);
    let mut scratch =
        MemBuffer::new(simplicial::prefactorize_symbolic_cholesky_scratch::<u32>(size, 0));
    simplicial::prefactorize_symbolic_cholesky(
        &mut parents,
        &mut counts,
        upper,
        MemStack::new(&mut scratch),
    );
    let columns = counts.iter().map(|count| Node { pivots: 1, reached: count - 1, children: 0 });
    (
        parents.iter().map(|&parent| usize::try_from(parent).unwrap_or(size)).collect(),
        columns.chain([Node::default()]).collect(),
    )
}
