//! One line on the terminal that shows a long run is alive, where no table does.

use crate::Iteration;
use std::io::{self, IsTerminal, Write};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

const QUIET_AT_FIRST: Duration = Duration::from_secs(1);
const BETWEEN_UPDATES: Duration = Duration::from_millis(100);
const ERASE: &str = "\x1b[K";

/// Only the command asks for the line: `iprint = 0` keeps a linked program silent.
static IS_ALLOWED: AtomicBool = AtomicBool::new(false);

pub(crate) struct ProgressLine {
    started: Instant,
    due: Duration,
    is_shown: bool,
}

impl ProgressLine {
    #[cfg(feature = "cli")]
    pub(crate) fn allow() {
        let can_erase = std::env::var_os("TERM").is_none_or(|name| name != "dumb");
        IS_ALLOWED.store(can_erase && io::stderr().is_terminal(), Relaxed);
    }

    pub(super) fn new() -> Self {
        Self { started: Instant::now(), due: QUIET_AT_FIRST, is_shown: false }
    }

    pub(super) fn update(&mut self, iteration: &Iteration, prints_table: bool) {
        if !IS_ALLOWED.load(Relaxed)
            || self.started.elapsed() < self.due
            || (prints_table && io::stdout().is_terminal())
        {
            return;
        }
        let elapsed = self.started.elapsed();
        (self.due, self.is_shown) = (elapsed + BETWEEN_UPDATES, true);
        // The cursor returns to the margin, so that what the user's routines print starts there.
        let Iteration { number, objective, violation, .. } = iteration;
        let line = format!(
            "{ERASE}iteration {number}   f = {objective:.7e}   violation = {violation:.1e}   {} s\r",
            elapsed.as_secs()
        );
        let _ = io::stderr().write_all(line.as_bytes());
    }

    /// Call it before printing to the standard output.
    pub(super) fn make_way(&mut self) {
        if self.is_shown && io::stdout().is_terminal() {
            self.clear();
        }
    }

    pub(super) fn clear(&mut self) {
        if std::mem::take(&mut self.is_shown) {
            let _ = io::stderr().write_all(ERASE.as_bytes());
        }
    }
}

impl Drop for ProgressLine {
    fn drop(&mut self) {
        self.clear();
    }
}
