//! Turns a user routine's run past the end of an array into a message.
//!
//! `SAOi_init` sets `n` and fills `x` in one call, so a problem that is too large reaches
//! the guard page before its size can be checked.

use super::BAD_INPUT;
use super::signals::Replaced;
use std::ffi::{c_int, c_void};
use std::io::{Cursor, Write};
use std::ops::Range;
use std::sync::Mutex;

struct Fence {
    page: Range<usize>,
    name: &'static str,
    limit: &'static str,
    length: usize,
}

struct Watch {
    fences: Vec<Fence>,
    handler: Option<Replaced>,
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
        let handler = report as extern "C" fn(c_int, *mut libc::siginfo_t, *mut c_void);
        let flags = libc::SA_SIGINFO | libc::SA_ONSTACK;
        // SAFETY: `report` has the signature of `SA_SIGINFO`, and neither waits nor allocates.
        let replace =
            || unsafe { Replaced::new(libc::SIGSEGV, handler as libc::sighandler_t, flags) };
        watch.handler.get_or_insert_with(replace);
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
pub(super) unsafe fn quoting(sizes: *const [c_int; 3], routine: impl FnOnce()) {
    watch().sizes = Some(sizes.expose_provenance());
    routine();
    watch().sizes = None;
}

extern "C" fn report(signal: c_int, info: *mut libc::siginfo_t, _context: *mut c_void) {
    // SAFETY: the system passes a valid `siginfo_t`.
    let address = unsafe { (*info).si_addr() }.addr();
    let Ok(mut watch) = WATCH.try_lock() else {
        // SAFETY: the fault then repeats and ends the process.
        unsafe { libc::signal(signal, libc::SIG_DFL) };
        return;
    };
    let Some(fence) = watch.fences.iter().find(|fence| fence.page.contains(&address)) else {
        // Not ours: the fault repeats under the handler from before, which may print a backtrace.
        watch.handler = None;
        return;
    };
    let Fence { name, limit, length, .. } = fence;
    let mut text = Cursor::new([0; 256]);
    let _ = write!(
        text,
        "saoi: error: a user routine ran past the end of {name}, which has room for {limit} = {length} entries"
    );
    if let Some(sizes) = watch.sizes {
        // SAFETY: see `quoting`.
        let [n, ni, ne] =
            unsafe { std::ptr::with_exposed_provenance::<[c_int; 3]>(sizes).read_volatile() };
        let _ = write!(text, " (n = {n}, ni = {ni}, ne = {ne})");
    }
    let _ = writeln!(text);
    // SAFETY: the fault was in the user's own code, so `exit` may flush their files.
    unsafe {
        libc::write(libc::STDERR_FILENO, text.get_ref().as_ptr().cast(), text.position() as usize);
        libc::exit(BAD_INPUT);
    }
}
