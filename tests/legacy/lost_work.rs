//! Requeued jobs, slips and edits, none of which may cost a file or lead to a wrong result.

use crate::program::*;
use std::collections::BTreeMap;
use std::fs;
use std::sync::OnceLock;

const JOB: [&str; 2] = ["checkpoint=run.ck", "resume=run.ck"];

fn edited() -> &'static Program {
    static PROGRAM: OnceLock<Program> = OnceLock::new();
    PROGRAM.get_or_init(|| Build::of(&["edited.f90"]).link().kept("edited"))
}

fn files(run: &Run) -> BTreeMap<String, Vec<u8>> {
    let entries = fs::read_dir(&run.folder).unwrap().map(Result::unwrap);
    let file = |entry: fs::DirEntry| {
        (entry.file_name().into_string().unwrap(), fs::read(entry.path()).unwrap())
    };
    entries.map(file).collect()
}

#[test]
fn an_earlier_run_is_set_aside_with_its_history_and_can_be_resumed() {
    let first = edited().run(&["checkpoint=run.ck", "outermax=1"]);
    let before = files(&first);
    let second = edited().run_in(first.folder, "export TARGET=0.3", &["checkpoint=run.ck"]);
    assert!(second.errors.contains("run.ck.1"), "{second:#?}");
    let (after, history) = (files(&second), second.file("History.out"));
    for name in ["run.ck", "History.out", "Analyses.csv", "Specialized.out", "Variables.out"] {
        assert_eq!(after[&format!("{name}.1")], before[name], "{name}");
        assert_ne!(after[name], before[name], "{name}");
    }
    let options = ["checkpoint=run.ck", "resume=run.ck.1", "outermax=50"];
    let third = edited().run_in(second.folder, "", &options);
    assert_eq!(third.file("History.out.2"), history);
    assert_eq!(rows(&third.file("History.out")), rows(&edited().run(&[]).file("History.out")));
}

#[test]
fn one_line_serves_every_start_of_a_job() {
    let whole = two_bar().run(&[]);
    let first = two_bar().run(&[JOB[0], JOB[1], "outermax=2"]);
    assert_eq!(first.status, Some(1), "{first:#?}");
    let second = two_bar().run_in(first.folder, "", &[JOB[0], "resume=./run.ck", "outermax=50"]);
    assert_eq!(rows(&second.file("History.out")), rows(&whole.file("History.out")));
    assert!(!files(&second).contains_key("run.ck.1"));
    two_bar().run(&[JOB[0], "resume=other.ck"]).assert_failed(3, &["other.ck"]);
}

/// The limit is too short for any machine, so each job makes the one analysis that it is granted.
#[test]
fn each_job_gets_the_time_limit_anew() {
    let options = [JOB[0], JOB[1], "time_limit=1e-12"];
    let mut run = two_bar().run(&options);
    for analyses in 1..4 {
        run.assert_failed(1, &["time_limit"]);
        assert_eq!(run.file("Analyses.csv").lines().count(), 1 + analyses);
        run = two_bar().run_in(run.folder, "", &options);
    }
}

#[test]
fn a_refused_run_leaves_the_last_one_as_it_was() {
    let mut run = edited().run(&["checkpoint=run.ck"]);
    fs::write(run.folder.path().join("mesh.dat"), "1 2 3\n").unwrap();
    let before = files(&run);
    for (setup, slip, word) in [
        ("", "names=absent.txt", "absent.txt"),
        ("", "checkpoint=mesh.dat", "no checkpoint"),
        ("export UPPER=-3", "", "bound"),
        ("export UPPER=-3", JOB[1], "bound"),
    ] {
        let options = Vec::from_iter([JOB[0], slip].into_iter().filter(|word| !word.is_empty()));
        run = edited().run_in(run.folder, setup, &options);
        run.assert_failed(3, &[word]);
        let after = files(&run);
        assert!(after.keys().eq(before.keys()), "{slip}: {:?}", after.keys());
        for (name, text) in &before {
            let is_shared = ["Warnings.out", "Specialized.out"].contains(&&name[..]);
            assert!(
                after[name] == *text || is_shared && after[name].starts_with(text),
                "{slip}: {name}"
            );
        }
    }
}

#[test]
fn a_users_own_analyses_csv_is_left_alone() {
    let mut folder = new_folder();
    fs::write(folder.path().join("Analyses.csv"), "case,load\n1,5\n").unwrap();
    let log = two_bar().run(&[]).file("Analyses.csv");
    for _ in 0..2 {
        let run = two_bar().run_in(folder, "", &[]);
        assert_eq!(run.file("Analyses.csv"), "case,load\n1,5\n");
        assert_eq!(run.file("Analyses-saoi.csv"), log);
        folder = run.folder;
    }
}

#[test]
fn a_resumed_run_follows_edits_of_its_set_up() {
    for problems in ["PROBLEMS=1", "PROBLEMS=3"] {
        for (edit, entry, optimum) in [
            ("UPPER=0.5", "x_upper(1)", 1.25),
            ("TARGET=3", "ruser(1)", 2.0),
            ("OUTERMAX=100", "", 1.0),
        ] {
            let saved = edited().run_in(new_folder(), &format!("export {problems}"), &JOB);
            let resumed = edited().run_in(saved.folder, &format!("export {problems} {edit}"), &JOB);
            resumed.assert_solved(optimum);
            assert!(resumed.errors.contains(entry), "{resumed:#?}");
            assert_eq!(resumed.errors.is_empty(), entry.is_empty(), "{resumed:#?}");
            // The count in the user arrays has gone on, and the edit is now a part of the run.
            let text = resumed.file("Specialized.out");
            let counts = Vec::from_iter(
                text.lines().filter(|line| line.contains("analysis")).flat_map(numbers),
            );
            assert!(counts.is_sorted_by(|a, b| a < b), "{text}");
            let again = edited().run_in(resumed.folder, &format!("export {problems} {edit}"), &JOB);
            assert_eq!((again.status, &again.errors[..]), (Some(0), ""));
        }
    }
}

#[test]
fn a_limit_that_is_raised_in_the_set_up_holds_on_resuming() {
    let saved = edited().run_in(new_folder(), "export OUTERMAX=1", &JOB);
    assert_eq!(saved.status, Some(1));
    let resumed = edited().run_in(saved.folder, "", &JOB);
    resumed.assert_solved(1.0);
    assert!(resumed.errors.contains("outermax"), "{resumed:#?}");
}
