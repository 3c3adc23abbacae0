//! When a legacy program is saved, and what is said of it.

use std::time::{Duration, Instant};

/// Within an iteration, a run is saved again after a second, and after this many times what a save takes.
const PATIENCE: u32 = 20;

pub(super) struct Saver {
    /// Empty if nothing is to be saved.
    pub(super) path: String,
    /// Whether an iteration has ended since the last save.
    pub(super) is_due: bool,
    next: Instant,
    has_saved: bool,
    has_failed: bool,
}

impl Saver {
    pub(super) fn new(path: &str) -> Self {
        Self {
            path: path.into(),
            is_due: true,
            next: Instant::now(),
            has_saved: false,
            has_failed: false,
        }
    }

    pub(super) fn wants(&self) -> bool {
        !self.path.is_empty() && (self.is_due || Instant::now() >= self.next)
    }

    /// Notes a save that began at `start`, and says whether it is the first to fail in a row.
    pub(super) fn note(&mut self, start: Instant, has_failed: bool) -> bool {
        self.has_saved |= !has_failed;
        self.is_due = false;
        self.next = Instant::now() + (start.elapsed() * PATIENCE).max(Duration::from_secs(1));
        !std::mem::replace(&mut self.has_failed, has_failed) && has_failed
    }

    /// What to tell someone who has interrupted the run.
    pub(super) fn advice(&self) -> String {
        match self.has_saved {
            true => format!(
                "the files hold the best point so far; to go on, run again with resume={}",
                self.path
            ),
            false => {
                "the files hold the best point so far; a run with checkpoint=path can be resumed"
                    .into()
            }
        }
    }
}
