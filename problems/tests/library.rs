//! The sets, the changes of units, the check of a solution and the MBB beam.

use std::collections::HashSet;

use saoi_problems::*;

fn evaluate(problem: &Problem, x: &[f64]) -> (f64, Vec<f64>) {
    let mut c = vec![0.0; problem.m()];
    (problem.values(x, &mut c), c)
}

#[test]
fn each_problem_has_three_starts_and_a_name_of_its_own() {
    let names: HashSet<String> = library().into_iter().map(|problem| problem.name).collect();
    assert_eq!(names.len(), 3 * catalogue().len());
    assert_eq!(by_name("spring/3").unwrap().n(), 3);
}

#[test]
fn every_start_is_within_the_bounds_and_can_be_analysed() {
    for problem in [peer_table(), library()].concat() {
        let is_inside =
            |i: usize| (problem.lower[i]..=problem.upper[i]).contains(&problem.start[i]);
        assert!((0..problem.n()).all(is_inside), "{problem:?}");
        let (f, c) = evaluate(&problem, &problem.start);
        assert!(f.is_finite() && c.iter().all(|c| c.is_finite()), "{problem:?}");
        assert!(!problem.is_hit(f, &c), "{problem:?} starts at its optimum");
        assert!(problem.other_optima.iter().all(|&other| other > problem.best), "{problem:?}");
    }
}

/// Rosen and Suzuki's solution and multipliers.
const HS43: ([f64; 4], [f64; 3]) = ([0.0, 1.0, 2.0, -1.0], [1.0, 0.0, 2.0]);

#[test]
fn a_solution_passes_in_any_units() {
    let (x, multipliers) = HS43;
    assert_eq!(hs43().check_solution(&x, &multipliers), Ok(()));
    for factor in [1e-6, 1e6] {
        let problem =
            hs43().scale_objective(factor).scale_row(2, 1.0 / factor).scale_variable(1, factor);
        let multipliers = [factor, 0.0, 2.0 * factor * factor];
        for (shift, is_solution) in [(0.0, true), (1e-3, false), (-0.1, false)] {
            let x = [x[0], x[1] * factor, x[2] + shift, x[3]];
            let (f, c) = evaluate(&problem, &x);
            assert_eq!(problem.is_hit(f, &c), is_solution);
            assert_eq!(problem.check_solution(&x, &multipliers).is_ok(), is_solution);
        }
    }
}

#[test]
fn each_flaw_is_named() {
    let (x, multipliers) = HS43;
    let flaw =
        |x: [f64; 4], multipliers: [f64; 3]| hs43().check_solution(&x, &multipliers).unwrap_err();
    assert_eq!(flaw(x, [f64::NAN, 0.0, 2.0]), Flaw::NotFinite);
    assert_eq!(flaw([0.0, 11.0, 0.0, 0.0], multipliers), Flaw::OutOfBounds { variable: 1 });
    assert!(matches!(flaw([0.0, 1.0, 2.1, -1.0], multipliers), Flaw::Infeasible { .. }));
    assert_eq!(flaw(x, [-1.0, 0.0, 2.0]), Flaw::NegativeMultiplier { row: 0 });
    assert_eq!(flaw(x, [1.0, 0.5, 2.0]), Flaw::NotComplementary { row: 1 });
    assert!(matches!(flaw(x, [1.0, 0.0, 1.9]), Flaw::NotStationary { .. }));
}

#[test]
fn bounds_and_vanished_terms_make_solutions() {
    let slope = Problem::from_formula("slope", &[0.5], |x| (x[0], vec![])).with_box(0.0, 1.0);
    assert_eq!(slope.check_solution(&[0.0], &[]), Ok(()));
    assert!(slope.check_solution(&[1.0], &[]).is_err());
    assert_eq!(rosenbrock().check_solution(&[1.0 + 1e-9, 1.0], &[]), Ok(()));
    assert!(rosenbrock().check_solution(&[0.99, 0.9801], &[]).is_err());
}

#[test]
fn a_far_start_is_no_excuse_for_a_point_that_can_be_bettered() {
    let far = rosenbrock().with_box(-100.0, 100.0).with_start(&[50.0, 50.0]);
    assert!(matches!(far.check_solution(&[3.1, 9.61], &[]), Err(Flaw::BetterPoint { .. })));
    // On the circle, with the multiplier that fits best.
    let circle = Problem::from_formula("circle", &[1e6; 2], |x| {
        (x[0] + x[1], vec![x[0].squared() + x[1].squared() - 1.0])
    });
    let flaw = circle.with_equalities([0]).check_solution(&[-0.6, -0.8], &[0.7]);
    assert!(matches!(flaw, Err(Flaw::BetterPoint { .. })), "{flaw:?}");
}

#[test]
fn the_mbb_beam_starts_at_its_known_compliance() {
    let problem = mbb(150, 50, Filter::Sensitivity { radius: 4.0 });
    let (compliance, c) = evaluate(&problem, &problem.start);
    assert!((compliance - 1033.0446).abs() < 1e-4, "{compliance}");
    assert!(c[0].abs() < 1e-12);
}

#[test]
fn the_sensitivity_filter_averages_density_times_gradient() {
    let x: Vec<f64> = (0..12).map(|k| 0.3 + 0.05 * k as f64).collect();
    let [exact, filtered] = [1.0, 1.2].map(|radius| {
        let mut gf = vec![0.0; 12];
        mbb(4, 3, Filter::Sensitivity { radius }).gradients(&x, &mut gf, &mut [0.0; 12]);
        gf
    });
    // Element 4 has four neighbours at a distance of 1.
    let neighbours: f64 = [1, 3, 5, 7].iter().map(|&k| x[k] * exact[k]).sum();
    let expected = (1.2 * x[4] * exact[4] + 0.2 * neighbours) / (2.0 * x[4]);
    assert!((filtered[4] / expected - 1.0).abs() < 1e-12);
}
