//! What a legacy program adds to the optimizer's checkpoint, and when it is saved.

use super::blocks::{Blocks, LENGTH};
use super::control;
use super::curvatures::Curvatures;
use super::gradients::Gradients;
use super::mapped::Snapshot;
use super::options::Options;
use super::sequence::Sequence;
use super::solve::Solve;
use super::units::Lengths;
use crate::report::Bookmark;
use crate::{Error, Optimizer, Result, Settings};
use serde::{Deserialize, Serialize};
use std::time::{Duration, Instant};

/// Within an iteration, a run is saved again after a second, and after this many times what a save takes.
const PATIENCE: u32 = 20;

pub(super) struct Saver {
    /// Empty if nothing is to be saved.
    path: String,
    /// Whether an iteration has ended since the last save.
    pub(super) is_due: bool,
    next: Instant,
    has_saved: bool,
    has_failed: bool,
}

impl Saver {
    pub(super) fn new(path: &str) -> Self {
        Self {
            path: path.into(),
            is_due: true,
            next: Instant::now(),
            has_saved: false,
            has_failed: false,
        }
    }

    pub(super) fn wants(&self) -> bool {
        !self.path.is_empty() && (self.is_due || Instant::now() >= self.next)
    }

    /// What to tell someone who has interrupted the run.
    pub(super) fn advice(&self) -> String {
        match self.has_saved {
            true => format!(
                "the files hold the best point so far; to go on, run again with resume={}",
                self.path
            ),
            false => {
                "the files hold the best point so far; a run with checkpoint=path can be resumed"
                    .into()
            }
        }
    }
}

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
}

impl State {
    /// Reads a checkpoint. The options that were `typed` now override those of the saved run.
    pub(super) fn load(path: &str, typed: &Options) -> Result<(Optimizer, Self)> {
        let (mut optimizer, bytes) = Optimizer::load(path)?;
        let is_sound = |state: &Self| {
            let Blocks { integers, logicals, reals, names } = &state.blocks;
            [integers.len(), logicals.len(), reals.len(), names.len()] == [LENGTH; 4]
        };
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
        Ok((optimizer, state))
    }

    /// Puts everything back, once `SAOi_init` has run.
    pub(super) fn restore(
        self,
        sequence: &mut Sequence,
        mut optimizer: Optimizer,
    ) -> Result<Solve<'_>> {
        let Sequence { user, report, shared, status, .. } = sequence;
        shared.cut_back(&self.shared_files);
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
            let gradients = gradients.insert(Gradients::new(user, &optimizer)?);
            self.pattern.iter().try_for_each(|pattern| gradients.restore(pattern))?;
            if let Some(saved) = &self.curvatures {
                curvatures.insert(Curvatures::new(gradients, user)?).restore(saved)?;
            }
        }
        report.open(Some(self.report));
        let mut solve = Solve::new(sequence, optimizer)?;
        (solve.gradients, solve.curvatures) = (gradients, curvatures);
        Ok(solve)
    }
}

impl Solve<'_> {
    /// A checkpoint that cannot be written costs a warning, and is tried again later.
    pub(super) fn save(&mut self) {
        let Sequence { user, report, shared, saver, options, problems, status, .. } =
            &mut *self.sequence;
        if saver.path.is_empty() {
            return;
        }
        let start = Instant::now();
        let (n, m) = (user.variables(), user.constraints());
        let state = State {
            options: options.clone(),
            problems: *problems,
            status: *status,
            blocks: user.blocks.clone(),
            user_arrays: user.arrays.snapshots(),
            problem: [user.lower.snapshot(n), user.upper.snapshot(n), user.is_equality.snapshot(m)],
            pattern: self.gradients.as_ref().and_then(Gradients::snapshots),
            curvatures: self.curvatures.as_ref().map(Curvatures::snapshots),
            report: report.bookmark(),
            shared_files: shared.flush(),
        };
        let bytes =
            rmp_serde::to_vec_named(&state).map_err(|error| Error::Checkpoint(error.to_string()));
        let saved = bytes.and_then(|bytes| self.optimizer.save(&saver.path, &bytes));
        if let (Err(error), false) = (&saved, saver.has_failed) {
            report.alert("warning", &format!("{error}; the run goes on"));
        }
        saver.has_failed = saved.is_err();
        saver.has_saved |= saved.is_ok();
        saver.is_due = false;
        saver.next = Instant::now() + (start.elapsed() * PATIENCE).max(Duration::from_secs(1));
    }
}
