//! Keeps the control blocks and the optimizer's settings in step.

use super::blocks::Blocks;
use super::routines::LegacyProgram;
use crate::report::Report;
use crate::settings::USER_RULE;
use crate::settings::{AUTOMATIC_RULE, JacobianOrder, Preset, Settings, Value};
use crate::{Error, Optimizer, Result};

/// The settings of a problem: the options by name, and the rest from the blocks as `SAOi_init` left them.
///
/// The original checks no ranges, so a program that ran there may hold a value outside ours.
pub(super) fn settings_from(
    blocks: &mut Blocks,
    options: &Settings,
    report: &mut Report,
) -> Result<Settings> {
    let (mut settings, mut warnings) = (options.clone(), Vec::new());
    for (spec, value) in blocks.values() {
        if let Err(refusal) = settings.store(spec, &value) {
            let Some(nearest) = spec.nearest(&value) else {
                return Err(refusal);
            };
            settings.store(spec, &nearest)?;
            warnings.push(format!("{refusal}; it is taken as {nearest}"));
        }
    }
    blocks.show(&settings);
    report.follow(&settings);
    warnings.iter().for_each(|warning| report.warn(warning));
    Ok(settings)
}

/// Fits the settings to the routines that the program has, or says which one it lacks.
pub(super) fn fit(
    settings: &mut Settings,
    program: &LegacyProgram,
    report: &mut Report,
) -> Result<()> {
    (settings.jacobian_order, settings.needed_rows) = (JacobianOrder::Columns, false);
    if program.grads.is_none() && (settings.check_gradients || !settings.finite_differences) {
        return Err(Error::Input(
            "the program has no SAOi_grads: link Gradients.f, or set finite_diff to true and check_grad to false".into(),
        ));
    }
    let is_the_presets = ["approx_f", "approx_c"]
        .map(|name| settings.preset == Preset::Auto && !settings.is_named(name));
    // Such a program gave the original its Hessian by other means than `diaHessUser`.
    let has_full_hessian = settings.full_hessian_flag().is_some();
    let rules =
        [("approx_f", &mut settings.objective_rule), ("approx_c", &mut settings.constraint_rule)];
    for ((name, rule), is_the_presets) in rules.into_iter().zip(is_the_presets) {
        match (*rule, program.curvatures) {
            (USER_RULE, None) if has_full_hessian => *rule = AUTOMATIC_RULE,
            (USER_RULE, None) => {
                return Err(Error::Input(format!(
                    "{name} = {rule} needs the routine diaHessUser, which is not linked in"
                )));
            }
            _ if is_the_presets => {}
            (AUTOMATIC_RULE.., Some(_)) => *rule = USER_RULE,
            (AUTOMATIC_RULE.., None) => {
                report.warn(&format!(
                    "{name} = {rule} without a diaHessUser: the curvatures are picked automatically"
                ));
            }
            _ => {}
        }
    }
    Ok(())
}

/// The last state of both sides.
pub(super) struct Control {
    blocks: Blocks,
    effective: Option<Settings>,
}

impl Control {
    pub(super) fn new(blocks: &Blocks) -> Self {
        Self { blocks: blocks.clone(), effective: None }
    }

    /// Shows the routines what the set-up rules made of their settings, and each iteration's draw.
    pub(super) fn publish(&mut self, optimizer: &Optimizer, blocks: &mut Blocks) {
        let effective = optimizer.effective_settings();
        if self.effective.as_ref() != Some(effective) {
            blocks.show_differences(optimizer.settings(), effective);
            blocks.show_value("drand0", &Value::Real(effective.random_draw));
            self.blocks.clone_from(blocks);
            self.effective = Some(effective.clone());
        }
    }

    /// Hands the optimizer what a routine changed. A change that cannot hold costs a warning.
    pub(super) fn adopt(
        &mut self,
        blocks: &Blocks,
        optimizer: &mut Optimizer,
        program: &LegacyProgram,
        report: &mut Report,
    ) {
        let changes = blocks.changes(&self.blocks);
        for (spec, value) in &changes {
            let mut settings = optimizer.settings().clone();
            let stored = settings.store(spec, value).and_then(|()| match &settings {
                changed if changed == optimizer.settings() => Ok(()),
                _ if spec.name == "structure" => {
                    Err(Error::Option("structure cannot change during a solve".into()))
                }
                _ => fit(&mut settings, program, report),
            });
            match stored {
                Ok(()) if settings == *optimizer.settings() => {}
                Ok(()) => *optimizer.settings_mut() = settings,
                Err(error) => {
                    report.warn(&format!("a routine's change of {} is ignored: {error}", spec.name))
                }
            }
        }
        if !changes.is_empty() {
            self.blocks.clone_from(blocks);
        }
    }
}
