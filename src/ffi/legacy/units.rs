//! The Fortran units that user routines write to: the screen, `Warnings.out` and `Specialized.out`.

use super::routines::LegacyProgram;
use crate::ffi::screen::{Screen, flush_c_streams};
use crate::report::{Lines, Output};
use std::ffi::c_int;
use std::fs::OpenOptions;
use std::io::{self, Write};

const SCREEN: c_int = 6;
const WARNINGS: c_int = 14;
const SPECIALIZED: c_int = 15;

/// The output of a program in the present folder. A resumed run appends to the shared files.
pub(super) fn output(program: &LegacyProgram, append: bool) -> Output {
    let unit = |number| Unit { program: *program, number };
    if program.open_unit.is_none() || program.write_line.is_none() {
        return Output::new(Some(Box::new(Screen)), Some(".".into()));
    }
    let mut output = Output::new(Some(Box::new(unit(SCREEN))), Some(".".into()));
    let warnings = unit(WARNINGS).open("Warnings.out", append);
    output.share_warnings(warnings.map(|unit| Box::new(unit) as Box<dyn Lines>));
    let name = "Specialized.out";
    if let Err(error) = unit(SPECIALIZED).open(name, append) {
        output.lose(name, &error);
    }
    output
}

struct Unit {
    program: LegacyProgram,
    number: c_int,
}

impl Unit {
    /// A Fortran write that fails ends the program, so the file is tried out first.
    fn open(self, name: &str, append: bool) -> io::Result<Self> {
        match try_out(name, append).and_then(|()| self.connect(name)) {
            Ok(()) => Ok(self),
            Err(error) => Err(self.discard(error)),
        }
    }

    fn connect(&self, path: &str) -> io::Result<()> {
        // SAFETY: the routine reads `path` during the call.
        let open = |open: unsafe extern "C" fn(_, _, _) -> _| unsafe {
            open(self.number, path.as_ptr().cast(), path.len() as c_int)
        };
        succeeded(self.program.open_unit.map(open))
    }

    /// Lets the user's own writes to the unit go nowhere.
    fn discard(&self, error: io::Error) -> io::Error {
        let _ = self.connect("/dev/null");
        error
    }
}

fn try_out(name: &str, append: bool) -> io::Result<()> {
    let mut file = OpenOptions::new().append(true).create(true).open(name)?;
    let kept = if append { file.metadata()?.len() } else { 0 };
    file.write_all(b"\n")?;
    if file.metadata()?.is_file() { file.set_len(kept) } else { Ok(()) }
}

fn succeeded(status: Option<c_int>) -> io::Result<()> {
    match status {
        Some(0) | None => Ok(()),
        Some(status) => Err(io::Error::other(format!("Fortran iostat {status}"))),
    }
}

impl Lines for Unit {
    fn write_line(&mut self, line: &str) -> io::Result<()> {
        flush_c_streams();
        // SAFETY: the routine reads `line` during the call.
        let write = |write: unsafe extern "C" fn(_, _, _) -> _| unsafe {
            write(self.number, line.as_ptr().cast(), line.len() as c_int)
        };
        succeeded(self.program.write_line.map(write)).map_err(|error| match self.number {
            SCREEN => error,
            _ => self.discard(error),
        })
    }
}
