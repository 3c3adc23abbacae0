//! States a small problem by its formula, and checks how its run ends.

use crate::support::{Record, solve};
use saoi::Outcome;
use saoi_problems::{Dual, Problem};

pub const FREE: f64 = f64::INFINITY;
pub const PRESETS: [&str; 4] = ["", "preset=legacy", "preset=mma", "preset=gcmma"];

pub fn problem(
    start: &[f64],
    formula: impl Fn(&[Dual]) -> (Dual, Vec<Dual>) + Send + Sync + 'static,
) -> Problem {
    Problem::from_formula("case", start, formula)
}

#[track_caller]
pub fn converges_to(problem: &Problem, best: f64) -> Record {
    let record = solve(problem, "");
    assert_eq!(record.outcome(), Outcome::Converged, "{}", record.message());
    approx::assert_relative_eq!(record.objective(), best, max_relative = 2e-5, epsilon = 1e-8);
    record
}

/// The run ends with this outcome, and its objective within `share` of `best`.
#[track_caller]
pub fn ends(problem: &Problem, options: &str, outcome: Outcome, best: f64, share: f64) -> Record {
    let record = solve(problem, options);
    assert_eq!(record.outcome(), outcome, "{options}: {}", record.message());
    let found = record.objective();
    assert!((found - best).abs() <= share * best.abs(), "{options}: {found} is not {best}");
    record
}
