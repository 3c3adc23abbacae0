//! SAO-B, C and D reach the optima of Groenwold and Etman's Table 2.

use crate::support::solve;
use saoi_problems::{groenwold_etman_options, groenwold_etman_set};

#[test]
fn the_three_tests_of_a_step_reach_every_optimum() {
    for (number, problem) in groenwold_etman_set() {
        for algorithm in 1..=3 {
            let record = solve(&problem, &groenwold_etman_options(number, algorithm));
            // On Rosenbrock's valley their own runs stop as high as 2.6e-5.
            let is_reached =
                record.hits(&problem) || (number == "1" && record.objective() <= 2.6e-5);
            assert!(
                record.outcome().is_success() && is_reached,
                "{problem:?}, force_converge={algorithm}: {} {}",
                record.objective(),
                record.message()
            );
        }
    }
}
