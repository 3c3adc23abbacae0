//! The rules that turn the options as given into those that hold, and the checks before a run.

use super::Run;
use super::method::AnyMethod;
use crate::approximation::USER_RULE;
use crate::kernel::available_bytes;
use crate::settings::{Hessian, Scheme, Settings, SolverChoice};
use crate::{Error, Result};

/// From this `subsolver` on, the subproblem is a QP.
pub(super) const FIRST_QP: i32 = 20;

impl Run {
    /// Puts changed options into effect.
    pub(super) fn apply_settings(&mut self) -> Result<()> {
        let mut warnings = Vec::new();
        let settings = self.effective(&mut warnings);
        let checked = self.check(&settings);
        self.agree(checked)?;
        // A legacy program may hand over the same settings in every iteration.
        let rules = |settings: &Settings| {
            (settings.objective_rule, settings.constraint_rule, settings.acceptance)
        };
        if self.latest.is_none() || rules(&settings) != rules(&self.settings) {
            warnings.into_iter().for_each(|warning| self.notices.warn(warning));
        }
        self.team.configure(settings.threads as usize, settings.vectors);
        self.settings = settings;
        self.settings_have_changed = false;
        Ok(())
    }

    fn effective(&mut self, warnings: &mut Vec<String>) -> Settings {
        let mut settings = self.given.clone();
        if settings.scheme == Scheme::Quadratic {
            select_hessian(&mut settings, warnings);
        }
        for rule in [&mut settings.objective_rule, &mut settings.constraint_rule] {
            if settings.scheme != Scheme::Quadratic {
                *rule = 1;
            }
        }
        if self.rows.has_equality() {
            (settings.folded, settings.constraint_floor) = (1, -1e3);
        }
        let needs_positive = |rule| matches!(rule, 4 | 5 | 7);
        if needs_positive(settings.objective_rule) || needs_positive(settings.constraint_rule) {
            let may_vanish =
                self.bounds.lower.iter().any(|&lower| lower <= settings.shift_tolerance);
            if self.team.any(may_vanish) {
                (settings.objective_rule, settings.constraint_rule) = (8, 8);
                warnings.push(
                    "approx 4, 5 and 7 need lower bounds above 0, so approx_f and approx_c are 8"
                        .into(),
                );
            }
        }
        if !(0..=3).contains(&settings.acceptance) {
            warnings.push(format!(
                "force_converge = {} is not one of 0 to 3, so it is 0",
                settings.acceptance
            ));
            settings.acceptance = if settings.subsolver >= FIRST_QP { 2 } else { 0 };
        }
        if settings.subsolver >= FIRST_QP && settings.acceptance != 0 {
            settings.acceptance = 2;
        }
        if settings.multi_start {
            settings.print_level = 0;
        }
        settings.subsolver = if self.rows.is_empty() { 0 } else { settings.subsolver.max(1) };
        settings
    }

    fn check(&self, settings: &Settings) -> Result<()> {
        let n = self.bounds.lower.len();
        self.hints.check(settings, &self.rows, self.index_base)?;
        if self.team.is_distributed() {
            let refused = [
                (settings.finite_differences, "finite_diff=true"),
                (settings.check_gradients, "check_grad=true"),
                (settings.multi_start, "multimodal=true"),
                (settings.random_start, "random_start=true"),
                (settings.solver == SolverChoice::Interior, "solver=interior"),
                (settings.solver == SolverChoice::ActiveSet, "solver=active_set"),
            ];
            let option = refused.into_iter().find(|(is_set, _)| *is_set).map(|(_, option)| option);
            if let Some(option) = option.or(AnyMethod::serial_option(settings, &self.rows)) {
                return Err(Error::Option(format!("{option} cannot run distributed")));
            }
        }
        if self.latest.is_some() {
            return Ok(());
        }
        let is_dense = self.intake.sparsity().is_none() && settings.structure < 3;
        let entries = match self.intake.sparsity() {
            Some(sparsity) => sparsity.pattern.len() as f64,
            None if is_dense && !settings.needed_rows => n as f64 * self.rows.len() as f64,
            None => 0.0,
        };
        // Two points, the caller's own Jacobian, and what a rule stores.
        let copies = if matches!(settings.constraint_rule, 3 | 5 | 8 | 20 | USER_RULE..) {
            5.0
        } else {
            3.0
        };
        check_memory(n, self.rows.len(), entries * copies, if is_dense { entries } else { 0.0 })
    }
}

/// The flags that ask for a full Hessian get the limited-memory one, which needs a QP.
fn select_hessian(settings: &mut Settings, warnings: &mut Vec<String>) {
    let flags = [
        (settings.dense_hessian, "GetFinDiffGradHessDense"),
        (settings.sparse_hessian, "FormHessSparse"),
        (settings.qp_hessian_form != 3, "QPform_H"),
    ];
    if let Some((_, flag)) = flags.iter().find(|(is_set, _)| *is_set)
        && !(settings.is_named("hessian") || settings.is_automatic())
    {
        settings.hessian = Hessian::Lbfgs;
        warnings.push(format!(
            "{flag} asks for a full Hessian, so the limited-memory Hessian is used, with n_lbfgs = {}",
            settings.hessian_pairs
        ));
    }
    if settings.hessian == Hessian::Lbfgs {
        (settings.subsolver, settings.folded) = (settings.subsolver.max(FIRST_QP), 1);
        for rule in [&mut settings.objective_rule, &mut settings.constraint_rule] {
            *rule = if *rule > USER_RULE { 1 } else { *rule };
        }
        if settings.is_named("hessian") {
            settings.unconstrained_method = 2;
        }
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
