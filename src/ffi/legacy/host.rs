//! The program, its files and its signals, which outlast each of its problems.

use super::saver::Saver;
use super::signals::Signals;
use super::units::SharedFiles;
use super::user::User;
use crate::Settings;
use crate::report::Report;
use std::ffi::c_int;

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
}
