//! Where a report's text goes. A file that cannot be written costs a warning, and never the run.

use super::files::File;
use super::open_file::{OpenFile, Written};
use super::{ALWAYS, ProgressLine};
use std::collections::BTreeMap;
use std::fmt::{Display, Write as _};
use std::io::{self, Write as _};
use std::path::PathBuf;

/// A stream that the user's own code writes to as well.
pub(crate) trait Lines: Send {
    /// Writes the line out at once, after whatever the user has written.
    fn write_line(&mut self, line: &str) -> io::Result<()>;
}

pub(crate) struct Output {
    screen: Option<Box<dyn Lines>>,
    folder: Option<PathBuf>,
    /// `Warnings.out`, if it is not ours alone.
    warnings: Option<Box<dyn Lines>>,
    /// `None` for a file that was given up.
    files: BTreeMap<File, Option<OpenFile>>,
    /// The lines for `Warnings.out` that came before it was open.
    early_warnings: String,
    is_open: bool,
    /// What the files held when the run was saved, if it is resumed.
    written: Option<Written>,
    keeps_earlier_tests: bool,
    pub(super) print_level: i32,
    pub(super) progress_line: ProgressLine,
}

impl Output {
    /// Without a screen nothing is printed, warnings included; without a folder no file is written.
    pub(crate) fn new(screen: Option<Box<dyn Lines>>, folder: Option<PathBuf>) -> Self {
        Self {
            screen,
            folder,
            warnings: None,
            files: BTreeMap::new(),
            early_warnings: String::new(),
            is_open: false,
            written: None,
            keeps_earlier_tests: false,
            print_level: i32::MAX,
            progress_line: ProgressLine::new(),
        }
    }

    /// Has `test.out` appended to, since people collect the runs of a test bed in it.
    pub(crate) fn keeping_earlier_tests(self) -> Self {
        Self { keeps_earlier_tests: true, ..self }
    }

    /// Has `Warnings.out` written through `warnings`, or gives it up.
    pub(crate) fn share_warnings(&mut self, warnings: io::Result<Box<dyn Lines>>) {
        self.files.insert(File::Warnings, None);
        match warnings {
            Ok(warnings) => self.warnings = Some(warnings),
            Err(error) => self.lose(File::Warnings.name(), &error),
        }
    }

    /// Says that the run goes on without a file.
    pub(crate) fn lose(&mut self, name: &str, error: &io::Error) {
        self.alert(
            ALWAYS,
            "warning",
            &format!("cannot write {name}: {error}; the run goes on without it"),
        );
    }

    pub(super) fn open(&mut self, written: Option<Written>) {
        (self.is_open, self.written) = (true, written);
        self.files.retain(|_, opened| opened.is_none());
        // First, so that it can hear of the others.
        for file in [File::Warnings].into_iter().chain(File::STANDARD) {
            // The first analysis may yet make a file of that name for itself.
            let is_new = |folder: &PathBuf| !file.path(folder).exists();
            if file != File::Analyses || !self.folder.as_ref().is_some_and(is_new) {
                self.open_file(file);
            }
        }
        let early = std::mem::take(&mut self.early_warnings);
        self.append(File::Warnings, &early);
        self.flush();
    }

    fn open_file(&mut self, file: File) {
        let is_due = self.is_open && !self.files.contains_key(&file);
        let Some(folder) = self.folder.as_ref().filter(|_| is_due) else {
            return;
        };
        let opened = match (file, &self.written) {
            (File::Test, _) if self.keeps_earlier_tests => OpenFile::continued(folder, file),
            (_, Some(written)) => OpenFile::resumed(folder, file, written),
            (_, None) => OpenFile::afresh(folder, file),
        };
        match opened {
            Ok(opened) => drop(self.files.insert(file, Some(opened))),
            Err(error) => self.give_up(file, &error),
        }
    }

    fn give_up(&mut self, file: File, error: &io::Error) {
        self.files.insert(file, None);
        self.lose(file.name(), error);
    }

    fn attempt(&mut self, file: File, action: impl FnOnce(&mut OpenFile) -> io::Result<()>) {
        if let Some(Some(opened)) = self.files.get_mut(&file)
            && let Err(error) = action(opened)
        {
            self.give_up(file, &error);
        }
    }

    pub(super) fn append(&mut self, file: File, text: &str) {
        self.open_file(file);
        self.attempt(file, |opened| opened.append(text));
    }

    pub(super) fn append_all(&mut self, file: File, mut lines: impl Iterator<Item = impl Display>) {
        let mut text = String::new();
        self.attempt(file, |opened| {
            lines.try_for_each(|line| {
                text.clear();
                writeln!(text, "{line}").map_err(io::Error::other)?;
                opened.append(&text)
            })
        });
    }

    pub(super) fn flush(&mut self) {
        let failed: Vec<(File, io::Error)> = (self.files.iter_mut())
            .filter_map(|(&file, opened)| Some((file, opened.as_mut()?.flush().err()?)))
            .collect();
        // All are closed first, as the warnings are written to one of them.
        self.files.extend(failed.iter().map(|&(file, _)| (file, None)));
        for (file, error) in failed {
            self.lose(file.name(), &error);
        }
    }

    pub(super) fn written(&mut self) -> Written {
        self.flush();
        let mut written = self.written.clone().unwrap_or_default();
        for (file, opened) in &self.files {
            if let Some(opened) = opened {
                written.lengths.insert(file.name().into(), opened.length);
                written.checksums.insert(file.name().into(), opened.checksum());
            }
        }
        written
    }

    pub(super) fn is_empty(&self, file: File) -> bool {
        matches!(self.files.get(&file), Some(Some(opened)) if opened.length == 0)
    }

    /// Shows `text` if `iprint` is at least `level`. There is nowhere to report a screen that fails.
    pub(super) fn print(&mut self, level: i32, text: &str) {
        if let Some(screen) = self.screen.as_mut().filter(|_| self.print_level >= level) {
            self.progress_line.make_way();
            let _ = text.lines().try_for_each(|line| screen.write_line(line));
        }
    }

    /// Shows `text`, and keeps it in `History.out` at any `iprint`.
    pub(super) fn history(&mut self, level: i32, text: &str) {
        self.append(File::History, text);
        self.print(level, text);
    }

    pub(super) fn alert(&mut self, level: i32, kind: &str, message: &str) {
        if self.screen.is_some() && self.print_level >= level {
            self.progress_line.clear();
            let _ = writeln!(io::stderr(), "saoi: {kind}: {message}");
        }
        let line = format!(" {kind}: {message}");
        if let Some(Err(error)) = self.warnings.as_mut().map(|warnings| warnings.write_line(&line))
        {
            self.warnings = None;
            self.lose(File::Warnings.name(), &error);
        }
        if !self.is_open {
            self.early_warnings += &format!("{line}\n");
        }
        self.attempt(File::Warnings, |opened| {
            opened.append(&(line + "\n")).and_then(|()| opened.flush())
        });
    }
}
