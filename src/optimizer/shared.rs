//! What all four parts of a run work with.

use super::notice::{Counts, Notices};
use crate::config::{Config, Limits};
use crate::kernel::{OutOfMemory, Team};
use crate::problem::Problem;
use crate::settings::Settings;

pub(super) struct Shared {
    pub problem: Problem,
    pub options: Options,
    pub team: Team,
    pub notices: Notices,
    pub counts: Counts,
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
}

impl Options {
    pub(super) fn new(given: Settings, effective: Settings, problem: &Problem) -> Self {
        let config = Config::new(&effective, !problem.rows.is_empty());
        Self { given, effective, config, are_stale: true }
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
            notices: Notices::default(),
            counts: Counts::default(),
            lack: None,
        }
    }

    pub(super) fn config(&self) -> &Config {
        &self.options.config
    }

    /// The largest violation of a feasible point.
    pub(super) fn feasibility(&self) -> f64 {
        self.config().tolerances.feasibility
    }
}
