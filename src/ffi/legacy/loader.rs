//! Loads a legacy program that `saoi run` has linked as a shared object, and runs its main program.

use super::entry::saoi_legacy_run;
use super::routines::LegacyProgram;
use crate::platform;
use crate::report::ProgressLine;
use std::ffi::{CString, OsString, c_char, c_int, c_void};
use std::io::{self, Write};
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};

type EntryPoint = unsafe extern "C" fn(*const LegacyProgram, c_int, *const *const c_char) -> c_int;
type Attach = unsafe extern "C" fn(EntryPoint);
type Main = unsafe extern "C" fn(c_int, *const *const c_char, *const *const c_char) -> c_int;

static IS_RUNNING: AtomicBool = AtomicBool::new(false);

/// For the `saoi` command alone, which built the object and so vouches for it.
pub(crate) struct LoadedProgram {
    main: Main,
}

impl LoadedProgram {
    /// The object stays loaded. An error is the system's own message.
    pub(crate) fn open(path: &Path) -> Result<Self, String> {
        // SAFETY: the kit defines both symbols with these types.
        unsafe {
            let [attach, main] = platform::load(path, [c"saoi_kit_attach", c"main"])?;
            std::mem::transmute::<*mut c_void, Attach>(attach)(watched_run);
            Ok(Self { main: std::mem::transmute::<*mut c_void, Main>(main) })
        }
    }

    /// Returns the exit status, unless the program exits itself.
    pub(crate) fn run(self, arguments: &[OsString]) -> i32 {
        let words = [vec!["saoi".into()], arguments.to_vec()].concat();
        // flang's main program also takes the environment.
        let variables =
            std::env::vars_os().map(|(name, value)| [name, value].join(std::ffi::OsStr::new("=")));
        ProgressLine::allow();
        platform::end_with_closed_pipe();
        // SAFETY: these are the arguments of a C `main`.
        unsafe {
            libc::atexit(note_early_end);
            (self.main)(words.len() as c_int, leaked(words), leaked(variables))
        }
    }
}

/// C strings, and a null pointer. They are never freed, since the Fortran runtime keeps them to the end.
fn leaked(words: impl IntoIterator<Item = OsString>) -> *const *const c_char {
    let string = |word: OsString| CString::new(word.into_encoded_bytes()).unwrap_or_default();
    let pointers = words.into_iter().map(|word| string(word).into_raw().cast_const());
    pointers.chain([std::ptr::null()]).collect::<Vec<_>>().leak().as_ptr()
}

/// # Safety
/// As for [`saoi_legacy_run`].
unsafe extern "C" fn watched_run(
    program: *const LegacyProgram,
    count: c_int,
    options: *const *const c_char,
) -> c_int {
    IS_RUNNING.store(true, SeqCst);
    // SAFETY: the caller's promise.
    let status = unsafe { saoi_legacy_run(program, count, options) };
    IS_RUNNING.store(false, SeqCst);
    status
}

/// A bare STOP exits with 0, which would pass for success.
extern "C" fn note_early_end() {
    if IS_RUNNING.load(SeqCst) {
        let _ = writeln!(
            io::stderr(),
            "saoi: the program ended inside a user routine, before the run was finished"
        );
    }
}
