//! Where the time of a solve goes.

use crate::Request;
use serde::{Deserialize, Serialize};
use std::time::Instant;

/// Sums of seconds. In a checkpoint they stand still.
#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Clock {
    values: f64,
    gradients: f64,
    pub(super) subproblems: f64,
    pub(super) last_iteration: f64,
    finished_iterations: f64,
    #[serde(skip)]
    iteration_start: Stopwatch,
    #[serde(skip)]
    analysis_start: Stopwatch,
}

#[derive(Clone)]
struct Stopwatch(Instant);

impl Default for Stopwatch {
    fn default() -> Self {
        Self(Instant::now())
    }
}

impl Stopwatch {
    fn seconds(&self) -> f64 {
        self.0.elapsed().as_secs_f64()
    }
}

impl Clock {
    pub(super) fn start_analysis(&mut self) {
        self.analysis_start = Stopwatch::default();
    }

    pub(super) fn end_analysis(&mut self, request: Request) {
        let sum = if request == Request::Values { &mut self.values } else { &mut self.gradients };
        *sum += std::mem::take(&mut self.analysis_start).seconds();
    }

    /// Gives the iteration's seconds.
    pub(super) fn end_iteration(&mut self) -> f64 {
        self.last_iteration = std::mem::take(&mut self.iteration_start).seconds();
        self.finished_iterations += self.last_iteration;
        self.last_iteration
    }

    pub(super) fn elapsed(&self) -> f64 {
        // A resumed run has lost the start of the iteration in which it was saved.
        let parts = self.values + self.gradients + self.subproblems;
        parts.max(self.finished_iterations + self.iteration_start.seconds())
    }

    pub(super) fn table(&self, elapsed: f64) -> String {
        let line = |seconds: f64, what: &str| {
            format!(
                "{seconds:48.2} ({:6.2}%) in {what}\n",
                100.0 * seconds / elapsed.max(f64::MIN_POSITIVE)
            )
        };
        let analyses = self.values + self.gradients;
        [
            format!("\n  Elapsed time (wall clock seconds) ={elapsed:11.2} \n"),
            line(self.values, "evaluating f_j "),
            line(self.gradients, "evaluating df_j "),
            "\n".into(),
            line(analyses, "evaluating f_j and df_j "),
            line(self.subproblems, "solving the subproblems"),
            line((elapsed - analyses - self.subproblems).max(0.0), "overheads"),
            "\n".into(),
        ]
        .concat()
    }
}
