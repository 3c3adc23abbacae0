//! The standard output, shared with the user's C code.

use crate::report::Lines;
use std::io::{self, Write};

/// Writes out what C's `printf` and its relatives have buffered.
pub(crate) fn flush_c_streams() {
    // SAFETY: a null stream stands for all of them.
    unsafe { libc::fflush(std::ptr::null_mut()) };
}

pub(crate) struct Screen;

impl Lines for Screen {
    fn write_line(&mut self, line: &str) -> io::Result<()> {
        flush_c_streams();
        let mut out = io::stdout().lock();
        writeln!(out, "{line}").and_then(|()| out.flush())
    }
}
