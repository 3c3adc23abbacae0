//! An array that threads write side by side.

use std::{marker::PhantomData, ops::Range};

/// An array of which several threads write disjoint parts.
#[derive(Clone, Copy)]
pub(super) struct SharedArray<'a> {
    start: *mut f64,
    len: usize,
    borrow: PhantomData<&'a mut [f64]>,
}

// SAFETY: only `SharedArray::part` reaches the numbers, and its callers keep the parts disjoint.
unsafe impl Sync for SharedArray<'_> {}

impl<'a> SharedArray<'a> {
    pub(super) fn new(array: &'a mut [f64]) -> Self {
        Self { start: array.as_mut_ptr(), len: array.len(), borrow: PhantomData }
    }

    /// An empty array stays empty.
    ///
    /// # Safety
    /// No other reference to any of `range` may live as long as the result.
    #[inline(always)]
    pub(super) unsafe fn part<'b>(self, range: Range<usize>) -> &'b mut [f64]
    where
        'a: 'b,
    {
        if self.len == 0 {
            return &mut [];
        }
        assert!(range.start <= range.end && range.end <= self.len);
        // SAFETY: the range lies inside the borrowed array, and the caller has it alone.
        unsafe { std::slice::from_raw_parts_mut(self.start.add(range.start), range.len()) }
    }
}
