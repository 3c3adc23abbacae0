//! The examples, built outside the checkout as a user would build them, and the docs that quote them.

use crate::compiled::{Program, beside, mpirun};
use crate::driver::PRESETS;
use crate::install::{checkout, make, pkg_config, prefix, succeed};
use saoi_problems::{Filter, mbb};
use std::fs;
use std::path::Path;
use std::process::Command;
use tempfile::TempDir;

pub const OPTIMA: [(&str, f64); 3] =
    [("twobar", 1.5086524), ("hs71", 17.0140173), ("cantilever", 1.3399564)];

fn copy_of_examples() -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    succeed(
        Command::new("cp").arg("-r").arg(checkout().join("examples/embedded/.")).arg(folder.path()),
    );
    fs::remove_dir_all(folder.path().join("build")).ok();
    folder
}

pub fn make_in(folder: &TempDir, arguments: &[&str]) {
    let library = format!("SAOI_PREFIX={}", prefix().display());
    let strict =
        ["CFLAGS", "CXXFLAGS", "FFLAGS"].map(|flags| format!("{flags}=-Wall -Wextra -Werror"));
    succeed(make(folder.path()).arg(library).args(strict).args(arguments));
}

pub fn objective(output: &str) -> f64 {
    figure(output, "objective")
}

fn figure(output: &str, name: &str) -> f64 {
    let number = output.lines().find_map(|line| line.strip_prefix(name)?.strip_prefix(' '));
    number.unwrap_or_else(|| panic!("{output}")).parse().unwrap()
}

fn assert_solve(build: &Path, is_shared: bool) {
    for (name, best) in OPTIMA {
        let found = objective(&succeed(&mut beside(build.join(name), build)));
        approx::assert_relative_eq!(found, best, max_relative = 1e-5);
        let libraries = succeed(beside("ldd", build).arg(name));
        assert_eq!(libraries.contains("libsaoi.so"), is_shared, "{libraries}");
    }
}

#[test]
fn they_build_through_pkg_config() {
    let folder = copy_of_examples();
    for package in ["saoi", "saoi-static"] {
        make_in(
            &folder,
            &[&format!("PACKAGE={package}"), "build/twobar", "build/hs71", "build/cantilever"],
        );
        assert_solve(&folder.path().join("build"), package == "saoi");
    }
    let flags = pkg_config(&["--static", "--cflags", "--libs", "saoi"]);
    succeed(beside("cc", folder.path()).args(["-static", "twobar.c"]).args(flags));
    succeed(&mut beside(folder.path().join("a.out"), folder.path()));
}

#[test]
fn they_build_through_cmake() {
    let folder = copy_of_examples();
    for is_static in [false, true] {
        let mut configure = beside("cmake", folder.path());
        configure.args([
            "-B",
            "build",
            "-DCMAKE_BUILD_TYPE=None",
            "-DCMAKE_DISABLE_FIND_PACKAGE_MPI=ON",
        ]);
        configure.arg(format!("-DCMAKE_PREFIX_PATH={}", prefix().display()));
        succeed(configure.arg(format!("-Dsaoi_USE_STATIC_LIBS={is_static}")));
        succeed(make(&folder.path().join("build")).args(OPTIMA.map(|(name, _)| name)));
        assert_solve(&folder.path().join("build"), !is_static);
    }
}

/// Runs a topology example on its coarse mesh, by default and with MMA. Both designs must keep to
/// the `volume` and be black and white.
fn designs(example: &str, volume: f64) -> [String; 2] {
    let folder = copy_of_examples();
    make_in(&folder, &["CXXFLAGS=-O2 -Wall -Wextra -Werror", &format!("build/{example}")]);
    [&["--coarse"][..], &["--coarse", "preset=mma"]].map(|arguments| {
        let program = folder.path().join("build").join(example);
        let output = succeed(beside(program, folder.path()).args(arguments));
        assert!(figure(&output, "volume") <= volume + 1e-3, "{output}");
        assert!(figure(&output, "greyness") < 0.1, "{output}");
        let picture = fs::read_to_string(folder.path().join(format!("{example}.svg"))).unwrap();
        assert!(picture.ends_with("</svg>\n"));
        output
    })
}

#[test]
fn the_mbb_beam_is_as_stiff_as_mma_makes_it() {
    let [by_default, by_mma] = designs("mbb", 0.5);
    // The library of problems has an analysis of its own.
    let problem = mbb(60, 20, Filter::Density { radius: 2.4 });
    let start = format!(" {:.4} ", problem.values(&problem.start, &mut [0.0]));
    assert!(by_default.lines().nth(1).unwrap().contains(&start), "{start}: {by_default}");
    approx::assert_relative_eq!(objective(&by_default), objective(&by_mma), max_relative = 0.05);
}

#[test]
fn the_inverter_inverts() {
    // One that has come apart has an output of 0, and a rigid one of 1 / (0.1 + 0.1) = 5.
    let [by_default, by_mma] = designs("inverter", 0.3).map(|output| objective(&output));
    assert!(by_default < -0.5 && by_default < 0.8 * by_mma, "{by_default} and {by_mma}");
}

#[test]
fn with_filtered_sensitivities_the_mbb_beam_reaches_the_published_compliance() {
    let headers = checkout().join("examples/embedded/topology");
    let line = format!("c++ -std=c++17 -O3 -I{}", headers.display());
    let program = Program::build(&line, "sensitivity_filter.cpp");
    let run = |arguments: &[&str]| succeed(program.command().args(arguments));
    let legacy = "preset=legacy approx_f=4 dml_infinity=0.2";
    let output = run(&[legacy]);
    assert!(output.starts_with("start 1033.0446\n"), "{output}");
    approx::assert_relative_eq!(objective(&output), 208.55, max_relative = 0.01);

    let [by_default, by_legacy] =
        ["", legacy].map(|options| objective(&run(&["--coarse", options])));
    approx::assert_relative_eq!(by_default, by_legacy, max_relative = 0.05);
}

#[test]
fn the_beam_over_mpi_agrees_with_the_closed_form_on_any_number_of_ranks() {
    let folder = copy_of_examples();
    make_in(&folder, &["build/beam"]);
    let flexibility = |k: f64| (3.0 * k * (k - 1.0) + 1.0) * (5.0f64 / 2000.0).powi(3);
    let roots: f64 = (1..=2000).map(|k| flexibility(k.into()).powf(0.25)).sum();
    let found = [1, 2, 3].map(|ranks| {
        objective(&succeed(
            mpirun(&folder.path().join("build/beam"), ranks).args(["2000", PRESETS[0]]),
        ))
    });
    approx::assert_relative_eq!(found[0], roots.powf(4.0 / 3.0) / 2000.0, max_relative = 1e-5);
    approx::assert_relative_eq!(found[..], [found[0]; 3][..], max_relative = 1e-9);
}

#[test]
fn the_docs_quote_code_that_is_compiled() {
    let unindented = |text: &str| text.lines().map(str::trim).collect::<Vec<_>>().join("\n");
    let mut sources = String::new();
    for folder in [
        "examples/embedded",
        "examples/embedded/topology",
        "examples/embedded/petsc",
        "examples/embedded/mpi",
        "tests/embed/programs",
        "src/problem",
    ] {
        for entry in fs::read_dir(checkout().join(folder)).unwrap() {
            sources += &unindented(&fs::read_to_string(entry.unwrap().path()).unwrap_or_default());
        }
    }
    for page in ["embedding", "checkpoints", "mpi", "architecture", "topology"] {
        let text = fs::read_to_string(checkout().join(format!("docs/{page}.md"))).unwrap();
        for block in text.split("```").skip(1).step_by(2) {
            let (language, code) = block.split_once('\n').unwrap();
            assert!(
                !["c", "cpp", "fortran", "rust", "cmake"].contains(&language)
                    || sources.contains(&unindented(code)),
                "docs/{page}.md:\n{code}"
            );
        }
    }
}
