//! Folders as years of use leave them.

use crate::folder::*;
use std::fs;

/// min (x - a)^2 + b over 0 <= x <= 1, with a = 3 from BLOCK DATA, in the manual's order and without gradients.
const INIT: &str = "C     r\u{e9}sum\u{e9} /* no C comment\n\
\tSUBROUTINE SAOI_INIT(N,NI,NE,X,X_LOWER,X_UPPER,ICTRL,LCTRL,\n\
\t1 RCTRL,IUSER,LUSER,CUSER,RUSER,NNZ,EQN,LIN)\n\
\tIMPLICIT REAL*8 (A-H,O-Z)\n\tINCLUDE 'CTRL.H'\n\tDIMENSION X(*),X_LOWER(*),X_UPPER(*)\n\
\tINCLUDE 'ctrl_get.inc'\n\tN=1\n\tNI=0\n\tX(1)=.5D0\n\tX_LOWER(1)=0\n\tX_UPPER(1)=1\n\tFINITE_DIFF=.TRUE.\n\
\tOPEN(20,FILE='b.dat',STATUS='OLD')\n\tREAD(20,*) RUSER(150)\n\tINCLUDE 'ctrl_set.f'\n\tEND\n\u{1a}";

const FUNCS: &str =
    "      subroutine SAOi_funcs(n, x, ni, ne, f, c, iuser, luser, cuser,    FUN00010
     &   ruser, eqn, lin, ictrl, lctrl, rctrl, cctrl)                   FUN00020
      implicit real*8 (a-h,o-z)
      dimension x(n), ruser(*)
      common /aim/ a
d     print *, 'debugging'
      f = ruser(150)
      do 10 r = 1, 1
   10 f = f + square(x(1) - a)
      end
";

#[test]
fn fixed_form_from_dos_in_the_manuals_order() {
    let folder = Folder::empty();
    let latin1: Vec<u8> = INIT.replace('\n', "\r\n").chars().map(|letter| letter as u8).collect();
    folder.write("INIT.FOR", latin1);
    folder.write("Functions.F", FUNCS);
    folder.write("Functions_old.f", FUNCS.replace("f = ruser(150)", "f = 0"));
    folder.write("._Functions.f", [0, 5, 22, 7]);
    folder.write(
        "data.f77",
        "      block data\n      real*8 a\n      common /aim/ a\n      data a /3d0/\n      end\n",
    );
    folder.write(
        "lib/square.c",
        "double square_(double *x) { return *x * *x; }\nint main(void) { return absent(); }\n",
    );
    folder.write("b.dat", "0.25\n");
    let sizes = fs::read_to_string(checkout().join("fortran/legacy/include/size.h")).unwrap();
    folder.write("size.h", sizes.replace("rmax = 50", "\n     & rmax = 200").replace("! ", "c "));
    folder.run().solves(4.25).expect(0, &["taken from Functions.F, not from Functions_old.f"]);
}

#[test]
fn modules_are_compiled_in_order_and_only_when_changed() {
    let folder = Folder::new("fortran");
    folder.edit("Functions.f90", "implicit none", "use a_top\nimplicit none");
    folder.also_in_funcs("f = f + lift()");
    folder.write("a.f03", "module a_top\nuse z_base\ninterface\nmodule function lift()\nreal :: lift\nend function\nend interface\nend module\n");
    folder.write("b.f08", "submodule (a_top) body\ncontains\nmodule procedure lift\nlift = height\nend procedure\nend submodule\n");
    folder.write("z.F90", "module z_base\n#ifdef HIGH\nreal :: height = 5\n#else\ninclude 'height.inc'\n#endif\nend module\n");
    folder.write("height.inc", "real, parameter :: height = 1\n");
    folder.write("z_base.mod", "left by another compiler");
    folder.run().solves(cantilever() + 1.0);
    assert_eq!(folder.run().solves(cantilever() + 1.0).compiled(), [""; 0]);

    folder.edit("height.inc", "= 1", "= 2");
    let again = folder.run().solves(cantilever() + 2.0);
    assert!(again.compiled().contains(&"z.F90") && !again.compiled().contains(&"Initialize.f90"));
    folder.run_with(&[("FFLAGS", "-DHIGH")]).solves(cantilever() + 5.0);
    let is_object = |entry: fs::DirEntry| {
        entry.path().extension().is_some_and(|suffix| suffix == "o" || suffix == "smod")
    };
    assert!(!fs::read_dir(folder.path("")).unwrap().map(Result::unwrap).any(is_object));
}

#[test]
fn the_originals_own_sources_are_passed_over() {
    let folder = Folder::new("fortran");
    folder.also_in_funcs("call reset_conv\ncall seconds(f)");
    folder.write(
        "SAOi.f90",
        "program original\ncall SAOi_init(n)\ncall nag\nend\nsubroutine reset_conv\nstop 9\nend\n",
    );
    folder.write(
        "timer.f90",
        "subroutine seconds(f)\nreal(8) f\nf = f + 1\nend\nsubroutine other\ncall cplex\nend\n",
    );
    folder.write("galahad.f90", "subroutine qp\nuse galahad_absent\nend\n");
    folder.write("diaHessUser.f90", "subroutine diaHessUser(n)\ncall qp\nend\n");
    folder.write("Special.f90", "subroutine SAOi_special(n)\nprint *, 'special', n\nend\n");
    folder.write("broken.f", "this is no Fortran");
    let said = folder.run().solves(cantilever() + 1.0).expect(0, &["diaHessUser is left out"]);
    assert!(said.screen.contains("special"));
}

#[test]
fn a_users_own_helper_replaces_the_default() {
    let folder = Folder::new("fortran");
    folder.also_in_funcs("call filter1(f)");
    folder.write("mine.f90", "subroutine filter1(f)\nreal(8) f\nf = f + 2\nend\n");
    folder.run().solves(cantilever() + 2.0);
}

#[test]
fn lines_that_end_with_a_carriage_return_alone() {
    let folder = Folder::new("fortran");
    let sizes = fs::read_to_string(checkout().join("fortran/legacy/include/size.h")).unwrap();
    folder.write("size.h", sizes.replace('\n', "\r"));
    folder.also_in_funcs("call lift(f)");
    folder.edit("Functions.f90", "\n", "\r");
    folder.write(
        "lift.f",
        "c     raises f\r      subroutine lift(f)\r      include 'lift.inc'\r      end\r",
    );
    folder.write("lift.inc", "c     by two\r      real*8 f\r      f = f + 2\r");
    folder.run().solves(cantilever() + 2.0);
}

#[test]
fn wide_lines_and_a_leftover_main_program() {
    let folder = Folder::new("fortran");
    folder.also_in_funcs("call lift(f)");
    let sum = format!("f = (f{})", " + 0.125d0".repeat(8));
    let main = "      program trial\n      call plot\n      end\n";
    folder.write(
        "lift.f77",
        format!("      subroutine lift(f)\n      real*8 f\n      {sum}\n      end\n{main}"),
    );
    folder.run().solves(cantilever() + 1.0);
    folder.edit("lift.f77", "real*8 f\n", "real*8 f\n      call plot\n");
    folder.run().expect(3, &["nothing defines plot (used in lift.f77)"]);
}
