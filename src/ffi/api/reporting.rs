//! Warnings, and on request the legacy table and files.

use super::arguments;
use super::guard::{text_of_handle, to_c, with_handle};
use super::handle::Handle;
use crate::ffi::screen::Screen;
use crate::report::{Lines, Output, Report, Subject};
use crate::{Notice, Optimizer, Request};
use std::collections::VecDeque;
use std::ffi::{c_char, c_int};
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

/// Takes the oldest warning that has not been fetched; NULL if there is none. It is valid until the
/// next call of this function.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn saoi_next_warning(s: *mut Handle) -> *const c_char {
    // SAFETY: the caller's promise.
    unsafe {
        text_of_handle(s, |handle| {
            handle.warning = to_c(&handle.reporting.next_warning(&mut handle.optimizer)?);
            Some(&handle.warning)
        })
    }
}

/// Prints SAOi's iteration table on the standard output unless `table` is 0, and starts its `.out`
/// files afresh in `folder` unless that is NULL. The option `iprint` sets how much is written.
/// A file that cannot be written costs a warning, and never the run.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn saoi_set_report(
    s: *mut Handle,
    table: c_int,
    folder: *const c_char,
) -> c_int {
    // SAFETY: the caller's promise.
    unsafe {
        with_handle(s, |handle| {
            let screen = (table != 0).then(|| Box::new(Screen) as Box<dyn Lines>);
            let folder = arguments::path("folder", folder).ok();
            handle.reporting.open(&mut handle.optimizer, screen, folder);
            Ok(())
        })
    }
}
