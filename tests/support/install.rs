//! One installed copy of the library, outside the checkout, for all tests of compiled programs.

use std::fs::{self, File};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::OnceLock;

pub fn checkout() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// The folder in which Cargo has put this test, and the libraries that it built for it.
pub fn compiled() -> PathBuf {
    std::env::current_exe().unwrap().parent().unwrap().into()
}

/// `make install` of those very libraries, which compiles no Rust.
pub fn install(prefix: &Path, variables: &[String]) {
    let (own, compiled) = (own_folder(), compiled());
    // Test runners may start several processes at once.
    let lock = File::create(own.join("lock")).unwrap();
    lock.lock().unwrap();
    // Make cannot take the spaces that the checkout's own path may have.
    let compiled = compiled.strip_prefix(checkout()).unwrap_or(&compiled);
    succeed(
        make(checkout())
            .args(["install", "WERROR=1", "DESTDIR=", "FC=gfortran"])
            .arg(format!("COMPILED={}", compiled.display()))
            .arg(format!("BUILD={}", own.join("build").display()))
            .arg(format!("PREFIX={}", prefix.display()))
            .args(variables),
    );
}

fn own_folder() -> PathBuf {
    let mut hasher = DefaultHasher::new();
    compiled().hash(&mut hasher);
    let folder = std::env::temp_dir().join(format!("saoi-test-{:x}", hasher.finish()));
    fs::create_dir_all(&folder).unwrap();
    folder
}

/// The prefix of the installed copy, which is brought up to date on first use. `SAOI_TEST_PREFIX`
/// names another to test in its place, such as the tarball's.
pub fn prefix() -> &'static Path {
    static PREFIX: OnceLock<PathBuf> = OnceLock::new();
    PREFIX.get_or_init(|| {
        std::env::var_os("SAOI_TEST_PREFIX").map(PathBuf::from).unwrap_or_else(|| {
            let prefix = own_folder().join("prefix");
            install(&prefix, &[]);
            prefix
        })
    })
}

/// `make` in a folder, as a user would type it there.
pub fn make(folder: &Path) -> Command {
    let mut command = Command::new("make");
    command.current_dir(folder);
    // Build scripts watch some of the variables that cargo sets for a test, and would run again.
    let inherited = std::env::vars_os().filter_map(|(name, _)| name.into_string().ok());
    let is_inherited = |name: &String| {
        ["CARGO_PKG_", "CARGO_MANIFEST_", "MAKE", "MFLAGS", "OUT_DIR"]
            .iter()
            .any(|start| name.starts_with(start))
    };
    for name in inherited.filter(is_inherited) {
        command.env_remove(name);
    }
    command
}

/// The words that `pkg-config` prints for the installed copy.
pub fn pkg_config(arguments: &[&str]) -> Vec<String> {
    let mut command = Command::new("pkg-config");
    command.env("PKG_CONFIG_PATH", prefix().join("lib/pkgconfig"));
    let words = succeed(command.args(arguments));
    words.split_whitespace().map(String::from).collect()
}

/// Runs a command that must succeed, and returns its standard output.
pub fn succeed(command: &mut Command) -> String {
    let output =
        command.output().unwrap_or_else(|error| panic!("cannot start {command:?}: {error}"));
    let text = String::from_utf8_lossy(&output.stdout).into_owned();
    let errors = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "{command:?} failed:\n{text}\n{errors}");
    text
}
