//! Warnings, and on request the legacy table and files.

use crate::kernel::{reserve_of, with_reserve};
use crate::report::{Bookmark, Lines, Output, Report, Subject};
use crate::{Ending, Notice, Optimizer, Reason, Request};
use std::collections::VecDeque;
use std::path::Path;

/// The warnings that are kept for a caller who does not fetch them.
const KEPT_WARNINGS: usize = 16;

#[derive(Default)]
pub(super) struct Reporting {
    report: Option<Report>,
    /// Whether the report has the present ending.
    is_finished: bool,
    /// Where the files stood before an ending that the run may take back.
    before_suspension: Option<Bookmark>,
    warnings: VecDeque<String>,
}

fn is_suspension(ending: &Ending) -> bool {
    matches!(ending.reason, Reason::Interrupted | Reason::Time)
}

impl Reporting {
    /// Takes in all that the optimizer has to tell.
    pub(super) fn hear(&mut self, optimizer: &mut Optimizer) {
        if let Some(report) = &mut self.report
            && !optimizer.ending().is_some_and(is_suspension)
            && let Some(bookmark) = self.before_suspension.take()
        {
            report.open(Some(bookmark));
            self.is_finished = false;
        }
        while let Some(notice) = optimizer.next_notice() {
            if let Some(report) = &mut self.report {
                if matches!(&notice, Notice::Solve(solve) if is_suspension(&solve.ending)) {
                    self.before_suspension.get_or_insert_with(|| report.bookmark());
                }
                report.hear(&notice, optimizer);
            }
            if let Notice::Warning(warning) = notice
                && self.warnings.len() < KEPT_WARNINGS
            {
                self.warnings.push_back(warning);
            }
        }
    }

    pub(super) fn asked(&mut self, optimizer: &mut Optimizer, request: Request) {
        self.hear(optimizer);
        let was_finished = std::mem::replace(&mut self.is_finished, request == Request::Done);
        match &mut self.report {
            Some(report) if request != Request::Done => report.asked(optimizer),
            Some(report) if !was_finished => {
                let ((lower, upper), equalities) = (optimizer.bounds(), optimizer.equalities());
                report.finish(optimizer, &Subject { lower, upper, equalities });
            }
            _ => {}
        }
    }

    pub(super) fn answered(&mut self, optimizer: &Optimizer) {
        if let (Some(report), Some(request)) = (&mut self.report, optimizer.request()) {
            report.answered(request);
        }
    }

    pub(super) fn next_warning(&mut self, optimizer: &mut Optimizer) -> Option<String> {
        self.hear(optimizer);
        self.warnings.pop_front()
    }

    /// Notes in the run where the files have got to, for a checkpoint or a later report.
    pub(super) fn mark(&mut self, optimizer: &mut Optimizer) {
        self.hear(optimizer);
        if let Some(report) = &mut self.report {
            let encode = || match &self.before_suspension {
                Some(bookmark) => rmp_serde::to_vec_named(bookmark).ok(),
                None => rmp_serde::to_vec_named(&report.bookmark()).ok(),
            };
            // A run that is short of memory is saved without, and its files go on from their ends.
            *optimizer.bookmark() =
                with_reserve(reserve_of(0.0), encode).ok().flatten().unwrap_or_default();
        }
    }

    /// A run that is under way goes on with its files.
    /// The bytes of the warning that `next_warning` would give.
    pub(super) fn next_length(&mut self, optimizer: &mut Optimizer) -> usize {
        self.hear(optimizer);
        self.warnings.front().map_or(0, String::len)
    }

    pub(super) fn open(
        &mut self,
        optimizer: &mut Optimizer,
        screen: Option<Box<dyn Lines>>,
        folder: Option<&Path>,
    ) {
        // The old files are closed first, as the new ones may be the same.
        self.mark(optimizer);
        (self.report, self.before_suspension) = (None, None);
        if let Some(folder) = folder
            && let Err(cause) = std::fs::create_dir_all(folder)
        {
            let warning = format!("cannot write the files in {}: {cause}", folder.display());
            self.warnings.push_back(warning);
        }
        if screen.is_some() || folder.is_some() {
            let output = Output::new(screen, folder.map(Path::to_owned));
            let bookmark = (optimizer.counts().values > 0).then(|| {
                let saved = rmp_serde::from_slice(optimizer.bookmark());
                saved.unwrap_or_else(|_| Bookmark::at_the_end(optimizer))
            });
            self.is_finished = bookmark.as_ref().is_some_and(Bookmark::is_between_problems);
            self.report.insert(Report::new(output)).open(bookmark);
        }
        optimizer.listen(self.report.is_some());
    }
}
