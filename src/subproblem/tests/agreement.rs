//! A convex subproblem has one solution, whichever method finds it.

use super::*;

/// Checks a step against the KKT conditions, and gives it.
fn solution(instance: &Instance, options: &str, seed: u64) -> Step {
    let (step, effort) = solve(instance, options);
    assert_eq!(effort.status, Status::Solved, "seed {seed}, {options}");
    let error = instance.kkt_error(&step);
    assert!(error < 1e-9, "seed {seed}, {options}: {error:e}");
    step
}

/// How far rounding in the multipliers' terms can move a step that has little curvature.
fn blur(instance: &Instance, step: &Step) -> f64 {
    let largest = |values: &[f64]| values.iter().fold(0.0, |most, value| value.abs().max(most));
    let curvature = instance.curvature.iter().copied().fold(1.0, f64::min);
    1e-14 * largest(&step.multipliers) * largest(&instance.jacobian.values) / curvature
}

#[test]
fn the_second_order_methods_give_the_same_step() {
    let mut failures = 0;
    for seed in 0..600 {
        let (_, instance) = varied(seed);
        let interior = solution(&instance, "solver=interior", seed);
        let near = 1e-8 + blur(&instance, &interior).min(1e-6);
        for options in ["solver=auto", "solver=newton", "solver=active_set"] {
            let (step, effort) = solve(&instance, options);
            if effort.status != Status::Solved {
                assert_eq!(options, "solver=newton", "seed {seed}");
                failures += 1;
                continue;
            }
            // Over a low-rank term, Newton's method stops when the value can show no more gain.
            let near = if instance.low_rank.is_some() { 1e-5 } else { near };
            let apart = distance(&step, &interior);
            assert!(apart < near, "seed {seed}, {options}: {apart:e}");
            assert!(instance.kkt_error(&step) < near.max(1e-7), "seed {seed}, {options}");
        }
    }
    assert!(failures <= 12, "Newton's method failed on {failures} of 600");
}

#[test]
fn the_first_order_methods_give_that_step_or_say_that_they_did_not() {
    for options in ["solver=lbfgsb ksubmax=2000", "solver=pacbb ksubmax=2000"] {
        let mut solved = 0;
        for seed in 0..100 {
            let (_, mut instance) = varied(seed);
            instance.low_rank = None;
            let (step, effort) = solve(&instance, options);
            if effort.status == Status::Solved {
                let apart = distance(&step, &solution(&instance, "solver=interior", seed));
                assert!(apart < 1e-4, "seed {seed}, {options}: {apart:e}");
                solved += 1;
            }
        }
        assert!(solved >= 30, "{options} solved {solved}");
    }
}

#[test]
fn both_kinds_of_method_report_the_same_value() {
    let mut compared = 0;
    for seed in 0..100 {
        let (_, instance) = varied(seed);
        let [interior, newton] =
            ["solver=interior", "solver=newton"].map(|options| solve(&instance, options).1);
        if newton.status == Status::Solved {
            approx::assert_relative_eq!(
                interior.value,
                newton.value,
                epsilon = 1e-6,
                max_relative = 1e-8
            );
            compared += 1;
        }
    }
    assert!(compared >= 95, "Newton's method solved {compared} of 100");
}

#[test]
fn the_floor_on_the_curvature_acts_as_in_the_dual() {
    let mut compared = 0;
    for seed in 0..200 {
        let (mut dice, mut instance) = varied(seed);
        (instance.low_rank, instance.least_curvature) = (None, 1e-3);
        for curvature in &mut instance.curvature {
            *curvature *= [0.0, -1e-3, 1.0][dice.below(3)];
        }
        let (interior, effort) = solve(&instance, "solver=interior");
        assert_eq!(effort.status, Status::Solved, "seed {seed}");
        let (newton, effort) = solve(&instance, "solver=newton");
        let apart = distance(&interior, &newton);
        assert!(effort.status != Status::Solved || apart < 1e-6, "seed {seed}: {apart:e}");
        compared += usize::from(effort.status == Status::Solved);
    }
    assert!(compared >= 190, "Newton's method solved {compared} of 200");
}

#[test]
fn another_method_takes_over_when_the_first_fails() {
    let mut rescued = 0;
    for seed in 0..600 {
        let mut dice = Dice::new(seed);
        let mut instance = Instance::new(&mut dice, 20, 40, false);
        instance.curvature.iter_mut().for_each(|c| *c = 1e-6);
        instance.most.fill(1e8);
        if solve(&instance, "solver=newton").1.status == Status::Failed {
            solution(&instance, "solver=auto", seed);
            rescued += 1;
        }
        if rescued == 3 {
            return;
        }
    }
    assert!(rescued > 0, "Newton's method needs harder instances to fail on");
}

#[test]
fn rows_that_are_alike_share_their_multiplier() {
    // The least s^2 / 2 - s with s <= 0.5, twice.
    let mut instance = Instance::new(&mut Dice::new(0), 1, 2, false);
    (instance.gradient, instance.curvature) = (vec![-1.0], vec![1.0]);
    (instance.lower, instance.upper, instance.relaxation) = (vec![-2.0], vec![2.0], None);
    (instance.jacobian.values, instance.row_curvature) = (vec![1.0; 2], vec![0.0; 2]);
    (instance.values, instance.least) = (vec![-0.5; 2], vec![0.0; 2]);
    let (step, _) = solve(&instance, "");
    approx::assert_abs_diff_eq!(step.multipliers[..], [0.25; 2][..], epsilon = 1e-3);
}
