//! The Fortran units that user routines write to: the screen, `Warnings.out` and `Specialized.out`.

use super::routines::LegacyProgram;
use crate::ffi::screen::{Screen, flush_c_streams};
use crate::optimizer::with_suffix;
use crate::platform::NULL_DEVICE;
use crate::report::{Lines, Output};
use std::collections::BTreeMap;
use std::ffi::{OsStr, c_int};
use std::fs::{self, OpenOptions};
use std::io::{self, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError};

const SCREEN: c_int = 6;
const WARNINGS: (c_int, &str) = (14, "Warnings.out");
const SPECIALIZED: (c_int, &str) = (15, "Specialized.out");

type FlushUnit = Option<unsafe extern "C" fn(c_int)>;

/// It is no field of `LegacyProgram`, whose size is fixed by the programs that are compiled already.
static FLUSH_UNIT: Mutex<FlushUnit> = Mutex::new(None);

pub(super) fn set_flush(routine: FlushUnit) {
    *FLUSH_UNIT.lock().unwrap_or_else(PoisonError::into_inner) = routine;
}

/// The files that the routines write to through a unit, with their names.
#[derive(Default)]
pub(super) struct SharedFiles(Vec<(Unit, &'static str)>);

/// The bytes in each of them, by name.
pub(super) type Lengths = BTreeMap<String, u64>;

/// The output of a program in the present folder. A resumed run appends to the shared files.
pub(super) fn output(program: &LegacyProgram, append: bool) -> (Output, SharedFiles) {
    let unit = |number| Unit { program: *program, number, is_discarded: Arc::default() };
    let mut shared = SharedFiles::default();
    if program.open_unit.is_none() || program.write_line.is_none() {
        return (Output::new(Some(Box::new(Screen)), Some(".".into())), shared);
    }
    let mut output = Output::new(Some(Box::new(unit(SCREEN))), Some(".".into()));
    let mut open = |(number, name)| {
        keep_earlier(name, append)?;
        unit(number).open(name, append).inspect(|unit| shared.0.push((unit.clone(), name)))
    };
    output.share_warnings(open(WARNINGS).map(|unit| Box::new(unit) as Box<dyn Lines>));
    if let Err(error) = open(SPECIALIZED) {
        output.lose(SPECIALIZED.1, &error);
    }
    (output, shared)
}

/// `SAOi_init` may write to a shared file before it is known whether the run is refused. Until then
/// the last run's text waits here.
fn earlier(name: &str) -> PathBuf {
    with_suffix(Path::new(name), "earlier")
}

fn keep_earlier(name: &str, is_resumed: bool) -> io::Result<()> {
    let has_text = fs::metadata(name).is_ok_and(|found| found.is_file() && found.len() > 0);
    match (earlier(name).exists(), is_resumed) {
        // A start that came between has stopped in `SAOi_init`.
        (true, true) => fs::copy(earlier(name), name).and_then(|_| fs::remove_file(earlier(name))),
        (false, false) if has_text => fs::copy(name, earlier(name)).map(drop),
        _ => Ok(()),
    }
}

impl SharedFiles {
    /// The run goes ahead. The last one's text takes the `number` of its checkpoint, or is dropped.
    pub(super) fn settle_earlier(&self, number: Option<&OsStr>) {
        for &(_, name) in &self.0 {
            let _ = match number.map(|number| with_suffix(Path::new(name), number.display())) {
                Some(numbered) => fs::rename(earlier(name), numbered),
                None => fs::remove_file(earlier(name)),
            };
        }
    }

    /// The run is refused. The last one's text goes back, ahead of what this one had to say.
    pub(super) fn restore_earlier(&self) {
        for (unit, name) in self.0.iter().filter(|(_, name)| earlier(name).exists()) {
            let _ = unit.connect(NULL_DEVICE);
            let both = fs::read(earlier(name)).and_then(|old| Ok([old, fs::read(name)?].concat()));
            let _ = both
                .and_then(|both| fs::write(name, both))
                .and_then(|()| fs::remove_file(earlier(name)));
            let _ = unit.connect(name);
        }
    }

    /// Writes out what the routines have left in Fortran's buffers and C's, which a kill would lose.
    pub(super) fn flush(&self) -> Lengths {
        let length = |(unit, name): &(Unit, &str)| Some((name.to_string(), unit.flush(name)?));
        self.0.iter().filter_map(length).collect()
    }

    /// Drops what was written after a checkpoint, since the resumed run writes it again.
    pub(super) fn cut_back(&self, saved: &Lengths) {
        for (unit, name) in &self.0 {
            if let (Some(present), Some(&kept)) = (unit.flush(name), saved.get(*name))
                && kept < present
            {
                // A unit remembers where its file ends, so it lets go of the file meanwhile.
                let _ = unit.connect(NULL_DEVICE);
                let _ =
                    OpenOptions::new().write(true).open(name).and_then(|file| file.set_len(kept));
                let _ = unit.connect(name).map_err(|error| unit.discard(error));
            }
        }
    }
}

#[derive(Clone)]
struct Unit {
    program: LegacyProgram,
    number: c_int,
    is_discarded: Arc<AtomicBool>,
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

    /// Writes out the buffers, and gives the length of the file unless the unit has lost it.
    fn flush(&self, path: &str) -> Option<u64> {
        flush_c_streams();
        if self.is_discarded.load(Relaxed) {
            return None;
        }
        let routine = *FLUSH_UNIT.lock().unwrap_or_else(PoisonError::into_inner);
        // SAFETY: the promise of whoever named the routine.
        routine.inspect(|flush| unsafe { flush(self.number) });
        Some(fs::metadata(path).ok()?.len())
    }

    /// Lets the user's own writes to the unit go nowhere.
    fn discard(&self, error: io::Error) -> io::Error {
        self.is_discarded.store(true, Relaxed);
        let _ = self.connect(NULL_DEVICE);
        error
    }
}

fn try_out(name: &str, append: bool) -> io::Result<()> {
    // Windows does not shorten a file that is open for appending.
    let mut file = OpenOptions::new().write(true).create(true).truncate(!append).open(name)?;
    let kept = file.metadata()?.len();
    if kept > 0 {
        file.seek(SeekFrom::End(0))?;
    }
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
