//! Units 14 and 15 at a checkpoint, in programs that connect them by routines of their own.

use crate::program::*;

/// `long_run.f90` under a main program of its own, and with a line from `SAOi_init`.
fn own_units() -> Program {
    let routines = source("long_run.f90").replace("  n = 6\n", "  n = 6\n  write (15, *) 'init'\n");
    Build::of(&["own_units.f90"]).file("routines.f90", &routines).link()
}

#[test]
fn a_checkpoint_opens_no_unit() {
    let run = own_units().run(&[]);
    assert_eq!((run.status, run.objectives().len()), (Some(0), 2), "{run:#?}");
    let opened: Vec<&str> = run.errors.lines().filter(|line| line.starts_with("open")).collect();
    assert_eq!(opened, ["open 14 Warnings.out", "open 15 Specialized.out"]);
}

#[test]
fn own_units_go_on_where_the_checkpoint_left_them() {
    let program = own_units();
    let whole = program.run(&[]);
    for signal in [libc::SIGKILL, libc::SIGTERM] {
        let cut = program.run_in(new_folder(), &format!("export SIGNAL={signal} AT=20"), &[]);
        assert_ne!(cut.status, Some(0), "{cut:#?}");
        let resumed = program.run_in(cut.folder, "export SAOI_OPTIONS=resume=saved", &[]);
        assert_eq!(resumed.status, Some(0), "{resumed:#?}");
        for name in ["Warnings.out", "Specialized.out"] {
            assert_eq!(resumed.file(name), whole.file(name), "{name}");
        }
    }
}
