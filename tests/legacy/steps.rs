//! The original's methods where it takes no trace to follow: an infeasible QP, and no constraints.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use saoi::Optimizer;

/// The least `-(x + y) / 4` in a disc of this squared radius, within [0, 4]^2.
fn in_a_disc(start: [f64; 2], square: f64, options: &str) -> Optimizer {
    let mut optimizer = Optimizer::new(&start, &[0.0; 2], &[4.0; 2], 1).unwrap();
    optimizer.settings_mut().apply(&format!("preset=legacy subsolver=25 {options}")).unwrap();
    let values = |x: &[f64], c: &mut [f64]| {
        c[0] = x[0] * x[0] + x[1] * x[1] - square;
        -(x[0] + x[1]) / 4.0
    };
    let gradients = |x: &[f64], gradient: &mut [f64], jacobian: &mut [f64]| {
        gradient.fill(-0.25);
        jacobian.copy_from_slice(&[2.0 * x[0], 2.0 * x[1]]);
    };
    optimizer.minimize(values, gradients).unwrap();
    optimizer
}

#[track_caller]
fn assert_on_the_rim(optimizer: &Optimizer) {
    let (found, ending) = (optimizer.solution().unwrap().objective, optimizer.ending().unwrap());
    assert!(
        ending.outcome.is_success() && (found + 0.125f64.sqrt()).abs() < 1e-5,
        "{found}; {ending}"
    );
}

#[test]
fn an_elastic_first_qp_does_not_freeze_the_steps() {
    assert_on_the_rim(&in_a_disc([4.0, 1.0], 1.0, ""));
}

proptest! {
    #![proptest_config(Config { cases: 100, rng_seed: RngSeed::Fixed(2), failure_persistence: None, ..Config::default() })]

    #[test]
    fn a_qp_comes_in_from_any_start(
        start in [0.1..4.0, 0.1..4.0],
        options in prop::sample::select(&["", "force_converge=2", "approx=2", "sph_dia_hess=0", "solver=interior", "biglam=1e4", "hessian=lbfgs"][..]),
    ) {
        assert_on_the_rim(&in_a_disc(start, 1.0, options));
        // While every QP is elastic, its curvatures lead to the least violation.
        let empty = in_a_disc(start, -1.0, &format!("{options} outermax=20"));
        prop_assert!(!empty.outcome().unwrap().is_success());
        prop_assert!(empty.solution().unwrap().violation < 1.0 + 1e-6);
    }
}

#[test]
fn without_constraints_the_search_ends_as_the_originals_does() {
    let problem = saoi_problems::by_name("powell_singular").unwrap();
    let mut optimizer = Optimizer::new(&problem.start, &[-10.0; 4], &[10.0; 4], 0).unwrap();
    optimizer.set_option("preset", "legacy").unwrap();
    let gradients =
        |x: &[f64], gradient: &mut [f64], rows: &mut [f64]| problem.gradients(x, gradient, rows);
    assert!(optimizer.minimize(|x, c| problem.values(x, c), gradients).unwrap().is_success());
    assert!(optimizer.solution().unwrap().objective < 1e-10);
    // The original takes 55.
    assert!(optimizer.counts().values <= 60, "{:?}", optimizer.counts());
}
