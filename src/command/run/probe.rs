//! What a compiler's command really runs, which may differ from day to day behind a wrapper such as `mpif90`.

use super::cache::{fingerprint, put};
use crate::text::decode;
use std::path::{Path, PathBuf};
use std::process::Command;

/// The folder for the compiler's temporary files, whose names are new each time.
const SCRATCH: &str = "saoi-scratch";

/// Whose flags a Fortran compiler takes.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum Dialect {
    Gnu,
    Flang,
    Intel,
    #[default]
    Unknown,
}

#[derive(Default)]
pub struct Probe {
    pub dialect: Dialect,
    /// Changes with the compiler behind the command, and with the flags that reach it.
    pub identity: u64,
    /// Some `-D` reaches it. Intel's compilers show their own too, so there it cannot be told.
    pub defines_macros: bool,
    /// The command lines with which it would compile and link a file.
    words: Vec<String>,
}

impl Probe {
    /// Asks `compiler` about an empty `source` with these `flags`, in `folder`.
    pub fn new(
        compiler: impl Fn() -> Option<Command>,
        flags: &[String],
        folder: &Path,
        source: &str,
    ) -> Self {
        let source = format!("{SCRATCH}/{source}");
        let _ = put(&folder.join(&source), b"");
        let ask = |flags: &[String], question: &[&str]| {
            let mut command = compiler()?;
            command.current_dir(folder).env("LC_ALL", "C");
            command.envs(["TMPDIR", "TMP", "TEMP"].map(|name| (name, SCRATCH)));
            let output = command.args(flags).args(question).output().ok()?;
            Some(decode(&[output.stdout, output.stderr].concat()).into_owned())
        };
        let version = ask(&[], &["--version"]).unwrap_or_default();
        let dialect = match () {
            _ if version.contains("GNU Fortran") => Dialect::Gnu,
            _ if version.contains("(IFX)") || version.contains("(IFORT)") => Dialect::Intel,
            _ if version.contains("flang") => Dialect::Flang,
            _ => Dialect::Unknown,
        };
        let dry_run = if dialect == Dialect::Intel { "-dryrun" } else { "-###" };
        let lines = ask(flags, &[dry_run, &source]).unwrap_or_default();
        let split = |line: &str| {
            let line = line.trim_end_matches('\\');
            shlex::split(line).unwrap_or_else(|| vec![line.into()])
        };
        let words: Vec<String> =
            lines.lines().flat_map(split).filter(|word| !word.contains(SCRATCH)).collect();
        let search = ["CPATH", "C_INCLUDE_PATH", "CPLUS_INCLUDE_PATH"].map(std::env::var_os);
        let defines_macros =
            dialect != Dialect::Intel && words.iter().any(|word| word.starts_with("-D"));
        Self { dialect, identity: fingerprint((version, &words, search)), defines_macros, words }
    }

    /// The flags that begin so, a wrapper's among them.
    pub fn flags<'a>(&'a self, start: &'a str) -> impl Iterator<Item = &'a String> {
        self.words.iter().filter(move |word| word.starts_with(start))
    }

    /// Where the compiler is told to look for include files and modules.
    pub fn include_folders(&self) -> impl Iterator<Item = PathBuf> {
        let folders =
            self.words.windows(2).filter_map(|pair| match pair[0].strip_prefix("-I")? {
                "" => Some(PathBuf::from(&pair[1])),
                folder => Some(folder.into()),
            });
        folders.filter(|folder| folder.is_absolute())
    }
}
