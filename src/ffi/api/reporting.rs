//! Warnings, and on request the legacy table and files.

use crate::report::{Lines, Output, Report, Subject};
use crate::{Notice, Optimizer, Request};
use std::collections::VecDeque;
use std::path::Path;

/// The warnings that are kept for a caller who does not fetch them.
const KEPT_WARNINGS: usize = 16;

#[derive(Default)]
pub(super) struct Reporting {
    report: Option<Report>,
    /// Whether the report has the present ending.
    is_finished: bool,
    warnings: VecDeque<String>,
}

impl Reporting {
    /// Takes in all that the optimizer has to tell.
    pub(super) fn hear(&mut self, optimizer: &mut Optimizer) {
        while let Some(notice) = optimizer.next_notice() {
            if let Some(report) = &mut self.report {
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

    pub(super) fn open(
        &mut self,
        optimizer: &mut Optimizer,
        screen: Option<Box<dyn Lines>>,
        folder: Option<&Path>,
    ) {
        // The old files are closed first, as the new ones may be the same.
        self.report = None;
        if let Some(folder) = folder
            && let Err(cause) = std::fs::create_dir_all(folder)
        {
            let warning = format!("cannot write the files in {}: {cause}", folder.display());
            self.warnings.push_back(warning);
        }
        if screen.is_some() || folder.is_some() {
            let output = Output::new(screen, folder.map(Path::to_owned));
            self.report.insert(Report::new(output)).open(None);
        }
        optimizer.listen(self.report.is_some());
    }
}
