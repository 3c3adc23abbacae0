//! Saving and loading a run.

use super::arguments::{self, array, length, offer};
use super::guard::with_handle;
use super::handle::Handle;
use super::life::{ReduceCallback, hand_out, reducer};
use crate::{Optimizer, Reduce};
use std::ffi::{c_char, c_int, c_void};

/// Saves the run and the user data, at any moment. The file is replaced atomically.
/// In a distributed run the call is collective, and rank `r` writes `path.r`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn saoi_save(s: *const Handle, path: *const c_char) -> c_int {
    // SAFETY: the caller's promise.
    unsafe {
        with_handle(s, |handle| {
            let path = handle.admit(arguments::path("path", path))?;
            handle.save(path)
        })
    }
}

/// Makes an optimizer that goes on from a saved run with the same iterates. See `saoi_reanalyse`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn saoi_load(path: *const c_char, out: *mut *mut Handle) -> c_int {
    // SAFETY: the caller's promise.
    unsafe {
        hand_out(out, None, || arguments::path("path", path), |path, _| Optimizer::load(path))
    }
}

/// As `saoi_load`, for a run that the same number of ranks saved. It is collective.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn saoi_load_distributed(
    path: *const c_char,
    reduce: ReduceCallback,
    context: *mut c_void,
    rank: c_int,
    out: *mut *mut Handle,
) -> c_int {
    // SAFETY: the caller's promise.
    let arguments =
        || Ok((unsafe { arguments::path("path", path) }?, length("rank", rank.into())?));
    let load = |(path, rank), reduce: Option<Reduce>| {
        Optimizer::load_distributed(path, rank, reduce.ok_or_else(|| arguments::null("reduce"))?)
    };
    // SAFETY: the caller's promise.
    unsafe { hand_out(out, reducer(reduce, context), arguments, load) }
}

/// Keeps a copy of `size` bytes of the caller's own, which every later `saoi_save` writes too.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn saoi_set_user_data(
    s: *mut Handle,
    data: *const c_void,
    size: i64,
) -> c_int {
    // SAFETY: the caller's promise.
    unsafe {
        with_handle(s, |handle| {
            let size = length("size", size)?;
            let mut copy = Vec::new();
            copy.try_reserve_exact(size).map_err(|_| {
                crate::Error::Memory(format!("there is no memory for {size} bytes of user data"))
            })?;
            copy.extend_from_slice(array("data", data.cast::<u8>(), size)?);
            handle.user_data = copy;
            Ok(())
        })
    }
}

/// Gives the bytes that were set or loaded, valid until they are set again. Either may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn saoi_get_user_data(
    s: *const Handle,
    data: *mut *const c_void,
    size: *mut i64,
) -> c_int {
    // SAFETY: the caller's promise.
    unsafe {
        with_handle(s, |Handle { user_data, .. }| {
            offer(data, &[user_data.as_ptr().cast()]);
            offer(size, &[user_data.len() as i64]);
            Ok(())
        })
    }
}
