//! The exit statuses beside those of the outcomes.

use std::ffi::c_int;

pub(super) const BAD_INPUT: c_int = 3;
pub(super) const INTERNAL_ERROR: c_int = 70;
