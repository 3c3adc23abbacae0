//! Builds programs against the installed copy, outside the checkout.

use crate::install::{checkout, pkg_config, prefix, succeed};
use std::path::{Path, PathBuf};
use std::process::Command;
use tempfile::TempDir;

pub struct Program {
    pub folder: TempDir,
}

impl Program {
    /// `line` is a compiler with its flags; `source` is in `tests/embed/programs`.
    pub fn build(line: &str, source: &str) -> Self {
        let program = Self { folder: tempfile::tempdir().unwrap() };
        let mut words = line.split(' ');
        let mut command = Command::new(words.next().unwrap());
        command.current_dir(&program.folder).args(words).args(["-Wall", "-Wextra", "-Werror"]);
        if line.starts_with("mpifort") {
            command.arg(prefix().join("share/saoi/saoi_mpi.f90"));
        }
        command.arg(checkout().join("tests/embed/programs").join(source));
        succeed(command.args(pkg_config(&["--cflags", "--libs", "saoi"])).arg("-lm"));
        program
    }

    pub fn path(&self) -> PathBuf {
        self.folder.path().join("a.out")
    }

    pub fn command(&self) -> Command {
        beside(self.path(), self.folder.path())
    }
}

/// Runs in `folder`, and finds its libraries as a user's program would: without cargo's paths.
pub fn beside(program: impl AsRef<Path>, folder: &Path) -> Command {
    let mut command = Command::new(program.as_ref());
    command.current_dir(folder).env_remove("LD_LIBRARY_PATH");
    command
}

/// A deadlock ends as a failure after two minutes.
pub fn mpirun(program: &Path, ranks: usize) -> Command {
    let mut command = beside("mpirun", program.parent().unwrap());
    if succeed(Command::new("id").arg("-u")).trim() == "0" {
        command.arg("--allow-run-as-root");
    }
    // Shared memory alone, as the ranks are on one machine; waiting ranks give way to the others.
    command.args("--oversubscribe --timeout 120 --mca pml ob1 --mca btl self,vader --mca mpi_yield_when_idle 1".split(' '));
    command.args(["-n", &ranks.to_string()]).arg(program);
    command
}
