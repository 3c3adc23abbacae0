//! Languages, flags, exit statuses and the terminal.

use crate::folder::*;

#[test]
fn c_and_cpp_need_no_fortran_compiler() {
    Folder::new("c")
        .run_with(&[("FC", "absent"), ("CFLAGS", "-Wall -Werror")])
        .solves(cantilever());
    let folder = Folder::new("cpp");
    folder.edit("problem.cpp", "namespace {", "namespace fem { double lift(int); }\nnamespace {");
    folder.edit("problem.cpp", "*f = density", "*f = fem::lift(1) + density");
    folder.write("fem.cc", "namespace fem { double lift(int by) { return by; } }\n");
    folder.run_with(&[("FC", "absent"), ("CXXFLAGS", "-Wall -Werror")]).solves(cantilever() + 1.0);
}

#[test]
fn options_and_exit_statuses_pass_through() {
    let folder = Folder::new("fortran");
    folder.saoi(&["run", NAME, "check_grad=true"]).solves(cantilever());
    folder.saoi(&["run", NAME, "outermx=1"]).expect(3, &["outermax"]);
    Said::by(
        folder.command(&folder.program).current_dir(folder.path("")).args(["run", "outermax=1"]),
    )
    .expect(1, &[]);
    folder.also_in_funcs("stop 7");
    folder.run().expect(7, &["ended inside a user routine"]);
    folder.edit("Functions.f90", "stop 7", "call kill(getpid(), 15)");
    folder.run().expect(143, &[]);
    assert!(folder.read("History.out").contains("interrupted"));
}

#[test]
fn traps_and_libraries_take_effect() {
    let folder = Folder::new("fortran");
    folder.also_in_funcs("call divide(ruser(10), ruser(11))");
    std::fs::write(
        folder.root.path().join("d.c"),
        "void divide_(double *a, double *b) { *a = 1 / *b; }",
    )
    .unwrap();
    Said::by(folder.command("cc").args(["-shared", "-fPIC", "d.c", "-o", "libdivide.so"]))
        .expect(0, &[]);
    let library = ("LDLIBS", "-L. -ldivide");
    folder.run_with(&[library]).solves(cantilever());
    let trapped =
        folder.run_with(&[library, ("FFLAGS", "-ffpe-trap=zero -std=f2008 -Wall -Wno-unused")]);
    assert!(trapped.status.is_none() && trapped.errors.contains("SIGFPE"), "{trapped:?}");
}

#[test]
fn a_long_silent_run_shows_progress_on_a_terminal_only() {
    let folder = Folder::new("c");
    folder.edit("problem.c", "<string.h>", "<string.h>\n#include <unistd.h>");
    folder.edit("problem.c", "*f = 0;", "*f = 0; usleep(400000);");
    let typed = "\"$SAOI\" run 'my problem' preset=legacy iprint=0 outermax=3";
    let mut terminal = folder.command("script");
    terminal.args(["-qec", typed, "/dev/null"]).env("SAOI", &folder.program).env("TERM", "xterm");
    assert!(Said::by(&mut terminal).expect(1, &[]).screen.contains("iteration 2   f = "));
    let piped =
        folder.saoi(&["run", NAME, "preset=legacy", "iprint=0", "outermax=3"]).expect(1, &[]);
    assert_eq!(piped.screen + &piped.errors, "");
}

#[test]
fn the_templates_choose_auto_unless_told_otherwise() {
    for language in ["fortran", "c", "cpp"] {
        let folder = Folder::new(language);
        let [chosen, auto, legacy] =
            [&[][..], &["preset=auto"], &["preset=legacy"]].map(|options| {
                folder.saoi(&[&["run", NAME], options].concat()).solves(cantilever());
                folder.read("Analyses.csv").lines().count()
            });
        assert!(chosen == auto && auto < legacy, "{language}: {chosen}, {auto}, {legacy}");
    }
}

#[test]
fn the_header_names_the_release_of_the_library() {
    let folder = Folder::new("c");
    let [major, minor] = [env!("CARGO_PKG_VERSION_MAJOR"), env!("CARGO_PKG_VERSION_MINOR")];
    let check = format!(
        "<string.h>\n#include <saoi.h>\n#include <stdio.h>\n\
         #if SAOI_VERSION_MAJOR != {major} || SAOI_VERSION_MINOR != {minor}\n#error\n#endif"
    );
    folder.edit("problem.c", "<string.h>", &check);
    folder.edit("problem.c", "*f = 0;", r#"*f = 0; puts("release " SAOI_VERSION);"#);
    let screen = folder.run().expect(0, &[]).screen;
    assert!(screen.contains(concat!("release ", env!("CARGO_PKG_VERSION"))), "{screen}");
}
