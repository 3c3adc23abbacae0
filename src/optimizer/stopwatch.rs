//! The seconds that a run has taken, its caller's analyses included.

use std::time::Instant;

/// It stands still once the run is done, and in a checkpoint.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Stopwatch {
    earlier: f64,
    since: Option<Instant>,
}

impl Stopwatch {
    pub(super) fn at(seconds: f64) -> Self {
        Self { earlier: seconds, since: None }
    }

    pub(super) fn seconds(&self) -> f64 {
        self.earlier + self.since.map_or(0.0, |since| since.elapsed().as_secs_f64())
    }

    pub(super) fn start(&mut self) {
        self.since.get_or_insert_with(Instant::now);
    }

    pub(super) fn stop(&mut self) {
        *self = Self::at(self.seconds());
    }
}
