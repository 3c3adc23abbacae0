//! MMA and GCMMA against Svanberg's formulas and his results.

use crate::support::{answer, optimizer, solve};
use crate::transcription::analysed_points;
use saoi::{Outcome, Request};
use saoi_problems::*;

fn assert_follows_the_formulas(problem: &Problem, preset: &str, iterations: usize) {
    let mut optimizer = optimizer(problem, &format!("preset={preset}"));
    for (count, expected) in
        analysed_points(problem, preset == "gcmma", iterations).iter().enumerate()
    {
        while optimizer.ask().unwrap() == Request::Gradients {
            answer(&mut optimizer, problem);
        }
        for (x, expected) in optimizer.x().iter().zip(expected) {
            let error = (x - expected).abs() / (1.0 + expected.abs());
            assert!(error < 1e-7, "{preset} on {problem:?}, analysis {count}: {x} for {expected}");
        }
        answer(&mut optimizer, problem);
    }
}

#[test]
fn the_first_iterates_match_the_transcription() {
    for preset in ["mma", "gcmma"] {
        for problem in [twobar(), cant5(), hs43(), polytope(), rosenbrock(), ccsa1(20), ccsa2(20)] {
            assert_follows_the_formulas(&problem, preset, 5);
        }
        assert_follows_the_formulas(&snake(), preset, 1);
    }
}

#[test]
fn they_match_it_from_scattered_starts() {
    for seed in 0..12 {
        for problem in [cant5(), hs43(), loads(300, 3)] {
            let start = problem.scattered(&problem.start, 0.3, seed);
            let preset = ["mma", "gcmma"][seed as usize % 2];
            assert_follows_the_formulas(&problem.with_start(&start), preset, 3);
        }
    }
}

/// The outer iterations until Svanberg's test for the snake holds.
fn snake_iterations(options: &str) -> u32 {
    let record = solve(&snake(), options);
    assert_eq!(record.outcome(), Outcome::Converged, "{options}: {}", record.message());
    let solved = record
        .iterations()
        .into_iter()
        .find(|at| at.violation <= 1e-5 && at.objective <= -10.02297);
    solved.unwrap().number
}

#[test]
fn both_solve_the_snake_in_about_svanbergs_iterations() {
    for (options, his) in [
        ("preset=gcmma", 39),
        ("preset=mma", 48),
        ("preset=mma mma_init=0.1 mma_hi=1 mma_lo=0.95", 101),
    ] {
        let ours = snake_iterations(options);
        assert!(4 * ours.abs_diff(his) <= his, "{options}: {ours} iterations for his {his}");
    }
}

#[test]
fn mma_leaves_the_cycles_that_svanbergs_limits_on_the_asymptotes_allow() {
    let bowl = Problem::from_formula("bowl", &[3.0], |x| (x[0] * x[0] + 1.0, vec![]))
        .with_box(-10.0, 10.0)
        .with_best(1.0);
    for problem in [loads(60, 8), beam(64), bowl] {
        let record = solve(&problem, "preset=mma");
        assert!(
            record.outcome().is_success() && record.hits(&problem),
            "{problem:?}: {}",
            record.message()
        );
        assert_eq!(
            solve(&problem, "preset=mma mma_min=0.01").outcome(),
            Outcome::Limit,
            "{problem:?}"
        );
    }
}
