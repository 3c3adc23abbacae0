//! The limits on one subproblem solve, and what it came to.

use crate::{kernel::Team, settings::SolverConfig};
use serde::{Deserialize, Serialize};
use std::time::Instant;

/// How a solve ended. Its step is used in every case.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Status {
    #[default]
    Solved,
    TimeLimit,
    PassLimit,
    /// The method got no further.
    Failed,
}

/// What a solve came to.
#[derive(Debug, Clone, Copy, Default, Serialize, Deserialize)]
pub(crate) struct Effort {
    pub status: Status,
    /// Evaluations of the dual, or iterations of the interior point method.
    pub passes: u64,
    /// The subproblem's optimal value, less the objective's value at `s = 0`.
    pub value: f64,
    /// The largest residual of a row.
    pub residual: f64,
}

/// Counts passes and seconds against `ksubmax` and `tlimit`.
pub(crate) struct Budget {
    pub passes: u64,
    most_passes: u64,
    clock: Option<(Instant, f64)>,
}

impl Budget {
    pub(crate) fn new(config: SolverConfig) -> Self {
        let clock = config.most_seconds.map(|seconds| (Instant::now(), seconds));
        Self { passes: 0, most_passes: config.most_passes, clock }
    }

    pub(crate) fn passes_left(&self) -> u64 {
        self.most_passes.saturating_sub(self.passes)
    }

    /// Runs `work` with at most so many more passes.
    pub(crate) fn lend<T>(&mut self, passes: u64, work: impl FnOnce(&mut Self) -> T) -> T {
        let all = self.most_passes;
        self.most_passes = all.min(self.passes + passes);
        let result = work(self);
        self.most_passes = all;
        result
    }

    /// The limit that has been reached, if any.
    pub(crate) fn spent(&self, team: &mut Team) -> Option<Status> {
        if self.passes >= self.most_passes || team.is_broken() {
            return Some(Status::PassLimit);
        }
        let (start, seconds) = self.clock?;
        team.any(start.elapsed().as_secs_f64() > seconds).then_some(Status::TimeLimit)
    }
}
