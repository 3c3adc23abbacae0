//! What all four parts of a run work with.

use super::notice::{Counts, Notices};
use super::stopwatch::Stopwatch;
use crate::config::{Config, Limits};
use crate::kernel::{OutOfMemory, Team, reserve_of};
use crate::problem::Problem;
use crate::settings::Settings;

pub(super) struct Shared {
    pub problem: Problem,
    pub options: Options,
    pub team: Team,
    /// This rank's number in a distributed run.
    pub rank: usize,
    pub notices: Notices,
    pub counts: Counts,
    pub stopwatch: Stopwatch,
    /// Where the files of the run's report have got to. It is only carried through checkpoints.
    pub bookmark: Vec<u8>,
    /// Whether the address space had a limit when the run was made or loaded.
    pub was_limited: bool,
    /// What the next `ask` has to report.
    pub lack: Option<OutOfMemory>,
}

pub(super) struct Options {
    /// As they were set.
    pub given: Settings,
    /// As they hold in this iteration, after the set-up rules, and the same in types.
    pub effective: Settings,
    pub config: Config,
    /// Whether `given` or the problem has changed since those were made.
    pub are_stale: bool,
    /// Whether auto has taken the present solve over from a method of the original.
    pub is_handed_over: bool,
}

fn config_of(settings: &Settings, problem: &Problem) -> Config {
    let config = Config::new(settings, !problem.rows.is_empty());
    let config = if problem.choices.is_empty() { config } else { config.with_choices() };
    if problem.local.is_empty() { config } else { config.with_local_groups() }
}

impl Options {
    pub(super) fn new(given: Settings, effective: Settings, problem: &Problem) -> Self {
        let config = config_of(&effective, problem);
        Self { given, effective, config, are_stale: true, is_handed_over: false }
    }

    /// The `config` of these effective settings.
    pub(super) fn configure(&self, settings: &Settings, problem: &Problem) -> Config {
        let config = config_of(settings, problem);
        if self.is_handed_over { config.handed_over(settings) } else { config }
    }

    pub(super) fn set_handed_over(&mut self, is_handed_over: bool, problem: &Problem) {
        if std::mem::replace(&mut self.is_handed_over, is_handed_over) != is_handed_over {
            self.config = self.configure(&self.effective, problem);
        }
    }

    pub(super) fn limits(&self) -> Limits {
        Limits::of(&self.given)
    }
}

impl Shared {
    /// With no problem yet; enough to agree with the other ranks.
    pub(super) fn empty(team: Team) -> Self {
        let (problem, settings) = (Problem::default(), Settings::legacy());
        let options = Options::new(settings.clone(), settings, &problem);
        Self {
            problem,
            options,
            team,
            rank: 0,
            notices: Notices::default(),
            counts: Counts::default(),
            stopwatch: Stopwatch::default(),
            bookmark: Vec::new(),
            was_limited: reserve_of(0.0).is_some(),
            lack: None,
        }
    }

    /// The original's method has stopped, and this `evidence` shows that it is not at a solution.
    pub(super) fn hand_over_to_auto(&mut self, evidence: &str) {
        self.notices.warn(format!(
            "SAOi's own test of convergence is met, but the point is no solution: {evidence}; going on with the method of preset=auto"
        ));
        self.options.set_handed_over(true, &self.problem);
    }

    /// What `time_limit` leaves, on the rank whose clock is ahead; `None` without a limit.
    pub(super) fn seconds_left(&mut self) -> Option<f64> {
        let limit = self.options.limits().seconds?;
        Some(limit - self.team.max(self.stopwatch.seconds()))
    }

    pub(super) fn config(&self) -> &Config {
        &self.options.config
    }

    /// Whether the method is that for local constraints, by its property of this name.
    pub(super) fn weighs_groups(&self) -> bool {
        self.config().method.properties().weighs_groups
    }

    /// The largest violation of a feasible point.
    pub(super) fn feasibility(&self) -> f64 {
        self.config().tolerances.feasibility
    }
}
