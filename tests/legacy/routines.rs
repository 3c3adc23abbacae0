//! What the user routines are given, and what they can change.

use crate::program::*;
use approx::assert_relative_eq;

/// Draw `k` of Park and Miller's generator, from 1.
fn draw(k: u32) -> f64 {
    let state = (0..k).fold(1_u64, |state, _| state * 16807 % 2_147_483_647);
    state as f64 / 2_147_483_647.0
}

#[test]
fn special_sees_the_start_each_iterate_and_the_end() {
    let run = Build::of(&[TWO_BAR[0], TWO_BAR[1], "special.f"]).link().run(&[]);
    let calls = run.file("Specialized.out");
    let heads: Vec<&str> = calls.lines().map(|call| call[..5].trim()).collect();
    assert_eq!(heads, ["0 F", "1 F", "2 F", "3 F", "4 F", "5 F", "6 T"]);

    let history = run.file("History.out");
    let mut before = [1.5, 0.5];
    for (call, row) in calls.lines().zip(rows(&history)).skip(1) {
        let [_, lower, upper, active, f, v, kkt, step, largest, x1, x2, c1, x_lo, x_up] =
            numbers(call)[..]
        else {
            panic!("{call}")
        };
        let row = numbers(row);
        assert_eq!([lower, upper, active], row[9..12]);
        assert_relative_eq!(
            [f, v, kkt, step][..],
            [row[2], row[3], row[6], row[7]][..],
            max_relative = 6e-3
        );
        assert_relative_eq!(f, x1 * x2.hypot(1.0), max_relative = 1e-8);
        assert_relative_eq!(
            c1,
            0.124 * x2.hypot(1.0) * (8.0 + 1.0 / x2) / x1 - 1.0,
            epsilon = 2e-8
        );
        assert_relative_eq!(
            largest,
            (x1 - before[0]).abs().max((x2 - before[1]).abs()),
            epsilon = 2e-8
        );
        assert_eq!([x_lo, x_up], [0.2, 1.6]);
        before = [x1, x2];
    }
}

#[test]
fn user_curvatures_that_copy_a_rule_take_its_steps() {
    let program =
        Build::of(&[TWO_BAR[0], TWO_BAR[1], "curvatures.f90"]).flags("-fcheck=all").link();
    let objectives =
        |run: &Run| -> Vec<f64> { rows(&run.screen).iter().map(|row| numbers(row)[2]).collect() };
    for (options, gradients) in [
        ("approx=100", "finite_diff=F"),
        ("approx=101", "finite_diff=F"),
        ("approx=100", "finite_diff=T"),
    ] {
        let expected = objectives(&two_bar().run(&["approx=2", gradients]));
        let options = &[options, gradients];
        assert_relative_eq!(
            objectives(&program.run(options))[..],
            expected[..],
            max_relative = 2e-7
        );
    }

    let first = program.run(&["approx=100", "outermax=3", "checkpoint=saved"]);
    let rest = program.run_in(first.folder, "", &["resume=saved", "outermax=50"]);
    assert_eq!(rest.objectives(), program.run(&["approx=100"]).objectives());
}

#[test]
fn without_a_routine_the_library_picks_curvatures() {
    let run = cases().run_case("library curvatures", &["force_converge=3"]);
    run.assert_solved(3.0);
    assert!(run.file("Warnings.out").contains("diaHessUser"), "{run:#?}");
    cases().run_case("no curvatures", &[]).assert_failed(3, &["approx_f = 100", "diaHessUser"]);
}

#[test]
fn what_the_original_accepts_runs() {
    let [named, usual] = ["subsolver=21", "subsolver=25"].map(|option| two_bar().run(&[option]));
    named.assert_solved(TWO_BAR_OPTIMUM);
    assert_eq!(rows(&named.screen), rows(&usual.screen));
    for flag in ["FormHessSparse=T", "GetFinDiffGradHessDense=T", "QPform_H=1"] {
        let run = cases().run_case("no curvatures", &[flag, "subsolver=21"]);
        run.assert_solved(3.0);
        assert!(run.errors.contains("limited-memory"), "{run:#?}");
    }
    let run = cases().run_case("odd settings", &[]);
    run.assert_solved(3.0);
    run.assert_failed(
        0,
        &["iaggressive = 3", "as 2\n", "n_lbfgs", "as 1000\n", "tlimit", "as 1e5\n", "pen1"],
    );
}

#[test]
fn a_sequence_goes_on_from_each_solution() {
    let run = cases().run_case("sequence", &[]);
    run.assert_solved(9.0);
    assert_relative_eq!(run.objectives()[..], [0.5, 3.0, 9.0][..], max_relative = 1e-6);
    let starts: Vec<Vec<f64>> =
        run.screen.lines().filter(|line| line.starts_with("problem")).map(numbers).collect();
    for (start, expected) in starts.iter().zip([[1.0, 0.0, 0.0], [2.0, 0.5, 1.5], [3.0, 0.0, 1.0]])
    {
        assert_relative_eq!(start[..3], expected[..], epsilon = 1e-4);
    }
    assert_relative_eq!(starts[0][3], draw(1), epsilon = 1e-7);
}

#[test]
fn one_random_stream_gives_a_draw_to_each_iteration() {
    let run = cases().run_case("draws", &[]);
    let draws: Vec<&str> = run.screen.lines().filter(|line| line.starts_with("draw")).collect();
    assert!(draws.len() > 2);
    for (k, line) in (1..).zip(draws) {
        assert_relative_eq!(numbers(line)[0], draw(k), epsilon = 1e-7);
    }
}

#[test]
fn a_changed_setting_takes_effect_in_the_next_iteration() {
    let run = cases().run_case("new limit", &[]);
    run.assert_solved(3.0);
    let limits: Vec<f64> = rows(&run.screen)[1..3].iter().map(|row| numbers(row)[4]).collect();
    assert_eq!(limits, [0.2, 0.01]);

    let run = cases().run_case("bad change", &[]);
    run.assert_solved(3.0);
    assert!(run.file("Warnings.out").contains("approx_f = 17"), "{run:#?}");
}

#[test]
fn options_override_the_routine_and_arguments_the_environment() {
    cases().run_case("few iterations", &[]).assert_failed(1, &["outermax"]);
    cases().run_case("few iterations", &["OuterMax", "=", "50"]).assert_solved(3.0);
    cases().run_case("unknown approx", &["approx=2"]).assert_solved(3.0);
    let setup = "export SAOI_OPTIONS='outermax = 2,\n xtol=1d-9'";
    assert_eq!(rows(&two_bar().run_in(new_folder(), setup, &[]).screen).len(), 3);
    let run = two_bar().run_in(new_folder(), setup, &["outermax=3 iprint=1", "cname1=two words"]);
    assert_eq!(rows(&run.screen).len(), 4);
    assert!(run.file("test.out").starts_with("two words "));
}

#[test]
fn output_stays_in_order_in_a_pipe_and_after_a_stop() {
    for (case, status) in [("talkative", 0), ("stop", 7)] {
        let run = cases().run_case(case, &[]);
        assert_eq!(run.status, Some(status));
        let marks =
            ["analysis  1", "      0      0", "analysis  2", "      1      0", "analysis  3"];
        let places = marks.map(|mark| run.screen.find(mark).unwrap());
        assert!(places.is_sorted(), "{run:#?}");
        assert!(rows(&run.file("History.out")).len() >= 2);
        assert!(run.file("Warnings.out").contains("analysis  3"));
    }
}

#[test]
fn repairs_to_the_problem_come_with_a_warning() {
    for (case, word) in [("outside", "bounds"), ("equality", "eqn")] {
        let run = cases().run_case(case, &[]);
        run.assert_solved(3.0);
        assert!(run.file("Warnings.out").contains(word), "{run:#?}");
    }
}

#[test]
fn every_structure_solves_and_checks_its_gradients() {
    for (case, structure) in [("", 1), ("", 2), ("sparse", 3), ("sparse", 4), ("sparse untidy", 3)]
    {
        for option in ["subsolver=1", "subsolver=25", "check_grad=T", "finite_diff=T"] {
            cases().run_case(case, &[&format!("structure={structure}"), option]).assert_solved(3.0);
        }
    }
}

#[test]
fn the_last_analysis_is_at_the_result_in_any_unit() {
    let program = Build::of(&["last_analysis.f90"]).link();
    for (unit, is_handed_over) in [("1", false), ("1e-13", true)] {
        let run = program.run_case(unit, &["finite_diff=true"]);
        let x = numbers(&run.file("own.out"));
        assert_eq!(run.status, 0.into());
        assert_relative_eq!(x[..], [2.0; 2][..], max_relative = 1e-3);
        assert_eq!(run.file("Warnings.out").contains("preset=auto"), is_handed_over);
        assert!(run.file("Analyses.csv").lines().last().unwrap().contains("repeat"));
    }
}

#[test]
fn init_gives_choices_by_one_call_for_each_variable() {
    let with = |calls: &str| {
        let routines =
            source(TWO_BAR[0]).replace("      ni = 2\n", &format!("      ni = 2\n{calls}"));
        Build::of(&TWO_BAR[1..]).file("routines.f", &routines).link()
    };
    let program = with(
        "      call SAOi_choices(1, 0, (/0d0/))\n      call SAOi_choices(2, 3, (/0.4d0, 0.1d0, 0.2d0/))\n",
    );
    for preset in ["preset=legacy", "preset=auto"] {
        // No design with x(1) = 1 is feasible, and neither is (2, 0.1).
        let run = program.run(&[preset]);
        assert_relative_eq!(run.figure("f, viol"), 2.0 * 1.04f64.sqrt(), max_relative = 1e-6);
        assert!(run.file("History.out").contains("above the continuous optimum"));
    }
    with("      call SAOi_choices(2, 1, (/7d0/))\n")
        .run(&[])
        .assert_failed(3, &["x(2)", "no value"]);
}
