//! A scratch folder with a space in its name, and the command run on it.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::OnceLock;
use tempfile::TempDir;

/// Svanberg (1987) gives 1.340 for the cantilever of `saoi new`; this is its closed form.
pub fn cantilever() -> f64 {
    let roots: f64 = [61_f64, 37.0, 19.0, 7.0, 1.0].iter().map(|a| a.powf(0.25)).sum();
    0.0624 * roots.powf(4.0 / 3.0)
}

pub fn checkout() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// A second name for the command, since the install tests replace the first.
pub fn command_under_test() -> &'static Path {
    static COPY: OnceLock<PathBuf> = OnceLock::new();
    COPY.get_or_init(|| {
        let copy = Path::new(env!("CARGO_TARGET_TMPDIR")).join("saoi");
        let _ = fs::remove_file(&copy);
        fs::hard_link(env!("CARGO_BIN_EXE_saoi"), &copy).unwrap();
        copy
    })
}

pub const NAME: &str = "my problem";

pub struct Folder {
    pub root: TempDir,
    pub program: PathBuf,
}

#[derive(Debug)]
pub struct Said {
    pub status: Option<i32>,
    pub screen: String,
    pub errors: String,
}

impl Folder {
    pub fn empty() -> Self {
        let root = tempfile::Builder::new().prefix("saoi test ").tempdir().unwrap();
        fs::create_dir(root.path().join(NAME)).unwrap();
        Self { root, program: command_under_test().into() }
    }

    pub fn new(language: &str) -> Self {
        let folder = Self::empty();
        folder.saoi(&["new", NAME, "--lang", language]).expect(0, &[]);
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.root.path().join(NAME).join(name)
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), bytes).unwrap();
    }

    /// A shell script. `install` writes it, since a file that this process has just written may
    /// still be open in the child of another thread, and could not be run.
    pub fn write_script(&self, name: &str, line: &str) {
        self.write("script.txt", format!("#!/bin/sh\n{line}\n"));
        let mut install = Command::new("install");
        Said::by(install.arg("-D").arg(self.path("script.txt")).arg(self.path(name)))
            .expect(0, &[]);
    }

    pub fn edit(&self, name: &str, old: &str, new: &str) {
        let text = self.read(name);
        assert!(text.contains(old), "{name} lacks {old}");
        self.write(name, text.replace(old, new));
    }

    /// Puts statements at the end of the Fortran template's `SAOi_funcs`.
    pub fn also_in_funcs(&self, statements: &str) {
        self.edit("Functions.f90", "end subroutine", &format!("{statements}\nend subroutine"));
    }

    /// Any program, started above the folder with a cache of its own and the default compilers.
    /// `SAOI_TEST_FC` names another for Fortran.
    pub fn command(&self, program: impl AsRef<Path>) -> Command {
        let mut command = Command::new(program.as_ref());
        command.current_dir(self.root.path()).env("XDG_CACHE_HOME", self.root.path().join("cache"));
        for name in ["FC", "FFLAGS", "CFLAGS", "CXXFLAGS", "LDFLAGS", "LDLIBS", "SAOI_OPTIONS"] {
            command.env_remove(name);
        }
        command.envs(std::env::var_os("SAOI_TEST_FC").map(|compiler| ("FC", compiler)));
        command
    }

    pub fn saoi(&self, arguments: &[&str]) -> Said {
        Said::by(self.command(&self.program).args(arguments))
    }

    pub fn run(&self) -> Said {
        self.run_with(&[])
    }

    pub fn run_with(&self, variables: &[(&str, &str)]) -> Said {
        Said::by(self.command(&self.program).args(["run", NAME]).envs(variables.iter().copied()))
    }
}

impl Said {
    pub fn by(command: &mut Command) -> Self {
        let output =
            command.output().unwrap_or_else(|error| panic!("cannot start {command:?}: {error}"));
        let text = |bytes| String::from_utf8_lossy(bytes).into_owned();
        Self {
            status: output.status.code(),
            screen: text(&output.stdout),
            errors: text(&output.stderr),
        }
    }

    /// The exit status, and phrases on the standard error.
    #[track_caller]
    pub fn expect(self, status: i32, phrases: &[&str]) -> Self {
        let says_all = phrases.iter().all(|phrase| self.errors.contains(phrase));
        assert!(
            self.status == Some(status) && says_all,
            "{:?}\n{}\n{}",
            self.status,
            self.screen,
            self.errors
        );
        self
    }

    #[track_caller]
    pub fn solves(self, optimum: f64) -> Self {
        let said = self.expect(0, &[]);
        let summary = said.screen.split("f, viol   :").nth(1).expect("no summary");
        let found: f64 = summary.split_whitespace().next().unwrap().parse().unwrap();
        approx::assert_relative_eq!(found, optimum, max_relative = 1e-5);
        said
    }

    pub fn compiled(&self) -> Vec<&str> {
        self.errors.lines().filter_map(|line| line.strip_prefix("saoi: compiled ")).collect()
    }
}
