//! The members of the MMA family and the schemes that mix them.

use crate::support::{finish, optimizer, solve};
use saoi::FunctionKind;
use saoi_problems::*;

const MIXED: [&str; 4] = ["initially_mixed", "function_adaptive", "variable_adaptive", "hybrid"];
const MEMBERS: [&str; 11] = [
    "mma",
    "gcmma",
    "linear",
    "reciprocal",
    "conlin",
    "gmma",
    "gbmma1",
    "gbmma2",
    "gbmma3",
    "gbmma4",
    "gbmma",
];

#[test]
fn with_inner_iterations_every_scheme_finds_the_optimum() {
    for scheme in MEMBERS.into_iter().chain(MIXED) {
        for problem in [twobar(), cant5(), hs43(), three_bar()] {
            let record = solve(&problem, &format!("scheme={scheme} mma_inner=true"));
            assert!(
                record.outcome().is_success() && record.hits(&problem),
                "{scheme} on {problem:?}: {}",
                record.message()
            );
        }
    }
}

/// Least `sum(x)` with `sum(w / x) <= 1` has `x = sqrt(w) sum(sqrt(w))`.
fn weight_under_a_reciprocal() -> Problem {
    let row =
        |x: &[Dual]| Dual::from(1.0) / x[0] + Dual::from(4.0) / x[1] + Dual::from(9.0) / x[2] - 1.0;
    Problem::from_formula("reciprocal", &[20.0; 3], move |x| (x[0] + x[1] + x[2], vec![row(x)]))
        .with_box(0.1, 100.0)
        .with_best(36.0)
}

#[test]
fn conlin_and_the_hints_that_select_it_are_exact_for_a_reciprocal_row() {
    let problem = weight_under_a_reciprocal();
    let first_step = |options: &str, kind| {
        let mut optimizer = optimizer(&problem, options);
        optimizer.set_constraint_kinds(&[kind]).unwrap();
        finish(optimizer, &problem).iterations()[1]
    };
    let is_exact = |at: saoi::Iteration| (at.objective - 36.0).abs() < 1e-6 && at.violation < 1e-9;
    assert!(is_exact(first_step("scheme=conlin", FunctionKind::Unknown)));
    for scheme in MIXED {
        let options = format!("scheme={scheme} kind_f=linear");
        assert!(is_exact(first_step(&options, FunctionKind::Reciprocal)), "{scheme}");
        assert!(is_exact(first_step(
            &format!("{options} kind_c=reciprocal"),
            FunctionKind::Unknown
        )));
        assert!(!is_exact(first_step(&options, FunctionKind::Unknown)), "{scheme}");
    }
    let plain = |kind| first_step("preset=mma", kind);
    assert_eq!(plain(FunctionKind::Reciprocal), plain(FunctionKind::Unknown));
}

#[test]
fn the_variable_adaptive_scheme_learns_those_kinds_from_one_step() {
    let problem = weight_under_a_reciprocal();
    let second = solve(&problem, "preset=mixed").iterations()[2];
    assert!((second.objective - 36.0).abs() < 1e-6 && second.violation < 1e-9, "{second:?}");
}

#[test]
fn the_linear_member_takes_the_step_of_a_linear_program() {
    let rows = |x: &[Dual]| vec![x[0] + x[1] * 2.0 - 4.0, x[0] * 3.0 + x[1] - 6.0];
    let problem = Problem::from_formula("vertex", &[1.0; 2], move |x| (-x[0] - x[1], rows(x)))
        .with_box(0.0, 10.0);
    assert!((solve(&problem, "scheme=linear").iterations()[1].objective + 2.8).abs() < 1e-6);
}

#[test]
fn the_adaptive_schemes_need_fewer_analyses_than_the_members_that_they_mix() {
    let problems: Vec<_> = thesis_set().iter().flat_map(Problem::with_three_starts).collect();
    let cost = |scheme: &str| -> f64 {
        let analyses = |problem| {
            solve(problem, &format!("scheme={scheme} outermax=100")).optimizer.counts().values
        };
        problems.iter().map(|problem| (analyses(problem) as f64).ln()).sum()
    };
    let best_member = ["mma", "gcmma", "gmma"].map(cost).into_iter().fold(f64::INFINITY, f64::min);
    for scheme in &MIXED[1..] {
        assert!(cost(scheme) < best_member, "{scheme}");
    }
}

#[test]
fn the_indicators_show_a_cycle_and_the_error_of_the_models() {
    let bowl =
        Problem::from_formula("bowl", &[3.0], |x| (x[0] * x[0], vec![])).with_box(-10.0, 10.0);
    let record = solve(&bowl, "scheme=linear outermax=2");
    // The first steps are 0.9 of half the range, from 3 to -6 and back.
    let [first, second] = [1, 2].map(|k| record.iterations()[k].indicators);
    assert_eq!((first.direction, second.direction, first.participation), (0.0, -1.0, 1.0));
    assert!((first.expectation - (-12.0 * -9.0) / 27.0).abs() < 1e-12);
    assert!((first.model_error - 81.0 / 54.0).abs() < 1e-3);

    let exact = solve(&weight_under_a_reciprocal(), "scheme=conlin").iterations()[1];
    assert!(exact.indicators.model_error < 1e-5, "{exact:?}");
}

#[test]
fn a_sample_of_many_variables_gives_the_same_indicators() {
    let [few, many] = [2000, 50_000].map(|n| {
        solve(&loads(n, 2), "preset=legacy approx=4 outermax=3").iterations()[3].indicators
    });
    assert!((few.direction - many.direction).abs() < 0.05, "{few:?} {many:?}");
    assert!((few.participation - many.participation).abs() < 0.05, "{few:?} {many:?}");
}
