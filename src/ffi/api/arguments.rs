//! From C's pointers and sizes to slices and strings, or to an error that names the argument.

use crate::text::decode;
use crate::{Error, IndexBase, Result};
use std::borrow::Cow;
use std::ffi::{CStr, c_char, c_int};
use std::path::Path;

pub(crate) fn null(name: &str) -> Error {
    Error::Input(format!("the argument {name} is NULL"))
}

/// A length for which an array of doubles can exist.
pub(crate) fn length(name: &str, given: i64) -> Result<usize> {
    match usize::try_from(given) {
        _ if given < 0 => Err(Error::Input(format!("{name} = {given} is negative"))),
        Ok(len) if len < isize::MAX as usize / 8 => Ok(len),
        _ => Err(Error::Memory(format!(
            "{name} = {given} needs at least {:.2e} GB of memory, even with sparse storage",
            8e-9 * given as f64
        ))),
    }
}

pub(crate) fn index_base(given: c_int) -> Result<IndexBase> {
    match given {
        0 => Ok(IndexBase::Zero),
        1 => Ok(IndexBase::One),
        _ => Err(Error::Input(format!("index_base = {given} is neither 0 nor 1"))),
    }
}

/// # Safety
/// Unless it is null, `start` must point to `len` entries.
pub(crate) unsafe fn optional<'a, T>(start: *const T, len: usize) -> Option<&'a [T]> {
    // SAFETY: the caller's promise.
    (!start.is_null()).then(|| unsafe { std::slice::from_raw_parts(start, len) })
}

/// An array that may be null only if it is empty.
///
/// # Safety
/// As [`optional`].
pub(crate) unsafe fn array<'a, T>(name: &str, start: *const T, len: usize) -> Result<&'a [T]> {
    match len {
        0 => Ok(&[]),
        // SAFETY: the caller's promise.
        _ => unsafe { optional(start, len) }.ok_or_else(|| null(name)),
    }
}

/// A result that the caller must take.
///
/// # Safety
/// Unless it is null, `place` must be writable.
pub(crate) unsafe fn output<'a, T>(
    name: &str,
    place: *mut T,
) -> Result<&'a mut std::mem::MaybeUninit<T>> {
    // SAFETY: the caller's promise.
    unsafe { place.cast::<std::mem::MaybeUninit<T>>().as_mut() }.ok_or_else(|| null(name))
}

/// An array for a result, which is first set to 0.
///
/// # Safety
/// Unless it is null, `start` must have room for `len` numbers that nothing else uses meanwhile.
pub(crate) unsafe fn array_mut<'a>(
    name: &str,
    start: *mut f64,
    len: usize,
) -> Result<&'a mut [f64]> {
    match (len, start.is_null()) {
        (0, _) => Ok(&mut []),
        (_, true) => Err(null(name)),
        // SAFETY: the caller's promise.
        _ => unsafe {
            start.write_bytes(0, len);
            Ok(std::slice::from_raw_parts_mut(start, len))
        },
    }
}

/// Copies a result that the caller may decline with a null pointer.
///
/// # Safety
/// Unless it is null, `place` must have room for `entries`.
pub(crate) unsafe fn offer<T: Copy>(place: *mut T, entries: &[T]) {
    if !place.is_null() {
        // SAFETY: the caller's promise.
        unsafe { place.copy_from(entries.as_ptr(), entries.len()) }
    }
}

/// # Safety
/// Unless it is null, `start` must be a C string.
unsafe fn c_string<'a>(name: &str, start: *const c_char) -> Result<&'a CStr> {
    // SAFETY: the caller's promise.
    (!start.is_null()).then(|| unsafe { CStr::from_ptr(start) }).ok_or_else(|| null(name))
}

/// # Safety
/// Unless it is null, `start` must be a C string.
pub(crate) unsafe fn text<'a>(name: &str, start: *const c_char) -> Result<Cow<'a, str>> {
    // SAFETY: the caller's promise.
    unsafe { c_string(name, start) }.map(|text| decode(text.to_bytes()))
}

/// # Safety
/// Unless it is null, `start` must be a C string.
pub(crate) unsafe fn path<'a>(name: &str, start: *const c_char) -> Result<&'a Path> {
    // SAFETY: the caller's promise.
    let path = unsafe { c_string(name, start) }?;
    crate::platform::path_from(path.to_bytes())
        .ok_or_else(|| Error::Input(format!("the argument {name} is not in UTF-8")))
}
