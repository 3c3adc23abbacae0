//! Where the compilers, linkers and folders of Linux, macOS and Windows differ.

use crate::command::failure::{Result, cannot};
use std::env;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

const IS_MACOS: bool = cfg!(target_os = "macos");

/// What the loader looks up in the shared object.
const EXPORTS: [&str; 3] = ["main", "saoi_kit_attach", "saoi_kit_attach_setters"];

/// The kit refers to these weakly, which macOS allows only for symbols that are named to its linker.
const OPTIONAL: [&str; 6] = [
    "saoi_kit_default_grads",
    "saoi_kit_default_special",
    "saoi_kit_default_curvatures",
    "saoi_grads_",
    "saoi_special_",
    "diahessuser_",
];

const LENIENT: &str = "-Wl,--no-demangle,--gc-sections,--allow-multiple-definition";

pub const CPP_LIBRARY: &str = if IS_MACOS { "-lc++" } else { "-lstdc++" };

/// The variable that tells the loader where libraries are.
pub const LIBRARY_PATH: &str = match () {
    () if cfg!(windows) => "PATH",
    () if IS_MACOS => "DYLD_LIBRARY_PATH",
    () => "LD_LIBRARY_PATH",
};

/// The flags that make a shared object with the kit's exports alone; a list of those is left in `folder`.
///
/// Routines that nothing calls are dropped with their needs. Except on macOS, the first of two definitions counts.
pub fn shared_object_flags(folder: &Path) -> Result<Vec<OsString>> {
    let mut flags = vec![OsString::from("-shared")];
    if IS_MACOS {
        flags.push("-Wl,-dead_strip".into());
        flags.extend(EXPORTS.map(|symbol| format!("-Wl,-exported_symbol,_{symbol}").into()));
        flags.extend(OPTIONAL.map(|symbol| format!("-Wl,-U,_{symbol}").into()));
        return Ok(flags);
    }
    flags.extend(["-Wl,--no-undefined", LENIENT].map(Into::into));
    let (list, text) = if cfg!(windows) {
        (folder.join("exports.def"), format!("EXPORTS\n{}\n", EXPORTS.join("\n")))
    } else {
        flags.extend(["-Xlinker", "--version-script", "-Xlinker"].map(Into::into));
        (folder.join("exports"), format!("{{ global: {}; local: *; }};\n", EXPORTS.join("; ")))
    };
    std::fs::write(&list, text).map_err(cannot("write", &list))?;
    flags.push(list.into());
    Ok(flags)
}

/// The static library that was built or installed with this command. Only Linux has a need for it.
pub fn static_library() -> Option<PathBuf> {
    let command = env::current_exe().ok().filter(|_| cfg!(target_os = "linux"))?;
    // The Python package runs the command inside its interpreter.
    let folder = command.parent().filter(|_| command.ends_with("saoi"))?;
    let [lib, lib64] = ["../lib", "../lib64"].map(|name| folder.join(name));
    let multiarch = lib.join(format!("{}-linux-gnu", env::consts::ARCH));
    let folders = [folder.into(), lib, lib64, multiarch];
    folders.into_iter().map(|folder| folder.join("libsaoi.a")).find(|archive| archive.is_file())
}

/// The flags that make an executable of any code, position independent or not.
pub fn executable_flags(archive: &Path) -> Vec<OsString> {
    let flags = ["-no-pie", LENIENT, "-lpthread", "-ldl"].map(Into::into);
    [archive.into()].into_iter().chain(flags).collect()
}

/// The flags by which libraries are looked for in `folder`, at run time too where the system can do that.
pub fn search_flags(folder: &Path) -> Vec<OsString> {
    let mut flags = vec!["-L".into(), folder.into()];
    if !cfg!(windows) {
        flags.extend(["-Xlinker".into(), "-rpath".into(), "-Xlinker".into(), folder.into()]);
    }
    flags
}

/// The symbol that a line of the linker's messages says is undefined.
pub fn missed_symbol(line: &str) -> Option<&str> {
    if let Some(quoted) = line.trim().strip_suffix("\", referenced from:") {
        return quoted.strip_prefix("\"_");
    }
    let (_, symbol) = (line.split_once("undefined reference to "))
        .or_else(|| line.split_once("undefined symbol: "))?;
    symbol.split(['`', '\'', ' ']).find(|piece| !piece.is_empty())
}

/// The folder in which the user's programs keep their caches.
pub fn cache_folder() -> Option<PathBuf> {
    let variable = |name| env::var_os(name).map(PathBuf::from).filter(|path| path.is_absolute());
    variable("XDG_CACHE_HOME").or_else(|| match cfg!(windows) {
        true => variable("LOCALAPPDATA"),
        false => Some(variable("HOME")?.join(".cache")),
    })
}

/// Code is loaded from here, so nobody else may be able to write to it.
#[cfg(unix)]
pub fn private_temporary_folder() -> Result<PathBuf> {
    use std::os::unix::fs::{DirBuilderExt, MetadataExt};
    // SAFETY: the call only reads.
    let user = unsafe { libc::geteuid() };
    let path = env::temp_dir().join(format!("saoi-{user}"));
    std::fs::DirBuilder::new()
        .recursive(true)
        .mode(0o700)
        .create(&path)
        .map_err(cannot("create", &path))?;
    match path.symlink_metadata() {
        Ok(folder) if folder.uid() == user && folder.mode() & 0o022 == 0 => Ok(path),
        _ => Err(format!("{} is not yours alone", path.display())),
    }
}

/// Each user has a temporary folder of their own.
#[cfg(windows)]
pub fn private_temporary_folder() -> Result<PathBuf> {
    Ok(env::temp_dir().join("saoi"))
}

/// The program that `path` names, if there is one.
#[cfg(unix)]
pub fn program_at(path: PathBuf) -> Option<PathBuf> {
    use std::os::unix::fs::PermissionsExt;
    let file = path.metadata().ok()?;
    (file.is_file() && file.permissions().mode() & 0o111 != 0).then_some(path)
}

#[cfg(windows)]
pub fn program_at(path: PathBuf) -> Option<PathBuf> {
    let mut with_suffix = path.clone().into_os_string();
    with_suffix.push(".exe");
    [with_suffix.into(), path].into_iter().find(|path: &PathBuf| path.is_file())
}

#[test]
fn the_messages_of_three_linkers_are_read() {
    let lines = [
        "a.f:(.text+0x5): undefined reference to `nag_'",
        "ld.lld: error: undefined symbol: nag_",
        "  \"_nag_\", referenced from:",
    ];
    assert_eq!(lines.map(missed_symbol), [Some("nag_"); 3]);
    assert_eq!(missed_symbol("collect2: error: ld returned 1 exit status"), None);
}
