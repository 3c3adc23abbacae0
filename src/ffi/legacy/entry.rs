//! The C functions that a legacy program's driver calls.

use super::blocks::{self, Blocks};
use super::routines::{self, LegacyProgram};
use super::status::{BAD_INPUT, INTERNAL_ERROR};
use super::{sequence, units};
use crate::text::decode;
use std::ffi::{CStr, c_char, c_int};
use std::io::{self, Write};
use std::panic::catch_unwind;

/// Runs a legacy program to its end, with the table on the screen and the `.out` files in the
/// present folder. `options` holds `count` strings such as `"outermax=50"`; they override
/// `SAOI_OPTIONS` in the environment, and both override `SAOi_init`.
///
/// Returns the exit status: 0 success, 1 a limit, 2 infeasible, unbounded or stalled, 3 bad input,
/// 4 a failed analysis or gradient check, or 128 plus the signal that ended the run.
///
/// # Safety
/// The routines must take the arguments of their types, and `options` must hold `count` C strings.
/// The call replaces signal handlers while it lasts, so only one may run at a time.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn saoi_legacy_run(
    program: *const LegacyProgram,
    count: c_int,
    options: *const *const c_char,
) -> c_int {
    // SAFETY: the caller's promise.
    let (program, arguments) = unsafe { (program.as_ref(), strings(options, count)) };
    let Some(program) = program.filter(|program| program.init.is_some() && program.funcs.is_some())
    else {
        return refuse(&"saoi_legacy_run needs a program with the routines init and funcs");
    };
    let Some(arguments) = arguments else {
        return refuse(&format!(
            "saoi_legacy_run needs count = {count} options, and none can be NULL"
        ));
    };
    catch_unwind(|| sequence::run(program, &arguments).unwrap_or_else(|error| refuse(&error)))
        .unwrap_or(INTERNAL_ERROR)
}

/// Names the routine that writes out what a Fortran unit has buffered, for later runs; NULL is none.
/// Each checkpoint calls it for units 14 and 15, so that a resumed run can go on with their files.
/// C's streams need no such routine, and the Fortran module `saoi_legacy` supplies its own.
///
/// # Safety
/// The routine must be valid in every later call of `saoi_legacy_run`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn saoi_legacy_set_flush(
    flush_unit: Option<unsafe extern "C" fn(unit: c_int)>,
) {
    units::set_flush(flush_unit);
}

/// Fills the control blocks with the defaults of SAOi 0.9.0. Returns 0, or -1 if one is NULL.
///
/// # Safety
/// Each block must have room for 50 entries; those of `cctrl` take 24 characters each.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn saoi_ctrl_defaults(
    ictrl: *mut c_int,
    lctrl: *mut c_int,
    rctrl: *mut f64,
    cctrl: *mut c_char,
) -> c_int {
    if ictrl.is_null() || lctrl.is_null() || rctrl.is_null() || cctrl.is_null() {
        return -1;
    }
    let defaults = Blocks::default();
    // SAFETY: the caller's promise.
    unsafe {
        ictrl.copy_from(defaults.integers.as_ptr(), blocks::LENGTH);
        lctrl.copy_from(defaults.logicals.as_ptr(), blocks::LENGTH);
        rctrl.copy_from(defaults.reals.as_ptr(), blocks::LENGTH);
        cctrl.cast::<routines::Name>().copy_from(defaults.names.as_ptr(), blocks::LENGTH);
    }
    0
}

/// Reports a fault that came before any file was opened.
fn refuse(fault: &dyn std::fmt::Display) -> c_int {
    let _ = writeln!(io::stderr(), "saoi: error: {fault}");
    BAD_INPUT
}

/// # Safety
/// Unless it is null, `list` must hold `count` pointers, each null or to a C string.
unsafe fn strings(list: *const *const c_char, count: c_int) -> Option<Vec<String>> {
    let string = |index| {
        // SAFETY: the caller's promise.
        let text =
            unsafe { CStr::from_ptr(list.as_ref().and_then(|_| (*list.add(index)).as_ref())?) };
        Some(decode(text.to_bytes()).into_owned())
    };
    (0..usize::try_from(count).ok()?).map(string).collect()
}
