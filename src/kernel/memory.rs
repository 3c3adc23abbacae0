//! Large arrays.

use super::room::{OutOfMemory, check_room};
use crate::platform;
use std::alloc::{Layout, alloc_zeroed};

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
    check_room(8.0 * len as f64);
    *array = zeros(len).unwrap_or_else(|| OutOfMemory(len.saturating_mul(8)).raise());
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

#[test]
fn an_array_that_cannot_be_had_is_an_error() {
    let mut array = vec![1.0];
    assert!(
        matches!(super::within_memory(|| fit(&mut array, 1 << 57)), Err(OutOfMemory(bytes)) if bytes == 1 << 60)
    );
}
