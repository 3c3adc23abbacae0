//! Variables that must end at a value from a catalogue.

use super::arguments::{length, offer, optional};
use super::guard::with_handle;
use super::handle::Handle;
use crate::{Error, Result};
use std::ffi::c_int;

/// Has the result take one of the `count` `values` in a `variable`, counted from 0; with NULL, a whole
/// number. They are copied, and may come in any order, repeat, and reach beyond the bounds. Analyses
/// are also asked for in between. During a run, new choices count as `saoi_problem_changed`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn saoi_set_choices(
    s: *mut Handle,
    variable: i64,
    count: i64,
    values: *const f64,
) -> c_int {
    let arguments = || -> Result<_> {
        let count = if values.is_null() { 0 } else { length("count", count)? };
        // SAFETY: the caller's promise.
        Ok((length("variable", variable)?, unsafe { optional(values, count) }))
    };
    let set = |handle: &mut Handle| {
        let (variable, values) = handle.admit(arguments())?;
        handle.optimizer.set_choices(variable, values)
    };
    // SAFETY: the caller's promise.
    unsafe { with_handle(s, set) }
}

/// Gives the `n` variables and the objective that the continuous solve has reached, once the search
/// of the catalogue has begun. Either may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn saoi_get_continuous_optimum(
    s: *const Handle,
    x: *mut f64,
    f: *mut f64,
) -> c_int {
    let early = || Error::Order("no search of a catalogue has begun".into());
    // SAFETY: the caller's promise.
    unsafe {
        with_handle(s, |handle| {
            let (variables, objective) = handle.optimizer.continuous_optimum().ok_or_else(early)?;
            offer(x, variables);
            offer(f, &[objective]);
            Ok(())
        })
    }
}
