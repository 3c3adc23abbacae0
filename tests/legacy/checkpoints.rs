//! Runs that are cut short, and go on in a new process.

use crate::program::*;
use std::fs;
use std::sync::OnceLock;

fn long_run() -> &'static Program {
    static PROGRAM: OnceLock<Program> = OnceLock::new();
    PROGRAM.get_or_init(|| Build::of(&["long_run.f90"]).link().kept("long-run"))
}

fn signalled(signal: i32, analysis: i32) -> Run {
    let setup = format!("export SIGNAL={signal} AT={analysis}");
    long_run().run_in(new_folder(), &setup, &["checkpoint=my run"])
}

fn assert_resumes(cut: Run, whole: &Run, options: &[&str]) {
    let resumed = long_run().run_in(cut.folder, "", &[&["resume=my run"], options].concat());
    assert_eq!(resumed.status, Some(0), "{resumed:#?}");
    assert_eq!(rows(&resumed.file("History.out")), rows(&whole.file("History.out")));
    for name in [
        "Priv.out",
        "Variables.out",
        "Constraints.out",
        "Tolerance-X.out",
        "Warnings.out",
        "Specialized.out",
    ] {
        assert_eq!(resumed.file(name), whole.file(name), "{name}");
    }
    let shown = rows(&cut.screen);
    let repeated: Vec<&str> =
        rows(&resumed.screen).into_iter().filter(|row| shown.contains(row)).collect();
    assert!(repeated.is_empty(), "{repeated:#?}");
}

#[test]
fn a_killed_run_resumes_to_the_same_bits() {
    let whole = long_run().run(&[]);
    let analyses = rows(&whole.screen).len() as i32;
    assert!(analyses > 40 && whole.objectives().len() == 2, "{whole:#?}");
    for analysis in (1..analyses).step_by(analyses as usize / 8) {
        let killed = signalled(libc::SIGKILL, analysis);
        assert_eq!(killed.status, None);
        assert_resumes(killed, &whole, &[]);
    }
}

#[test]
fn an_interrupted_run_finishes_its_files_and_resumes() {
    let whole = long_run().run(&[]);
    for signal in [libc::SIGINT, libc::SIGTERM] {
        let run = signalled(signal, 9);
        run.assert_failed(128 + signal, &["resume=my run"]);
        assert!(run.file("History.out").contains("Elapsed time"));
        assert_eq!(run.file("Variables.out").lines().count(), 6 + 6);
        assert_resumes(run, &whole, &[]);
    }
}

#[test]
fn a_run_that_reached_its_limit_goes_on_with_a_higher_one() {
    let limited = two_bar().run(&["outermax=3", "checkpoint=saved"]);
    assert_eq!(limited.status, Some(1));
    let resumed = two_bar().run_in(limited.folder, "", &["resume=saved", "outermax=50"]);
    let whole = two_bar().run(&[]);
    assert_eq!(rows(&resumed.screen), rows(&whole.screen)[4..]);
    assert_eq!(resumed.file("Priv.out"), whole.file("Priv.out"));
}

#[test]
fn a_wrong_checkpoint_is_refused_and_nothing_is_lost() {
    let mut run = two_bar().run(&["checkpoint=saved"]);
    let history = run.file("History.out");
    let bytes = fs::read(run.folder.path().join("saved")).unwrap();
    let mut altered = bytes.clone();
    altered[bytes.len() / 2] ^= 1;
    fs::write(run.folder.path().join("altered"), altered).unwrap();
    fs::write(run.folder.path().join("cut"), &bytes[..bytes.len() - 9]).unwrap();
    for name in ["altered", "cut", "absent"] {
        run = two_bar().run_in(run.folder, "", &[&format!("resume={name}")]);
        run.assert_failed(3, &[name]);
    }
    run = cases().run_in(run.folder, "", &["resume=saved"]);
    run.assert_failed(3, &["n = 2", "n = 3"]);
    assert_eq!(run.file("History.out"), history);
}

#[test]
fn a_save_leaves_a_unit_with_the_file_that_the_routines_gave_it() {
    let own = source("long_run.f90").replace("  n = 6\n", "  n = 6\n  open (15, file='own.txt')\n");
    let run = Build::of(&[]).file("own.f90", &own).link().run(&["checkpoint=saved"]);
    assert_eq!(run.file("own.txt"), long_run().run(&[]).file("Specialized.out"));
    assert_eq!(run.file("Specialized.out"), "");
}

#[test]
fn a_signal_that_was_ignored_stays_so() {
    for signal in [libc::SIGINT, libc::SIGTERM] {
        let setup = format!("trap '' {signal}; export SIGNAL={signal} AT=9");
        let run = long_run().run_in(new_folder(), &setup, &[]);
        assert_eq!((run.status, run.objectives().len()), (Some(0), 2), "{run:#?}");
    }
}

/// The sample was saved by `outermax=3`, and stands for users' files: it is never written again.
#[test]
fn a_checkpoint_of_format_2_goes_on_to_the_optimum() {
    let folder = new_folder();
    fs::write(folder.path().join("saved"), include_bytes!("reference/two-bar-format-2.checkpoint"))
        .unwrap();
    let resumed = two_bar().run_in(folder, "", &["resume=saved", "outermax=50"]);
    let whole = two_bar().run(&[]);
    resumed.assert_solved(whole.objectives()[0]);
    assert_eq!(rows(&resumed.screen)[0][..24], rows(&whole.screen)[4][..24]);
}
