//! Rough analyses: single precision, printed digits, and the noise of an iterative solver.

use crate::support::solve;
use saoi::Outcome;
use saoi_problems::{Dual, Problem, cant5, hs43, rosenbrock, twobar};
use std::hash::{DefaultHasher, Hash, Hasher};

/// `base`, with each value and derivative passed through `spoil`, which also gets the point and a number for the entry.
fn rough(
    base: &Problem,
    spoil: impl Fn(f64, &[f64], usize) -> f64 + Copy + Send + Sync + 'static,
) -> Problem {
    let (for_values, for_gradients) = (base.clone(), base.clone());
    // A constraint is a response over its limit, less 1, and the response is what is rough.
    let values = move |x: &[f64], c: &mut [f64]| {
        let f = for_values.values(x, c);
        c.iter_mut().enumerate().for_each(|(j, c)| *c = spoil(*c + 1.0, x, 1 + j) - 1.0);
        spoil(f, x, 0)
    };
    let gradients = move |x: &[f64], gradient: &mut [f64], jacobian: &mut [f64]| {
        for_gradients.gradients(x, gradient, jacobian);
        gradient
            .iter_mut()
            .chain(jacobian)
            .enumerate()
            .for_each(|(k, g)| *g = spoil(*g, x, 100 + k));
    };
    Problem::new(&base.name, base.start.clone(), base.m(), values, gradients)
        .with_bounds(&base.lower, &base.upper)
}

fn noisy(base: &Problem, share: f64, seed: u64) -> Problem {
    rough(base, move |value, x, entry| {
        let mut hasher = DefaultHasher::new();
        (seed, entry, x.iter().map(|x| x.to_bits()).collect::<Vec<_>>()).hash(&mut hasher);
        value * (1.0 + share * (hasher.finish() as f64 / 2f64.powi(63) - 1.0))
    })
}

fn single(base: &Problem) -> Problem {
    rough(base, |value, _, _| f64::from(value as f32))
}

/// The true objective at `x`, over the best, less 1; and the true violation.
fn errors(base: &Problem, x: &[f64]) -> [f64; 2] {
    let mut c = vec![0.0; base.m()];
    [(base.values(x, &mut c) - base.best).abs() / base.best.abs().max(1.0), base.violation(&c)]
}

#[test]
fn differences_choose_their_step_from_the_rounding() {
    for base in [cant5(), twobar(), hs43(), rosenbrock()] {
        let printed = rough(&base, |value, _, _| format!("{value:.6e}").parse().unwrap());
        let (exact, rounded) = (base.clone(), printed.clone());
        let values = move |x: &[f64], c: &mut [f64]| {
            let objective = exact.values(x, c);
            rounded.values(x, c);
            objective
        };
        let printed_rows =
            Problem::new(&base.name, base.start.clone(), base.m(), values, |_, _, _| {})
                .with_bounds(&base.lower, &base.upper);
        for problem in [single(&base), printed, printed_rows] {
            let record = solve(&problem, "finite_diff=true");
            let [gap, violation] = errors(&base, record.optimizer.x());
            assert!(record.outcome().is_success(), "{}: {}", base.name, record.message());
            assert!(gap < 3e-5 && violation < 2e-5, "{}: {gap:e} {violation:e}", base.name);
        }
    }
}

#[test]
fn the_legacy_method_says_when_its_differences_are_lost() {
    for options in ["preset=legacy", "preset=legacy deltx=1e-9", "deltx=1e-9"] {
        let record = solve(&single(&cant5()), &format!("finite_diff=true {options}"));
        assert!(!record.outcome().is_success(), "{options}: {}", record.message());
        assert!(record.message().contains("lost in rounding"), "{options}: {}", record.message());
    }
}

#[test]
fn a_noisy_run_settles_promptly_and_names_the_noise() {
    for (seed, options) in (0..20).flat_map(|seed| [(seed, ""), (seed, "noise=1e-3")]) {
        let record = solve(&noisy(&cant5(), 1e-3, seed), options);
        let (message, analyses) = (record.message(), record.optimizer.counts().values);
        assert!(
            record.outcome() == Outcome::Settled && analyses <= 30,
            "{seed} {options}: {analyses}, {message}"
        );
        let found: f64 =
            message.split("about ").nth(1).unwrap().split(' ').next().unwrap().parse().unwrap();
        assert!((1e-4..1e-2).contains(&found), "{message}");
        let [gap, violation] = errors(&cant5(), record.optimizer.x());
        assert!(gap < 5e-3 && violation < 1e-3, "{seed} {options}: {gap:e} {violation:e}");
    }
}

#[test]
fn conservatism_allows_for_noise() {
    for seed in 0..5 {
        let record = solve(&noisy(&cant5(), 1e-6, seed), "preset=gcmma");
        assert!(record.outcome().is_success(), "{seed}: {}", record.message());
        assert!(
            errors(&cant5(), record.optimizer.x())[0] < 1e-4
                && record.optimizer.counts().values < 100
        );
    }
}

#[test]
fn an_equality_that_is_rougher_than_feaslim_is_not_called_met() {
    let record = solve(&noisy(&cant5(), 1e-3, 0).with_equalities([0]), "");
    assert_eq!(record.outcome(), Outcome::Stalled, "{}", record.message());
    assert!(record.message().contains("raise feaslim") && record.optimizer.counts().values <= 60);
    let record = solve(&noisy(&cant5(), 1e-3, 0).with_equalities([0]), "feaslim=1e-2");
    assert_eq!(record.outcome(), Outcome::Settled, "{}", record.message());
}

#[test]
fn a_valley_in_single_precision_ends_promptly() {
    let exact = crate::cases::problem(&[0.7, 0.7, 0.7, 2.0, 1.3], |x| {
        let link = |x: &[Dual]| 100.0 * (x[1] - x[0].squared()).squared() + (1.0 - x[0]).squared();
        (x.windows(2).map(link).sum(), vec![])
    });
    // The variables are rounded on their way in, and the results on their way out.
    let inner = single(&exact);
    let rounded = |x: &[f64]| Vec::from_iter(x.iter().map(|&x| f64::from(x as f32)));
    let (for_values, for_gradients) = (inner.clone(), inner);
    let values = move |x: &[f64], c: &mut [f64]| for_values.values(&rounded(x), c);
    let gradients = move |x: &[f64], gradient: &mut [f64], rows: &mut [f64]| {
        for_gradients.gradients(&rounded(x), gradient, rows)
    };
    let chain = Problem::new("chain", exact.start.clone(), 0, values, gradients);
    // A gradient by differences costs up to ten analyses.
    for (options, most) in [("", 60), ("finite_diff=true", 600)] {
        let record = solve(&chain, options);
        assert!(record.outcome().is_success() && record.objective() < 1e-6, "{}", record.message());
        assert!(record.optimizer.counts().values <= most, "{:?}", record.optimizer.counts());
    }
}
