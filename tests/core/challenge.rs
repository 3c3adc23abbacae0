//! `converged` is earned by an experiment, whatever the units and origins. Each expected value is a closed form.

use crate::cases::{FREE, PRESETS, converges_to, ends, problem};
use crate::support::{finish, optimizer, solve};
use approx::assert_abs_diff_eq;
use proptest::prelude::*;
use saoi::{Notice, Outcome::*, Role};
use saoi_problems::{Dual, Problem, beam, cant5, hs71};

fn valley(x: Dual, y: Dual) -> Dual {
    100.0 * (y - x.squared()).squared() + (1.0 - x).squared()
}

#[test]
fn a_straight_line_is_fitted_to_distant_times() {
    let data = [103.0, 104.0, 107.0, 108.0, 111.0];
    let fit = problem(&[0.0; 2], move |x| {
        let residual =
            |(k, value): (i32, f64)| (x[0] * (1e3 * f64::from(k)) + x[1] - value).squared();
        ((1..).zip(data).map(residual).sum(), vec![])
    });
    converges_to(&fit, 1.2);
}

#[test]
fn a_variable_that_starts_small_may_have_to_take_half_or_all() {
    let halves =
        problem(&[9999.0, 1.0], |x| (x[0].squared() + x[1].squared(), vec![x[0] + x[1] - 1e4]));
    converges_to(&halves.with_equalities([0]), 5e7);
    let cheaper = problem(&[5.0, 1.0], |x| (2.0 * x[0] + x[1], vec![x[0] + x[1] - 1e6]));
    ends(
        &cheaper.with_box(0.0, 1e6).with_equalities([0]),
        "finite_diff=true",
        Converged,
        1e6,
        1e-6,
    );
}

#[test]
fn a_far_origin_hides_no_slope() {
    let case = problem(&[1e6 + 3.0, 3.0], |x| {
        (1.0 + 50.0 * (x[0] - 1e6 - x[1] + 1.0).squared() + (x[1] - 2.0).squared(), vec![])
    });
    converges_to(&case, 1.0);
}

#[test]
fn a_large_term_on_its_bound_hides_no_other() {
    let case = problem(&[-1.2, 1.0, 2.0], |x| (1e6 * x[2] + valley(x[0], x[1]), vec![]));
    let record = converges_to(&case.with_bounds(&[-5.0, -5.0, 1.0], &[5.0; 3]), 1e6);
    assert_abs_diff_eq!(record.optimizer.x(), &[1.0; 3][..], epsilon = 1e-3);
}

#[test]
fn differences_find_a_huge_variable_that_starts_at_zero() {
    for rows in 0..2 {
        let case = problem(&[0.0], move |x| {
            (1.0 + (x[0] / 2e11 - 1.0).squared(), vec![2e11 - x[0]; rows])
        });
        let record = ends(&case.with_box(0.0, 2e12), "finite_diff=true", Converged, 1.0, 1e-6);
        assert_abs_diff_eq!(record.optimizer.x()[0], 2e11, epsilon = 2e8);
    }
}

fn ring() -> Problem {
    problem(&[3.0; 2], |x| (x[0] + x[1], vec![8.0 - x[0].squared() - x[1].squared()]))
        .with_box(0.1, 10.0)
}

#[test]
fn no_method_ends_on_the_saddle_between_twins() {
    for options in PRESETS.into_iter().chain(["finite_diff=true"]) {
        ends(&ring(), options, Converged, 0.1 + 7.99f64.sqrt(), 1e-5);
    }
}

#[test]
fn the_originals_method_does_not_settle_on_a_shallow_saddle() {
    // Two tanks share a volume of 2, and a large one is cheaper for each litre.
    let tanks =
        problem(&[2.0; 2], |x| (x[0].powf(0.8) + x[1].powf(0.8), vec![1.0 - (x[0] + x[1]) / 2.0]));
    let best = 0.1f64.powf(0.8) + 1.9f64.powf(0.8);
    ends(&tanks.with_box(0.1, 10.0), "preset=legacy", Converged, best, 1e-5);
}

#[test]
fn a_start_on_the_saddle_is_left() {
    converges_to(&ring().with_start(&[2.0; 2]), 0.1 + 7.99f64.sqrt());
}

#[test]
fn twins_in_different_units_are_parted_too() {
    let case = problem(&[3.0, 3e5], |x| {
        (x[0] + x[1] / 1e5, vec![8.0 - x[0].squared() - (x[1] / 1e5).squared()])
    });
    converges_to(&case.with_bounds(&[0.1, 1e4], &[10.0, 1e6]), 0.1 + 7.99f64.sqrt());
}

#[test]
fn twins_at_a_minimum_stay_alike_to_the_bit() {
    let case = problem(&[3.0; 2], |x| (x[0] + x[1], vec![4.0 - x[0] * x[1]])).with_box(0.1, 10.0);
    let record = converges_to(&case, 4.0);
    assert_eq!(record.optimizer.x()[0], record.optimizer.x()[1]);
    assert!(record.message().contains("alike or at rest gained nothing"), "{}", record.message());
}

#[test]
fn a_maximum_of_negative_responses_falls_below_zero() {
    let case = problem(&[3.0], |x| {
        (0.0 * x[0], vec![(x[0] - 1.0).squared() - 5.0, (x[0] + 1.0).squared() - 5.0])
    });
    ends(&case.with_box(-5.0, 5.0), "mma_a=1", Converged, -4.0, 1e-6);
}

/// The cantilever, with its weight times `unit`.
fn cantilever(unit: f64) -> Problem {
    let case = problem(&[5.0; 5], move |x| {
        let deflection: Dual =
            [61.0, 37.0, 19.0, 7.0, 1.0].iter().zip(x).map(|(a, x)| *a / x.powi(3)).sum();
        (0.0624 * unit * x.iter().copied().sum::<Dual>(), vec![deflection - 1.0])
    });
    case.with_box(1.0, 10.0)
}

#[test]
fn auto_goes_on_where_the_original_stops_short() {
    let best = 1e-9 * cant5().best;
    let record = ends(&cantilever(1e-9), "preset=legacy", Converged, best, 1e-5);
    let says_so =
        |notice: &Notice| matches!(notice, Notice::Warning(text) if text.contains("preset=auto"));
    assert_eq!(record.notices.iter().filter(|notice| says_so(notice)).count(), 1);
    // A tolerance that the user has chosen is obeyed.
    let asked = solve(&cantilever(1e-9), "preset=legacy xtol=2e-4");
    assert!(asked.outcome() == Settled && asked.objective() > 1.01 * best, "{}", asked.message());
    assert!(!solve(&cantilever(1.0), "preset=legacy").notices.iter().any(says_so));
}

#[test]
fn the_variables_are_as_exact_as_one_more_step_makes_them() {
    // Hock and Schittkowski (1981), problem 71.
    let record = solve(&hs71(), "");
    assert_abs_diff_eq!(
        record.optimizer.x(),
        &[1.0, 4.742_999_4, 3.821_150_3, 1.379_408_2][..],
        epsilon = 1e-4
    );
    let bounded = problem(&[-0.5], |x| ((x[0] - 1.0).squared(), vec![])).with_box(-1.0, 0.0);
    assert_eq!(converges_to(&bounded, 1.0).optimizer.x(), [0.0]);
}

#[test]
fn a_solution_on_the_bounds_is_no_stall_under_differences() {
    let case = problem(&[0.5; 3], |x| {
        ((x[0] - 2.0).squared() + x[1].squared() + (x[2] + 1.0).squared(), vec![])
    });
    ends(&case.with_box(0.0, 1.0), "finite_diff=true", Converged, 2.0, 1e-6);
}

#[test]
fn an_equality_that_touches_a_bound_is_left_along_itself() {
    let case = problem(&[0.0, 1.0], |x| (-x[0], vec![x[0].squared() + x[1].squared() - 1.0]));
    converges_to(&case.with_bounds(&[-2.0, 0.0], &[2.0, 1.0]).with_equalities([0]), -1.0);
}

#[test]
fn a_cusp_without_multipliers_is_no_stall() {
    // Hock and Schittkowski (1981), problem 13.
    let case = problem(&[-2.0; 2], |x| {
        ((x[0] - 2.0).squared() + x[1].squared(), vec![x[1] - (1.0 - x[0]).powi(3)])
    });
    let record = solve(&case.with_box(0.0, FREE), "");
    assert!(record.outcome().is_success(), "{}", record.message());
    assert_abs_diff_eq!(record.objective(), 1.0, epsilon = 1e-3);
}

#[test]
fn a_message_gives_the_evidence_that_decided() {
    let message = solve(&cant5(), "").message();
    assert!(message.contains("leave at most") && !message.contains("KKT"), "{message}");
}

#[test]
fn a_probe_keeps_to_the_users_move_limit() {
    let case =
        problem(&[0.0; 2], |x| (x[0].squared() + x[1].squared(), vec![])).with_box(-FREE, FREE);
    let mut optimizer = optimizer(&case, "rangemax=1e-3");
    while crate::support::answer(&mut optimizer, &case) {
        assert!(optimizer.x().iter().all(|x| x.abs() <= 1e-3), "{:?}", optimizer.x());
    }
    let record = finish(optimizer, &case);
    let is_probe =
        |notice: &Notice| matches!(notice, Notice::Analysis(point) if point.role == Role::Probe);
    assert!(record.outcome() == Converged && record.notices.iter().any(is_probe));
}

#[test]
fn the_challenge_of_a_large_problem_costs_two_probes_at_most() {
    let record = solve(&beam(5000), "");
    let is_probe =
        |notice: &&Notice| matches!(notice, Notice::Analysis(point) if point.role == Role::Probe);
    assert!(record.outcome() == Converged && record.notices.iter().filter(is_probe).count() <= 2);
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 60, failure_persistence: None, rng_seed: proptest::test_runner::RngSeed::Fixed(24), ..ProptestConfig::default() })]

    #[test]
    fn no_unit_or_origin_changes_the_solution_that_is_found(
        units in prop::array::uniform3(-6.0..8.0f64),
        origins in prop::array::uniform3(prop::sample::select(&[0.0, -2.0, 1e3, 1e5][..])),
        [of_objective, of_row] in prop::array::uniform2(-8.0..4.0f64),
        constant in prop::sample::select(&[0.0, -1.0, 100.0][..]),
    ) {
        let [unit, row_unit] = [of_objective, of_row].map(|power| 10f64.powf(power));
        let natural = move |x: Dual, i: usize| x / 10f64.powf(units[i]) - origins[i];
        let start: [f64; 3] = std::array::from_fn(|i| (2.0 + origins[i]) * 10f64.powf(units[i]));
        // The point of a plane that is nearest to (3, 1, 5) is (2, 0, 4).
        let case = problem(&start, move |x| {
            let y = [0, 1, 2].map(|i| natural(x[i], i));
            let square = (y[0] - 3.0).squared() + (y[1] - 1.0).squared() + (y[2] - 5.0).squared();
            ((square / 3.0 + constant) * unit, vec![(y[0] + y[1] + y[2] - 6.0) * row_unit])
        });
        let record = solve(&case, "");
        prop_assert!(record.outcome().is_success(), "{}", record.message());
        prop_assert!((record.objective() / unit - constant - 1.0).abs() < 1e-4, "{}", record.objective() / unit);
    }
}
