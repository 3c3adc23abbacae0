//! A lack of memory is an error, whenever it comes, and the run can be saved.

use crate::compiled::Program;
use crate::install::succeed;

/// What the program says with each of these megabytes to spare. It fails if it is aborted.
fn sweep(program: &Program, shape: &str, kind: &str, options: &str, spare: &[u32]) -> Vec<String> {
    let run = |megabytes: &u32| {
        let words = format!("{shape} {megabytes} {kind} {options}");
        let said = succeed(program.command().args(words.split_whitespace()));
        said.lines().last().unwrap().to_owned()
    };
    spare.iter().map(run).collect()
}

#[track_caller]
fn assert_fails_then_runs(said: &[String], success: &str) {
    let is_honest = |line: &String| line.contains("memory") || line.starts_with(success);
    assert!(said.iter().all(is_honest), "{said:#?}");
    assert!(said[0].contains("memory") && said[said.len() - 1].starts_with(success), "{said:#?}");
}

#[test]
fn no_limit_aborts_a_sparse_run_or_its_load() {
    let program = Program::build("cc -std=c99", "sparse_memory.c");
    let spare = [3, 6, 9, 12, 15, 18, 21, 24, 27, 32, 40, 48, 64, 4000];
    for (shape, kind) in [("20000 20000 2", "v"), ("10000 10000 100", "d")] {
        assert_fails_then_runs(&sweep(&program, shape, kind, "outermax 1", &spare), "limit");
    }
    assert_fails_then_runs(&sweep(&program, "0 0 0", "v", "", &spare), "loaded");
}

#[test]
fn no_limit_aborts_a_dense_factor() {
    let program = Program::build("cc -std=c99", "sparse_memory.c");
    let spare = [1, 4, 8, 16, 24, 32, 48, 64, 96, 4000];
    assert_fails_then_runs(&sweep(&program, "300 400 0", "v", "outermax 2", &spare), "limit");
}

#[test]
fn no_limit_aborts_the_search_in_a_box() {
    let program = Program::build("cc -std=c99", "sparse_memory.c");
    let spare = Vec::from_iter((2..45).step_by(3).chain([4000]));
    let said = sweep(&program, "100000 0 0", "v", "preset legacy outermax 1", &spare);
    assert_fails_then_runs(&said, "limit");
}

#[test]
fn a_lack_of_memory_costs_past_points_or_is_an_error() {
    let program = Program::build("cc -std=c99", "tight_memory.c");
    assert_eq!(succeed(program.command().arg("195")), "ran\n");
    for megabytes in ["60", "110", "130"] {
        let said = succeed(program.command().arg(megabytes));
        assert!(said.contains("memory"), "{megabytes} MB: {said}");
    }
}
