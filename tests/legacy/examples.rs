//! `make` in a copy of `examples/`, and on a machine that lacks a compiler.

use crate::install::{checkout, make, prefix, succeed};
use crate::program::*;
use std::fs;
use std::path::Path;
use std::process::Command;
use tempfile::TempDir;

fn copy_of_examples() -> TempDir {
    let copy = new_folder();
    succeed(Command::new("cp").arg("-R").arg(checkout().join("examples/.")).arg(copy.path()));
    copy
}

fn make_in(folder: &Path) -> Command {
    let mut command = make(folder);
    command.env("SAOI_PREFIX", prefix());
    command.env("FFLAGS", format!("-O1 {FORTRAN_WARNINGS}")).env("CFLAGS", C_WARNINGS);
    command
}

#[test]
fn every_example_reaches_its_optimum() {
    let copy = copy_of_examples();
    let table = succeed(&mut make_in(copy.path()));
    let folders = fs::read_dir(copy.path()).unwrap().map(|entry| entry.unwrap());
    let is_legacy = |entry: &fs::DirEntry| entry.path().is_dir() && entry.file_name() != "embedded";
    for name in folders.filter(is_legacy).map(|entry| entry.file_name().into_string().unwrap()) {
        let is_its_row = |row: &str| row.starts_with(&format!("{name} ")) && row.ends_with(" ok");
        assert!(table.lines().any(is_its_row), "{name} in\n{table}");
    }
}

#[test]
fn make_solves_one_example_or_a_folder_of_the_user() {
    let copy = copy_of_examples();
    let screen = succeed(make_in(&copy.path().join("twobar")).arg("OPTIONS=approx=4 iprint=1"));
    assert!(rows(&screen).last().unwrap().contains("1.5086524E+00"), "{screen}");

    // An old folder: the manual's order, an include file that looks like a source, another program.
    let own = copy.path().join("my old problem");
    fs::create_dir(&own).unwrap();
    fs::write(own.join("routines.for"), source("manual.f")).unwrap();
    fs::write(own.join("ctrl_set.f"), source("fortran/legacy/include/ctrl_set.inc")).unwrap();
    fs::write(own.join("plot.f90"), "call missing()\nend\n").unwrap();
    let screen = succeed(make_in(copy.path()).arg("DIR=my old problem"));
    assert!(screen.contains("f, viol   :     1.33995"), "{screen}");
    assert!(own.join("History.out").exists());
}

#[test]
fn a_missing_compiler_is_named_with_the_command_that_installs_it() {
    let mut command = make(checkout());
    let output = command.args(["run", "FC=absent-fortran", "NO_INSTALL=1"]).output().unwrap();
    let errors = String::from_utf8_lossy(&output.stderr);
    assert!(!output.status.success());
    assert!(errors.contains("Install them with") && errors.contains("absent-fortran"), "{errors}");
}
