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
    command.env("SAOI_PREFIX", prefix()).env("XDG_CACHE_HOME", folder.join(".cache"));
    command.env("FFLAGS", format!("-O1 {FORTRAN_WARNINGS}")).env("CFLAGS", C_WARNINGS);
    command
}

#[test]
fn every_example_reaches_its_optimum() {
    let copy = copy_of_examples();
    let table = succeed(&mut make_in(copy.path()));
    let folders = fs::read_dir(copy.path()).unwrap().map(|entry| entry.unwrap());
    let is_legacy = |entry: &fs::DirEntry| {
        entry.path().join("Makefile").exists() && entry.file_name() != "embedded"
    };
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
fn make_takes_the_order_from_an_argument_list_that_is_continued() {
    let copy = copy_of_examples();
    let own = copy.path().join("continued");
    fs::create_dir(&own).unwrap();
    let text = source("manual.f");
    let continued = text.replace("SAOi_funcs (n, ", "SAOi_funcs (n,\n     & ");
    assert_ne!(continued, text);
    fs::write(own.join("routines.f"), continued).unwrap();
    let screen = succeed(make_in(copy.path()).arg("DIR=continued"));
    assert!(screen.contains("f, viol   :     1.33995"), "{screen}");
}

#[test]
fn every_folder_works_when_it_is_copied_alone() {
    let examples = fs::read_dir(checkout().join("examples")).unwrap();
    // The Python package's tests run its examples.
    let is_compiled = |path: &std::path::PathBuf| path.is_dir() && !path.ends_with("python");
    for example in examples.map(|entry| entry.unwrap().path()).filter(is_compiled) {
        let place = new_folder();
        succeed(Command::new("cp").arg("-R").arg(&example).arg(place.path()));
        let copy = place.path().join(example.file_name().unwrap());
        let mut command = make_in(&copy);
        if example.ends_with("embedded") {
            command
                .env_remove("SAOI_PREFIX")
                .env("PKG_CONFIG_PATH", prefix().join("lib/pkgconfig"));
            succeed(command.arg("build/twobar"));
            succeed(&mut Command::new(copy.join("build/twobar")));
        } else {
            fs::remove_file(copy.join("Priv.out")).ok();
            succeed(command.arg("OPTIONS=outermax=0 iprint=0"));
            assert_eq!(numbers(&fs::read_to_string(copy.join("Priv.out")).unwrap()).len(), 5);
        }
    }
}

#[test]
fn the_files_that_examples_have_in_common_are_equal() {
    for (first, second, name) in [
        ("stepped", "stepped_sparse", "Functions.f"),
        ("tenbar", "tenbar_sand", "truss.f90"),
        ("tenbar", "tenbar_sections", "truss.f90"),
        ("tenbar", "tenbar_sections", "Functions.f90"),
        ("tenbar", "tenbar_sections", "Gradients.f90"),
        ("tenbar", "tower", "truss.f90"),
        ("tenbar", "tower", "Functions.f90"),
        ("tenbar", "tower", "Gradients.f90"),
    ] {
        let text = |folder| source(&format!("examples/{folder}/{name}"));
        assert_eq!(text(first), text(second), "{name} of {first} and {second}");
    }
}

#[test]
fn a_missing_compiler_is_named_with_the_command_that_installs_it() {
    let mut command = make(checkout());
    let output = command.args(["run", "FC=absent-fortran", "NO_INSTALL=1"]).output().unwrap();
    let errors = String::from_utf8_lossy(&output.stderr);
    assert!(!output.status.success());
    assert!(errors.contains("Install them with") && errors.contains("absent-fortran"), "{errors}");
}
