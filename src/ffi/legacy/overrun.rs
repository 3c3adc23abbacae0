//! Turns a user routine's run past the end of an array into a message.
//!
//! `SAOi_init` sets `n` and fills `x` in one call, so a problem that is too large reaches
//! the guard page before its size can be checked.

use super::status::BAD_INPUT;
use super::widths::IntegerCell;
use crate::platform::FaultWatch;
use std::io::{Cursor, Write};
use std::ops::Range;
use std::sync::Mutex;

const STANDARD_ERROR: std::ffi::c_int = 2;

struct Fence {
    page: Range<usize>,
    name: &'static str,
    limit: &'static str,
    length: usize,
}

struct Watch {
    fences: Vec<Fence>,
    handler: Option<FaultWatch>,
    /// The address of the user's `n`, `ni` and `ne`.
    sizes: Option<usize>,
}

static WATCH: Mutex<Watch> = Mutex::new(Watch { fences: Vec::new(), handler: None, sizes: None });

fn watch() -> std::sync::MutexGuard<'static, Watch> {
    WATCH.lock().unwrap_or_else(|poisoned| poisoned.into_inner())
}

/// Has a fault on one page reported, until this is dropped.
pub(super) struct Guard(usize);

impl Guard {
    pub(super) fn new(
        page: Range<usize>,
        name: &'static str,
        limit: &'static str,
        length: usize,
    ) -> Self {
        let guard = Self(page.start);
        let mut watch = watch();
        watch.fences.push(Fence { page, name, limit, length });
        // SAFETY: `report` neither waits nor allocates.
        watch.handler.get_or_insert_with(|| unsafe { FaultWatch::new(report) });
        guard
    }
}

impl Drop for Guard {
    fn drop(&mut self) {
        let mut watch = watch();
        watch.fences.retain(|fence| fence.page.start != self.0);
        if watch.fences.is_empty() {
            watch.handler = None;
        }
    }
}

/// Runs `routine`; should it overrun an array, the message quotes `n`, `ni` and `ne` from `sizes`.
///
/// # Safety
/// `sizes` must stay readable for the whole call.
pub(super) unsafe fn quoting(sizes: *const [IntegerCell; 3], routine: impl FnOnce()) {
    watch().sizes = Some(sizes.expose_provenance());
    routine();
    watch().sizes = None;
}

fn report(address: usize) {
    let Ok(mut watch) = WATCH.try_lock() else {
        return;
    };
    let Some(fence) = watch.fences.iter().find(|fence| fence.page.contains(&address)) else {
        // Not ours: the fault repeats under the handler from before, which may print a backtrace.
        watch.handler = None;
        return;
    };
    let Fence { name, limit, length, .. } = fence;
    let mut text = Cursor::new([0; 320]);
    let _ = write!(
        text,
        "saoi: error: a user routine ran past the end of {name}, which has room for {limit} = {length} entries"
    );
    if let Some(sizes) = watch.sizes {
        // SAFETY: see `quoting`.
        let sizes =
            unsafe { std::ptr::with_exposed_provenance::<[IntegerCell; 3]>(sizes).read_volatile() };
        let [n, ni, ne] = sizes.map(IntegerCell::get);
        let _ = write!(text, " (n = {n}, ni = {ni}, ne = {ne})");
    }
    let _ = writeln!(text);
    // SAFETY: the fault was in the user's own code, so `exit` may flush their files.
    unsafe {
        libc::write(STANDARD_ERROR, text.get_ref().as_ptr().cast(), text.position() as _);
        libc::exit(BAD_INPUT);
    }
}
