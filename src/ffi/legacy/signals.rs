//! Lets a run finish its files when it is told to end.

use crate::platform::{self, Handler};
use libc::{SIGINT, SIGTERM, c_int};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicI32, AtomicU64, Ordering::SeqCst};
use std::time::Instant;

static RECEIVED: AtomicI32 = AtomicI32::new(0);
/// In milliseconds since `EPOCH`.
static RECEIVED_AT: AtomicU64 = AtomicU64::new(0);
static EPOCH: OnceLock<Instant> = OnceLock::new();

/// `timeout` and batch systems send one signal to the process and again to its group,
/// so a second signal counts as insisting only after this many milliseconds.
const REPEAT: u64 = 500;

/// Notes SIGINT and SIGTERM.
pub(super) struct Signals {
    _handlers: [Option<Handler>; 2],
}

impl Signals {
    pub(super) fn watch() -> Self {
        RECEIVED.store(0, SeqCst);
        EPOCH.get_or_init(Instant::now);
        // This stays, as Fortran flushes its units after the run.
        platform::survive_large_files();
        // SAFETY: `note` uses only atomics, the clock and calls that are safe in a handler.
        let replace = |signal| unsafe { Handler::unless_ignored(signal, note) };
        Self { _handlers: [SIGINT, SIGTERM].map(replace) }
    }

    /// The signal that asked the run to end, if one did.
    pub(super) fn received(&self) -> Option<c_int> {
        Some(RECEIVED.load(SeqCst)).filter(|&signal| signal != 0)
    }
}

extern "C" fn note(signal: c_int) {
    let now = EPOCH.get().map_or(0, |epoch| epoch.elapsed().as_millis() as u64);
    if RECEIVED.load(SeqCst) == 0 {
        RECEIVED_AT.store(now, SeqCst);
        RECEIVED.store(signal, SeqCst);
    } else if now.saturating_sub(RECEIVED_AT.load(SeqCst)) > REPEAT {
        // SAFETY: the default action ends the process as soon as this handler returns.
        unsafe {
            libc::signal(signal, libc::SIG_DFL);
            libc::raise(signal);
        }
    }
}
