//! Loads a legacy program that `saoi run` has linked as a shared object, and runs its main program.

use super::{LegacyProgram, saoi_legacy_run};
use crate::report::ProgressLine;
use std::ffi::{CStr, CString, OsString, c_char, c_int, c_void};
use std::io::{self, Write};
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};

type EntryPoint = unsafe extern "C" fn(*const LegacyProgram, c_int, *const *const c_char) -> c_int;
type Attach = unsafe extern "C" fn(EntryPoint);
type Main = unsafe extern "C" fn(c_int, *const *const c_char) -> c_int;

static IS_RUNNING: AtomicBool = AtomicBool::new(false);

/// For the `saoi` command alone, which built the object and so vouches for it.
#[doc(hidden)]
pub struct LoadedProgram {
    main: Main,
}

impl LoadedProgram {
    /// The object stays loaded. An error is the system's own message.
    pub fn open(path: &Path) -> Result<Self, String> {
        let path = CString::new(path.as_os_str().as_bytes()).map_err(|error| error.to_string())?;
        // SAFETY: the names are C strings, and the kit defines both symbols with these types.
        unsafe {
            let found = |address: *mut c_void| match address.is_null() {
                true => Err(CStr::from_ptr(libc::dlerror()).to_string_lossy().into_owned()),
                false => Ok(address),
            };
            let object = found(libc::dlopen(path.as_ptr(), libc::RTLD_NOW | libc::RTLD_GLOBAL))?;
            let attach = found(libc::dlsym(object, c"saoi_kit_attach".as_ptr()))?;
            let main = found(libc::dlsym(object, c"main".as_ptr()))?;
            std::mem::transmute::<*mut c_void, Attach>(attach)(watched_run);
            Ok(Self { main: std::mem::transmute::<*mut c_void, Main>(main) })
        }
    }

    /// Returns the exit status, unless the program exits itself.
    pub fn run(self, arguments: &[OsString]) -> i32 {
        // Never freed, since the Fortran runtime keeps the command line until the process ends.
        let leaked = |word: &OsString| {
            CString::new(word.as_bytes()).unwrap_or_default().into_raw().cast_const()
        };
        let mut words = vec![c"saoi".as_ptr()];
        words.extend(arguments.iter().map(leaked).chain([std::ptr::null()]));
        ProgressLine::allow();
        // SAFETY: `words` is an `argv`. Rust ignores SIGPIPE, and a Fortran or C program does not.
        unsafe {
            libc::signal(libc::SIGPIPE, libc::SIG_DFL);
            libc::atexit(note_early_end);
            (self.main)(words.len() as c_int - 1, words.leak().as_ptr())
        }
    }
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
