//! Lets a run finish its files when it is told to end.

use libc::{SIGINT, SIGTERM, SIGXFSZ, c_int, sighandler_t};
use std::sync::atomic::{AtomicI32, AtomicI64, Ordering::SeqCst};

static RECEIVED: AtomicI32 = AtomicI32::new(0);
static RECEIVED_AT: AtomicI64 = AtomicI64::new(0);

/// `timeout` and batch systems send one signal to the process and again to its group,
/// so a second signal counts as insisting only after this many milliseconds.
const REPEAT: i64 = 500;

/// A signal's handler, replaced until this is dropped.
pub(super) struct Replaced {
    signal: c_int,
    before: libc::sigaction,
}

impl Replaced {
    /// # Safety
    /// `handler` must suit `flags`, and be safe to run whenever the signal can arrive.
    pub(super) unsafe fn new(signal: c_int, handler: sighandler_t, flags: c_int) -> Self {
        // SAFETY: a zeroed `sigaction` is valid, with an empty mask.
        unsafe {
            let (mut action, mut before): (libc::sigaction, libc::sigaction) = std::mem::zeroed();
            action.sa_sigaction = handler;
            action.sa_flags = flags;
            libc::sigaction(signal, &action, &mut before);
            Self { signal, before }
        }
    }
}

impl Drop for Replaced {
    fn drop(&mut self) {
        // SAFETY: puts back what the system gave.
        unsafe { libc::sigaction(self.signal, &self.before, std::ptr::null_mut()) };
    }
}

/// Notes SIGINT and SIGTERM.
pub(super) struct Signals {
    _handlers: [Replaced; 2],
}

impl Signals {
    pub(super) fn watch() -> Self {
        RECEIVED.store(0, SeqCst);
        // A file that outgrows its limit is then only a failed write. This stays, as Fortran
        // flushes its units after the run.
        // SAFETY: no handler is installed.
        unsafe { libc::signal(SIGXFSZ, libc::SIG_IGN) };
        let note = note as extern "C" fn(c_int) as sighandler_t;
        // SAFETY: `note` uses only atomics and calls that are safe in a handler.
        let replace = |signal| unsafe { Replaced::new(signal, note, libc::SA_RESTART) };
        Self { _handlers: [SIGINT, SIGTERM].map(replace) }
    }

    /// The signal that asked the run to end, if one did.
    pub(super) fn received(&self) -> Option<c_int> {
        Some(RECEIVED.load(SeqCst)).filter(|&signal| signal != 0)
    }
}

extern "C" fn note(signal: c_int) {
    let mut time = libc::timespec { tv_sec: 0, tv_nsec: 0 };
    // SAFETY: `time` is writable.
    unsafe { libc::clock_gettime(libc::CLOCK_MONOTONIC, &mut time) };
    let now = (1e3 * time.tv_sec as f64 + 1e-6 * time.tv_nsec as f64) as i64;
    if RECEIVED.load(SeqCst) == 0 {
        RECEIVED_AT.store(now, SeqCst);
        RECEIVED.store(signal, SeqCst);
    } else if now - RECEIVED_AT.load(SeqCst) > REPEAT {
        // SAFETY: the default action ends the process as soon as this handler returns.
        unsafe {
            libc::signal(signal, libc::SIG_DFL);
            libc::raise(signal);
        }
    }
}
