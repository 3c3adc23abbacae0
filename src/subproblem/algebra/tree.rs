//! Cuts an elimination tree into *branches*, which do not depend on each other and so can go to
//! different threads, and a *trunk* that depends on them.

/// A branch has at least so many multiplications, and more where that keeps their number to this.
const LEAST_BRANCH: usize = 1 << 14;
const MOST_BRANCHES: usize = 256;
const NONE: u32 = u32::MAX;

/// The nodes of each, rising.
#[derive(Debug)]
pub(super) struct Cut {
    pub branches: Vec<Vec<u32>>,
    pub trunk: Vec<u32>,
}

impl Cut {
    /// `work` is that of each node, whose parent comes after it. A subtree that is too heavy for a
    /// branch leaves its root to the trunk, and lighter ones share a branch.
    pub(super) fn new(mut work: Vec<usize>, parent: impl Fn(usize) -> Option<usize>) -> Self {
        let (size, share) =
            (work.len(), (work.iter().sum::<usize>() / MOST_BRANCHES).max(LEAST_BRANCH));
        for node in 0..size {
            if let Some(parent) = parent(node) {
                work[parent] += work[node];
            }
        }
        let (mut owner, mut count, mut load) = (vec![NONE; size], 0, share);
        for node in (0..size).rev().filter(|&node| work[node] <= share) {
            owner[node] = parent(node).map_or(NONE, |parent| owner[parent]);
            if owner[node] == NONE {
                if load >= share {
                    (count, load) = (count + 1, 0);
                }
                (owner[node], load) = (count - 1, load + work[node]);
            }
        }
        let (mut branches, mut trunk) = (vec![Vec::new(); count as usize], Vec::new());
        for (node, &owner) in (0..).zip(&owner) {
            branches.get_mut(owner as usize).unwrap_or(&mut trunk).push(node);
        }
        Self { branches, trunk }
    }
}
