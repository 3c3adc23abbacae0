//! Problems on which optimizers are known to claim a false success, each with `preset=auto`.

use crate::support::{Record, solve};
use saoi::Outcome;
use saoi_problems::{Dual, Problem};

const FREE: f64 = f64::INFINITY;

fn problem(
    start: &[f64],
    formula: impl Fn(&[Dual]) -> (Dual, Vec<Dual>) + Send + Sync + 'static,
) -> Problem {
    Problem::from_formula("case", start, formula)
}

fn converges_to(problem: &Problem, best: f64) -> Record {
    let record = solve(problem, "");
    assert_eq!(record.outcome(), Outcome::Converged, "{}", record.message());
    let solution = record.optimizer.solution().unwrap();
    assert_eq!(problem.check_solution(solution.x, &solution.multipliers), Ok(()));
    assert!(
        (solution.objective - best).abs() <= 1e-5 * best.abs().max(1e-3),
        "{}",
        solution.objective
    );
    record
}

#[test]
fn an_infeasible_start() {
    let formula =
        |x: &[Dual]| ((x[0] - 1.0).squared() + (x[1] - 1.0).squared(), vec![x[0] + x[1] - 1.0]);
    converges_to(&problem(&[0.25, 1.0], formula).with_box(0.0, 1.0), 0.5);
}

#[test]
fn a_variable_absent_from_the_objective() {
    let case = problem(&[1.234, 5.678], |x| (x[1].sqrt(), vec![2.0 - x[0], 5.0 - x[1]]));
    converges_to(&case.with_bounds(&[-FREE, 0.5], &[FREE; 2]), 5f64.sqrt());
}

#[test]
fn small_slopes_and_large_variables() {
    let case = problem(&[2500.0; 2], |x| {
        (-0.05 * x[0].powf(0.64) - 0.4 * x[1].powf(0.36), vec![x[0] + x[1] - 5000.0])
    });
    converges_to(&case.with_box(0.0, 5000.0).with_equalities([0]), -14.913_839_49);
}

#[test]
fn a_tiny_objective() {
    let curve = |x: &[Dual], t: f64| x[0] * (-(t - x[1]).squared() / (2.0 * x[2].squared())).exp();
    let truth = [1.2e-8, 1.4, 0.11];
    let case = problem(&[1.5e-8, 1.6, 0.2], move |x| {
        let misfit = |t: f64| (curve(x, t) - curve(&truth.map(Dual::from), t)).squared();
        ((0..100).map(|k| misfit(1.0 + f64::from(k) / 99.0)).sum(), vec![])
    });
    let record = converges_to(&case, 0.0);
    for (found, truth) in record.optimizer.solution().unwrap().x.iter().zip(truth) {
        // The curve does not know the sign of its width.
        assert!((found.abs() / truth - 1.0).abs() < 1e-5, "{found} for {truth}");
    }
}

#[test]
fn an_infinite_slope_on_a_bound() {
    let case = problem(&[0.0, 5.0], |x| {
        (x[1].sqrt(), vec![8.0 * x[0].powi(3) - x[1], (1.0 - x[0]).powi(3) - x[1]])
    });
    converges_to(&case.with_bounds(&[-FREE, 0.0], &[FREE; 2]), (8.0f64 / 27.0).sqrt());
}

#[test]
fn more_equalities_than_variables() {
    let case = problem(&[1.0; 2], |x| {
        let rows = vec![x[1] - 1.0, 2.0 * x[0] + 3.0 * x[1] - 1.0, 4.0 * x[0] + 5.0 * x[1] - 1.0];
        (100.0 * (x[1] - x[0].squared()).squared() + (1.0 - x[0]).squared(), rows)
    });
    converges_to(&case.with_equalities(0..3), 4.0);
}

#[test]
fn contradictory_rows_are_named_by_every_preset() {
    let case = problem(&[1.0, 5.0], |x| {
        (4.0 * x[1] - x[0], vec![x[0] + 1.0 - x[1], x[0] - 100.0, x[1] - x[0]])
    })
    .with_box(-5.0, 5.0);
    for options in [
        "",
        "preset=legacy",
        "preset=legacy force_converge=3",
        "preset=legacy subsolver=25",
        "preset=mma",
        "preset=gcmma",
    ] {
        let record = solve(&case, options);
        let message = record.message();
        assert_eq!(record.outcome(), Outcome::Infeasible, "{options}: {message}");
        assert!(
            message.contains("c[0]") && message.contains("c[2]") && !message.contains("c[1]"),
            "{options}: {message}"
        );
        assert!(!options.is_empty() || record.optimizer.counts().values <= 50);
    }
}

#[test]
fn a_row_that_no_point_meets() {
    let record = solve(
        &problem(&[3.0, -2.0], |x| (x[0] + x[1], vec![x[0].squared() + x[1].squared() + 1.0])),
        "",
    );
    assert_eq!(record.outcome(), Outcome::Infeasible, "{}", record.message());
    assert!(record.optimizer.solution().unwrap().violation < 1.0 + 1e-6);
    assert!(record.optimizer.counts().values <= 50);
}

#[test]
fn no_minimum() {
    let ray = problem(&[0.0; 2], |x| (-x[0] - x[1], vec![x[0] - 2.0 * x[1]]));
    for case in
        [problem(&[0.0], |x| (x[0], vec![])), problem(&[1.0], |x| (-x[0].squared(), vec![])), ray]
    {
        let record = solve(&case, "");
        assert_eq!(record.outcome(), Outcome::Unbounded, "{}", record.message());
        assert!(record.optimizer.counts().values <= 100);
    }
}

#[test]
fn all_gradients_zero_at_an_infeasible_start() {
    let case = problem(&[0.0; 2], |x| {
        (x[0].squared() + x[1].squared(), vec![1.0 + x[0].squared() / 9.0 - x[1].squared() / 16.0])
    });
    converges_to(&case.with_equalities([0]), 16.0);
}

#[test]
fn a_start_on_a_saddle_is_left() {
    converges_to(
        &problem(&[0.0; 2], |x| (x[0].powi(4) - 2.0 * x[0].squared() - x[1].squared(), vec![]))
            .with_box(-2.0, 2.0),
        -5.0,
    );
}

#[test]
fn a_constant_objective_asks_only_for_a_feasible_point() {
    let case = problem(&[3.0, 4.0], |x| {
        (0.0 * x[0] + 7.0, vec![x[0].squared() + x[1].squared() - 1.0, 0.3 - x[0] * x[1]])
    });
    converges_to(&case, 7.0);
}

#[test]
fn a_start_at_the_solution_is_recognised() {
    let bowl =
        problem(&[3.0, 1.0], |x| (x[0].exp() - 3.0 * x[0] + (x[1] - 0.3 * x[0]).squared(), vec![]));
    for case in [bowl, saoi_problems::hs71(), saoi_problems::cant5()] {
        let first = solve(&case, "tolerance=1e-14");
        let again = solve(&case.clone().with_start(first.optimizer.solution().unwrap().x), "");
        assert_eq!(again.outcome(), Outcome::Converged, "{}: {}", case.name, again.message());
        assert!((again.objective() - first.objective()).abs() < 1e-9);
    }
}
