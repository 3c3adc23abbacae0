//! The examples of release 0.1.0, built against the present library.
//!
//! `released/` is frozen. When a test here fails, the library has broken a program of its users.

use crate::compiled::{beside, mpirun};
use crate::examples::{OPTIMA, make_in, objective};
use crate::install::{checkout, compiled, pkg_config, succeed};
use approx::assert_relative_eq;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

fn released() -> PathBuf {
    checkout().join("tests/embed/released")
}

#[test]
fn those_in_c_cpp_and_fortran_build_and_solve() {
    let folder = tempfile::tempdir().unwrap();
    succeed(Command::new("cp").arg("-R").arg(released().join("embedded/.")).arg(folder.path()));
    make_in(&folder, &["programs"]);
    let build = folder.path().join("build");
    for (name, best) in OPTIMA {
        let found = objective(&succeed(&mut beside(build.join(name), &build)));
        assert_relative_eq!(found, best, max_relative = 1e-5);
    }
    succeed(beside(build.join("mbb"), &build).arg("--coarse"));
    succeed(mpirun(&build.join("beam"), 2).arg("2000"));
}

#[test]
fn the_one_in_rust_builds_and_solves() {
    let folder = tempfile::tempdir().unwrap();
    let mut rustc = beside("rustc", folder.path());
    rustc.args(["--edition", "2024"]).arg(released().join("embedded/tank.rs"));
    rustc.arg(format!("--extern=saoi={}", compiled().join("libsaoi.rlib").display()));
    succeed(rustc.arg("-L").arg(compiled()));
    let surface = objective(&succeed(&mut beside(folder.path().join("tank"), folder.path())));
    assert_relative_eq!(surface, 3.0 * std::f64::consts::TAU.cbrt(), max_relative = 1e-5);
}

#[test]
fn the_legacy_ones_link_with_the_plain_line_and_solve() {
    let entries = |folder: &Path| fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let examples: Vec<_> =
        entries(&released()).filter(|path| !path.ends_with("embedded")).collect();
    assert_eq!(examples.len(), 14);
    for example in examples {
        let mut sources: Vec<_> =
            entries(&example).filter(|path| path.extension().is_some()).collect();
        // The one module goes first.
        sources.sort_by_key(|path| !path.ends_with("truss.f90"));
        let folder = tempfile::tempdir().unwrap();
        let flags = pkg_config(&["--cflags", "--libs", "saoi-legacy"]);
        succeed(beside("gfortran", folder.path()).args(sources).args(flags));
        succeed(beside(folder.path().join("a.out"), folder.path()).arg("iprint=0"));

        let read = |path: PathBuf| fs::read_to_string(path).unwrap();
        let best: f64 = read(example.join("optimum")).trim().parse().unwrap();
        let line = read(folder.path().join("test.out"));
        let found: f64 = line[25..].split_whitespace().nth(4).unwrap().parse().unwrap();
        assert_relative_eq!(found, best, epsilon = 1e-6, max_relative = 1e-4);
    }
}
