//! Puts changed options into effect, once it is sure that the run can work with them.

use super::shared::Shared;
use crate::config::{Config, Traits, effective};
use crate::settings::{Settings, SolverChoice};
use crate::{Error, Result};

/// Options that are ready to hold.
pub(super) struct Resolved {
    pub settings: Settings,
    pub config: Config,
    warnings: Vec<String>,
}

fn first_that_is_set<const N: usize>(options: [(bool, &str); N]) -> Option<&str> {
    options.into_iter().find_map(|(is_set, option)| is_set.then_some(option))
}

impl Shared {
    /// Applies the set-up rules to the options as given.
    pub(super) fn resolve_options(&mut self) -> Resolved {
        let (problem, team, mut warnings) = (&self.problem, &mut self.team, Vec::new());
        let has_rows = !problem.rows.is_empty();
        let traits = Traits {
            has_rows,
            has_equality: problem.rows.has_equality(),
            reaches_down_to: |least| {
                team.any(problem.open_bounds().lower.iter().any(|&lower| lower <= least))
            },
        };
        let mut settings = effective(&self.options.given, traits, &mut warnings);
        settings.inexact_gradients |= problem.lacks_objective;
        Resolved { config: self.options.configure(&settings, problem), settings, warnings }
    }

    /// Refuses options that this problem cannot be solved with.
    pub(super) fn check_options(&self, new: &Resolved) -> Result<()> {
        let (problem, Resolved { settings, config, .. }) = (&self.problem, new);
        let has_artificial = settings.shared_slack > 0.0 || problem.hints.has_artificial();
        if !problem.choices.is_empty() {
            let refused = [
                (!problem.local.is_empty(), "local constraints"),
                (settings.multi_start, "multimodal=true"),
                (settings.needed_rows, "needed_rows=true"),
                (has_artificial, "a min-max or least squares objective"),
            ];
            if let Some(option) = first_that_is_set(refused) {
                return Err(Error::Option(format!("{option} cannot go with choices")));
            }
        }
        if !problem.local.is_empty() {
            let refused = [
                (!config.method.properties().weighs_groups, "a method other than preset=auto"),
                (settings.finite_differences, "finite_diff=true, which gives each row anyway,"),
                (settings.needed_rows, "needed_rows=true"),
                (has_artificial, "a min-max or least squares objective"),
            ];
            if let Some(option) = first_that_is_set(refused) {
                return Err(Error::Option(format!("{option} cannot go with local constraints")));
            }
        }
        problem.hints.check(config, &problem.rows, problem.naming())?;
        if self.team.is_distributed() {
            let refused = [
                (settings.finite_differences, "finite_diff=true"),
                (settings.check_gradients, "check_grad=true"),
                (settings.multi_start, "multimodal=true"),
                (settings.random_start, "random_start=true"),
                (settings.solver == SolverChoice::Interior, "solver=interior"),
                (settings.solver == SolverChoice::ActiveSet, "solver=active_set"),
            ];
            if let Some(option) =
                first_that_is_set(refused).or(config.method.properties().serial_option)
            {
                return Err(Error::Option(format!("{option} cannot run distributed")));
            }
        }
        Ok(())
    }

    pub(super) fn adopt_options(&mut self, new: Resolved, has_iterate: bool) {
        // A legacy program may hand over the same settings in every iteration.
        let rules = |settings: &Settings| {
            (settings.objective_rule, settings.constraint_rule, settings.acceptance)
        };
        if !has_iterate || rules(&new.settings) != rules(&self.options.effective) {
            new.warnings.into_iter().for_each(|warning| self.notices.warn(warning));
        }
        let options = &mut self.options;
        (options.effective, options.config, options.are_stale) = (new.settings, new.config, false);
        self.configure_team();
    }

    pub(super) fn configure_team(&mut self) {
        let settings = &self.options.effective;
        self.team.configure(settings.threads as usize, settings.vectors.into());
    }
}
