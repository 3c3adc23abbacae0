//! Reductions over the ranks of a distributed run. The caller brings the communication.

/// How the ranks' numbers are combined.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Reduction {
    /// Their sum.
    Sum,
    /// The largest of them. None is NaN.
    Max,
}

/// Replaces each number by its reduction over all ranks, as `MPI_Allreduce` does in place, and
/// says whether that worked. Every rank must get the same bits.
pub type Reduce = Box<dyn FnMut(&mut [f64], Reduction) -> bool + Send>;

#[derive(Default)]
pub(super) struct Ranks {
    pub reduce: Option<Reduce>,
    pub count: u64,
    pub broken: bool,
}

impl Ranks {
    #[inline]
    pub(super) fn combine(&mut self, values: &mut [f64], how: Reduction) {
        if let Some(reduce) = &mut self.reduce
            && !values.is_empty()
            && !self.broken
        {
            self.count += 1;
            self.broken = !reduce(values, how);
        }
    }
}
