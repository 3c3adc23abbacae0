//! Keeps an earlier run's checkpoint and history, when a new run is to take their names.

use super::files::File;
use crate::Result;
use crate::optimizer::aside;
use std::path::{Path, PathBuf};

/// Comes before a new run that will be saved as `checkpoint`, and report in `folder`. It refuses a
/// file that is no checkpoint and a path that cannot be written. An earlier run's checkpoint and
/// history are kept under numbered names, and that of the checkpoint is given.
pub fn set_aside(checkpoint: &Path, folder: Option<&Path>) -> Result<Option<PathBuf>> {
    let is_taken = aside::is_taken(checkpoint)?;
    aside::try_out(checkpoint)?;
    let history = folder.map(history).unwrap_or_default();
    is_taken.then(|| aside::move_aside(checkpoint, &history)).transpose()
}

/// The files in `folder` in which a run has left something that the next would overwrite.
pub(crate) fn history(folder: &Path) -> Vec<PathBuf> {
    let files = File::STANDARD.into_iter().filter(|&file| file != File::Test);
    files.filter(|file| file.has_rows(folder)).map(|file| file.path(folder)).collect()
}
