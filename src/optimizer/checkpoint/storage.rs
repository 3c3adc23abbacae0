//! Replaces a file in two steps, so that a kill at any moment leaves the old one or the new.

use super::container::Verified;
use crate::{Error, Result};
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

pub(crate) fn with_suffix(path: &Path, suffix: impl std::fmt::Display) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(format!(".{suffix}"));
    name.into()
}

/// The file that `path` leads to through symbolic links. It need not exist.
pub(super) fn target(path: &Path) -> PathBuf {
    // As many as Linux follows.
    const MOST_LINKS: usize = 40;
    let follow = |link: &PathBuf| Some(link.with_file_name("").join(fs::read_link(link).ok()?));
    let chain = std::iter::successors(Some(path.to_owned()), follow);
    chain.take(MOST_LINKS).last().unwrap_or_default()
}

/// Where the next checkpoint waits until it is complete.
pub(super) fn staged(path: &Path) -> PathBuf {
    with_suffix(&target(path), "new")
}

pub(super) fn cannot_save(path: &Path, cause: &io::Error) -> Error {
    Error::Checkpoint(format!("cannot save the checkpoint \"{}\": {cause}", path.display()))
}

/// A rename would replace a device, and opening a pipe would wait for ever.
pub(super) fn refuse_special(path: &Path) -> io::Result<()> {
    if path.file_name().is_none() || fs::metadata(path).is_ok_and(|found| !found.is_file()) {
        return Err(io::Error::other("that is not the name of a regular file"));
    }
    Ok(())
}

/// Writes the whole checkpoint beside `path`, through to the disk.
pub(in crate::optimizer) fn stage(
    path: &Path,
    write: impl FnOnce(&mut File) -> io::Result<()>,
) -> Result<()> {
    let staged = staged(path);
    let opened = refuse_special(path)
        .and_then(|()| refuse_special(&staged))
        .inspect(|()| discard(path))
        .and_then(|()| File::create(&staged));
    let mut file = opened.map_err(|cause| cannot_save(path, &cause))?;
    // Before any data, in case the file is private. Some file systems have no modes.
    if let Ok(earlier) = fs::metadata(path) {
        file.set_permissions(earlier.permissions()).ok();
    }
    let written = write(&mut file).and_then(|()| file.sync_all());
    written.map_err(|cause| {
        discard(path);
        cannot_save(path, &cause)
    })
}

/// Gives the room of a staged file back. One that stays does no harm.
pub(super) fn discard(path: &Path) {
    fs::remove_file(staged(path)).ok();
}

/// Puts the staged file in place.
pub(in crate::optimizer) fn commit(path: &Path) -> Result<()> {
    let target = target(path);
    fs::rename(staged(path), &target).map_err(|cause| cannot_save(path, &cause))?;
    // Makes the rename outlast a power cut, on the file systems that can sync a folder.
    if let Ok(folder) = File::open(target.with_file_name(".")) {
        folder.sync_all().ok();
    }
    Ok(())
}

pub(in crate::optimizer) fn open(path: &Path) -> Result<Verified<File>> {
    let name = format!("the checkpoint \"{}\"", path.display());
    match refuse_special(path).and_then(|()| File::open(path)) {
        Ok(file) => Verified::new(file, name),
        Err(cause) => Err(Error::Checkpoint(format!("cannot load {name}: {cause}"))),
    }
}
