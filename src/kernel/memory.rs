//! Large arrays, and how much room there is for them.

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
    #[cfg(target_os = "linux")]
    if len >= 1 << 19 {
        let start = array.as_mut_ptr().map_addr(|address| address & !4095);
        // SAFETY: the range is mapped, and this advice leaves the contents as they are.
        unsafe { libc::madvise(start.cast(), len * 8, libc::MADV_HUGEPAGE) };
    }
}

/// Makes `array` a copy of `source`.
pub(crate) fn assign(array: &mut Vec<f64>, source: &[f64]) {
    fit(array, source.len());
    array.copy_from_slice(source);
}

/// The most memory that this process can hope for: the machine's, or a limit set on the process.
pub(crate) fn available_bytes() -> f64 {
    let mut bytes = isize::MAX as f64;
    #[cfg(unix)]
    {
        // SAFETY: `sysconf` only reads.
        let sizes =
            unsafe { [libc::sysconf(libc::_SC_PHYS_PAGES), libc::sysconf(libc::_SC_PAGESIZE)] };
        if sizes.iter().all(|&size| size > 0) {
            bytes = sizes[0] as f64 * sizes[1] as f64;
        }
        for resource in [libc::RLIMIT_AS, libc::RLIMIT_DATA] {
            let mut limit = libc::rlimit { rlim_cur: 0, rlim_max: 0 };
            // SAFETY: `limit` is a valid place for the result.
            if unsafe { libc::getrlimit(resource, &mut limit) } == 0 {
                bytes = bytes.min(limit.rlim_cur as f64);
            }
        }
    }
    // A container or a batch job has its limit here.
    let group = std::fs::read_to_string("/sys/fs/cgroup/memory.max").ok();
    bytes.min(group.and_then(|text| text.trim().parse().ok()).unwrap_or(bytes))
}
