//! Each mistake gets status 3 and a message that says what to do.

use crate::folder::*;
use std::fs;

#[test]
fn a_folder_without_routines() {
    let folder = Folder::empty();
    folder.run().expect(3, &["holds no Fortran, C or C++ sources", "saoi new"]);
    folder.saoi(&["run", "absent"]).expect(3, &["no folder absent"]);
    folder.saoi(&["report", NAME]).expect(3, &["no History.out", "saoi run 'my problem'"]);
    folder.saoi(&["new", "my problem/below"]).expect(0, &[]);
    folder.run().expect(3, &["saoi run 'my problem/below'"]);
    folder.write("a.f90", "module m\ncontains\nsubroutine SAOi_init\nend subroutine\nend module\n");
    folder.run().expect(3, &["defines SAOi_init", "a.f90", "outside any module"]);
    folder.saoi(&["solve"]).expect(3, &["--help"]);
}

#[test]
fn a_missing_compiler() {
    let advice = ["nofortran was not found", "apt-get install gfortran", "set FC"];
    Folder::new("fortran").run_with(&[("FC", "nofortran")]).expect(3, &advice);
}

#[test]
fn flags_that_change_the_arguments() {
    let folder = Folder::new("fortran");
    folder.run_with(&[("FFLAGS", "-fdefault-real-8")]).expect(3, &["-fdefault-double-8"]);
    for flag in ["-fdefault-integer-8", "-finteger-4-integer-8", "-freal-8-real-16"] {
        folder.run_with(&[("FFLAGS", flag)]).expect(3, &[flag, "size"]);
        folder.run_with(&[("FC", &format!("gfortran {flag}"))]).expect(3, &[flag, "size"]);
    }
    folder.run_with(&[("FFLAGS", "-fdefault-real-8 -fdefault-double-8")]).solves(cantilever());
}

#[test]
fn a_compile_error_and_a_missing_routine() {
    let folder = Folder::new("fortran");
    folder.also_in_funcs("call analyse(x");
    folder.run().expect(3, &["Functions.f90:12", "Correct Functions.f90"]);
    folder.edit("Functions.f90", "analyse(x", "analyse(x)");
    folder.run().expect(3, &["analyse (used in Functions.f90)", "LDLIBS"]);
    folder.write("one.f90", "subroutine analyse(x)\nend\n");
    folder.write("two.f90", "subroutine analyse(y)\nend\n");
    folder.run().expect(3, &["analyse is defined in one.f90 and two.f90", "Keep one"]);
}

#[test]
fn an_argument_list_that_fits_neither_order() {
    let folder = Folder::new("fortran");
    folder.edit("Functions.f90", "(n, m, ni, ne, x, f, c,", "(n, m, ni, ne, x, f, c, extra,");
    folder.edit("Functions.f90", ":: n, m,", ":: extra, n, m,");
    folder.run().expect(3, &["SAOi_funcs in Functions.f90 fits neither order", "18 arguments"]);
}

#[test]
fn new_overwrites_nothing() {
    let folder = Folder::empty();
    folder.write("Gradients.f90", "mine");
    folder.saoi(&["new", NAME]).expect(3, &["already holds Gradients.f90"]);
    assert_eq!(folder.read("Gradients.f90"), "mine");
    assert_eq!(fs::read_dir(folder.path("")).unwrap().count(), 1);
    Folder::new("c").saoi(&["new", NAME]).expect(3, &["already holds problem.c"]);
}
