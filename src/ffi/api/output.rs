//! The C functions that fetch warnings, and ask for the legacy table and files.

use super::arguments;
use super::guard::{text_of_handle, to_c, with_handle};
use super::handle::Handle;
use crate::ffi::screen::Screen;
use crate::report::Lines;
use std::ffi::{c_char, c_int};

/// Takes the oldest warning that has not been fetched; NULL if there is none. It is valid until the
/// next call of this function.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn saoi_next_warning(s: *mut Handle) -> *const c_char {
    // SAFETY: the caller's promise.
    unsafe {
        text_of_handle(s, |handle| {
            handle.warning = to_c(&handle.reporting.next_warning(&mut handle.optimizer)?);
            Some(&handle.warning)
        })
    }
}

/// Returns the length of the warning that `saoi_next_warning` would give; 0 if there is none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn saoi_next_warning_length(s: *mut Handle) -> c_int {
    // SAFETY: the caller's promise.
    unsafe {
        with_handle(s, |handle| Ok(handle.reporting.next_length(&mut handle.optimizer) as c_int))
    }
}

/// Prints SAOi's iteration table on the standard output unless `table` is 0, and writes its `.out`
/// files in `folder` unless that is NULL. A new run starts them afresh, and a loaded one goes on with
/// them. The option `iprint` sets how much is written. A file that cannot be written costs a warning,
/// and never the run.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn saoi_set_report(
    s: *mut Handle,
    table: c_int,
    folder: *const c_char,
) -> c_int {
    // SAFETY: the caller's promise.
    unsafe {
        with_handle(s, |handle| {
            let screen = (table != 0).then(|| Box::new(Screen) as Box<dyn Lines>);
            let folder = arguments::path("folder", folder).ok();
            handle.reporting.open(&mut handle.optimizer, screen, folder);
            Ok(())
        })
    }
}
