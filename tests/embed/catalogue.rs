//! Variables that end at a value from a catalogue, or at a whole number.

use crate::driver::{self, PRESETS, reloaded};
use crate::formats::through_the_record;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use saoi::{Optimizer, Outcome, Request};
use saoi_problems::{Dual, Problem, cant5, stepped, stepped_sparse, ten_bar};

/// The areas in square inches that the literature takes for the ten-bar truss, and the best known weight.
pub const SECTIONS: [f64; 42] = [
    1.62, 1.80, 1.99, 2.13, 2.38, 2.62, 2.63, 2.88, 2.93, 3.09, 3.13, 3.38, 3.47, 3.55, 3.63, 3.84,
    3.87, 3.88, 4.18, 4.22, 4.49, 4.59, 4.80, 4.97, 5.12, 5.74, 7.22, 7.97, 11.5, 13.5, 13.9, 14.2,
    15.5, 16.0, 16.9, 18.8, 19.9, 22.0, 22.9, 26.5, 30.0, 33.5,
];
pub const TEN_BAR_BEST: f64 = 5490.74;

fn with_choices(problem: &Problem, options: &str, values: Option<&[f64]>) -> Optimizer {
    let mut optimizer = driver::optimizer(problem, options);
    (0..problem.n()).for_each(|i| optimizer.set_choices(i, values).unwrap());
    optimizer
}

pub fn ten_bar_in_sections(options: &str) -> Optimizer {
    with_choices(&ten_bar(), options, Some(&SECTIONS))
}

fn is_from_catalogue(optimizer: &Optimizer, x: &[f64]) -> bool {
    let allows =
        |values: &[f64], x: f64| values.contains(&x) || values.is_empty() && x.fract() == 0.0;
    optimizer.choices().all(|(i, values)| allows(values, x[i]))
}

/// The result is a feasible design from the catalogue, at most this `gap` above the `best`.
#[track_caller]
pub fn assert_picks(optimizer: &Optimizer, problem: &Problem, best: f64, gap: f64) {
    let (solution, ending) = (optimizer.solution().unwrap(), optimizer.ending().unwrap());
    let mut c = vec![0.0; problem.m()];
    let f = problem.values(solution.x, &mut c);
    let is_design = is_from_catalogue(optimizer, solution.x) && problem.violation(&c) <= 1e-4;
    assert!(
        is_design
            && f == solution.objective
            && f <= best * (1.0 + gap)
            && ending.outcome == Outcome::Settled,
        "{problem:?}: {f} for {best} at {:?}; {ending}",
        solution.x
    );
}

/// The least objective among all feasible combinations of the `values`.
fn by_enumeration(problem: &Problem, values: &[f64]) -> f64 {
    let (mut c, count) = (vec![0.0; problem.m()], values.len());
    let objectives = (0..count.pow(problem.n() as u32)).filter_map(|code| {
        let x =
            Vec::from_iter((0..problem.n()).map(|i| values[code / count.pow(i as u32) % count]));
        let f = problem.values(&x, &mut c);
        (problem.violation(&c) <= 0.0).then_some(f)
    });
    objectives.fold(f64::INFINITY, f64::min)
}

#[test]
fn the_ten_bar_truss_takes_stock_sections_in_tens_of_analyses() {
    let ended = driver::finish(ten_bar_in_sections(""), &ten_bar());
    assert_picks(&ended, &ten_bar(), TEN_BAR_BEST, 0.003);
    let (f, continuous) =
        (ended.solution().unwrap().objective, ended.continuous_optimum().unwrap().1);
    let gap = format!("{:.2}% above the continuous optimum", 100.0 * (f / continuous - 1.0));
    assert!(ended.ending().unwrap().to_string().contains(&gap) && ended.counts().values <= 40);
}

#[test]
fn whole_numbers_reach_the_best_by_enumeration_with_every_preset_and_with_differences() {
    let problem = cant5();
    let best = by_enumeration(&problem, &[1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0, 8.0]);
    for options in PRESETS.into_iter().chain(["finite_diff=true"]) {
        let ended = driver::finish(with_choices(&problem, options, None), &problem);
        assert_picks(&ended, &problem, best, 1e-12);
    }
}

#[test]
fn compressed_rows_give_the_design_of_dense_ones() {
    let [dense, sparse] = [stepped(10), stepped_sparse(10)].map(|problem| {
        let ended = driver::finish(with_choices(&problem, "", None), &problem);
        assert_picks(&ended, &problem, problem.best, 0.1);
        ended.solution().unwrap().objective
    });
    approx::assert_relative_eq!(dense, sparse, max_relative = 1e-12);
}

#[test]
fn continuous_variables_meet_an_equality() {
    // With y = 10 / x the objective is x + 20 / x, which is 9 at both 4 and 5, and more at 3 and 6.
    let formula = |x: &[Dual]| (x[0] + 2.0 * x[1], vec![x[0] * x[1] / 10.0 - 1.0]);
    let problem = Problem::from_formula("area", &[9.0, 9.0], formula);
    let problem = problem.with_box(1.0, 20.0).with_equalities([0]);
    let mut optimizer = driver::optimizer(&problem, "");
    optimizer.set_choices(0, None).unwrap();
    assert_picks(&driver::finish(optimizer, &problem), &problem, 9.0, 1e-4);
}

#[test]
fn only_the_continuous_solve_calls_a_problem_infeasible() {
    let band = |low: f64, high: f64| {
        let formula = move |x: &[Dual]| (x[0] + x[1], vec![1.0 - x[1], low - x[0], x[0] - high]);
        let problem = Problem::from_formula("band", &[4.0, 4.0], formula).with_box(0.0, 9.0);
        let mut optimizer = with_choices(&problem, "", None);
        optimizer.set_names(None, Some(&["other", "floor", "ceiling"])).unwrap();
        driver::finish(optimizer, &problem)
    };
    assert_eq!(band(2.6, 2.1).outcome(), Some(Outcome::Infeasible));
    let between = band(2.1, 2.6);
    let (ending, solution) = (between.ending().unwrap(), between.solution().unwrap());
    assert_eq!((ending.outcome, solution.x[0]), (Outcome::Stalled, 2.0));
    let message = ending.to_string();
    assert!(message.contains("floor") && !message.contains("ceiling"), "{message}");
}

#[test]
fn an_interruption_gives_the_best_design_so_far() {
    let (problem, mut c) = (ten_bar(), vec![0.0; ten_bar().m()]);
    let (mut optimizer, mut best) = (ten_bar_in_sections(""), f64::INFINITY);
    while driver::ask(&mut optimizer) != Request::Done {
        let f = problem.values(optimizer.x(), &mut c);
        if is_from_catalogue(&optimizer, optimizer.x()) && problem.violation(&c) <= 0.0 {
            best = best.min(f);
        }
        driver::advance(&mut optimizer, &problem, 1);
        let mut stopped = reloaded(&optimizer);
        stopped.interrupt();
        let stopped = driver::finish(stopped, &problem);
        let (solution, ending) = (stopped.solution().unwrap(), stopped.ending().unwrap());
        let is_design = is_from_catalogue(&stopped, solution.x);
        assert!(best.is_infinite() || is_design && solution.objective <= best, "{ending}");
        assert!(is_design || ending.to_string().contains("not from the catalogue"), "{ending}");
    }
    assert!(best.is_finite());
}

#[test]
fn a_short_budget_leaves_room_for_the_search() {
    let ended = driver::finish(ten_bar_in_sections("max_evaluations=12"), &ten_bar());
    let solution = ended.solution().unwrap();
    assert!(is_from_catalogue(&ended, solution.x) && solution.violation <= 1e-4);
    assert!(ended.counts().values <= 12 && solution.objective < 1.03 * TEN_BAR_BEST);
}

#[test]
fn failed_analyses_are_passed_over() {
    for period in 5..12 {
        let ended = driver::finish_failing(ten_bar_in_sections(""), &ten_bar(), period);
        assert_picks(&ended, &ten_bar(), TEN_BAR_BEST, 0.02);
    }
}

#[test]
fn a_checkpoint_changes_no_bit_and_its_record_alone_serves() {
    let problem = ten_bar();
    let (whole, mut saved) =
        (driver::finish(ten_bar_in_sections(""), &problem), ten_bar_in_sections(""));
    for turn in 0.. {
        if turn % 3 == 0 {
            driver::ask(&mut saved);
        }
        let loaded = through_the_record(&saved);
        assert_eq!(
            (loaded.solution(), loaded.continuous_optimum()),
            (saved.solution(), saved.continuous_optimum())
        );
        assert_picks(&driver::finish(loaded, &problem), &problem, TEN_BAR_BEST, 0.01);
        saved = reloaded(&saved);
        if !driver::answer(&mut saved, &problem) {
            break;
        }
    }
    assert_eq!((saved.solution(), saved.ending()), (whole.solution(), whole.ending()));
}

#[test]
fn a_list_may_be_unsorted_repeat_and_reach_beyond_the_bounds() {
    let untidy = Vec::from_iter(SECTIONS.into_iter().rev().chain([1e3, 7.22, -1.0]));
    let [tidy, untidy] = [&SECTIONS[..], &untidy]
        .map(|values| driver::finish(with_choices(&ten_bar(), "", Some(values)), &ten_bar()));
    assert_eq!(tidy.solution(), untidy.solution());
}

#[test]
fn bad_input_is_refused_by_name_before_any_analysis() {
    let says =
        |error: saoi::Error, words: &str| assert!(error.to_string().contains(words), "{error}");
    let mut optimizer = Optimizer::new(&[0.5; 2], &[0.2; 2], &[0.8; 2], 0).unwrap();
    optimizer.set_names(Some(&["web", "flange"]), None).unwrap();
    for values in [None, Some(&[][..]), Some(&[0.5, f64::NAN]), Some(&[0.1, 0.9])] {
        says(optimizer.set_choices(1, values).unwrap_err(), "flange");
    }
    says(optimizer.set_choices(2, None).unwrap_err(), "there are 2 variables");
    assert_eq!((optimizer.choices().count(), optimizer.bounds().0), (0, &[0.2; 2][..]));

    for option in ["multimodal=true", "needed_rows=true"] {
        says(ten_bar_in_sections(option).ask().unwrap_err(), option.split('=').next().unwrap());
    }
    let mut both = ten_bar_in_sections("");
    both.set_local_constraints(&[4]).unwrap();
    says(both.ask().unwrap_err(), "cannot go with choices");
    optimizer.set_choices(0, Some(&[0.5])).unwrap();
    says(
        optimizer.update(&mut [0.5; 2], Some(1.0), &[1.0; 2], &[], &[]).unwrap_err(),
        "use ask and tell",
    );
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(28), cases: 60, failure_persistence: None, ..Default::default() })]

    #[test]
    fn statically_determinate_designs_come_within_a_percent_of_enumeration(
        members in prop::collection::vec((1.0..3.0, 0.2..1.0), 2..6),
        mut values in prop::collection::vec(1.0..8.0, 3..7),
    ) {
        values.push(8.0);
        let start = vec![4.0; members.len()];
        let formula = move |x: &[Dual]| {
            let terms = x.iter().zip(&members);
            let deflection: Dual = terms.clone().map(|(&x, &(_, flexibility))| flexibility / x).sum();
            (terms.map(|(&x, &(length, _))| length * x).sum(), vec![deflection / 0.7 - 1.0])
        };
        let problem = Problem::from_formula("determinate", &start, formula).with_box(1.0, 8.0);
        let ended = driver::finish(with_choices(&problem, "", Some(&values)), &problem);
        assert_picks(&ended, &problem, by_enumeration(&problem, &values), 0.01);
    }
}
