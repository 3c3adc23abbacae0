//! The program, its files and its signals, which outlast each of its problems.

use super::saver::Saver;
use super::setup::Setups;
use super::signals::Signals;
use super::units::{Lengths, SharedFiles};
use super::user::User;
use crate::optimizer::aside;
use crate::report::{self, Bookmark, Report};
use crate::{Result, Settings};
use std::ffi::c_int;
use std::path::Path;

/// What the problems of a sequence share.
pub(super) struct Host {
    pub(super) user: User,
    pub(super) report: Report,
    pub(super) shared: SharedFiles,
    pub(super) signals: Signals,
    pub(super) saver: Saver,
    /// The options that were set by name.
    pub(super) options: Settings,
    /// The calls of `SAOi_init` so far.
    pub(super) problems: i32,
    /// The worst exit status so far.
    pub(super) status: c_int,
    /// Kept for the checkpoints, if there are any.
    pub(super) setups: Option<Setups>,
    /// `None` once the files are open.
    pub(super) opening: Option<Opening>,
}

/// How the files are to be opened.
pub(super) enum Opening {
    Afresh,
    Resumed(Box<Bookmark>, Lengths),
}

impl Host {
    /// Nothing can refuse the run any more, so it may touch the files of the last one.
    pub(super) fn open_files(&mut self) -> Result<()> {
        let Some(opening) = self.opening.take() else {
            return Ok(());
        };
        let path = Path::new(&self.saver.path);
        let aside = (self.saver.replaces_another_run)
            .then(|| aside::move_aside(path, &report::history(Path::new("."))));
        let aside = aside.transpose().inspect_err(|_| self.opening = Some(Opening::Afresh))?;
        self.shared.settle_earlier(aside.as_deref().and_then(Path::extension));
        match opening {
            Opening::Afresh => self.report.open(None),
            Opening::Resumed(bookmark, lengths) => {
                self.shared.cut_back(&lengths);
                self.report.open(Some(*bookmark));
            }
        }
        if let Some(aside) = aside {
            let (path, aside) = (path.display(), aside.display());
            self.report.warn(&format!(
                "the earlier run in {path} is kept as {aside}, with its history; to go on with a run, add resume={path}"
            ));
        }
        Ok(())
    }
}
