//! Several analyses at once.

use super::arguments::{array, output};
use super::codes;
use super::guard::with_handle;
use super::handle::Handle;
use crate::{Batch, Error};
use std::ffi::c_int;

/// As `saoi_ask`, but with up to `most` points whose analyses do not depend on each other: those of
/// a difference gradient. They lie one after another in `*points`, which is valid until the next
/// ask. `*count` is at least 1, and a batch of one is an ordinary request. The iterates do not
/// depend on `most`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn saoi_ask_batch(
    s: *mut Handle,
    most: i64,
    count: *mut i64,
    points: *mut *const f64,
) -> c_int {
    let arguments = || match most {
        ..1 => Err(Error::Input(format!(
            "most = {most}, but a batch needs room for at least one point"
        ))),
        // SAFETY: the caller's promise.
        _ => unsafe { Ok((output("count", count)?, output("points", points)?)) },
    };
    let ask = |handle: &mut Handle| {
        let (count, points) = handle.admit(arguments())?;
        let Batch { request, count: len, points: all } =
            handle.optimizer.ask_batch(usize::try_from(most).unwrap_or(usize::MAX))?;
        let all = all.as_ptr();
        handle.reporting.asked(&mut handle.optimizer, request);
        count.write(len as i64);
        points.write(if len == 1 { handle.lasting_x() } else { all });
        Ok(codes::of_request(request))
    };
    // SAFETY: the caller's promise.
    unsafe { with_handle(s, ask) }
}

/// Answers `SAOI_VALUES` for a batch: `f` has each point's objective, and `c` the `m` constraints of
/// one point after another. NaN marks a point whose analysis has failed, and the others still count.
/// `saoi_tell_values` and `saoi_tell_failure` answer the first point alone.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn saoi_tell_batch(s: *mut Handle, f: *const f64, c: *const f64) -> c_int {
    // SAFETY: the caller's promise.
    unsafe {
        with_handle(s, |handle| {
            let (count, m) = (handle.optimizer.batch_len(), handle.optimizer.constraints());
            let told = array("f", f, count).and_then(|f| Ok((f, array("c", c, count * m)?)));
            let (f, c) = handle.admit(told)?;
            handle.tell(|optimizer| optimizer.tell_batch(f, c))
        })
    }
}

/// Gives the number of points whose values are waited for, or 0. It outlasts a checkpoint.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn saoi_get_batch_size(s: *const Handle, count: *mut i64) -> c_int {
    // SAFETY: the caller's promise.
    unsafe {
        with_handle(s, |handle| {
            output("count", count)?.write(handle.optimizer.batch_len() as i64);
            Ok(())
        })
    }
}
