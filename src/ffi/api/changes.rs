//! What a caller can set before a run and change during it.

use super::arguments::{self, array, length, optional, text};
use super::guard::with_handle;
use super::handle::Handle;
use crate::settings::Value;
use crate::{Error, Result, Settings};
use std::ffi::{c_char, c_int};

impl Handle {
    pub(super) fn change_options(
        &mut self,
        change: impl FnOnce(&mut Settings) -> Result<()>,
    ) -> Result<()> {
        let old = self.optimizer.settings();
        let mut new = old.clone();
        change(&mut new)?;
        // Accepted and ignored, they would leave a long run without its checkpoints.
        if new.checkpoint != old.checkpoint || new.resume != old.resume {
            return Err(Error::Option(
                "the options checkpoint and resume are for legacy programs and Python's minimize; call saoi_save and saoi_load".into(),
            ));
        }
        if new.names != old.names {
            return Err(Error::Option(
                "the option names is for legacy programs; call saoi_set_names".into(),
            ));
        }
        *self.optimizer.settings_mut() = new;
        Ok(())
    }
}

/// Sets an option, from the next outer iteration on. A preset never overrides an option set by
/// name. A run that ended at `outermax`, `max_evaluations` or `time_limit` goes on when that is raised.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn saoi_set_option(
    s: *mut Handle,
    name: *const c_char,
    value: *const c_char,
) -> c_int {
    // SAFETY: the caller's promise.
    unsafe {
        with_handle(s, |handle| {
            handle.change_options(|settings| {
                settings.set(&text("name", name)?, &text("value", value)?)
            })
        })
    }
}

/// Sets all the options of a line such as "preset=legacy, outermax=50", or none of them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn saoi_set_options(s: *mut Handle, line: *const c_char) -> c_int {
    // SAFETY: the caller's promise.
    unsafe {
        with_handle(s, |handle| {
            handle.change_options(|settings| settings.apply(&text("line", line)?))
        })
    }
}

/// Sets the option `dml_infinity`: the largest step, as a share of each variable's range.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn saoi_set_move_limit(s: *mut Handle, share: f64) -> c_int {
    let set =
        |settings: &mut Settings| settings.set("dml_infinity", &Value::Real(share).to_string());
    // SAFETY: the caller's promise.
    unsafe { with_handle(s, |handle| handle.change_options(set)) }
}

/// Gives each of the `n` variables a move limit in its own units, from the next step on and beside
/// the method's own. Each must be above 0. An infinity is no limit, and NULL takes all away.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn saoi_set_largest_moves(s: *mut Handle, moves: *const f64) -> c_int {
    // SAFETY: the caller's promise.
    unsafe {
        with_handle(s, |Handle { optimizer, .. }| {
            optimizer.set_largest_moves(optional(moves, optimizer.variables()))
        })
    }
}

/// Sets the `n` bounds for every later step. NULL is no bound on that side. An iterate outside
/// them is moved onto them and analysed again, so call `saoi_ask` or `saoi_update` next.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn saoi_set_bounds(
    s: *mut Handle,
    lower: *const f64,
    upper: *const f64,
) -> c_int {
    // SAFETY: the caller's promise.
    unsafe {
        with_handle(s, |Handle { optimizer, .. }| {
            let n = optimizer.variables();
            optimizer.set_bounds(optional(lower, n), optional(upper, n))
        })
    }
}

/// Sets `lower <= c <= upper` in place of `c <= 0`. Equal limits make an equality, and NULL is no
/// limit on that side. New limits during a run count as `saoi_problem_changed`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn saoi_set_constraint_bounds(
    s: *mut Handle,
    lower: *const f64,
    upper: *const f64,
) -> c_int {
    // SAFETY: the caller's promise.
    unsafe {
        with_handle(s, |Handle { optimizer, .. }| {
            let m = optimizer.constraints();
            optimizer.set_constraint_bounds(optional(lower, m), optional(upper, m))
        })
    }
}

/// The entries that the row starts stand for. Bad starts give none, and the optimizer names their fault.
fn entries(row_start: &[i64], first: i64) -> Result<usize> {
    match (row_start.first(), row_start.last()) {
        (Some(&start), Some(&end)) if start == first && row_start.is_sorted() => {
            length("nnz", end - first)
        }
        _ => Ok(0),
    }
}

/// Makes the Jacobian sparse, in compressed rows: `m + 1` row starts, and a column for each entry,
/// all counted from `index_base`, 0 or 1. Columns may come in any order, and repeats are summed.
/// The pattern may be set again before any `saoi_tell_gradients`. A local group has one row in all.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn saoi_set_sparsity(
    s: *mut Handle,
    row_start: *const i64,
    column: *const i64,
    index_base: c_int,
) -> c_int {
    let pattern = |m: usize| {
        let base = arguments::index_base(index_base)?;
        // SAFETY: the caller's promise.
        let row_start = unsafe { array("row_start", row_start, m + 1) }?;
        // SAFETY: the caller's promise.
        let column = unsafe { array("column", column, entries(row_start, index_base.into())?) }?;
        Ok((row_start, column, base))
    };
    let set = |handle: &mut Handle| {
        let (row_start, column, base) = handle.admit(pattern(handle.optimizer.jacobian_rows()))?;
        handle.optimizer.set_sparsity(row_start, column, base)?;
        handle.lent = None;
        Ok(())
    };
    // SAFETY: the caller's promise.
    unsafe { with_handle(s, set) }
}

/// Names the `n` variables and the `m` constraints, for messages and the files. The names are copied.
/// A NULL array takes all names of its kind away, and a NULL or empty name leaves one entry without.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn saoi_set_names(
    s: *mut Handle,
    variables: *const *const c_char,
    constraints: *const *const c_char,
) -> c_int {
    // SAFETY: the caller's promise.
    let read = |names, len| unsafe {
        let name = |&name: &*const c_char| text("name", name).unwrap_or_default();
        optional(names, len).map(|names| names.iter().map(name).collect::<Vec<_>>())
    };
    let set = |Handle { optimizer, .. }: &mut Handle| {
        let lists =
            [read(variables, optimizer.variables()), read(constraints, optimizer.constraints())];
        let [variables, constraints] = lists.each_ref().map(|list| {
            list.as_ref().map(|names| names.iter().map(AsRef::as_ref).collect::<Vec<&str>>())
        });
        optimizer.set_names(variables.as_deref(), constraints.as_deref())
    };
    // SAFETY: the caller's promise.
    unsafe { with_handle(s, set) }
}

/// A warm start: the next subproblem begins from these `m` multipliers, as `saoi_get_solution` gives them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn saoi_set_multipliers(s: *mut Handle, multipliers: *const f64) -> c_int {
    // SAFETY: the caller's promise.
    unsafe {
        with_handle(s, |handle| {
            let multipliers =
                handle.admit(array("multipliers", multipliers, handle.optimizer.constraints()))?;
            handle.optimizer.set_multipliers(multipliers)
        })
    }
}

/// # Safety
/// As `with_handle`.
unsafe fn act(s: *mut Handle, action: fn(&mut crate::Optimizer)) -> c_int {
    // SAFETY: the caller's promise.
    unsafe {
        with_handle(s, |handle| {
            action(&mut handle.optimizer);
            Ok(())
        })
    }
}

/// Says that the functions have changed, as in a continuation. A waiting request is dropped, and
/// the current point is evaluated again; `saoi_update` goes on from your point instead. Auto and the
/// MMA family keep all but the values that can no longer be compared. After `SAOI_DONE` the run goes on, with a fresh `outermax`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn saoi_problem_changed(s: *mut Handle) -> c_int {
    // SAFETY: the caller's promise.
    unsafe { act(s, crate::Optimizer::problem_changed) }
}

/// Has a waiting request for gradients preceded by one for the values, for a caller whose finite
/// element solution is gone, as it is after `saoi_load`. At any other moment it does nothing.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn saoi_reanalyse(s: *mut Handle) -> c_int {
    // SAFETY: the caller's promise.
    unsafe { act(s, crate::Optimizer::reanalyse) }
}

/// Ends the run as `SAOI_INTERRUPTED`, with the best point so far. It is not for signal handlers.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn saoi_interrupt(s: *mut Handle) -> c_int {
    // SAFETY: the caller's promise.
    unsafe { act(s, crate::Optimizer::interrupt) }
}

/// Has an interrupted run go on as if it had not been, with the request that was waiting. A run
/// that ended at `time_limit` gets that time anew. Any other run stays as it is.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn saoi_proceed(s: *mut Handle) -> c_int {
    // SAFETY: the caller's promise.
    unsafe { act(s, crate::Optimizer::proceed) }
}
