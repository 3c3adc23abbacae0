//! The Fortran modules against `saoi.h`: gfortran writes their C prototypes, and C++ compares the types.

use crate::compiled::beside;
use crate::install::{checkout, succeed};
use std::fmt::Write;
use std::fs;
use std::process::Output;

/// The declarations of a module in C++, with an assertion for each function, structure and field.
fn comparison(module: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("module.f90"), module).unwrap();
    let mut gfortran = beside("gfortran", folder.path());
    gfortran.arg("-I").arg(checkout().join("fortran/legacy/include"));
    let prototypes = succeed(gfortran.args(["-fc-prototypes", "-fsyntax-only", "module.f90"]));

    let (mut declarations, mut checks, mut structure) = (String::new(), String::new(), None);
    let name_in = |line: &str| {
        let start = line.replace("(*", " ");
        let start = start.split(['(', ')', '[', ';']).next().unwrap().trim_end();
        start.rsplit([' ', '*']).next().unwrap().to_owned()
    };
    for line in prototypes.lines() {
        if let Some(name) = line.strip_prefix("typedef struct ") {
            structure = name.split(' ').next();
        } else if let Some(name) = structure.take_if(|_| line.starts_with('}')) {
            writeln!(checks, "STRUCTURE({name})").unwrap();
        } else if let Some(name) = structure {
            writeln!(checks, "FIELD({name}, {})", name_in(line)).unwrap();
        } else if line.ends_with(");") && name_in(line).starts_with("saoi_") {
            writeln!(checks, "FUNCTION({})", name_in(line)).unwrap();
        } else {
            continue;
        }
        writeln!(declarations, "{line}").unwrap();
    }
    format!("#include \"signatures.hpp\"\nnamespace fortran {{\n{declarations}}}\n{checks}")
}

fn compile(comparison: &str) -> Output {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("comparison.cpp"), comparison).unwrap();
    let mut compiler = beside("c++", folder.path());
    for include in ["include", "tests/embed/programs"] {
        compiler.arg("-I").arg(checkout().join(include));
    }
    compiler.args(["-std=c++17", "-Wall", "-Wextra", "-Werror", "-fsyntax-only", "comparison.cpp"]);
    compiler.output().unwrap()
}

fn read(path: &str) -> String {
    fs::read_to_string(checkout().join(path)).unwrap()
}

#[test]
fn the_fortran_modules_declare_what_the_header_does() {
    for (path, functions) in [("fortran/saoi.f90", 40), ("fortran/legacy/saoi_legacy.f90", 2)] {
        let comparison = comparison(&read(path));
        assert!(comparison.matches("FUNCTION(").count() >= functions, "{comparison}");
        let output = compile(&comparison);
        assert!(output.status.success(), "{path}: {}", String::from_utf8_lossy(&output.stderr));
    }
}

#[test]
fn a_module_that_differs_is_found_out() {
    let module = read("fortran/saoi.f90");
    for (right, wrong, name) in [
        ("real(dp), value :: f", "real(dp) :: f", "saoi_tell_values"),
        ("integer(c_int), value :: request", "integer(c_int) :: request", "saoi_is_waiting_for"),
        (":: number, rejections,", ":: rejections, number,", "saoi_iteration"),
    ] {
        let altered = comparison(&module.replace(right, wrong));
        let errors = String::from_utf8_lossy(&compile(&altered).stderr).into_owned();
        assert!(errors.contains(&format!("{name} differs")), "{wrong}: {errors}");
    }
}
