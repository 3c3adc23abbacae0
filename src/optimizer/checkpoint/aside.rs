//! Makes room for the checkpoint of a new run, at no cost to what is there.

use super::container::MAGIC;
use super::storage::{self, cannot_save, with_suffix};
use crate::{Error, Result};
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

/// Whether an earlier run has left its checkpoint at `path`. Any other file there is an error.
pub(crate) fn is_taken(path: &Path) -> Result<bool> {
    if !fs::metadata(path).is_ok_and(|found| found.is_file() && found.len() > 0) {
        return Ok(false);
    }
    let mut head = Vec::new();
    let read =
        File::open(path).and_then(|file| file.take(MAGIC.len() as u64).read_to_end(&mut head));
    read.map_err(|cause| cannot_save(path, &cause))?;
    if !MAGIC.starts_with(&head) {
        let cause = "that file is no checkpoint of saoi, and would be lost; choose another name";
        return Err(cannot_save(path, &io::Error::other(cause)));
    }
    Ok(true)
}

/// Refuses a path at which no save could succeed.
pub(crate) fn try_out(path: &Path) -> Result<()> {
    storage::stage(path, |_| Ok(())).map(|()| storage::discard(path))
}

/// Renames the checkpoint at `path`, and copies the files of its `history`, to names that end in
/// the first number which is free for all of them. Gives the checkpoint's.
pub(crate) fn move_aside(path: &Path, history: &[PathBuf]) -> Result<PathBuf> {
    let saved = storage::target(path);
    let is_free = |number: &u64| {
        let mut files = history.iter().chain([&saved]);
        files.all(|file| fs::symlink_metadata(with_suffix(file, number)).is_err())
    };
    let number = (1..u64::MAX).find(is_free).unwrap_or_default();
    let refusal = |file: &Path, cause: io::Error| {
        Error::Checkpoint(format!(
            "cannot set the earlier run's \"{}\" aside: {cause}",
            file.display()
        ))
    };
    // The history is copied, since a program may hold one of its files open.
    for file in history {
        fs::copy(file, with_suffix(file, number)).map_err(|cause| refusal(file, cause))?;
    }
    let aside = with_suffix(&saved, number);
    fs::rename(&saved, &aside).map_err(|cause| refusal(path, cause))?;
    // An empty file keeps the mode for the next save.
    if let (Ok(next), Ok(earlier)) = (File::create(&saved), fs::metadata(&aside)) {
        next.set_permissions(earlier.permissions()).ok();
    }
    Ok(aside)
}
