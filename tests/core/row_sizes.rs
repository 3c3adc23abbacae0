//! A row is met by its own size, and one that is only rounding holds nothing back.

use crate::cases::{PRESETS, converges_to, ends, problem};
use crate::support::solve;
use saoi::Outcome::*;
use saoi_problems::{Dual, Problem};

fn section() -> Problem {
    problem(&[0.02; 2], |x| (x[0] * x[1], vec![8e-6 - x[0] * x[1].powi(3) / 12.0]))
        .with_box(0.01, 0.5)
}

#[test]
fn a_section_in_metres_gets_all_its_stiffness() {
    // The width is least, and the height is the cube root of 12 I / b.
    for options in PRESETS.into_iter().chain(["finite_diff=true"]) {
        let record = solve(&section(), options);
        let is_right = (record.objective() / (0.01 * 9.6e-3f64.cbrt()) - 1.0).abs() < 1e-3;
        assert!(
            record.outcome().is_success() && is_right,
            "{options}: {} {}",
            record.objective(),
            record.message()
        );
    }
}

#[test]
fn a_feaslim_that_is_set_holds_as_it_is() {
    let record = solve(&section(), "feaslim=1e-4 outermax=1");
    assert!(record.iterations()[0].is_feasible && record.objective() <= 0.02 * 0.02);
}

#[test]
fn a_small_row_that_cannot_be_met_is_infeasible() {
    let case = problem(&[2.0; 5], |x| {
        let deflection: Dual =
            [61.0, 37.0, 19.0, 7.0, 1.0].iter().zip(x).map(|(a, x)| *a / x.powi(3)).sum();
        (0.0624 * x.iter().copied().sum::<Dual>(), vec![1e-6 * deflection - 1e-6])
    });
    for options in PRESETS {
        // The stiffest beam is the least violated one.
        ends(&case.clone().with_box(1.0, 3.0), options, Infeasible, 0.0624 * 15.0, 1e-3);
    }
}

#[test]
fn the_best_point_at_a_limit_is_the_one_that_meets_the_small_row() {
    let record = solve(&section().with_start(&[0.3, 0.3]), "max_evaluations=3");
    let solution = record.optimizer.solution().unwrap();
    assert!(record.outcome() == Limit && solution.constraints[0] <= 1e-8, "{solution:?}");
}

#[test]
fn an_identity_holds_nothing_back_in_any_unit() {
    for (unit, options) in [(1.0, "finite_diff=true"), (1.0, ""), (1e8, "")] {
        let case = problem(&[3.3], move |x| {
            (1.0 + (x[0] - 2.0).squared(), vec![((0.5 / x[0]) * x[0] - 0.5) * unit])
        });
        ends(&case.with_box(0.1, 10.0).with_equalities([0]), options, Converged, 1.0, 1e-6);
    }
}

#[test]
fn a_row_that_a_fixed_variable_just_meets_holds_nothing_back() {
    let case = problem(&[0.1, 3.0, 4.0], |x| {
        let rounding = 1e-17 * (x[1] - 2.0 * x[2]);
        ((x[1] - 1.0).squared() + x[2], vec![0.1 / x[0] - 1.0 + rounding + 1e-16, 2.0 / x[2] - 1.0])
    });
    converges_to(&case.with_bounds(&[0.1; 3], &[0.1, 10.0, 10.0]), 2.0);
}

#[test]
fn a_large_variable_at_zero_is_moved_before_a_problem_is_called_infeasible() {
    let case = problem(&[0.0, 2.0], |x| (x[1], vec![2.0 - x[0] / 1e9 + (x[1] - 1.0).squared()]));
    let record = solve(&case.with_bounds(&[0.0; 2], &[3e9, 5.0]), "");
    assert!(record.outcome().is_success() && record.objective() < 1e-4, "{}", record.message());
}
