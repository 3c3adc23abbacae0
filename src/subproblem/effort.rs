//! The limits on one subproblem solve, and what it came to.

use crate::{kernel::Team, settings::SolverConfig};
use std::time::Instant;

/// How a solve ended. Its step is used in every case.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Status {
    #[default]
    Solved,
    TimeLimit,
    PassLimit,
    /// The method got no further, or used up its allowance.
    Failed,
}

/// What a solve came to.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Effort {
    pub status: Status,
    /// Evaluations of the dual, or iterations of the interior point method.
    pub passes: u64,
    /// The subproblem's optimal value, less the objective's value at `s = 0`.
    pub value: f64,
    /// The largest residual of a row.
    pub residual: f64,
}

impl Effort {
    /// This solve's figures, with the passes of an `earlier` one for the same step.
    pub(crate) fn after(self, earlier: Self) -> Self {
        Self { passes: earlier.passes + self.passes, ..self }
    }
}

/// The work that a method may do. Newton's method factors its matrix many times for one pass.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Allowance {
    pub passes: u64,
    pub factorisations: u64,
}

impl Allowance {
    pub(crate) const UNLIMITED: Self = Self { passes: u64::MAX, factorisations: u64::MAX };

    pub(crate) fn of_passes(passes: u64) -> Self {
        Self { passes, ..Self::UNLIMITED }
    }
}

/// Where a primal-dual method may stop short of the solution. Any leniency also lets it save work in
/// ways that change only the last digits.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Leniency {
    #[default]
    Never,
    /// Once it is plain that the rows cannot all be met, and most of their violation is gone.
    IfInfeasible,
    /// Also once most unknowns are on their right sides, since another subproblem will go on from there.
    Always,
}

/// Counts work and seconds against `ksubmax`, `tlimit` and the allowance of the running method.
pub(crate) struct Budget {
    pub passes: u64,
    pub factorisations: u64,
    pub leniency: Leniency,
    /// Whether the solve has made use of that.
    pub is_rough: bool,
    most_passes: u64,
    /// The counts at which the running method gives way.
    end_of_turn: Allowance,
    clock: Option<(Instant, f64)>,
}

impl Budget {
    pub(crate) fn new(config: SolverConfig) -> Self {
        Self {
            passes: 0,
            factorisations: 0,
            leniency: Leniency::Never,
            is_rough: false,
            most_passes: config.most_passes,
            end_of_turn: Allowance::UNLIMITED,
            clock: config.most_seconds.map(|seconds| (Instant::now(), seconds)),
        }
    }

    /// Gives the next method so much more work, after which it has failed.
    pub(crate) fn allow(&mut self, more: Allowance) {
        self.end_of_turn = Allowance {
            passes: self.passes.saturating_add(more.passes),
            factorisations: self.factorisations.saturating_add(more.factorisations),
        };
    }

    /// The limit that has been reached, if any.
    pub(crate) fn spent(&self, team: &mut Team) -> Option<Status> {
        if self.passes >= self.most_passes || team.is_broken() {
            return Some(Status::PassLimit);
        }
        if self.clock.is_some_and(|(start, most)| team.any(start.elapsed().as_secs_f64() > most)) {
            return Some(Status::TimeLimit);
        }
        let Allowance { passes, factorisations } = self.end_of_turn;
        (self.passes >= passes || self.factorisations >= factorisations).then_some(Status::Failed)
    }
}
