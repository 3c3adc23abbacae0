//! A verdict speaks of the point returned, wherever the run started; and a stop that is asked for is obeyed.

use crate::cases::{FREE, PRESETS, converges_to, problem};
use crate::support::solve;
use proptest::prelude::*;
use saoi::{Outcome, Reason};
use saoi_problems::{Dual, Problem, by_name, cant5, rosenbrock};

#[test]
fn a_far_start_does_not_make_the_terms_vanish() {
    let far = rosenbrock().with_box(-100.0, 100.0).with_start(&[50.0, 50.0]);
    converges_to(&far, 0.0);
    for options in PRESETS {
        let record = solve(&far, options);
        assert!(record.outcome() != Outcome::Converged || record.objective() < 1e-6, "{options}");
    }
    converges_to(&problem(&[50.0], |x| (x[0].exp() + (-x[0]).exp(), vec![])), 2.0);
}

#[test]
fn the_weibull_likelihood_from_a_poor_guess() {
    let case = problem(&[2.0, 6.0], |x| {
        let (scale, shape) = (x[0], x[1]);
        let term = |t: i32| {
            let log = f64::from(t).ln() - scale.ln();
            (shape * log).exp() - (shape - 1.0) * log - shape.ln() + scale.ln()
        };
        ((1..1000).map(term).sum(), vec![])
    });
    converges_to(&case, 7072.664);
}

#[test]
fn a_steep_variable_does_not_hide_a_large_one() {
    let case = problem(&[1e11, 3e-3], |x| {
        ((x[0] / 2e11 - 1.0).squared() + (x[1] / 1e-3 - 1.0).squared(), vec![])
    });
    let case = case.with_bounds(&[1e10, 1e-4], &[1e12, 1e-2]);
    let record = solve(&case, "preset=legacy");
    assert!(record.outcome().is_success() && record.objective() < 1e-8, "{}", record.message());
    converges_to(&case, 0.0);
}

/// Each is feasible, but looks stuck at its start.
fn far_from_feasible() -> [(Problem, f64); 4] {
    let distant =
        problem(&[1.0; 2], |x| (x[0].squared() + x[1].squared(), vec![1e7 - x[0] - 2.0 * x[1]]));
    let tiny = problem(&[1e-5; 2], |x| (x[0] + 2.0 * x[1], vec![x[0] + x[1] - 30.0]));
    let flat = problem(&[1.0; 2], |x| (x[0] * x[1], vec![1.0 - x[0] * x[1].powi(3) / 12e6]));
    let fixed = problem(&[0.3, 0.2, 0.5], |x| {
        (
            -x[0] - 2.0 * x[1],
            vec![x[0].squared() + x[1].squared() - 1.0, x[2].squared() - 0.25 + 1e-9],
        )
    });
    [
        (distant, 2e13),
        (tiny.with_box(0.0, FREE).with_equalities([0]), 30.0),
        (flat.with_box(1.0, 1000.0), 12e6f64.cbrt()),
        (
            fixed.with_bounds(&[-1.0, -1.0, 0.5], &[1.0, 1.0, 0.5]).with_equalities(0..2),
            -5f64.sqrt(),
        ),
    ]
}

#[test]
fn a_feasible_problem_is_never_called_infeasible() {
    for (case, best) in far_from_feasible() {
        converges_to(&case, best);
        for options in PRESETS {
            assert_ne!(solve(&case, options).outcome(), Outcome::Infeasible, "{options}, {best}");
        }
    }
}

#[test]
fn every_preset_leaves_a_maximum_of_the_violation() {
    let case = problem(&[0.0; 2], |x| {
        (x[0].squared() + 2.0 * x[1].squared(), vec![1.0 - x[0].squared() - x[1].squared()])
    });
    for options in PRESETS {
        let record = solve(&case.clone().with_box(-2.0, 2.0), options);
        assert!(record.outcome().is_success(), "{options}: {}", record.message());
    }
}

#[test]
fn infeasible_returns_the_least_violated_point_nearby() {
    // Two discs that are 4 apart: halfway, each row is 3.
    let disc = |x: &[Dual], centre: f64| (x[0] - centre).squared() + (x[1] - 1.0).squared() - 1.0;
    let case = problem(&[0.5, 3.0], move |x| (x[0] + x[1], vec![disc(x, 1.0), disc(x, 5.0)]));
    for options in PRESETS {
        let record = solve(&case.clone().with_box(-10.0, 10.0), options);
        assert_eq!(record.outcome(), Outcome::Infeasible, "{options}: {}", record.message());
        approx::assert_relative_eq!(
            record.optimizer.solution().unwrap().violation,
            3.0,
            max_relative = 1e-4
        );
    }
}

#[test]
fn a_start_that_fails_on_a_bound_is_tried_inside() {
    let case = problem(&[0.0; 4], |x| {
        let rows = [0.002, 3.0, 25.0].iter().zip(&x[1..]).map(|(limit, &s)| x[0] + s - *limit);
        (-36.0 * x[0] - 0.1 * x[1..].iter().map(|s| s.ln()).sum::<Dual>(), rows.collect())
    });
    // The slope at x = 0 is upward, so the slacks take all.
    let best = -0.1 * (0.002f64 * 3.0 * 25.0).ln();
    converges_to(
        &case.with_bounds(&[0.0; 4], &[1.0, FREE, FREE, FREE]).with_equalities(0..3),
        best,
    );
}

#[test]
fn an_equality_without_slope_keeps_its_multiplier_in_bounds() {
    let case = problem(&[3.0, -1.2, 1.0], |x| {
        let valley = 100.0 * (x[2] - x[1].squared()).squared() + (1.0 - x[1]).squared();
        (x[0].squared() + valley, vec![(x[0] - 1.0).powi(4)])
    });
    let record = converges_to(&case.with_equalities([0]), 1.0);
    // At a distance d from 1 the multiplier is 1 / (2 d^3), and the tolerance needs d near 1e-7.
    let multiplier = record.optimizer.solution().unwrap().multipliers[0];
    assert!(multiplier.abs() < 1e22, "{multiplier:e}");
}

#[test]
fn a_stop_that_is_asked_for_is_obeyed() {
    let sheet = by_name("sheet").unwrap();
    let whole = solve(&sheet, "");
    for (options, reason) in [
        ("tolerance=1e-2", Reason::NothingToGain),
        ("xtol_inf=0.01", Reason::LargestStep),
        ("xtol=0.05", Reason::StepNorm),
        ("ftol=1e-3", Reason::ObjectiveChange),
        ("kkt_tol=1", Reason::KktResidual),
    ] {
        let record = solve(&sheet, options);
        let counts = [&record, &whole].map(|record| record.optimizer.counts().values);
        assert!(record.outcome().is_success() && counts[0] < counts[1], "{options}: {counts:?}");
        assert_eq!(record.optimizer.ending().unwrap().reason, reason, "{options}");
        assert!(
            options.contains("kkt") || record.objective() < 1.02 * whole.objective(),
            "{options}"
        );
    }
}

#[test]
fn a_tighter_tolerance_gives_a_tighter_result() {
    let quartic =
        problem(&[3.0, -2.0], |x| (1.0 + (x[0] - 1.0).powi(4) + (x[0] + x[1]).squared(), vec![]));
    let errors = [1e-2, 1e-6, 1e-12]
        .map(|tolerance| solve(&quartic, &format!("tolerance={tolerance}")).objective() - 1.0);
    assert!(errors[0] > errors[1] && errors[1] > errors[2] && errors[2] < 1e-10, "{errors:?}");
}

#[test]
fn a_run_that_gains_nothing_ends_by_itself() {
    let record = solve(&cant5(), "tolerance=0");
    assert_eq!(record.outcome(), Outcome::Converged, "{}", record.message());
    assert!(record.optimizer.counts().values < 60);
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 40, failure_persistence: None, rng_seed: proptest::test_runner::RngSeed::Fixed(13), ..ProptestConfig::default() })]

    #[test]
    fn starting_again_from_a_converged_point_gains_nothing(start in prop::array::uniform2(-1.0..1.0f64), power in -6..4) {
        let case = rosenbrock().with_box(-FREE, FREE).with_start(&start.map(|x| x * 10f64.powi(power)));
        let first = solve(&case, "");
        prop_assume!(first.outcome() == Outcome::Converged);
        let again = solve(&case.with_start(first.optimizer.x()), "");
        prop_assert!(first.objective() - again.objective() < 1e-8, "{}", first.objective());
        prop_assert_eq!(again.outcome(), Outcome::Converged, "{}", again.message());
    }
}

#[test]
fn a_variable_that_starts_on_a_ridge_is_not_left_there() {
    // Hock and Schittkowski's 33: nothing pulls x[1] off 0, where the objective stays at -4.
    let cone = problem(&[0.0, 0.0, 3.0], |x| {
        let (across, up) = (x[0].powi(2) + x[1].powi(2), x[2].powi(2));
        ((x[0] - 1.0) * (x[0] - 2.0) * (x[0] - 3.0) + x[2], vec![across - up, 4.0 - across - up])
    });
    converges_to(&cone.with_bounds(&[0.0; 3], &[FREE, FREE, 5.0]), 2f64.sqrt() - 6.0);
    let circle = problem(&[3.0, 0.0], |x| (x[0].powi(2), vec![x[0].powi(2) + x[1].powi(2) - 1.0]));
    converges_to(&circle.with_equalities([0]), 0.0);
    let wells =
        problem(&[3.0, 0.0], |x| ((x[0] - 1.0).powi(2) + (x[1].powi(2) - 1.0).powi(2), vec![]));
    converges_to(&wells, 0.0);
}

#[test]
fn a_variable_that_starts_at_its_minimum_costs_one_analysis_and_stays() {
    let alone = converges_to(&problem(&[3.0], |x| ((x[0] - 1.0).powi(2) + 1.0, vec![])), 1.0);
    let pair = problem(&[3.0, 0.0], |x| ((x[0] - 1.0).powi(2) + x[1].powi(2) + 1.0, vec![]));
    let pair = converges_to(&pair, 1.0);
    assert_eq!(pair.optimizer.solution().unwrap().x[1], 0.0);
    assert!(pair.optimizer.counts().values <= alone.optimizer.counts().values + 1);
}

#[test]
fn rows_that_do_not_hold_the_objective_back_have_no_multipliers() {
    // The rows are dependent, and the objective is least on its bound.
    let case = problem(&[1.0, 2.0, 0.5], |x| {
        let row = x[1] * x[2] + x[0] - 3.0;
        (x[0], vec![row, 2.0 * row, x[1] - 4.0])
    });
    let case = case.with_box(0.0, 10.0).with_equalities([0, 1]);
    let record = converges_to(&case, 0.0);
    assert_eq!(record.optimizer.solution().unwrap().multipliers[..], [0.0; 3]);
}

#[test]
fn the_long_step_of_a_small_variable_is_no_sign_of_noise() {
    let case = problem(&[100.0, 1.0], |x| {
        let log = (100.0 * x[1]).ln();
        ((x[0] - 101.0).powi(2) + log.powi(2) + 1.0, vec![(9.0 * log).sin() - 1e3])
    });
    let counts =
        converges_to(&case.with_bounds(&[1.0, 1e-3], &[200.0, 10.0]), 1.0).optimizer.counts();
    assert!(counts.values <= counts.gradients + 1, "{counts:?}");
}
