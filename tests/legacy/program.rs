//! Builds a legacy program and runs it in a folder of its own.

use crate::install::{checkout, pkg_config, succeed};
use std::fs;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::OnceLock;
use tempfile::TempDir;

/// `ctrl.h` declares every setting, and a routine takes every argument, used or not.
pub const FORTRAN_WARNINGS: &str =
    "-Wall -Wextra -Werror -Wno-unused-dummy-argument -Wno-unused-variable -Wno-unused-parameter";
pub const C_WARNINGS: &str = "-Wall -Wextra -Werror -Wno-unused-parameter";

pub const TWO_BAR: [&str; 2] = ["twobar.f", "examples/twobar/Gradients.f"];
pub const TWO_BAR_OPTIMUM: f64 = 1.5086524;

/// The text of a file in `programs/`, or of one in the checkout if its name has a folder.
pub fn source(name: &str) -> String {
    let folder = if name.contains('/') { "" } else { "tests/legacy/programs" };
    fs::read_to_string(checkout().join(folder).join(name)).unwrap()
}

pub fn new_folder() -> TempDir {
    TempDir::new().unwrap()
}

/// The sources and flags of a program.
pub struct Build {
    folder: TempDir,
    sources: Vec<String>,
    flags: Vec<String>,
    package: &'static str,
    compiler: &'static str,
}

impl Build {
    pub fn of(names: &[&str]) -> Self {
        let (sources, flags) = (Vec::new(), Vec::new());
        let build = Self {
            folder: new_folder(),
            sources,
            flags,
            package: "saoi-legacy",
            compiler: "gfortran",
        };
        names
            .iter()
            .fold(build, |build, name| build.file(name.rsplit('/').next().unwrap(), &source(name)))
    }

    /// Adds a source or an include file.
    pub fn file(mut self, name: &str, text: &str) -> Self {
        fs::write(self.folder.path().join(name), text).unwrap();
        self.sources.extend((!name.ends_with(".h")).then(|| name.to_owned()));
        self
    }

    pub fn flags(mut self, flags: &str) -> Self {
        self.flags.extend(flags.split_whitespace().map(String::from));
        self
    }

    pub fn manual_order(self) -> Self {
        Self { package: "saoi-legacy-manual", ..self }
    }

    pub fn compiler(self, compiler: &'static str) -> Self {
        Self { compiler, ..self }
    }

    /// Compiles the installed source of the main program too.
    pub fn with_main(mut self) -> Self {
        self.sources.extend(pkg_config(&["--variable=main", self.package]));
        self.flags("-I.")
    }

    pub fn link(self) -> Program {
        let command = || {
            let mut command = Command::new(self.compiler);
            command.current_dir(&self.folder).args(&self.flags);
            command.args(pkg_config(&["--cflags", self.package]));
            command
        };
        let mut link = command();
        for (number, source) in self.sources.iter().enumerate() {
            let warnings = if source.ends_with(".c") { C_WARNINGS } else { FORTRAN_WARNINGS };
            let object = format!("{number}.o");
            succeed(command().args(warnings.split(' ')).args(["-c", source, "-o", &object]));
            link.arg(object);
        }
        succeed(link.args(pkg_config(&["--libs", self.package])));
        Program { path: self.folder.path().join("a.out"), folder: Some(self.folder) }
    }
}

pub struct Program {
    path: PathBuf,
    folder: Option<TempDir>,
}

impl Program {
    /// For a program in a static, which is never dropped: moves it where `cargo clean` finds it.
    pub fn kept(mut self, name: &str) -> Self {
        let kept = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
        let copy = kept.with_extension(std::process::id().to_string());
        // A copy made in this process could still be open in a child that another thread starts.
        succeed(Command::new("cp").arg(&self.path).arg(&copy));
        fs::rename(copy, &kept).unwrap();
        self.folder.take();
        Self { path: kept, ..self }
    }

    pub fn run(&self, options: &[&str]) -> Run {
        self.run_in(new_folder(), "", options)
    }

    /// Runs after the shell commands in `setup`, with the default stack and caps on time and memory.
    pub fn run_in(&self, folder: TempDir, setup: &str, options: &[&str]) -> Run {
        let script = format!(
            "ulimit -s 8192; ulimit -t 600; ulimit -v 8000000; {setup}\nexec \"$0\" \"$@\""
        );
        let mut command = Command::new("sh");
        command.args(["-c", &script]).arg(&self.path).args(options);
        command.current_dir(&folder).env_remove("SAOI_OPTIONS").stdin(Stdio::null());
        // A shell has its background jobs ignore SIGINT, and the tests may be one of them.
        let heed_interrupts = || {
            // SAFETY: `signal` may be called between fork and exec.
            unsafe { libc::signal(libc::SIGINT, libc::SIG_DFL) };
            Ok(())
        };
        // SAFETY: the closure neither allocates nor locks.
        let output = unsafe { command.pre_exec(heed_interrupts) }.output().unwrap();
        Run {
            status: output.status.code(),
            screen: String::from_utf8_lossy(&output.stdout).into(),
            errors: String::from_utf8_lossy(&output.stderr).into(),
            folder,
        }
    }

    /// Runs `cases.f90` with one of its cases.
    pub fn run_case(&self, case: &str, options: &[&str]) -> Run {
        self.run_in(new_folder(), &format!("export CASE='{case}'"), options)
    }
}

pub fn two_bar() -> &'static Program {
    static PROGRAM: OnceLock<Program> = OnceLock::new();
    PROGRAM.get_or_init(|| Build::of(&TWO_BAR).link().kept("two-bar"))
}

/// `cases.f90`, with every trap and run-time check on.
pub fn cases() -> &'static Program {
    static PROGRAM: OnceLock<Program> = OnceLock::new();
    let build = || Build::of(&["cases.f90"]).flags("-ffpe-trap=invalid,zero,overflow -fcheck=all");
    PROGRAM.get_or_init(|| build().with_main().link().kept("cases"))
}

#[derive(Debug)]
pub struct Run {
    /// `None` after a fatal signal.
    pub status: Option<i32>,
    pub screen: String,
    pub errors: String,
    pub folder: TempDir,
}

pub fn numbers(text: &str) -> Vec<f64> {
    text.split_whitespace().filter_map(|word| word.parse().ok()).collect()
}

/// The iteration rows of a history, without their seconds.
pub fn rows(history: &str) -> Vec<&str> {
    let is_row = |line: &&str| line.get(..14).is_some_and(|counts| numbers(counts).len() == 2);
    history.lines().filter(is_row).map(|row| row.get(..134).unwrap_or(row)).collect()
}

impl Run {
    pub fn file(&self, name: &str) -> String {
        fs::read_to_string(self.folder.path().join(name))
            .unwrap_or_else(|_| panic!("no {name}: {self:#?}"))
    }

    /// The objective of each problem, to all its digits.
    pub fn objectives(&self) -> Vec<f64> {
        self.file("Priv.out").lines().map(|line| numbers(line)[3]).collect()
    }

    #[track_caller]
    pub fn assert_solved(&self, optimum: f64) {
        assert_eq!(self.status, Some(0), "{self:#?}");
        let found = self.objectives().pop().unwrap();
        assert!(
            (found - optimum).abs() <= 1e-5 * optimum.abs(),
            "{found} for {optimum}: {self:#?}"
        );
    }

    #[track_caller]
    pub fn assert_failed(&self, status: i32, words: &[&str]) {
        assert_eq!(self.status, Some(status), "{self:#?}");
        for word in words {
            assert!(self.errors.contains(word), "no \"{word}\" in {self:#?}");
        }
    }

    /// The number that follows `label` on the screen.
    pub fn figure(&self, label: &str) -> f64 {
        numbers(self.screen.split_once(label).unwrap().1)[0]
    }
}
