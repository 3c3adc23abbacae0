//! All that the library asks of the operating system beyond Rust's standard library.
//!
//! `unix` and `windows` offer the same items, which are documented in the first.

#[cfg(target_os = "linux")]
mod cgroup;
#[cfg(unix)]
mod unix;
#[cfg(windows)]
mod windows;

#[cfg(unix)]
pub(crate) use unix::*;
#[cfg(windows)]
pub(crate) use windows::*;
