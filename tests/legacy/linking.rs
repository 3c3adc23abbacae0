//! The ways in which people build their programs.

use crate::program::*;

const CANTILEVER_OPTIMUM: f64 = 1.3399564;

#[test]
fn without_gradients_a_program_needs_differences() {
    let program = Build::of(&["twobar.f"]).link();
    program.run(&["finite_diff=T"]).assert_solved(TWO_BAR_OPTIMUM);
    program.run(&[]).assert_failed(3, &["SAOi_grads", "finite_diff"]);
    program.run(&["finite_diff=T", "check_grad=T"]).assert_failed(3, &["SAOi_grads"]);
}

#[test]
fn the_order_of_the_manual_has_its_own_package() {
    let program = Build::of(&["manual.f"]).flags("-fcheck=all").manual_order().link();
    program.run(&[]).assert_solved(CANTILEVER_OPTIMUM);
    let mistaken = Build::of(&["manual.f"]).link().run(&[]);
    mistaken.assert_failed(4, &["saoi-legacy-manual"]);
}

#[test]
fn own_helpers_replace_those_of_the_library() {
    let run =
        Build::of(&[TWO_BAR[0], TWO_BAR[1], "own_helpers.f"]).flags("-fcheck=all").link().run(&[]);
    run.assert_solved(TWO_BAR_OPTIMUM);
    assert!(run.screen.contains("own filter1\nown reset_conv\n"), "{run:#?}");
}

#[test]
fn filter1_follows_its_formula() {
    let filtered = numbers(&Build::of(&["filter.f90"]).link().run(&[]).screen);
    assert_eq!(filtered.len(), 12);
    let density = |e: i32| 0.05 * f64::from(e + 1);
    for (e, found) in (0..).zip(filtered) {
        let weight =
            |i: i32| (2.2 - f64::from(e / 3 - i / 3).hypot(f64::from(e % 3 - i % 3))).max(0.0);
        let sum: f64 = (0..12).map(|i| -weight(i) * density(i) * f64::from(i + 1).powi(2)).sum();
        let expected = sum / (density(e) * (0..12).map(weight).sum::<f64>());
        approx::assert_relative_eq!(found, expected, max_relative = 1e-13);
    }
}

#[test]
fn a_larger_size_file_works_with_and_without_the_main_source() {
    let sizes = source("fortran/legacy/include/size.h").replace(
        "imax = 50, lmax = 50, cmax = 50, rmax = 50",
        "imax=90000,lmax=700,cmax=600,rmax=2000000",
    );
    let build = || Build::of(&["large_arrays.f"]).file("size.h", &sizes);
    let slashes = format!("blank           0 F {}", "/".repeat(24));
    for (build, marks) in [(build(), "arrays F"), (build().with_main(), "arrays T")] {
        let run = build.link().run(&[]);
        run.assert_solved(0.5);
        for line in ["blocks T", marks, &slashes] {
            assert!(run.screen.contains(line), "{line}: {run:#?}");
        }
    }
}

#[test]
fn traps_act_in_the_user_routines_only() {
    for options in [&[][..], &["preset=auto"], &["approx=5", "force_converge=3"], &["subsolver=25"]]
    {
        cases().run_case("", options).assert_solved(3.0);
    }
    let run = cases().run_case("division", &[]);
    assert!(run.status.is_none() && run.errors.contains("SIGFPE"), "{run:#?}");
}

#[test]
fn a_fully_static_program_runs() {
    Build::of(&TWO_BAR).flags("-static").link().run(&[]).assert_solved(TWO_BAR_OPTIMUM);
}

#[test]
fn c_and_cpp_can_have_their_own_main_program() {
    for compiler in ["cc", "c++"] {
        let run = Build::of(&["own_main.c"]).compiler(compiler).link().run(&["iprint=1"]);
        run.assert_solved(4.0);
        let first_row = run.screen.find("      0      0").unwrap();
        let analyses = [run.screen.find("analysis"), run.screen.rfind("analysis")];
        assert!(analyses[0] < Some(first_row) && Some(first_row) < analyses[1], "{run:#?}");
    }
}

#[test]
fn fortran_can_have_its_own_main_program() {
    Build::of(&["own_main.f90", "twobar.f"]).link().run(&[]).assert_solved(TWO_BAR_OPTIMUM);
}

#[test]
fn routines_with_numbers_of_other_sizes_are_told_so() {
    for (flag, words) in [
        ("-fdefault-integer-8", ["integers", "4 bytes"]),
        ("-finteger-4-integer-8", ["integers", "4 bytes"]),
        ("-fdefault-real-8", ["reals", "8 bytes"]),
        ("-freal-8-real-16", ["reals", "8 bytes"]),
    ] {
        let builds =
            [Build::of(&TWO_BAR), Build::of(&TWO_BAR).with_main(), Build::of(&["long_run.f90"])];
        // The conversions that the flags bring are no fault of the sources.
        for build in builds.map(|build| build.flags(flag).flags("-w")) {
            build.link().run(&[]).assert_failed(3, &[flag, words[0], words[1]]);
        }
    }
    let single = source("long_run.f90")
        .replace("double precision :: x(n), f, c(m)", "double precision :: x(n), c(m); real :: f");
    let run = Build::of(&[]).file("single.f90", &single).flags("-w").link().run(&[]);
    run.assert_failed(3, &["reals", "4 bytes", "double precision"]);
}
