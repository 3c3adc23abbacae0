//! Analyses that fail, and gradients that are wrong.

use crate::support::{answer, optimizer, solve};
use saoi::{Outcome, Reason, Request};
use saoi_problems::{Problem, cant5, hs43, rosenbrock, twobar};

const PRESETS: [&str; 6] = [
    "",
    "preset=legacy",
    "preset=legacy force_converge=3",
    "preset=mma",
    "preset=gcmma",
    "finite_diff=true",
];

/// `base` with its values and gradients spoilt by these two.
fn spoilt(
    base: &Problem,
    values: impl Fn(&[f64], &mut f64, &mut [f64]) + Send + Sync + 'static,
    gradients: impl Fn(&[f64], &mut [f64], &mut [f64]) + Send + Sync + 'static,
) -> Problem {
    let (for_values, for_gradients) = (base.clone(), base.clone());
    let values = move |x: &[f64], c: &mut [f64]| {
        let mut f = for_values.values(x, c);
        values(x, &mut f, c);
        f
    };
    let gradients = move |x: &[f64], gf: &mut [f64], jacobian: &mut [f64]| {
        for_gradients.gradients(x, gf, jacobian);
        gradients(x, gf, jacobian);
    };
    Problem::new(&base.name, base.start.clone(), base.m(), values, gradients)
        .with_bounds(&base.lower, &base.upper)
        .with_best(base.best)
}

#[test]
fn every_method_steps_back_from_a_region_where_the_analysis_fails() {
    // The first steps of all methods overshoot the optimum's 2.15 in the last variable.
    let in_values = spoilt(
        &cant5(),
        |x, _, c| c[0] = if x[4] < 2.1 || x[0] > 6.1 { f64::NAN } else { c[0] },
        |_, _, _| (),
    );
    let in_gradients = spoilt(
        &cant5(),
        |_, _, _| (),
        |x, gf, _| gf[1] = if x[4] < 2.1 || x[0] > 6.1 { f64::INFINITY } else { gf[1] },
    );
    let mut failures = 0;
    for (problem, options) in [in_values, in_gradients]
        .iter()
        .flat_map(|problem| PRESETS.map(|options| (problem, options)))
    {
        let record = solve(problem, options);
        assert!(
            record.outcome().is_success() && record.hits(problem),
            "{options}: {}",
            record.message()
        );
        failures += record.optimizer.counts().failures;
    }
    assert!(failures >= 6, "{failures}");
}

#[test]
fn every_method_survives_a_failure_in_every_few_requests() {
    for (problem, options) in [twobar(), rosenbrock()]
        .iter()
        .flat_map(|problem| PRESETS.map(|options| (problem, options)))
    {
        if problem.m() == 0 && options.contains("mma") {
            continue;
        }
        let mut optimizer = optimizer(problem, options);
        for request in 0.. {
            if request % 7 == 6 && optimizer.ask().unwrap() != Request::Done {
                optimizer.tell_failure().unwrap();
            } else if !answer(&mut optimizer, problem) {
                break;
            }
        }
        let solution = optimizer.solution().unwrap();
        assert!(
            problem.is_hit(solution.objective, solution.constraints),
            "{} {options}: {}",
            problem.name,
            optimizer.ending().unwrap()
        );
    }
}

#[test]
fn a_failure_at_the_start_names_the_function_and_the_index() {
    let cases = [
        (spoilt(&hs43(), |_, f, _| *f = f64::INFINITY, |_, _, _| ()), ["objective", "inf"]),
        (spoilt(&hs43(), |_, _, c| c[2] = f64::NAN, |_, _, _| ()), ["c[2]", "NaN"]),
        (spoilt(&hs43(), |_, _, _| (), |_, gf, _| gf[3] = f64::NAN), ["objective", "x[3]"]),
        (
            spoilt(&hs43(), |_, _, _| (), |_, _, jacobian| jacobian[6] = f64::NEG_INFINITY),
            ["c[1]", "x[2]"],
        ),
    ];
    for (problem, words) in cases {
        let record = solve(&problem, "");
        assert_eq!(record.optimizer.ending().unwrap().exit_status(), 4);
        assert!(words.iter().all(|word| record.message().contains(word)), "{}", record.message());
    }
}

#[test]
fn when_no_step_can_be_analysed_the_start_is_returned() {
    let problem =
        spoilt(&twobar(), |x, f, _| *f = if x == [1.5, 0.5] { *f } else { f64::NAN }, |_, _, _| ());
    for options in PRESETS {
        let record = solve(&problem, options);
        assert_eq!(record.outcome(), Outcome::Failed, "{options}");
        assert_eq!(record.optimizer.solution().unwrap().x, [1.5, 0.5]);
        assert!(record.optimizer.counts().values <= 20);
    }
}

#[test]
fn wrong_gradients_end_as_stalled_with_advice() {
    let problems = [
        spoilt(&hs43(), |_, _, _| (), |_, gf, _| gf[2] += 9.0),
        spoilt(&hs43(), |_, _, _| (), |_, gf, _| gf.iter_mut().for_each(|g| *g = -*g)),
        spoilt(&cant5(), |_, _, _| (), |_, _, jacobian| jacobian[0] *= 3.0),
        spoilt(&rosenbrock(), |_, _, _| (), |_, gf, _| gf[0] += 1.0),
    ];
    for (case, problem) in problems.iter().enumerate() {
        for options in ["", "preset=legacy force_converge=3", "preset=gcmma"] {
            let record = solve(problem, options);
            let message = record.message();
            assert!(
                message.contains("check_grad") && message.contains("inexact_gradients"),
                "{case} {options}: {message}"
            );
            let is_right = record.outcome() == Outcome::Stalled
                || (!options.is_empty() && record.outcome() == Outcome::Limit);
            assert!(is_right, "{case} {options}: {message}");
        }
        assert_eq!(
            solve(problem, "check_grad=true").optimizer.ending().unwrap().reason,
            Reason::GradientCheck
        );
    }
}

#[test]
fn a_gradient_that_was_left_at_zero_is_no_solution() {
    for problem in [rosenbrock(), rosenbrock().with_start(&[2.0, -1.0]), hs43(), cant5()] {
        let blank = spoilt(&problem, |_, _, _| (), |_, gf, _| gf.fill(0.0));
        for options in ["", "preset=legacy", "preset=gcmma"] {
            let record = solve(&blank, options);
            let (message, name) = (record.message(), &problem.name);
            assert!(!record.outcome().is_success(), "{name} {options}: {message}");
            assert!(message.contains("check_grad"), "{name} {options}: {message}");
        }
    }
}

#[test]
fn inexact_gradients_settle_where_they_lead() {
    let problem = spoilt(&cant5(), |_, _, _| (), |_, _, jacobian| jacobian[0] *= 1.2);
    let record = solve(&problem, "inexact_gradients=true");
    assert_eq!(record.outcome(), Outcome::Settled, "{}", record.message());
    // Equal told slopes mean x_i proportional to (w_i, or 1.2 w_i)^(1/4), on the true constraint.
    let (weights, told) = ([61.0, 37.0, 19.0, 7.0, 1.0], [61.0 * 1.2, 37.0, 19.0, 7.0, 1.0]);
    let shape = told.map(|weight: f64| weight.powf(0.25));
    let size = weights.iter().zip(shape).map(|(weight, x)| weight / x.powi(3)).sum::<f64>().cbrt();
    for (x, shape) in record.optimizer.solution().unwrap().x.iter().zip(shape) {
        assert!((x / (size * shape) - 1.0).abs() < 2e-3);
    }
}

#[test]
fn noise_in_the_values_does_not_hide_a_solution() {
    let noise = |x: &[f64]| 1e-9 * (1e12 * x.iter().sum::<f64>()).sin();
    for base in [twobar(), cant5(), hs43()] {
        let problem = spoilt(
            &base,
            move |x, f, c| (*f, c[0]) = (*f * (1.0 + noise(x)), c[0] + noise(x)),
            |_, _, _| (),
        );
        let record = solve(&problem, "");
        assert!(
            record.outcome() == Outcome::Converged && record.hits(&problem),
            "{}: {}",
            base.name,
            record.message()
        );
    }
}
