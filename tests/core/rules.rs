//! The parts of SAOi's method that the reference traces do not reach.

use crate::support::{answer, optimizer, solve};
use approx::assert_abs_diff_eq;
use saoi::{Notice, Outcome, Reason, Request};
use saoi_problems::*;

fn legacy(problem: &Problem, options: &str) -> crate::support::Record {
    solve(problem, &format!("preset=legacy {options}"))
}

#[test]
fn the_filter_halves_the_move_limit_until_a_step_passes() {
    // With curvature 1, steps of 4 and 2 from x = 1 do not lower 50 x^2; the step of 1 does.
    let steep =
        Problem::from_formula("steep", &[1.0], |x| (50.0 * x[0].squared(), vec![x[0] - 9.0]))
            .with_box(-10.0, 10.0);
    let first = legacy(&steep, "force_converge=2").iterations()[1];
    assert_eq!((first.rejections, first.move_limit, first.objective), (2, 0.05, 0.0));
    assert_eq!(legacy(&steep, "force_converge=2 innermax=1").iterations()[1].objective, 50.0);
    assert_eq!(legacy(&steep, "force_converge=2 rho_l_min=0.1").iterations()[1].objective, 450.0);
    // Filtered conservatism doubles the curvature instead, until 100 / c falls below 2.
    let first = legacy(&steep, "force_converge=3").iterations()[1];
    assert_eq!((first.rejections, first.move_limit, first.step_norm), (6, 0.2, 100.0 / 64.0));
    assert_eq!(legacy(&steep, "force_converge=3 iaggressive=1").iterations()[1].rejections, 4);
}

#[test]
fn relaxation_trades_the_violation_against_its_price() {
    // The first subproblem: s + s^2 / 2 + p y + y^2 / 2 with 2 - s <= y, so s = (1 + p) / 2 up to 2.
    let problem =
        Problem::from_formula("line", &[0.0], |x| (x[0], vec![2.0 - x[0]])).with_box(-50.0, 50.0);
    for (price, step) in [(0.5, 0.75), (2.0, 1.5), (1e3, 2.0)] {
        let record = legacy(&problem, &format!("approx_c=3 pen1={price}"));
        assert_abs_diff_eq!(record.iterations()[1].objective, step, epsilon = 1e-9);
    }
    assert!(legacy(&hs71(), "pen1=1e3").hits(&hs71()));
}

#[test]
fn the_bounded_dual_limits_the_multipliers_and_their_change() {
    let problem = Problem::from_formula("line", &[0.0], |x| (x[0], vec![20.0 - x[0]]))
        .with_box(-500.0, 500.0);
    for options in ["biglam=3", "DualTrustRadius=3"] {
        assert_abs_diff_eq!(
            legacy(&problem, &format!("approx_c=3 {options}")).iterations()[1].objective,
            2.0,
            epsilon = 1e-9
        );
    }
}

#[test]
fn rule_50_is_the_reciprocal_rule_for_either_sign() {
    let mirrored = Problem::from_formula("mirrored", &[-5.0; 5], |x| {
        let deflection: Dual =
            [61.0, 37.0, 19.0, 7.0, 1.0].iter().zip(x).map(|(&w, &x)| w / (-x).powi(3)).sum();
        (-0.0624 * x.iter().copied().sum::<Dual>(), vec![deflection - 1.0])
    });
    let (ours, traced) =
        (legacy(&mirrored.with_box(-10.0, -1.0), "approx=50"), legacy(&cant5(), "approx=4"));
    assert_eq!(ours.iterations().len(), traced.iterations().len());
    for (ours, traced) in ours.iterations().iter().zip(traced.iterations()) {
        assert_abs_diff_eq!(ours.objective, traced.objective, epsilon = 1e-9);
    }
}

#[test]
fn exact_user_curvatures_solve_a_separable_quadratic_in_one_step() {
    let problem = hs43();
    let mut optimizer = optimizer(&problem, "preset=legacy approx=100 dml_infinity=1");
    while optimizer.iteration().is_none_or(|figures| figures.number == 0) {
        if optimizer.ask().unwrap() == Request::Curvatures {
            optimizer
                .tell_curvatures(
                    &[2.0, 2.0, 4.0, 2.0],
                    &[2.0, 2.0, 2.0, 2.0, 2.0, 4.0, 2.0, 4.0, 4.0, 2.0, 2.0, 0.0],
                )
                .unwrap();
        } else {
            answer(&mut optimizer, &problem);
        }
    }
    let iterate = optimizer.iterate().unwrap();
    assert_abs_diff_eq!(iterate.x, &[0.0, 1.0, 2.0, -1.0][..], epsilon = 1e-8);
    assert_abs_diff_eq!(&iterate.multipliers[..], &[1.0, 0.0, 2.0][..], epsilon = 1e-8);
}

#[test]
fn every_rule_takes_the_same_steps_from_compressed_rows_as_from_dropped_zeros() {
    for rule in [1, 2, 3, 4, 5, 6, 7, 8, 14, 20, 21, 50, 101] {
        for subsolver in [1, 25] {
            let options = format!("approx={rule} subsolver={subsolver} outermax=5");
            let compressed =
                legacy(&stepped_sparse(10), &format!("{options} structure=3")).iterations();
            let dropped = legacy(&stepped(10), &format!("{options} structure=2")).iterations();
            assert_eq!(compressed, dropped, "{options}");
            let differenced =
                legacy(&stepped(10), &format!("{options} structure=3 finite_diff=true outermax=1"))
                    .iterations();
            assert!(
                (differenced[1].objective / compressed[1].objective - 1.0).abs() < 1e-5,
                "{options}"
            );
        }
    }
}

#[test]
fn differences_keep_within_the_bounds_and_skip_fixed_variables() {
    let narrow = hs43().with_bounds(&[0.0, -10.0, -1e-7, -10.0], &[0.0, 0.0, 2e-7, 10.0]);
    let record = legacy(&narrow, "finite_diff=true outermax=1");
    let counts = record.optimizer.counts();
    assert_eq!((counts.values, counts.gradients), (8, 0));
    assert_abs_diff_eq!(
        record.iterations()[1].objective,
        legacy(&narrow, "").iterations()[1].objective,
        epsilon = 1e-4
    );
}

#[test]
fn a_passed_gradient_check_lists_each_derivative_and_changes_no_step() {
    for (problem, derivatives) in [(hs71(), 12), (stepped_sparse(10), 40)] {
        let checked = legacy(&problem, "check_grad=true");
        assert_eq!(
            checked.notices.iter().filter(|notice| matches!(notice, Notice::Derivative(_))).count(),
            derivatives
        );
        assert_eq!(checked.iterations(), legacy(&problem, "").iterations());
    }
}

#[test]
fn each_tolerance_ends_a_run_and_a_loose_one_only_settles() {
    for (options, reason, outcome) in [
        ("", Reason::StepNorm, Outcome::Converged),
        ("xtol=-1", Reason::LargestStep, Outcome::Converged),
        ("kkt_tol=1e-2", Reason::KktResidual, Outcome::Settled),
        ("ftol=1e-2", Reason::ObjectiveChange, Outcome::Settled),
        ("outermax=2", Reason::Iterations, Outcome::Limit),
        ("max_evaluations=2", Reason::Evaluations, Outcome::Limit),
        ("outermax=0", Reason::StartOnly, Outcome::Limit),
    ] {
        let record = legacy(&twobar(), options);
        let ending = record.optimizer.ending().unwrap();
        assert_eq!((ending.reason, ending.outcome), (reason, outcome), "{options}");
    }
    // The first two iterates are infeasible, so the start is the best point.
    assert_eq!(legacy(&twobar(), "outermax=2").optimizer.solution().unwrap().x, [1.5, 0.5]);
}

#[test]
fn a_steep_variable_on_its_bound_does_not_prove_the_others_optimal() {
    let record = legacy(&by_name("refrigeration").unwrap(), "");
    assert!(
        record.outcome() != Outcome::Converged || record.objective() < 0.0323,
        "{}",
        record.objective()
    );
}

#[test]
fn a_dense_problem_too_large_for_memory_is_refused_with_advice() {
    let n = 2_000_000;
    let mut optimizer =
        saoi::Optimizer::new(&vec![0.0; n], &vec![0.0; n], &vec![1.0; n], 1_000_000).unwrap();
    let message = optimizer.ask().unwrap_err().to_string();
    assert!(message.contains("GB") && message.contains("sparse"), "{message}");
}
