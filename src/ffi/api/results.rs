//! What a caller can read: sizes, options, the outcome and the points.

use super::arguments::{self, offer, output, text};
use super::codes;
use super::guard::{text_of_handle, to_c, with_handle};
use super::handle::Handle;
use crate::{Optimizer, Solution};
use std::ffi::{c_char, c_int};

/// Gives the numbers of variables (this rank's) and of constraints. Either may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn saoi_get_sizes(s: *const Handle, n: *mut i64, m: *mut i64) -> c_int {
    // SAFETY: the caller's promise.
    unsafe {
        with_handle(s, |Handle { optimizer, .. }| {
            offer(n, &[optimizer.variables() as i64]);
            offer(m, &[optimizer.constraints() as i64]);
            Ok(())
        })
    }
}

/// Gives the number of entries in the Jacobian that the present request asks for.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn saoi_get_jacobian_size(s: *const Handle, entries: *mut i64) -> c_int {
    // SAFETY: the caller's promise.
    unsafe {
        with_handle(s, |handle| {
            output("entries", entries)?.write(handle.optimizer.jacobian_len() as i64);
            Ok(())
        })
    }
}

/// Returns 1 if the Jacobian has been given a sparsity pattern, and otherwise 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn saoi_is_sparse(s: *const Handle) -> c_int {
    // SAFETY: the caller's promise.
    unsafe { with_handle(s, |handle| Ok(c_int::from(handle.optimizer.is_sparse()))) }
}

/// Gives the constraints whose gradients the present request asks for, rising and counted from
/// `index_base`: all of them, unless `needed_rows=true`. `rows` has room for `m`, or is NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn saoi_get_needed_rows(
    s: *const Handle,
    count: *mut i64,
    rows: *mut i64,
    index_base: c_int,
) -> c_int {
    // SAFETY: the caller's promise.
    unsafe {
        with_handle(s, |handle| {
            let (count, first) =
                (output("count", count)?, arguments::index_base(index_base)?.first());
            let needed: Vec<i64> =
                handle.optimizer.needed_rows().map(|row| (row + first) as i64).collect();
            count.write(needed.len() as i64);
            offer(rows, &needed);
            Ok(())
        })
    }
}

/// Gives an option's value as `saoi_set_option` takes it, valid until the next call of this function.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn saoi_get_option(
    s: *const Handle,
    name: *const c_char,
    value: *mut *const c_char,
) -> c_int {
    // SAFETY: the caller's promise.
    unsafe {
        with_handle(s, |handle| {
            let value = output("value", value)?;
            handle.option =
                to_c(&handle.optimizer.settings().get(&text("name", name)?)?.to_string());
            value.write(handle.option.as_ptr());
            Ok(())
        })
    }
}

/// Returns `SAOI_RUNNING`, or how the run ended: `SAOI_CONVERGED`, `SAOI_SETTLED` and so on.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn saoi_get_outcome(s: *const Handle) -> c_int {
    // SAFETY: the caller's promise.
    unsafe { with_handle(s, |handle| Ok(codes::of_outcome(handle.optimizer.outcome()))) }
}

/// The outcome in sentences, with its cause and what to try; NULL on an error. It is valid until
/// the outcome changes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn saoi_get_message(s: *const Handle) -> *const c_char {
    // SAFETY: the caller's promise.
    unsafe {
        text_of_handle(s, |handle| {
            let ending = handle.optimizer.ending();
            let message = to_c(&ending.map_or("running".into(), ToString::to_string));
            if message != handle.message {
                handle.message = message;
            }
            Some(&handle.message)
        })
    }
}

/// # Safety
/// As `saoi_get_solution`.
unsafe fn give_point(
    s: *const Handle,
    which: fn(&Optimizer) -> Option<Solution<'_>>,
    [x, f, c, multipliers]: [*mut f64; 4],
) -> c_int {
    // SAFETY: the caller's promise.
    unsafe {
        with_handle(s, |handle| {
            let point = which(&handle.optimizer).ok_or_else(Optimizer::no_point)?;
            offer(x, point.x);
            offer(f, &[point.objective]);
            offer(c, point.constraints);
            offer(multipliers, &point.multipliers);
            Ok(())
        })
    }
}

/// Gives the final point, or during a run the best so far, which need not be the last analysed.
/// Any of the four may be NULL. The multipliers are those of `L = f + sum(multiplier c)`: positive
/// at an upper limit and negative at a lower one.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn saoi_get_solution(
    s: *const Handle,
    x: *mut f64,
    f: *mut f64,
    c: *mut f64,
    multipliers: *mut f64,
) -> c_int {
    // SAFETY: the caller's promise.
    unsafe { give_point(s, Optimizer::solution, [x, f, c, multipliers]) }
}

/// Gives the `n` multipliers of the bounds at the point of `saoi_get_solution`: positive at an upper
/// bound, negative at a lower one, and else 0. Short of a success they are estimates, from the gradients
/// at the latest iterate. One whose gradient is not known is NaN.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn saoi_get_bound_multipliers(
    s: *const Handle,
    multipliers: *mut f64,
) -> c_int {
    // SAFETY: the caller's promise.
    unsafe {
        with_handle(s, |handle| {
            let n = handle.optimizer.variables();
            handle.optimizer.write_bound_multipliers(arguments::array_mut(
                "multipliers",
                multipliers,
                n,
            )?)
        })
    }
}

/// As `saoi_get_solution`, for the latest iterate, which need not be the best point.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn saoi_get_iterate(
    s: *const Handle,
    x: *mut f64,
    f: *mut f64,
    c: *mut f64,
    multipliers: *mut f64,
) -> c_int {
    // SAFETY: the caller's promise.
    unsafe { give_point(s, Optimizer::iterate, [x, f, c, multipliers]) }
}
