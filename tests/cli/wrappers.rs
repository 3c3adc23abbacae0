//! The compilers and flags of a cluster or a distribution.

use crate::folder::*;

#[test]
fn objects_follow_what_a_wrapper_runs() {
    let folder = Folder::new("fortran");
    folder.also_in_funcs("call lift(f)");
    let lift = "subroutine lift(f)\nreal(8) f\ninclude 'site.inc'\nf = f + HEIGHT + site\nend\n";
    folder.write("lift.F90", lift);
    let site = folder.root.path().join("site");
    std::fs::create_dir(&site).unwrap();
    let set_site = |value: u8| {
        std::fs::write(site.join("site.inc"), format!("real, parameter :: site = {value}\n"))
            .unwrap()
    };
    folder.write_script("wrapper", "exec gfortran \"$@\" -I\"$SITE\" -DHEIGHT=$LOADED");
    let wrapper = folder.path("wrapper");
    let run = |loaded| {
        let [wrapper, site] = [&wrapper, &site].map(|path| path.to_str().unwrap());
        folder.run_with(&[("FC", wrapper), ("SITE", site), ("LOADED", loaded)])
    };
    set_site(0);
    run("1").solves(cantilever() + 1.0);
    assert_eq!(run("1").solves(cantilever() + 1.0).compiled(), [""; 0]);
    run("2").solves(cantilever() + 2.0);
    set_site(4);
    assert_eq!(run("2").solves(cantilever() + 6.0).compiled(), ["lift.F90"]);
}

#[test]
fn flags_for_executables_and_hidden_symbols_do_no_harm() {
    let flags = "-O1 -fPIE -pie -fvisibility=hidden";
    for language in ["c", "fortran"] {
        let variables = [("CFLAGS", flags), ("FFLAGS", flags), ("LDFLAGS", "-pie -Wl,-pie")];
        Folder::new(language).run_with(&variables).solves(cantilever());
    }
    Folder::new("c").run_with(&[("CC", "cc -pie -fvisibility=hidden")]).solves(cantilever());
}

#[test]
fn without_the_static_library_a_sanitizer_is_explained() {
    let advice = ["-fsanitize=address", "LD_PRELOAD", "make install"];
    Folder::new("c").run_with(&[("CFLAGS", "-fsanitize=address")]).expect(3, &advice);
}

/// flang itself takes no such comment in fixed form.
#[test]
fn comments_of_c_in_a_file_with_a_capital_suffix() {
    let folder = Folder::new("fortran");
    folder.also_in_funcs("call lift(f)\ncall raise(f)");
    let fixed = "/* Lifts the objective,\nand that's all\nthat it does. */\n      subroutine lift(f /* in and out */)\n\
                 c     by one\n      real*8 f\n      f = f + 1 /* + 8 */\n      end\n";
    folder.write("lift.F", fixed);
    folder.write("raise.F90", "subroutine raise(f)\nreal(8) f /* (a scalar */\nf = f + 2\nend\n");
    folder.run().solves(cantilever() + 3.0);
}
