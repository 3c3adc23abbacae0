//! What a legacy program adds to the optimizer's checkpoint.

use super::blocks::Blocks;
use super::control;
use super::curvatures::Curvatures;
use super::gradients::Gradients;
use super::host::{Host, Opening};
use super::options::Options;
use super::setup::Setups;
use super::snapshot::Snapshot;
use super::units::Lengths;
use crate::kernel::{reserve_of, with_reserve, within_memory};
use crate::report::Bookmark;
use crate::{Error, Optimizer, Result, Settings};
use serde::{Deserialize, Serialize};
use std::time::Instant;

#[derive(Serialize, Deserialize)]
pub(super) struct State {
    pub(super) options: Settings,
    pub(super) problems: i32,
    status: i32,
    blocks: Blocks,
    user_arrays: [Snapshot; 4],
    /// `x_lower`, `x_upper` and `eqn`, which may follow from an earlier problem's solution.
    problem: [Snapshot; 3],
    pattern: Option<[Snapshot; 2]>,
    curvatures: Option<[Snapshot; 6]>,
    report: Bookmark,
    #[serde(default)]
    shared_files: Lengths,
    /// Each user array in them is its exclusive or with that in `user_arrays`.
    #[serde(default)]
    setups: Option<Setups>,
}

impl State {
    /// Reads a checkpoint. The options that were `typed` now override those of the saved run.
    pub(super) fn load(path: &str, typed: &Options) -> Result<(Optimizer, Self)> {
        let (mut optimizer, bytes) = Optimizer::load(path)?;
        with_reserve(reserve_of(2.0 * bytes.len() as f64), || ())?;
        let is_sound =
            |state: &Self| state.blocks.is_sound() && state.setups.iter().all(Setups::is_sound);
        let mut state = (rmp_serde::from_slice(&bytes).ok().filter(is_sound)).ok_or_else(|| {
            Error::Checkpoint(format!("the checkpoint {path} was not saved by a legacy program"))
        })?;
        typed.apply(&mut state.options)?;
        let mut settings = optimizer.settings().clone();
        typed.apply(&mut settings)?;
        if settings.structure != optimizer.settings().structure {
            return Err(Error::Option("structure cannot change when a run is resumed".into()));
        }
        state.blocks.show_differences(optimizer.settings(), &settings);
        let has_new_names = settings.names != optimizer.settings().names;
        *optimizer.settings_mut() = settings;
        if has_new_names {
            super::names::read_into(&mut optimizer)?;
        }
        optimizer.proceed();
        Ok((optimizer, state))
    }

    /// What `SAOi_init` set for the saved run, unless that was of the first release.
    pub(super) fn take_setups(&mut self) -> Option<Setups> {
        Some(self.setups.take()?.toggle_against(&self.user_arrays))
    }

    /// Puts everything back, once `SAOi_init` has run.
    pub(super) fn restore(
        self,
        host: &mut Host,
        optimizer: &mut Optimizer,
    ) -> Result<(Option<Gradients>, Option<Curvatures>)> {
        let Host { user, report, status, opening, .. } = host;
        report.follow(optimizer.settings());
        control::fit(optimizer.settings_mut(), &user.program, report)?;
        (*status, user.blocks) = (self.status, self.blocks);
        user.arrays.restore(&self.user_arrays)?;
        let [lower, upper, is_equality] = &self.problem;
        user.lower.restore(lower)?;
        user.upper.restore(upper)?;
        user.is_equality.restore(is_equality)?;

        let (mut gradients, mut curvatures) = (None, None);
        if self.pattern.is_some() || self.curvatures.is_some() {
            let gradients = gradients.insert(Gradients::new(user, optimizer)?);
            self.pattern.iter().try_for_each(|pattern| gradients.restore(pattern))?;
            if let Some(saved) = &self.curvatures {
                curvatures.insert(Curvatures::new(gradients, user)?).restore(saved)?;
            }
        }
        *opening = Some(Opening::Resumed(Box::new(self.report), self.shared_files));
        Ok((gradients, curvatures))
    }

    /// A checkpoint that cannot be written costs a warning, and is tried again later.
    pub(super) fn save(
        host: &mut Host,
        optimizer: &mut Optimizer,
        gradients: Option<&Gradients>,
        curvatures: Option<&Curvatures>,
    ) {
        if host.saver.path.is_empty() {
            return;
        }
        let start = Instant::now();
        let encode = || rmp_serde::to_vec_named(&Self::of(host, gradients, curvatures));
        let saved = match within_memory(encode) {
            Ok(Ok(bytes)) => optimizer.save(&host.saver.path, &bytes),
            Ok(Err(cause)) => Err(Error::Checkpoint(cause.to_string())),
            Err(_) => Err(Error::Memory("there is no memory to save the user arrays".into())),
        };
        if let (true, Err(error)) = (host.saver.note(start, saved.is_err()), saved) {
            host.report.alert("warning", &format!("{error}; the run goes on"));
        }
    }

    fn of(host: &mut Host, gradients: Option<&Gradients>, curvatures: Option<&Curvatures>) -> Self {
        let Host { user, report, shared, options, problems, status, setups, .. } = host;
        let (n, m) = (user.variables(), user.constraints());
        let user_arrays = user.arrays.snapshots();
        Self {
            setups: setups.clone().map(|setups| setups.toggle_against(&user_arrays)),
            options: options.clone(),
            problems: *problems,
            status: *status,
            blocks: user.blocks.clone(),
            user_arrays,
            problem: [user.lower.snapshot(n), user.upper.snapshot(n), user.is_equality.snapshot(m)],
            pattern: gradients.and_then(Gradients::snapshots),
            curvatures: curvatures.map(Curvatures::snapshots),
            report: report.bookmark(),
            shared_files: shared.flush(),
        }
    }
}
