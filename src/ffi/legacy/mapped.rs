//! The arrays that user routines write to.
//!
//! They are sized for the largest problem, so they are mapped: a page costs nothing until
//! it is touched. A page that may not be touched follows each, so that an overrun is reported.

use super::overrun::Guard;
use super::snapshot::{Snapshot, Untyped};
use crate::{Error, Result, platform};
use std::ops::{Deref, DerefMut};
use std::slice;

/// A type for which all zero bytes, and any others, are a value.
pub(super) trait Plain: Copy {}
impl Plain for i32 {}
impl Plain for f64 {}
impl Plain for super::routines::Name {}

/// A multiple of every page size in use.
const PAGE: usize = 1 << 16;

/// Old programs get away with writing a little too far, such as `c(1)` when there is no constraint.
const SLACK: usize = 1 << 12;

/// An array that starts as zeros.
pub(super) struct Mapped<T: Plain> {
    start: *mut T,
    length: usize,
    bytes: usize,
    _guard: Guard,
}

impl<T: Plain> Mapped<T> {
    /// `name` is the array's Fortran name, and `limit` the name of its length.
    pub(super) fn new(name: &'static str, limit: &'static str, length: usize) -> Result<Self> {
        let refusal = || {
            let megabytes = length as f64 * size_of::<T>() as f64 / 1e6;
            Error::Memory(format!(
                "cannot reserve {megabytes:.0} MB of address space for {name} ({limit} = {length})"
            ))
        };
        let bytes = (length.checked_mul(size_of::<T>()))
            .and_then(|bytes| bytes.checked_add(SLACK + PAGE)?.checked_next_multiple_of(PAGE))
            .ok_or_else(refusal)?;
        let start = platform::map_fenced(bytes - PAGE, PAGE).ok_or_else(refusal)?;
        let end = start.addr() + bytes;
        let _guard = Guard::new(end - PAGE..end, name, limit, length);
        Ok(Self { start: start.cast(), length, bytes, _guard })
    }

    /// The array and what follows it, up to `length` entries or the end of its slack.
    pub(super) fn with_slack(&mut self, length: usize) -> &mut [T] {
        // SAFETY: the mapping reaches at least `SLACK` bytes beyond the array.
        unsafe {
            slice::from_raw_parts_mut(self.start, length.min(self.length + SLACK / size_of::<T>()))
        }
    }

    /// The address to hand to a user routine.
    pub(super) fn pointer(&self) -> *mut T {
        self.start
    }

    fn bytes(&self, length: usize) -> &[u8] {
        let entries = &self[..length];
        // SAFETY: `Plain` types have no padding.
        unsafe { slice::from_raw_parts(entries.as_ptr().cast(), size_of_val(entries)) }
    }

    /// The first `length` entries, whatever their type.
    pub(super) fn untyped(&mut self, length: usize) -> Untyped<'_> {
        let entries = &mut self[..length];
        // SAFETY: `Plain` types have no padding, and any bytes are a value of one.
        let bytes =
            unsafe { slice::from_raw_parts_mut(entries.as_mut_ptr().cast(), size_of_val(entries)) };
        Untyped { bytes, width: size_of::<T>() }
    }

    /// The first `length` entries, for a checkpoint.
    pub(super) fn snapshot(&self, length: usize) -> Snapshot {
        Snapshot::of(self.bytes(length), length)
    }

    pub(super) fn restore(&mut self, snapshot: &Snapshot) -> Result<()> {
        self.untyped(self.length).restore(snapshot)
    }
}

impl<T: Plain> Deref for Mapped<T> {
    type Target = [T];
    fn deref(&self) -> &[T] {
        // SAFETY: the mapping holds `length` values and lives as long as `self`.
        unsafe { slice::from_raw_parts(self.start, self.length) }
    }
}

impl<T: Plain> DerefMut for Mapped<T> {
    fn deref_mut(&mut self) -> &mut [T] {
        // SAFETY: as in `deref`.
        unsafe { slice::from_raw_parts_mut(self.start, self.length) }
    }
}

impl<T: Plain> Drop for Mapped<T> {
    fn drop(&mut self) {
        // SAFETY: this is the whole mapping, and nothing borrows it.
        unsafe { platform::unmap(self.start.cast(), self.bytes) };
    }
}
