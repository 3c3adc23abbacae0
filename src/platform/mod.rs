//! All that the library asks of the operating system beyond Rust's standard library.
//!
//! `unix` and `windows` offer the same items, which are documented in the first.

#[cfg(target_os = "linux")]
mod cgroup;
#[cfg(target_os = "linux")]
mod openmp;
#[cfg(unix)]
mod unix;
#[cfg(windows)]
mod windows;

#[cfg(target_os = "linux")]
pub(crate) use openmp::unpinned;
#[cfg(unix)]
pub(crate) use unix::*;
#[cfg(windows)]
pub(crate) use windows::*;

/// Only on Linux does a new thread inherit the processors of the one that starts it.
#[cfg(not(target_os = "linux"))]
pub(crate) fn unpinned<T>(work: impl FnOnce() -> T) -> T {
    work()
}
