//! Millions of variables on the default stack, and the memory of small and large runs.

use crate::program::*;

const STEPPED_OPTIMUM: f64 = 63665.15;

/// An example at another size.
fn resized(example: &str, from: usize, to: usize) -> Program {
    let path = |name| format!("examples/{example}/{name}");
    let start = source(&path("Initialize.f")).replace(&format!("n = {from}"), &format!("n = {to}"));
    let sources = [&path("Functions.f"), &path("Gradients.f"), "peak_memory.c"];
    Build::of(&sources).file("Initialize.f", &start).flags("-O2").link()
}

fn peak_megabytes(run: &Run) -> f64 {
    run.figure("VmHWM:") * 1024e-6
}

#[test]
fn two_variables_take_under_20_megabytes() {
    let run =
        Build::of(&[TWO_BAR[0], TWO_BAR[1], "peak_memory.c"]).link().run(&["checkpoint=saved"]);
    assert!(peak_megabytes(&run) < 20.0, "{run:#?}");
}

#[test]
fn two_variables_run_in_100_megabytes_of_address_space() {
    let limited = |run: Run, options| two_bar().run_in(run.folder, "ulimit -v 97000", options);
    let run = limited(
        two_bar().run(&["outermax=2", "checkpoint=saved"]),
        &["resume=saved", "outermax=50"],
    );
    run.assert_solved(TWO_BAR_OPTIMUM);
    limited(run, &["preset=auto", "checkpoint=saved"]).assert_solved(TWO_BAR_OPTIMUM);

    let run = resized("beam", 100_000, 5_000_000).run_in(new_folder(), "ulimit -v 97000", &[]);
    run.assert_failed(3, &["nmax (reduced to fit ulimit -v)"]);
}

#[test]
#[ignore = "large; `make test-dist` runs it on the release build"]
fn a_beam_of_a_million_segments() {
    let run = resized("beam", 100_000, 1_000_000).run(&["iprint=3"]);
    let weight = |k: f64| (3.0 * k * k - 3.0 * k + 1.0) * 125e-18;
    let sum: f64 = (1..=1_000_000).map(|k| weight(f64::from(k)).powf(0.25)).sum();
    run.assert_solved(sum.powf(4.0 / 3.0));
    assert_eq!(run.file("Variables.out").lines().count(), 1_000_006);
}

#[test]
#[ignore = "large; `make test-dist` runs it on the release build"]
fn a_million_variables_under_16_load_cases() {
    let run = Build::of(&["loads.f90"]).flags("-O2").link().run(&["iprint=2"]);
    run.assert_solved(run.figure("best"));
}

#[test]
#[ignore = "large; `make test-dist` runs it on the release build"]
fn a_sparse_beam_of_200_000_variables_takes_under_250_megabytes() {
    let program = resized("stepped_sparse", 20_000, 200_000);
    for subsolver in ["subsolver=1", "subsolver=25"] {
        let run = program.run(&[subsolver]);
        run.assert_solved(STEPPED_OPTIMUM);
        assert!(peak_megabytes(&run) < 250.0, "{run:#?}");
    }
}

#[test]
#[ignore = "takes minutes and 2 GB; run with `cargo test --release --test legacy -- --ignored`"]
fn ten_times_the_variables_take_at_most_13_times_the_memory() {
    let programs = [200_000, 2_000_000].map(|n| resized("stepped_sparse", 20_000, n));
    for subsolver in ["subsolver=1", "subsolver=25"] {
        let [small, large] = programs.each_ref().map(|program| program.run(&[subsolver]));
        large.assert_solved(STEPPED_OPTIMUM);
        assert!(peak_megabytes(&large) <= 13.0 * peak_megabytes(&small), "{large:#?}");
    }
}
