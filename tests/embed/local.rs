//! Local constraints: many rows, of which the optimizer sees one weighted gradient for each group.

use crate::driver::{self, reloaded};
use crate::formats::through_the_record;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use saoi::{Notice, Optimizer, Outcome, Request};
use saoi_problems::{Dual, Problem, ten_bar_stress};

/// The violation that is tolerated by default.
const FEASIBILITY: f64 = 1e-3;

/// The least `sum(x)` with `load_i / x_i <= 1`, so that `x` ends at the loads.
fn loaded(loads: Vec<f64>) -> Problem {
    let (n, best, slopes) = (loads.len(), loads.iter().sum(), loads.clone());
    let values = move |x: &[f64], c: &mut [f64]| {
        (0..n).for_each(|i| c[i] = loads[i] / x[i] - 1.0);
        x.iter().sum()
    };
    let gradients = move |x: &[f64], gradient: &mut [f64], jacobian: &mut [f64]| {
        gradient.fill(1.0);
        jacobian.fill(0.0);
        (0..n).for_each(|i| jacobian[i * n + i] = -slopes[i] / x[i].powi(2));
    };
    Problem::new("loaded", vec![6.0; n], n, values, gradients).with_box(0.1, 10.0).with_best(best)
}

pub fn tube(n: usize) -> Problem {
    loaded((0..n).map(|i| 1.0 + 3.0 * i as f64 / n as f64).collect())
}

pub fn optimizer(problem: &Problem, counts: &[usize], options: &str) -> Optimizer {
    let mut optimizer = driver::optimizer(problem, options);
    optimizer.set_local_constraints(counts).unwrap();
    optimizer
}

fn solve(problem: &Problem, counts: &[usize], options: &str) -> Optimizer {
    driver::finish(optimizer(problem, counts, options), problem)
}

/// The result is an analysed, feasible point within 0.5% of the optimum, and is called a success.
#[track_caller]
pub fn assert_near(optimizer: &Optimizer, problem: &Problem, context: &str) {
    let (solution, ending) = (optimizer.solution().unwrap(), optimizer.ending().unwrap());
    let mut c = vec![0.0; problem.m()];
    let f = problem.values(solution.x, &mut c);
    assert_eq!((f, &c[..]), (solution.objective, solution.constraints), "{context}");
    let is_near = (f - problem.best).abs() <= 5e-3 * problem.best.abs();
    assert!(
        is_near
            && problem.violation(&c) <= FEASIBILITY
            && optimizer.outcome().unwrap().is_success(),
        "{problem:?}, {context}: {f} for {}; {ending}",
        problem.best
    );
}

#[test]
fn a_truss_reaches_its_published_weight_with_one_adjoint_an_analysis() {
    let problem = ten_bar_stress();
    let ended = solve(&problem, &[problem.m()], "");
    assert_near(&ended, &problem, "");
    assert!(
        ended.jacobian_len() == problem.n() && ended.counts().gradients <= ended.counts().values
    );
}

#[test]
fn each_constraint_gets_its_multiplier() {
    // 1 = multiplier load / x^2, at x = load.
    let ended = solve(&tube(20), &[20], "");
    let solution = ended.solution().unwrap();
    approx::assert_relative_eq!(&solution.multipliers[..], solution.x, max_relative = 0.1);
}

#[test]
fn groups_go_with_equalities_and_ordinary_rows() {
    let formula = |x: &[Dual]| {
        let ordinary = [x[0] - x[1], 1.0 - x[2] / 5.0];
        let stresses = (0..4).map(|i| (1.0 + i as f64) / x[i] - 1.0);
        (x.iter().copied().sum(), ordinary.into_iter().chain(stresses).collect())
    };
    let problem = Problem::from_formula("linked", &[7.0, 6.0, 3.0, 8.0], formula);
    let problem = problem.with_box(0.1, 10.0).with_equalities([0]).with_best(2.0 + 2.0 + 5.0 + 4.0);
    for counts in [&[4][..], &[1, 3], &[2, 0, 2]] {
        assert_near(&solve(&problem, counts, ""), &problem, &format!("{counts:?}"));
    }
}

#[test]
fn groups_in_pascals_and_kelvins_take_limits_on_both_sides_and_need_no_bounds() {
    // Each variable is drawn away from 0, and ends at its limit of 1, -1 or 2.
    let targets = [3.0, -3.0, 0.5, 4.0, -4.0, 1.0];
    let formula = move |x: &[Dual]| {
        let rows = (0..6).map(|i| if i < 3 { 2e8 * x[i] } else { 300.0 + 25.0 * x[i] });
        (x.iter().zip(targets).map(|(&x, target)| (x - target).squared()).sum(), rows.collect())
    };
    let problem = Problem::from_formula("two units", &[0.3; 6], formula);
    let mut optimizer = optimizer(&problem, &[3, 3], "");
    let [lower, upper] = [[-2e8, 250.0], [2e8, 350.0]].map(|[a, b]| [a, a, a, b, b, b]);
    optimizer.set_constraint_bounds(Some(&lower), Some(&upper)).unwrap();
    let ended = driver::finish(optimizer, &problem);
    let (solution, ending) = (ended.solution().unwrap(), ended.ending().unwrap());
    assert!(ended.outcome().unwrap().is_success(), "{ending}");
    approx::assert_relative_eq!(solution.objective, 16.0, max_relative = 5e-3);
    approx::assert_abs_diff_eq!(solution.x, &[1.0, -1.0, 0.5, 2.0, -2.0, 1.0][..], epsilon = 0.1);
    assert!(solution.multipliers[0] > 0.0 && solution.multipliers[1] < 0.0);
}

#[test]
fn rows_of_one_group_may_differ_in_scale() {
    let even = tube(12);
    let uneven = (0..12).step_by(2).fold(even.clone(), |problem, j| problem.scale_row(j, 1e3));
    let ended = solve(&uneven, &[12], "");
    let mut c = [0.0; 12];
    let f = even.values(ended.solution().unwrap().x, &mut c);
    assert!(ended.outcome().unwrap().is_success() && even.violation(&c) <= FEASIBILITY);
    approx::assert_relative_eq!(f, even.best, max_relative = 0.01);
}

#[test]
fn the_stiffness_of_a_poor_start_does_not_hold_a_variable_for_good() {
    let problem = loaded(vec![0.3, 7.41, 0.3, 0.3, 2.358, 0.3, 0.3]);
    let problem = problem.with_start(&[7.6, 0.2, 0.2, 0.2, 0.2, 0.2, 9.5]);
    assert_near(&solve(&problem, &[7], ""), &problem, "");
}

#[test]
fn limits_that_cannot_be_met_are_no_success() {
    let ended = solve(&loaded(vec![2.0, 14.0, 3.0]), &[3], "");
    assert_eq!(ended.outcome(), Some(Outcome::Infeasible), "{}", ended.ending().unwrap());
    approx::assert_relative_eq!(ended.solution().unwrap().violation, 0.4, max_relative = 1e-6);
}

#[test]
fn a_wrong_adjoint_is_no_success_and_the_check_finds_it() {
    let (right, slopes) = (tube(8), tube(8));
    let gradients = move |x: &[f64], gradient: &mut [f64], jacobian: &mut [f64]| {
        slopes.gradients(x, gradient, jacobian);
        jacobian.iter_mut().for_each(|slope| *slope = -*slope);
    };
    let wrong = Problem::new("wrong", vec![6.0; 8], 8, move |x, c| right.values(x, c), gradients);
    let wrong = wrong.with_box(0.1, 10.0);
    assert!(!solve(&wrong, &[8], "").outcome().unwrap().is_success());

    let passes = |problem: &Problem| {
        let mut optimizer = optimizer(problem, &[8], "check_grad=true");
        optimizer.listen(true);
        driver::advance(&mut optimizer, problem, 60);
        let errors =
            std::iter::from_fn(|| optimizer.next_notice()).filter_map(|notice| match notice {
                Notice::Derivative(found) => Some((found.coded - found.quotient).abs()),
                _ => None,
            });
        errors.reduce(f64::max).map(|error| error < 1e-6)
    };
    assert_eq!([passes(&tube(8)), passes(&wrong)], [Some(true), Some(false)]);
}

#[test]
fn a_limit_gives_the_best_feasible_point_so_far() {
    let problem = ten_bar_stress();
    let ended = solve(&problem, &[problem.m()], "outermax=6");
    assert_eq!(ended.outcome(), Some(Outcome::Limit));
    assert!(problem.violation(ended.solution().unwrap().constraints) <= FEASIBILITY);
}

#[test]
fn failed_analyses_are_stepped_around() {
    let problem = ten_bar_stress();
    for period in 8..12 {
        let ended =
            driver::finish_failing(optimizer(&problem, &[problem.m()], ""), &problem, period);
        assert_near(&ended, &problem, &format!("{period}"));
    }
}

#[test]
fn a_changed_problem_is_solved_from_where_the_run_is() {
    let (first, second) = (tube(6), loaded(vec![5.0, 1.0, 4.0, 1.5, 2.0, 0.5]));
    let mut optimizer = solve(&first, &[6], "");
    optimizer.problem_changed();
    assert_near(&driver::finish(optimizer, &second), &second, "");
}

#[test]
fn a_checkpoint_changes_no_bit_and_its_record_alone_serves() {
    let problem = ten_bar_stress();
    let whole = solve(&problem, &[problem.m()], "");
    let (mut saved, mut turn) = (optimizer(&problem, &[problem.m()], ""), 0);
    while driver::answer(&mut saved, &problem) {
        if turn % 3 == 0 {
            driver::ask(&mut saved);
        }
        if turn < 8 || turn % 25 == 0 {
            let loaded = through_the_record(&saved);
            assert_eq!(
                (loaded.solution(), loaded.weights().ok()),
                (saved.solution(), saved.weights().ok())
            );
            assert_near(&driver::finish(loaded, &problem), &problem, &format!("turn {turn}"));
        }
        (saved, turn) = (reloaded(&saved), turn + 1);
    }
    assert_eq!((saved.solution(), saved.ending()), (whole.solution(), whole.ending()));
}

#[test]
fn threads_change_no_bit() {
    let n = 100_000;
    let loads = Vec::from_iter((0..n).map(|i| 1.0 + (i % 97) as f64 / 30.0));
    let [one, two] = ["1", "2"].map(|threads| {
        let mut optimizer =
            Optimizer::new(&vec![6.0; n], &vec![0.1; n], &vec![10.0; n], n).unwrap();
        optimizer.set_option("threads", threads).unwrap();
        optimizer.set_local_constraints(&[n]).unwrap();
        for _ in 0..30 {
            let (request, x) = (driver::ask(&mut optimizer), optimizer.x().to_vec());
            if request == Request::Values {
                let c = Vec::from_iter((0..n).map(|i| loads[i] / x[i] - 1.0));
                optimizer.tell_values(x.iter().sum(), &c).unwrap();
                continue;
            }
            let weights = optimizer.weights().unwrap();
            let row = Vec::from_iter((0..n).map(|i| -weights[i] * loads[i] / x[i].powi(2)));
            optimizer.tell_gradients(&vec![1.0; n], &row).unwrap();
        }
        driver::ask(&mut optimizer);
        optimizer.x().to_vec()
    });
    assert!(one == two && one[0] < 3.0);
}

#[test]
fn bad_input_is_refused_by_name_and_nothing_is_lost() {
    let problem = tube(4);
    let says =
        |error: saoi::Error, words: &str| assert!(error.to_string().contains(words), "{error}");
    let mut optimizer = optimizer(&problem, &[4], "");
    says(optimizer.set_local_constraints(&[3, 2]).unwrap_err(), "hold 5 constraints, but m = 4");
    says(optimizer.set_local_constraints(&[usize::MAX, 2]).unwrap_err(), "but m = 4");
    says(optimizer.weights().unwrap_err(), "only while gradients are asked for");
    let update = optimizer.update(&mut [6.0; 4], Some(24.0), &[1.0; 4], &[0.0; 4], &[1.0; 4]);
    says(update.unwrap_err(), "use ask and tell");
    for option in ["preset=mma", "finite_diff=true", "needed_rows=true"] {
        let mut refused = self::optimizer(&problem, &[4], option);
        let error = refused.ask().unwrap_err();
        says(error.clone(), option.split('=').next().unwrap());
        says(error, "cannot go with local constraints");
    }
    driver::advance(&mut optimizer, &problem, 1);
    says(optimizer.set_local_constraints(&[2]).unwrap_err(), "before the first request");
    assert_eq!(driver::ask(&mut optimizer), Request::Gradients);
    says(optimizer.tell_gradients(&[1.0; 4], &[0.0; 16]).unwrap_err(), "16");
    assert_near(&driver::finish(optimizer, &problem), &problem, "");
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(27), cases: 100, failure_persistence: None, ..Default::default() })]

    #[test]
    fn any_loads_from_any_start_in_any_groups_end_feasible_and_succeed_only_at_the_optimum(
        members in prop::collection::vec((0.3..8.0, 0.2..10.0), 1..30),
        cuts: [prop::sample::Index; 2],
        unit in prop::sample::select(&[1e-6, 1.0, 1e6][..]),
    ) {
        let (loads, start): (Vec<f64>, Vec<f64>) = members.into_iter().unzip();
        let problem = loaded(loads).with_start(&start).scale_objective(unit);
        let first = cuts[0].index(start.len()) + 1;
        let second = cuts[1].index(start.len() - first + 1);
        let ended = solve(&problem, &[first, second], "");
        prop_assert!(problem.violation(ended.solution().unwrap().constraints) <= FEASIBILITY);
        // With every constraint active, a few runs in a hundred circle the optimum, and say so.
        if ended.outcome() != Some(Outcome::Stalled) {
            assert_near(&ended, &problem, &format!("{first}, {second}"));
        }
    }
}
