//! Large arrays, and how much room there is for them.

use crate::platform;
use std::alloc::{Layout, alloc_zeroed};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

/// An array of so many bytes could not be had. It unwinds, since any pass may need an array.
#[derive(Debug, Clone, Copy)]
pub(crate) struct OutOfMemory(pub usize);

/// Does `work`, or as much of it as there is memory for.
pub(crate) fn within_memory<T>(work: impl FnOnce() -> T) -> Result<T, OutOfMemory> {
    catch_unwind(AssertUnwindSafe(work))
        .map_err(|cause| *cause.downcast().unwrap_or_else(|panic| resume_unwind(panic)))
}

/// From so many numbers on, an array takes huge pages, and from so many its small ones come in one call.
/// Faulting them in one by one takes longer than a pass over them.
const HUGE: usize = 1 << 19;
const MANY_PAGES: usize = 1 << 13;
const HUGE_PAGE_BYTES: usize = 1 << 21;

/// Gives `array` this length. Its contents are zeros or leftovers.
#[inline]
pub(crate) fn fit(array: &mut Vec<f64>, len: usize) {
    if array.len() != len {
        resize(array, len, true);
    }
}

/// As `fit`, but a new array costs nothing until it is written. It is for one that may never be, or
/// that the caller's own threads should touch first.
#[inline]
pub(crate) fn fit_untouched(array: &mut Vec<f64>, len: usize) {
    if array.len() != len {
        resize(array, len, false);
    }
}

fn resize(array: &mut Vec<f64>, len: usize, is_written: bool) {
    // The allocator's quickest path does not serve requests for zeros.
    if len > array.capacity() && len <= 128 {
        *array = Vec::with_capacity(len);
    }
    if len <= array.capacity() {
        return array.resize(len, 0.0);
    }
    *array = Vec::new();
    *array =
        zeros(len).unwrap_or_else(|| resume_unwind(Box::new(OutOfMemory(len.saturating_mul(8)))));
    if len >= HUGE {
        platform::prefer_huge_pages(array);
    }
    if is_written && len >= MANY_PAGES {
        // No huge page fits at the ends. Those between are left to the threads that write them.
        let [head, tail] = match len >= HUGE {
            true => [array.as_ptr().addr().wrapping_neg(), array.as_ptr_range().end.addr()]
                .map(|address| address % HUGE_PAGE_BYTES / 8),
            false => [len, 0],
        };
        platform::map_pages_now(&mut array[..head]);
        platform::map_pages_now(&mut array[len - tail..]);
    }
}

/// As `vec![0.0; len]`, which would abort the caller's process if it failed.
fn zeros(len: usize) -> Option<Vec<f64>> {
    let layout = Layout::array::<f64>(len).ok().filter(|layout| layout.size() > 0)?;
    // SAFETY: the layout is not empty and is that of such a vector, and zero bits are a number.
    unsafe {
        let start = alloc_zeroed(layout).cast::<f64>();
        (!start.is_null()).then(|| Vec::from_raw_parts(start, len, len))
    }
}

/// Makes `array` a copy of `source`.
pub(crate) fn assign(array: &mut Vec<f64>, source: &[f64]) {
    fit(array, source.len());
    array.copy_from_slice(source);
}

/// The most memory that this process can hope for: the machine's, or a limit on the process or its job.
pub(crate) fn available_bytes() -> f64 {
    let limits =
        [platform::memory_bytes().map(|bytes| bytes as f64), platform::address_space_bytes()];
    limits.into_iter().flatten().fold(isize::MAX as f64, f64::min)
}

/// What the process has not taken of that. Asking reads files, which is too slow for a small problem.
pub(crate) fn spare_bytes() -> f64 {
    let resident = platform::used_bytes()[1];
    let memory = platform::memory_bytes().map_or(f64::INFINITY, |bytes| bytes as f64 - resident);
    memory.min(spare_address_space())
}

pub(super) fn spare_address_space() -> f64 {
    platform::address_space_bytes().map_or(f64::INFINITY, |bytes| bytes - platform::used_bytes()[0])
}

#[test]
fn an_array_that_cannot_be_had_is_an_error() {
    let mut array = vec![1.0];
    assert!(
        matches!(within_memory(|| fit(&mut array, 1 << 57)), Err(OutOfMemory(bytes)) if bytes == 1 << 60)
    );
}
