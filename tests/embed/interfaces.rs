//! The C, C++, Fortran and MPI interfaces, tested by programs in those languages.

use crate::compiled::{Program, beside, mpirun};
use crate::install::{checkout, succeed};
use std::fs;
use std::io::{BufRead, BufReader};
use std::process::Stdio;
use std::time::Duration;

const C: &str = "cc -std=c99 -pedantic -pthread";

fn under_valgrind(program: &Program) -> String {
    let mut valgrind = beside("valgrind", program.folder.path());
    succeed(valgrind.args(["-q", "--error-exitcode=9", "--leak-check=full"]).arg(program.path()))
}

#[test]
fn misuse_in_c_is_refused_and_leaves_the_handle_usable() {
    assert_eq!(under_valgrind(&Program::build(C, "misuse.c")), "");
}

#[test]
fn every_call_works_in_c_and_nothing_is_printed_or_written() {
    let program = Program::build(C, "calls.c");
    assert_eq!(under_valgrind(&program), "");
    assert_eq!(fs::read_dir(&program.folder).unwrap().count(), 1);

    let screen = succeed(program.command().arg("report"));
    let history = fs::read_to_string(program.folder.path().join("results/History.out")).unwrap();
    assert!(screen.starts_with("before\n") && screen.ends_with("after\n"), "{screen}");
    assert!(screen.contains("1.5086") && history.contains("1.5086"), "{screen}{history}");
}

#[test]
fn updates_work_in_c_and_are_reported() {
    let program = Program::build(C, "update.c");
    assert_eq!(under_valgrind(&program), "");
    succeed(program.command().arg("results"));
    let history = fs::read_to_string(program.folder.path().join("results/History.out")).unwrap();
    assert!(history.contains("1.5086"), "{history}");
}

#[test]
fn batches_and_names_work_in_c_and_reach_the_files() {
    let program = Program::build(C, "batch.c");
    assert_eq!(under_valgrind(&program), "");
    succeed(program.command().arg("."));
    let file = |name| fs::read_to_string(program.folder.path().join(name)).unwrap();
    assert!(file("Variables.out").contains("4.000000E+00  # area\n"));
    assert!(file("Constraints.out").ends_with("  # right\n"));
    let analyses = file("Analyses.csv");
    let closing = format!(
        ": {:>12}\n  Analyses{:18}: {:12}\n",
        "converged",
        "",
        analyses.lines().count() - 1
    );
    assert!(file("History.out").contains(&closing), "{analyses}");
    assert!(analyses.contains(",difference,"), "{analyses}");
}

#[test]
fn threads_and_traps_are_left_alone() {
    succeed(&mut Program::build(C, "threads.c").command());
}

#[test]
fn the_cpp_header_works() {
    let line = "c++ -std=c++17 -pedantic -Wconversion -Wshadow -fsanitize=address,undefined -fno-sanitize-recover=all";
    succeed(&mut Program::build(line, "wrapper.cpp").command());
}

#[test]
fn the_fortran_module_works_with_traps_on() {
    let program = Program::build(
        "gfortran -std=f2018 -fcheck=all -ffpe-trap=invalid,zero,overflow",
        "module.f90",
    );
    succeed(&mut program.command());
    let stopped = program.command().arg("without-stat").output().unwrap();
    assert_eq!(stopped.status.code(), Some(3));
    assert!(String::from_utf8_lossy(&stopped.stderr).contains("the nearest name is \"outermax\""));
}

#[test]
fn the_fortran_module_has_every_number_of_the_header() {
    let read = |path| fs::read_to_string(checkout().join(path)).unwrap();
    let (header, module) = (read("include/saoi.h"), read("fortran/saoi.f90").replace('\n', ","));
    let numbers = header.lines().filter_map(|line| line.strip_prefix("#define ")?.split_once(' '));
    // Fortran cannot tell the text SAOI_VERSION from the function saoi_version.
    let is_shared = |name: &str| !name.contains("CTRL_") && name != "SAOI_VERSION";
    let numbers: Vec<_> = numbers.filter(|(name, _)| is_shared(name)).collect();
    assert!(numbers.len() > 20);
    for (name, number) in numbers {
        assert!(module.contains(&format!("{name} = {number},")), "{name}");
    }
}

#[test]
fn mpi_ranks_agree_fail_together_and_resume() {
    succeed(&mut mpirun(&Program::build("mpicc -std=c99", "ranks.c").path(), 3));
    succeed(&mut mpirun(&Program::build("mpifort", "ranks.f90").path(), 3));
}

#[test]
fn a_run_killed_at_random_moments_resumes_to_the_same_answer() {
    let program = Program::build(C, "killed.c");
    let last_line = |name| succeed(program.command().arg(name)).lines().last().unwrap().to_owned();
    let mut finished = 0;
    for delay in (0..12u64).map(|kill| kill * 7919 % 2500) {
        let mut child = program.command().arg("killed").stdout(Stdio::piped()).spawn().unwrap();
        let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
        // Each line counts the analyses in the checkpoint that has just been saved.
        let saved: u64 = lines.next().unwrap().unwrap().parse().unwrap_or(u64::MAX);
        std::thread::sleep(Duration::from_micros(delay));
        child.kill().unwrap();
        child.wait().unwrap();
        assert!(
            saved > finished || saved == u64::MAX,
            "{saved} after {finished}: work was repeated"
        );
        finished = lines.filter_map(|line| line.ok()?.parse().ok()).last().unwrap_or(saved);
    }
    assert_eq!(last_line("killed"), last_line("straight"));
}
