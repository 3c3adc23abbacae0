//! Starts the program that the linker has made.

use super::project::Project;
use super::system;
use crate::command::failure::{Result, cannot};
use crate::ffi::LoadedProgram;
use crate::platform;
use std::ffi::{OsString, c_int, c_void};
use std::path::{Path, PathBuf};
use std::process::Command;

pub enum Program {
    SharedObject(PathBuf),
    Executable(PathBuf),
}

impl Program {
    /// Runs in the project's folder, and returns the exit status unless the program exits itself.
    pub fn start(self, project: Project, options: &[OsString]) -> Result<i32> {
        let folder = project.folder.clone();
        match self {
            Self::SharedObject(path) => {
                let program = load(&path).map_err(|reason| not_loaded(&reason))?;
                // This lets other runs build in the same folder.
                drop(project);
                std::env::set_current_dir(&folder).map_err(cannot("enter", &folder))?;
                Ok(program.run(options))
            }
            Self::Executable(path) => {
                hand_over_to(Command::new(path).args(options).current_dir(folder))
                    .map_err(|error| not_loaded(&error.to_string()))
            }
        }
    }
}

/// The program takes over this process, so its signals and its exit status are its own.
#[cfg(unix)]
fn hand_over_to(program: &mut Command) -> std::io::Result<i32> {
    Err(std::os::unix::process::CommandExt::exec(program))
}

#[cfg(windows)]
fn hand_over_to(program: &mut Command) -> std::io::Result<i32> {
    Ok(program.status()?.code().unwrap_or(1))
}

type SetFlush = unsafe extern "C" fn(Option<unsafe extern "C" fn(c_int)>);
type SetChoices = unsafe extern "C" fn(c_int, c_int, *const f64);

unsafe extern "C" {
    fn saoi_legacy_set_choices(variable: c_int, count: c_int, values: *const f64);
    fn saoi_legacy_set_flush(flush_unit: Option<unsafe extern "C" fn(c_int)>);
}

/// Loads the shared object, and connects it to the library in this process.
fn load(path: &Path) -> Result<LoadedProgram> {
    // SAFETY: the kit defines the symbol with this type.
    unsafe {
        let [attach] = platform::load(path, [c"saoi_kit_attach_setters"])?;
        std::mem::transmute::<*mut c_void, unsafe extern "C" fn(SetFlush, SetChoices)>(attach)(
            saoi_legacy_set_flush,
            saoi_legacy_set_choices,
        );
    }
    LoadedProgram::open(path)
}

fn not_loaded(reason: &str) -> String {
    let says = |phrases: &[&str]| phrases.iter().any(|phrase| reason.contains(phrase));
    let advice = match () {
        _ if says(&["executable stack"]) => "Set GLIBC_TUNABLES=glibc.rtld.execstack=2.",
        _ if says(&["No such file", "Library not loaded", "os error 126"]) => {
            &format!("Add that library's folder to {}.", system::LIBRARY_PATH)
        }
        _ if says(&["failed to map segment", "not permitted", "Permission denied"]) => {
            "If the cache lies where programs may not run, set XDG_CACHE_HOME to another folder."
        }
        _ => "Check the compilers' flags, LDFLAGS and LDLIBS.",
    };
    format!("cannot load the compiled routines: {reason}. {advice}")
}
