//! The one gate of every call: null handles, panics, floating-point traps and the last error.

use super::codes::{self, SAOI_ERROR_INTERNAL, SAOI_OK};
use super::{arguments, handle::Handle};
use crate::Result;
use crate::ffi::float_environment::HeldEnvironment;
use crate::kernel::within_memory;
use std::cell::RefCell;
use std::ffi::{CString, c_char, c_int};
use std::panic::{AssertUnwindSafe, catch_unwind};

thread_local! {
    static LAST_ERROR: RefCell<CString> = RefCell::default();
}

/// What a call returns to C when it succeeds.
pub(crate) trait Reply {
    fn code(self) -> c_int;
}

impl Reply for () {
    fn code(self) -> c_int {
        SAOI_OK
    }
}

impl Reply for c_int {
    fn code(self) -> c_int {
        self
    }
}

pub(super) fn to_c(text: &str) -> CString {
    CString::new(text.replace('\0', " ")).unwrap_or_default()
}

fn record(code: c_int, message: &str) -> c_int {
    // A destructor that runs as its thread ends has nowhere to keep the message.
    LAST_ERROR.try_with(|last| last.replace(to_c(message))).ok();
    code
}

pub(super) fn last_error() -> *const c_char {
    let last = LAST_ERROR.try_with(|last| last.borrow().as_ptr());
    last.unwrap_or(c"".as_ptr())
}

/// Runs a call that has no handle.
pub(crate) fn guard<T: Reply>(call: impl FnOnce() -> Result<T>) -> c_int {
    let _held = HeldEnvironment::new();
    match catch_unwind(AssertUnwindSafe(|| within_memory(call)?)) {
        Ok(Ok(reply)) => reply.code(),
        Ok(Err(error)) => record(codes::of_error(&error), &error.to_string()),
        Err(panic) => {
            let cause = panic.downcast_ref::<String>().map(String::as_str);
            let cause = cause.or(panic.downcast_ref::<&str>().copied());
            let message = format!("a fault in saoi itself: {}", cause.unwrap_or("a panic"));
            record(SAOI_ERROR_INTERNAL, &message)
        }
    }
}

/// Runs a call on a handle. A panic may leave that half changed, so all later calls are refused.
///
/// # Safety
/// Unless it is null, `s` must be a live handle that no other thread is using.
pub(crate) unsafe fn with_handle<T: Reply>(
    s: *const Handle,
    call: impl FnOnce(&mut Handle) -> Result<T>,
) -> c_int {
    // SAFETY: the caller's promise. Handles come from a `Box`, so `const` is only C's view.
    let Some(handle) = (unsafe { s.cast_mut().as_mut() }) else {
        return guard::<()>(|| Err(arguments::null("s, the handle,")));
    };
    if handle.is_broken {
        let message = "an earlier fault in saoi itself has left this handle unusable";
        return record(SAOI_ERROR_INTERNAL, message);
    }
    let code = guard(|| call(handle));
    handle.is_broken = code == SAOI_ERROR_INTERNAL;
    code
}

/// As [`with_handle`], for a call that gives a string of the handle's. An error gives null.
///
/// # Safety
/// As [`with_handle`].
pub(crate) unsafe fn text_of_handle(
    s: *const Handle,
    call: impl FnOnce(&mut Handle) -> Option<&CString>,
) -> *const c_char {
    let mut text = std::ptr::null();
    // SAFETY: the caller's promise.
    unsafe {
        with_handle(s, |handle| {
            text = call(handle).map_or(text, |found| found.as_ptr());
            Ok(())
        })
    };
    text
}
