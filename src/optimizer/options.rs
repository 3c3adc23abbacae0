//! Puts changed options into effect, once it is sure that the run can work with them.

use super::shared::Shared;
use crate::config::{Config, Traits, effective};
use crate::kernel::available_bytes;
use crate::settings::{Settings, SolverChoice};
use crate::{Error, Result};

/// Options that are ready to hold.
pub(super) struct Resolved {
    settings: Settings,
    pub config: Config,
    warnings: Vec<String>,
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
                team.any(problem.bounds.lower.iter().any(|&lower| lower <= least))
            },
        };
        let mut settings = effective(&self.options.given, traits, &mut warnings);
        settings.inexact_gradients |= problem.lacks_objective;
        Resolved { config: self.options.configure(&settings, problem), settings, warnings }
    }

    /// Refuses options that this problem cannot be solved with.
    pub(super) fn check_options(&self, new: &Resolved, has_iterate: bool) -> Result<()> {
        let (problem, Resolved { settings, config, .. }) = (&self.problem, new);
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
            let refused = refused.into_iter().find_map(|(is_set, option)| is_set.then_some(option));
            if let Some(option) = refused.or(config.method.properties().serial_option) {
                return Err(Error::Option(format!("{option} cannot run distributed")));
            }
        }
        if has_iterate {
            return Ok(());
        }
        let (n, rows) = (problem.variables(), problem.rows.len());
        let is_dense = problem.intake.sparsity().is_none() && settings.structure < 3;
        let entries = match problem.intake.sparsity() {
            Some(sparsity) => sparsity.pattern.len() as f64,
            None if is_dense && !settings.needed_rows => n as f64 * rows as f64,
            None => 0.0,
        };
        // Two points, the caller's own Jacobian, and what a rule stores.
        let copies = if config.quadratic.rules[1].is_stored() { 5.0 } else { 3.0 };
        // A past point brings the models that are fitted to it, and the variables' sizes.
        let numbers = match config.method.properties().keeps_past_points {
            true => 6.0 * entries + 10.0 * n as f64,
            false => entries * copies,
        };
        check_memory(n, rows, numbers, if is_dense { entries } else { 0.0 })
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

/// Refuses a problem whose vectors and `numbers` more cannot fit. `dense` is its dense Jacobian's size.
pub(super) fn check_memory(variables: usize, rows: usize, numbers: f64, dense: f64) -> Result<()> {
    let needed = 8.0 * (12.0 * variables as f64 + 24.0 * rows as f64 + numbers);
    if needed < 1e7 || needed <= available_bytes() {
        return Ok(());
    }
    let advice = match dense > variables as f64 {
        true => {
            "; if most of the Jacobian's entries are zero, use sparse storage (structure=3, or set the sparsity)"
        }
        false => ", even with sparse storage",
    };
    Err(Error::Memory(format!(
        "n = {variables} with m = {rows} needs at least {:.2} GB of memory, and there is {:.2} GB{advice}",
        needed / 1e9,
        available_bytes() / 1e9
    )))
}
