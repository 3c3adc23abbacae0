//! Making and destroying a handle, and the calls that need none.

use super::arguments::{self, array, length, null, optional, output};
use super::codes::{self, SAOI_REDUCE_MAX, SAOI_REDUCE_SUM};
use super::guard::{guard, last_error};
use super::handle::Handle;
use crate::{Definition, Optimizer, Reduce, Reduction, Result};
use std::ffi::{c_char, c_int, c_void};

/// Replaces each of `count` values by its `SAOI_REDUCE_SUM` or `SAOI_REDUCE_MAX` over all ranks,
/// with the same bits on each, and returns 0. It runs on the caller's thread, with traps masked.
pub type ReduceCallback = Option<
    unsafe extern "C" fn(
        context: *mut c_void,
        values: *mut f64,
        count: i64,
        operation: c_int,
    ) -> c_int,
>;

pub(super) fn reducer(callback: ReduceCallback, context: *mut c_void) -> Option<Reduce> {
    // The context goes wherever its handle goes, which is the caller's to decide.
    let (callback, context) = (callback?, context.expose_provenance());
    Some(Box::new(move |values, how| {
        let operation = match how {
            Reduction::Sum => SAOI_REDUCE_SUM,
            Reduction::Max => SAOI_REDUCE_MAX,
        };
        let context = std::ptr::with_exposed_provenance_mut(context);
        // SAFETY: the callback gets `values` with its length, and the context that came with it.
        unsafe { callback(context, values.as_mut_ptr(), values.len() as i64, operation) == 0 }
    }))
}

/// Makes a handle from `arguments`, unless they are refused on some rank. `*out` is null if so.
///
/// # Safety
/// Unless it is null, `out` must be writable.
pub(super) unsafe fn hand_out<A>(
    out: *mut *mut Handle,
    reduce: Option<Reduce>,
    arguments: impl FnOnce() -> Result<A>,
    make: impl FnOnce(A, Option<Reduce>) -> Result<(Optimizer, Vec<u8>)>,
) -> c_int {
    guard(|| {
        // SAFETY: the caller's promise.
        let out = unsafe { output("out", out) }.map(|out| out.write(std::ptr::null_mut()));
        match out.and_then(|out| Ok((out, arguments()?))) {
            Ok((out, arguments)) => make(arguments, reduce)
                .map(|(optimizer, user_data)| *out = Handle::allocate(optimizer, user_data)),
            Err(error) => Err(Optimizer::refuse_to_begin(reduce, error)),
        }
    })
}

/// The refusal of a distributed call that cannot reach the other ranks.
///
/// # Safety
/// Unless it is null, `out` must be writable.
unsafe fn refuse_without_reduce(out: *mut *mut Handle) -> c_int {
    // SAFETY: the caller's promise.
    unsafe { hand_out(out, None, || Ok(()), |(), _| Err(null("reduce"))) }
}

/// Makes an optimizer for `n` variables that start at `x0`, and `m` constraints `c <= 0`.
/// A NULL array of bounds, an infinity, or 1e20 and beyond, is no bound. On an error `*out` is NULL.
/// Like all inputs, the arrays are copied during the call.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn saoi_create(
    n: i64,
    m: i64,
    x0: *const f64,
    lower: *const f64,
    upper: *const f64,
    out: *mut *mut Handle,
) -> c_int {
    // SAFETY: the caller's promise.
    unsafe { saoi_create_indexed(n, m, x0, lower, upper, 0, None, std::ptr::null_mut(), 0, out) }
}

/// As `saoi_create`, for this rank's `n` variables, which may be none. `rank` counts from 0.
/// It is collective, so all ranks fail together. `saoi_mpi.h` calls it for a communicator.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn saoi_create_distributed(
    n: i64,
    m: i64,
    x0: *const f64,
    lower: *const f64,
    upper: *const f64,
    reduce: ReduceCallback,
    context: *mut c_void,
    rank: c_int,
    out: *mut *mut Handle,
) -> c_int {
    // SAFETY: the caller's promise.
    unsafe {
        match reduce {
            Some(_) => saoi_create_indexed(n, m, x0, lower, upper, 0, reduce, context, rank, out),
            None => refuse_without_reduce(out),
        }
    }
}

/// For bindings to other languages: `saoi_create_distributed`, or with a NULL `reduce`
/// `saoi_create`, whose messages count variables and constraints from `index_base`, 0 or 1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn saoi_create_indexed(
    n: i64,
    m: i64,
    x0: *const f64,
    lower: *const f64,
    upper: *const f64,
    index_base: c_int,
    reduce: ReduceCallback,
    context: *mut c_void,
    rank: c_int,
    out: *mut *mut Handle,
) -> c_int {
    let definition = || {
        let (n, m) = (length("n", n)?, length("m", m)?);
        // SAFETY: the caller's promise.
        let (start, lower, upper) =
            unsafe { (array("x0", x0, n)?, optional(lower, n), optional(upper, n)) };
        Ok(Definition {
            lower,
            upper,
            index_base: arguments::index_base(index_base)?,
            rank: length("rank", rank.into())?,
            ..Definition::new(start, m)
        })
    };
    let create = |definition, reduce| {
        Ok((Optimizer::create(Definition { reduce, ..definition })?, Vec::new()))
    };
    // SAFETY: the caller's promise.
    unsafe { hand_out(out, reducer(reduce, context), definition, create) }
}

/// Frees the handle, which may be NULL. It is not collective.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn saoi_destroy(s: *mut Handle) {
    if !s.is_null() {
        guard(|| {
            // SAFETY: the handle came from `Handle::allocate`, and the caller gives it up.
            drop(unsafe { Box::from_raw(s) });
            Ok(())
        });
    }
}

/// What was wrong with this thread's last refused call, or "". It is valid until the next refusal.
#[unsafe(no_mangle)]
pub extern "C" fn saoi_last_error() -> *const c_char {
    last_error()
}

/// The library's version, such as "1.2.3".
#[unsafe(no_mangle)]
pub extern "C" fn saoi_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

/// An outcome in one word, such as "converged".
#[unsafe(no_mangle)]
pub extern "C" fn saoi_outcome_name(outcome: c_int) -> *const c_char {
    codes::outcome_name(outcome).as_ptr()
}
