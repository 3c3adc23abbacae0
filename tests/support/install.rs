//! One installed copy of the library, outside the checkout, for all tests of compiled programs.

use std::fs::{self, File};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::OnceLock;

pub fn checkout() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// `PROFILE=release` tests the optimized library, which takes longer to build.
pub fn profile() -> String {
    std::env::var("PROFILE").unwrap_or_else(|_| "dev".into())
}

/// The prefix of the installed copy, which is brought up to date on first use.
pub fn prefix() -> &'static Path {
    static PREFIX: OnceLock<PathBuf> = OnceLock::new();
    PREFIX.get_or_init(|| {
        let profile = profile();
        let mut hasher = DefaultHasher::new();
        checkout().hash(&mut hasher);
        let name = format!("saoi-test-{profile}-{:x}", hasher.finish());
        let prefix = std::env::temp_dir().join(name);
        fs::create_dir_all(&prefix).unwrap();

        // Test runners may start several processes at once.
        let lock = File::create(prefix.join("lock")).unwrap();
        lock.lock().unwrap();
        succeed(
            make(checkout())
                .args(["install", "WERROR=1", "DESTDIR=", "FC=gfortran"])
                .arg(format!("PROFILE={profile}"))
                .arg(format!("PREFIX={}", prefix.display())),
        );
        prefix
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
