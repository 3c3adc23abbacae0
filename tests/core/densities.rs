//! Problems of densities, as in topology optimization.

use crate::support::{answer, finish, optimizer, solve};
use proptest::{prelude::*, test_runner::RngSeed};
use saoi::{Optimizer, Outcome, Request};
use saoi_problems::{Filter, Problem, mbb, springs};

fn half_beam() -> Problem {
    mbb(30, 10, Filter::Density { radius: 1.5 }).with_box(0.0, 1.0)
}

/// Each point that is analysed, with the iterate that its step began at.
fn steps(problem: &Problem, options: &str) -> Vec<[Vec<f64>; 2]> {
    let (mut optimizer, mut steps) = (optimizer(problem, options), Vec::new());
    while answer(&mut optimizer, problem) {
        if optimizer.ask() == Ok(Request::Values) {
            steps.push([optimizer.iterate().unwrap().x.to_vec(), optimizer.x().to_vec()]);
        }
    }
    steps
}

fn is_recognised(problem: &Problem) -> bool {
    steps(problem, "max_evaluations=5") != steps(problem, "max_evaluations=5 densities=no")
}

#[test]
fn auto_makes_the_beam_as_stiff_as_mma_in_fewer_analyses() {
    let by_mma = solve(&half_beam(), "preset=mma max_evaluations=60").objective();
    let record = solve(&half_beam(), "max_evaluations=40");
    assert!(record.objective() <= 1.005 * by_mma, "{} and {by_mma}", record.objective());
    let rejections: u32 = record.iterations().iter().map(|figures| figures.rejections).sum();
    assert!(rejections <= 2, "{rejections}");
}

#[test]
fn no_method_drops_a_density_onto_its_bound_unless_told_that_it_is_none() {
    let least_share = |options: &str| {
        let steps = steps(&half_beam(), &format!("{options} max_evaluations=25"));
        let shares =
            steps.iter().flat_map(|[from, to]| to.iter().zip(from).map(|(to, from)| to / from));
        shares.fold(1.0, f64::min)
    };
    for preset in ["preset=auto", "preset=mma"] {
        assert!(least_share(preset) >= 0.5 - 1e-12, "{preset}");
        assert!(least_share(&format!("{preset} densities=no")) < 0.01, "{preset}");
    }
}

#[test]
fn densities_are_recognised_by_their_number_bounds_and_start() {
    assert!(is_recognised(&springs(100, 0.0)));
    assert!(is_recognised(&springs(100, 0.0).with_box(1e-3, 1.0)));
    assert!(is_recognised(&springs(100, 0.0).with_equalities([0])));
    assert!(!is_recognised(&springs(99, 0.0)));
    assert!(!is_recognised(&springs(100, 0.0).with_box(0.1, 1.0)));
    assert!(!is_recognised(&springs(100, 0.0).with_box(0.01, 10.0)));
    assert!(!is_recognised(&springs(100, 0.0).with_start(&[0.0; 100])));
}

#[test]
fn the_option_declares_densities_that_would_not_be_recognised() {
    let problem = springs(20, 0.0).with_box(0.1, 1.0);
    let moves = steps(&problem, "densities=yes");
    for [from, to] in &moves {
        assert!(from.iter().zip(to).all(|(from, to)| (to - from).abs() <= 0.3 * 0.9 + 1e-12));
    }
    assert_ne!(moves, steps(&problem, ""));
    let [declared, plain] = ["densities=yes", ""].map(|options| solve(&problem, options));
    assert_eq!(declared.outcome(), Outcome::Converged);
    approx::assert_relative_eq!(declared.objective(), plain.objective(), max_relative = 1e-4);
}

#[test]
fn a_separable_problem_goes_back_to_its_exact_models() {
    let load = |i: usize| 1.0 + (i % 7) as f64;
    let values = move |x: &[f64], c: &mut [f64]| {
        c[0] = x.iter().sum::<f64>() / 80.0 - 1.0;
        x.iter().enumerate().map(|(i, x)| load(i) / x).sum()
    };
    let gradients = move |x: &[f64], gf: &mut [f64], jacobian: &mut [f64]| {
        (0..200).for_each(|i| gf[i] = -load(i) / x[i].powi(2));
        jacobian.fill(1.0 / 80.0);
    };
    let problem = Problem::new("sizes", vec![0.4; 200], 1, values, gradients).with_box(1e-3, 1.0);
    let record = solve(&problem, "");
    let roots: f64 = (0..200).map(|i| load(i).sqrt()).sum();
    approx::assert_relative_eq!(record.objective(), roots * roots / 80.0, max_relative = 1e-6);
    // The third analysis is at the optimum. Two probes then part the variables that have the same load.
    assert!(record.optimizer.counts().values <= 5, "{:?}", record.optimizer.counts());
}

/// The springs, with a free variable that likes to be `centre` and a thickness that scales them all.
fn with_others(centre: f64) -> Problem {
    let [for_values, for_gradients] = [(); 2].map(|()| springs(120, 0.0));
    let values = move |x: &[f64], c: &mut [f64]| {
        for_values.values(&x[..120], c) / x[120] + 20.0 * x[120] + 30.0 * (x[121] - centre).powi(2)
    };
    let gradients = move |x: &[f64], gf: &mut [f64], jacobian: &mut [f64]| {
        jacobian.fill(0.0);
        for_gradients.gradients(&x[..120], &mut gf[..120], &mut jacobian[..120]);
        gf[..120].iter_mut().for_each(|slope| *slope /= x[120]);
        gf[120] = 20.0 - for_gradients.values(&x[..120], &mut [0.0]) / x[120].powi(2);
        gf[121] = 60.0 * (x[121] - centre);
    };
    let all = |density: f64, others: [f64; 2]| [&[density; 120][..], &others].concat();
    Problem::new("others", all(0.4, [1.0, 0.0]), 1, values, gradients)
        .with_bounds(&all(0.0, [0.5, f64::NEG_INFINITY]), &all(1.0, [50.0, f64::INFINITY]))
}

#[test]
fn a_few_variables_that_are_no_densities_reach_their_optimum_too() {
    let compliance = solve(&springs(120, 0.0), "").objective();
    for centre in [-0.3, 40.0] {
        let problem = with_others(centre);
        assert!(is_recognised(&problem));
        let record = solve(&problem, "max_evaluations=150");
        let least = 2.0 * (20.0 * compliance).sqrt();
        approx::assert_relative_eq!(record.objective(), least, max_relative = 1e-4);
        let others = &record.optimizer.solution().unwrap().x[120..];
        let best = [(compliance / 20.0).sqrt(), centre];
        approx::assert_relative_eq!(others, &best[..], max_relative = 1e-2);
    }
}

#[test]
fn threads_change_no_bit() {
    let run = |threads: u32| {
        solve(&springs(100_000, 0.0), &format!("threads={threads} max_evaluations=13"))
    };
    assert!(run(1).optimizer.solution() == run(3).optimizer.solution());
}

#[test]
fn a_continuation_goes_on_from_the_design_that_it_has() {
    let mut optimizer = finish(optimizer(&springs(120, 0.0), ""), &springs(120, 0.0)).optimizer;
    optimizer.problem_changed();
    let record = finish(optimizer, &springs(120, 1.0));
    assert_eq!(record.outcome(), Outcome::Converged);
    let afresh = solve(&springs(120, 1.0), "").objective();
    approx::assert_relative_eq!(record.objective(), afresh, max_relative = 1e-4);
}

/// Tells the objective of each analysis times its `factor`, and gives the iterates' objectives.
fn spoilt_run(options: &str, factor: impl Fn(u64) -> f64) -> Vec<f64> {
    let problem = mbb(30, 10, Filter::Sensitivity { radius: 1.5 });
    let options = format!("inexact_gradients=true max_evaluations=20 {options}");
    let mut optimizer: Optimizer = optimizer(&problem, &options);
    loop {
        if optimizer.ask() == Ok(Request::Values) {
            let mut c = [0.0];
            let f = problem.values(optimizer.x(), &mut c) * factor(optimizer.counts().values);
            optimizer.tell_values(f, &c).unwrap();
        } else if !answer(&mut optimizer, &problem) {
            let iterations = finish(optimizer, &problem).iterations();
            return iterations.iter().map(|figures| figures.objective).collect();
        }
    }
}

#[test]
fn with_inexact_gradients_only_a_disaster_is_taken_back() {
    for options in ["", "densities=no"] {
        let once = |factor: f64| spoilt_run(options, |k| if k == 12 { factor } else { 1.0 });
        let (calm, disastrous) = (once(1.2), once(1e5));
        assert_eq!((calm.len(), disastrous.len()), (20, 19), "{options}");
        assert!(disastrous.iter().all(|&f| f <= disastrous[0]), "{options}: {disastrous:?}");
        // A rise that lasts is a change of the function, as by remeshing.
        let lasting = spoilt_run(options, |k| if k >= 12 { 10.0 } else { 1.0 });
        assert!(lasting.len() >= 17, "{options}: {lasting:?}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(14), cases: 8, ..Default::default() })]

    #[test]
    fn a_convex_problem_converges_to_its_optimum_in_any_units(
        n in 100..160usize,
        phase in 0.0..6.0,
        exponent in -8..8,
        is_equality: bool,
        passive in 0..5usize,
    ) {
        let mut problem = springs(n + passive, phase).with_equalities(is_equality.then_some(0));
        problem.upper[..passive].fill(0.4);
        problem.lower[..passive].fill(0.4);
        let best = solve(&problem, "densities=no").objective();
        let unit = 10f64.powi(exponent);
        let problem = problem.scale_objective(unit);
        let record = solve(&problem, "max_evaluations=150");
        prop_assert_eq!(record.outcome(), Outcome::Converged, "{}", record.message());
        prop_assert!((record.objective() / unit / best - 1.0).abs() < 1e-4);
    }
}
