//! Compressed rows that are large enough to be cut into tiles, and their factors into branches.

use super::support::solve;
use super::{assert_solved, shapes};
use saoi_problems::{Problem, stepped_sparse};

fn assert_same_bits(problem: &Problem, options: &str) {
    let [one, three] =
        [1, 3].map(|threads| solve(problem, &format!("{options} threads={threads}")));
    assert!(one.iterations().len() > 1, "{} with {options}: {}", problem.name, one.message());
    assert!(
        one.optimizer.solution() == three.optimizer.solution(),
        "{} with {options}",
        problem.name
    );
}

#[test]
fn threads_change_no_bit_with_a_thin_factor() {
    let problem = stepped_sparse(60_000);
    for method in ["preset=auto", "preset=legacy approx=4", "preset=mma ksubmax=30"] {
        assert_same_bits(&problem, &format!("{method} max_evaluations=3"));
    }
}

#[test]
fn threads_change_no_bit_with_a_factor_of_blocks() {
    assert_same_bits(&shapes::sheet(130), "preset=legacy approx=4 max_evaluations=3");
}

#[test]
fn many_rows_end_at_the_solution() {
    for problem in [stepped_sparse(10_000), shapes::sheet(40)] {
        assert_solved(&problem, "preset=auto max_evaluations=20");
    }
}
