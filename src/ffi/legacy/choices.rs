//! The catalogues that `SAOi_init` gives. Its arguments have no place for them, so it calls the library.

use crate::{Error, Optimizer, Result};
use std::ffi::c_int;
use std::sync::{Mutex, PoisonError};

/// One call: its variable from 1, its count, and its values, unless they are the whole numbers.
type Call = (c_int, c_int, Option<Vec<f64>>);

/// Those of the present call of `SAOi_init`.
static CALLS: Mutex<Vec<Call>> = Mutex::new(Vec::new());

fn calls() -> std::sync::MutexGuard<'static, Vec<Call>> {
    CALLS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Called from `SAOi_init`, has the result take one of the `count` `values` in a `variable`, counted
/// from 1; with a `count` of 0, a whole number. Fortran calls it as `SAOi_choices`.
///
/// # Safety
/// `values` must hold `count` numbers.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn saoi_legacy_set_choices(
    variable: c_int,
    count: c_int,
    values: *const f64,
) {
    let len = if values.is_null() { 0 } else { usize::try_from(count).unwrap_or(0) };
    // SAFETY: the caller's promise.
    let copy = || (0..len).map(|k| unsafe { *values.add(k) }).collect();
    calls().push((variable, count, (count != 0).then(copy)));
}

pub(super) fn forget() {
    calls().clear();
}

pub(super) fn give_to(optimizer: &mut Optimizer) -> Result<()> {
    std::mem::take(&mut *calls()).into_iter().try_for_each(|(variable, count, values)| {
        if variable < 1 || count < 0 {
            return Err(Error::Input(format!(
                "SAOi_choices was called for variable {variable} with {count} values"
            )));
        }
        optimizer.set_choices(variable as usize - 1, values.as_deref())
    })
}
