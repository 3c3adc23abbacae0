//! Large arrays, and how much room there is for them.

use crate::platform;

/// Gives `array` this length. Its contents are zeros or leftovers.
///
/// A new array costs nothing until it is written, and then takes huge pages if it is large:
/// faulting in small ones takes longer than a pass over them.
#[inline]
pub(crate) fn fit(array: &mut Vec<f64>, len: usize) {
    if array.len() != len {
        resize(array, len);
    }
}

fn resize(array: &mut Vec<f64>, len: usize) {
    // The allocator's quickest path does not serve requests for zeros.
    if len > array.capacity() && len <= 128 {
        *array = Vec::with_capacity(len);
    }
    if len <= array.capacity() {
        return array.resize(len, 0.0);
    }
    *array = vec![0.0; len];
    if len >= 1 << 19 {
        platform::prefer_huge_pages(array);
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
