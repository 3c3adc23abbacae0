//! Svanberg's artificial variables: min-max, least squares, equalities, and rows that cannot be met.

use crate::support::{finish, optimizer, solve};
use proptest::{collection::vec, prelude::*, test_runner::RngSeed};
use saoi::{Error, Outcome};
use saoi_problems::*;

const PRESETS: [&str; 3] = ["preset=mma", "preset=gcmma", "preset=mixed"];

/// No objective; the rows are the residuals of a line `x0 + x1 t` through `t^2` at 0, 1/2 and 1.
fn line_fit() -> Problem {
    let residuals = |x: &[Dual]| [0.0, 0.5, 1.0].map(|t| x[0] + x[1] * t - t * t).to_vec();
    Problem::from_formula("line", &[1.0, -1.0], move |x| (Dual::from(0.0), residuals(x)))
        .with_box(-2.0, 2.0)
        .with_equalities(0..3)
}

fn assert_near(found: &[f64], expected: &[f64], tolerance: f64) {
    let is_near = found.iter().zip(expected).all(|(a, b)| (a - b).abs() <= tolerance);
    assert!(is_near, "{found:?} is not {expected:?}");
}

/// The smallest circle round (0, 0), (4, 0) and (0, 3) whose centre has `x0 <= 1`.
#[test]
fn a_row_with_an_a_joins_the_maximum_and_the_others_stay_constraints() {
    let problem = Problem::from_formula("circle", &[-2.0, 3.0], |x| {
        let square = |[a, b]: [f64; 2]| (x[0] - a) * (x[0] - a) + (x[1] - b) * (x[1] - b);
        let rows = vec![square([0.0, 0.0]), square([4.0, 0.0]), square([0.0, 3.0]), x[0] - 1.0];
        (Dual::from(0.0), rows)
    })
    .with_box(-5.0, 5.0);
    for options in PRESETS.into_iter().chain([
        "preset=gcmma finite_diff=true",
        "preset=auto",
        "finite_diff=true",
    ]) {
        let mut optimizer = optimizer(&problem, options);
        optimizer.set_artificial_variables(Some(&[1.0, 1.0, 1.0, 0.0]), None, None).unwrap();
        let record = finish(optimizer, &problem);
        assert_eq!(record.outcome(), Outcome::Converged, "{options}");
        // On x0 = 1, 9 + x1^2 = 1 + (3 - x1)^2 at x1 = 1/6.
        let solution = record.optimizer.solution().unwrap();
        assert_near(solution.x, &[1.0, 1.0 / 6.0], 1e-4);
        assert_near(&[solution.objective], &[9.0 + 1.0 / 36.0], 1e-4);
        assert_near(&solution.multipliers[..3], &[0.0, 17.0 / 18.0, 1.0 / 18.0], 1e-3);
    }
}

#[test]
fn equalities_with_an_a_give_the_chebyshev_fit_and_with_no_c_least_squares() {
    for preset in PRESETS {
        for (prices, x, objective) in
            [("mma_a=1", [-0.125, 1.0], 0.125), ("mma_c=0", [-1.0 / 12.0, 1.0], 1.0 / 48.0)]
        {
            let record = solve(&line_fit(), &format!("{preset} {prices}"));
            assert!(record.outcome().is_success(), "{preset} {prices}: {}", record.message());
            assert_near(record.optimizer.solution().unwrap().x, &x, 1e-3);
            assert_near(&[record.objective()], &[objective], 1e-5);
        }
    }
}

#[test]
fn rows_that_cannot_be_met_end_as_infeasible() {
    let problem = Problem::from_formula("apart", &[0.5, 0.5], |x| {
        (x[0] + x[1], vec![x[0] - 0.3, Dual::from(0.6) - x[0]])
    })
    .with_box(0.0, 1.0);
    for preset in PRESETS {
        for problem in [&problem, &line_fit()] {
            assert_eq!(
                solve(problem, preset).outcome(),
                Outcome::Infeasible,
                "{preset} on {problem:?}"
            );
        }
    }
}

#[test]
fn an_equality_is_met_as_two_inequalities() {
    let problem = hs71();
    for preset in PRESETS {
        let record = solve(&problem, preset);
        let solution = record.optimizer.solution().unwrap();
        assert!(record.hits(&problem), "{preset}: {}", record.message());
        problem.check_solution(solution.x, &solution.multipliers).unwrap();
    }
}

#[test]
fn the_cost_rises_to_a_large_multiplier_unless_it_was_set() {
    for preset in PRESETS {
        for unit in [1e-8, 1e8] {
            let problem = cant5().scale_objective(unit);
            let record = solve(&problem, preset);
            assert!(record.outcome().is_success(), "{preset} {unit}: {}", record.message());
            assert_near(&[record.objective() / unit], &[cant5().best], 1e-5);
        }
    }
    let record = solve(&cant5(), "preset=gcmma mma_c=0.1 mma_d=0");
    assert!(!record.outcome().is_success());
    assert_near(&record.optimizer.iterate().unwrap().multipliers, &[0.1], 1e-12);
}

#[test]
fn prices_that_break_svanbergs_conditions_are_refused() {
    let problem = twobar();
    for (options, cause) in [
        ("preset=mma mma_c=0 mma_d=0", "c + d"),
        ("preset=mma mma_a=1 mma_c=1", "mma_a0"),
        ("preset=legacy mma_a=1", "preset=mma"),
        ("preset=auto mma_c=0", "preset=mma"),
    ] {
        let error = optimizer(&problem, options).ask().unwrap_err();
        assert!(matches!(&error, Error::Option(text) if text.contains(cause)), "{error}");
    }
    let mut optimizer = optimizer(&problem, "preset=mma");
    for (array, cause) in
        [(&[1.0, -1.0][..], "d[1]"), (&[f64::NAN, 1.0], "d[0]"), (&[1.0], "2 entries")]
    {
        let error = optimizer.set_artificial_variables(None, None, Some(array)).unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
    }
    assert!(finish(optimizer, &problem).hits(&problem));
}

#[test]
fn auto_minimises_the_worst_of_two_load_cases_over_densities() {
    let cases = || [0.0, 2.0].map(|phase| springs(120, phase));
    let (for_values, for_gradients) = (cases(), cases());
    let values = move |x: &[f64], c: &mut [f64]| {
        (0..2).for_each(|k| c[k] = for_values[k].values(x, &mut c[2..]));
        0.0
    };
    let gradients = move |x: &[f64], gf: &mut [f64], jacobian: &mut [f64]| {
        let (responses, volume) = jacobian.split_at_mut(240);
        for (case, response) in for_gradients.iter().zip(responses.chunks_mut(120)) {
            case.gradients(x, response, volume);
        }
        gf.fill(0.0);
    };
    let problem = Problem::new("cases", vec![0.4; 120], 3, values, gradients).with_box(0.0, 1.0);
    let [by_auto, by_gcmma] = ["max_evaluations=100", "preset=gcmma"].map(|options| {
        let mut optimizer = optimizer(&problem, options);
        optimizer.set_artificial_variables(Some(&[1.0, 1.0, 0.0]), None, None).unwrap();
        finish(optimizer, &problem)
    });
    assert_eq!(by_auto.outcome(), Outcome::Converged, "{}", by_auto.message());
    approx::assert_relative_eq!(by_auto.objective(), by_gcmma.objective(), max_relative = 1e-4);
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(5), cases: 30, ..Default::default() })]

    /// Each row is `a` and its weighted square distance from a centre, which may be below 0.
    #[test]
    fn autos_min_max_is_the_problem_with_a_bound_variable(
        rows in vec((0.2..5.0, -2.0..2.0, -2.0..2.0, -3.0..3.0), 1..7),
        slope in -1.0..1.0,
    ) {
        let (a, start): (Vec<f64>, _) = (rows.iter().map(|row| row.0).collect(), [3.0, -1.0, 100.0]);
        let formula = move |x: &[Dual]| {
            let z = x.get(2).copied().unwrap_or(Dual::from(0.0));
            let row = |&(a, u, v, rest): &(f64, f64, f64, f64)| {
                (x[0] - u) * (x[0] - u) + (x[1] - v) * (x[1] - v) + rest - z * a
            };
            (z + x[0] * slope, rows.iter().map(row).collect())
        };
        let explicit = Problem::from_formula("bound", &start, formula.clone())
            .with_bounds(&[-5.0, -5.0, 0.0], &[5.0, 5.0, 1e3]);
        let problem = Problem::from_formula("maximum", &start[..2], formula).with_box(-5.0, 5.0);
        let mut optimizer = optimizer(&problem, "");
        optimizer.set_artificial_variables(Some(&a), None, None).unwrap();
        let (record, best) = (finish(optimizer, &problem), solve(&explicit, "").objective());
        prop_assert_eq!(record.outcome(), Outcome::Converged, "{}", record.message());
        prop_assert!((record.objective() - best).abs() <= 1e-4 * best.abs().max(1.0));
    }
}
