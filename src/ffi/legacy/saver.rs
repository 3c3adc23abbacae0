//! When a legacy program is saved, and what is said of it.

use crate::optimizer::aside;
use crate::{Result, Settings};
use std::fs;
use std::path::Path;
use std::time::{Duration, Instant};

/// Within an iteration, a run is saved again after a second, and after this many times what a save takes.
const PATIENCE: u32 = 20;

pub(super) struct Saver {
    /// Empty if nothing is to be saved.
    pub(super) path: String,
    /// Whether an iteration has ended since the last save.
    pub(super) is_due: bool,
    /// Whether the file holds a run that this one does not go on from.
    pub(super) replaces_another_run: bool,
    next: Instant,
    has_saved: bool,
    has_failed: bool,
}

fn resumes_in_place(options: &Settings) -> bool {
    let paths = [&*options.checkpoint, &*options.resume];
    // A file that does not exist is known by its name alone.
    let [saved, resumed] =
        paths.map(|path| fs::canonicalize(path).or_else(|_| std::path::absolute(path)).ok());
    saved.is_some() && saved == resumed
}

/// The checkpoint to go on from. One line serves every start of a job: `checkpoint=f resume=f`.
pub(super) fn to_resume(options: &Settings) -> Option<&str> {
    let path = &*options.resume;
    let is_absent = match fs::metadata(path) {
        Ok(found) => found.is_file() && found.len() == 0,
        Err(cause) => cause.kind() == std::io::ErrorKind::NotFound,
    };
    (!(path.is_empty() || is_absent && resumes_in_place(options))).then_some(path)
}

impl Saver {
    /// It refuses a file that is no checkpoint.
    pub(super) fn new(options: &Settings) -> Result<Self> {
        let path = &*options.checkpoint;
        Ok(Self {
            path: path.into(),
            replaces_another_run: !resumes_in_place(options) && aside::is_taken(Path::new(path))?,
            is_due: true,
            next: Instant::now(),
            has_saved: false,
            has_failed: false,
        })
    }

    pub(super) fn wants(&self) -> bool {
        !self.path.is_empty() && (self.is_due || Instant::now() >= self.next)
    }

    /// Notes a save that began at `start`, and says whether it is the first to fail in a row.
    pub(super) fn note(&mut self, start: Instant, has_failed: bool) -> bool {
        self.has_saved |= !has_failed;
        self.is_due = false;
        self.next = Instant::now() + (start.elapsed() * PATIENCE).max(Duration::from_secs(1));
        !std::mem::replace(&mut self.has_failed, has_failed) && has_failed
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
