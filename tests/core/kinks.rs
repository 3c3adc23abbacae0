//! Functions with a kink at the solution.

use crate::cases::{ends, problem};
use crate::support::solve;
use proptest::prelude::*;
use saoi::Outcome::*;
use saoi_problems::{Dual, Problem, by_name};

fn abs(x: Dual) -> Dual {
    if x.value < 0.0 { -x } else { x }
}

fn largest(terms: impl IntoIterator<Item = Dual>) -> Dual {
    terms.into_iter().reduce(|a, b| if b.value > a.value { b } else { a }).unwrap()
}

fn wedge() -> Problem {
    problem(&[4.0, 1.0], |x| (-x[0], vec![100.0 * abs(x[0] - x[1]) + x[0] + x[1] - 2.0]))
        .with_box(0.1, 10.0)
}

#[test]
fn a_sharp_wedge_is_followed_to_its_tip_and_named() {
    let record = ends(&wedge(), "", Settled, -1.0, 1e-5);
    assert!(record.message().contains("kink in constraint c[0]"), "{}", record.message());
    let by_differences = solve(&wedge(), "finite_diff=true");
    assert!(
        by_differences.outcome().is_success() && (by_differences.objective() + 1.0).abs() < 1e-5
    );
}

#[test]
fn the_largest_of_some_stresses_is_one_constraint() {
    // Each bar is fully stressed.
    let case = problem(&[5.0; 4], |x| {
        let stresses = [1.0, 2.0, 3.0, 1.5].into_iter().zip(x).map(|(force, &area)| force / area);
        (x.iter().copied().sum(), vec![largest(stresses) - 1.0])
    });
    let record = ends(&case.with_box(0.1, 10.0), "", Settled, 7.5, 1e-4);
    assert!(record.optimizer.counts().values < 100, "{:?}", record.optimizer.counts());
}

#[test]
fn a_kinked_valley_that_is_not_convex_is_followed() {
    // Rosenbrock's function with an absolute value in place of its first square.
    let case = problem(&[-1.2, 1.0], |x| {
        (1.0 + 8.0 * abs(x[1] - x[0].squared()) + (1.0 - x[0]).squared(), vec![])
    });
    let record = ends(&case, "", Settled, 1.0, 1e-4);
    assert!(record.message().contains("kink in the objective"), "{}", record.message());
}

#[test]
fn a_huge_variable_that_starts_at_zero_is_moved_along_a_kink() {
    let case = problem(&[3.0, 0.0], |x| {
        let far = x[1] / 1e8 - 2.0;
        (1.0 + 3.0 * abs(x[0] - 1.0) + (x[0] - 1.0).squared() + far.squared(), vec![])
    });
    let record = solve(&case, "");
    assert!(
        record.outcome().is_success() && record.objective() < 1.0 + 1e-4,
        "{}",
        record.message()
    );
}

#[test]
fn a_narrow_smooth_valley_is_not_called_a_kink() {
    for name in ["rosenbrock", "powell_singular"] {
        let record = solve(&by_name(name).unwrap(), "");
        assert_eq!(record.outcome(), Converged, "{name}: {}", record.message());
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 30, failure_persistence: None, rng_seed: proptest::test_runner::RngSeed::Fixed(4), ..ProptestConfig::default() })]

    #[test]
    fn a_sum_of_sizes_is_minimised_from_any_start(
        start in prop::array::uniform3(0.5..5.0f64),
        best in prop::array::uniform3(1.0..3.0f64),
    ) {
        let case = problem(&start, move |x| {
            let d = [0, 1, 2].map(|i| x[i] - best[i]);
            (1.0 + abs(d[0] + 2.0 * d[1]) + abs(d[1] - d[2]) + d.iter().map(|d| d.squared()).sum::<Dual>(), vec![])
        });
        let record = solve(&case.with_box(0.1, 10.0), "");
        prop_assert!(record.outcome().is_success(), "{}", record.message());
        prop_assert!(record.objective() < 1.0 + 1e-4, "{}", record.objective());
    }
}
