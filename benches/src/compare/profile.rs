//! Dolan and Moré's performance profile of the evaluations to the hit.

use std::path::Path;

use super::Contest;
use crate::plot::{self, Axis, Curve};

/// The profile ends at this many doublings of the fewest evaluations.
const DOUBLINGS: f64 = 5.0;

pub fn draw(contests: &[Contest], path: &Path) -> anyhow::Result<()> {
    let solvers = &contests[0].trials;
    let doublings = |contest: &Contest, solver: usize| {
        let fewest = (0..solvers.len())
            .filter_map(|other| contest.hit(other))
            .map(|hit| hit.evaluations)
            .min()?;
        Some((contest.hit(solver)?.evaluations as f64 / fewest as f64).log2())
    };
    let curves = solvers.iter().enumerate().map(|(solver, trial)| Curve {
        name: trial.solver.clone(),
        dot: 0,
        points: staircase(
            contests
                .iter()
                .filter_map(|contest| doublings(contest, solver))
                .collect(),
            contests.len(),
        ),
    });
    let x = Axis {
        title: "Evaluations, over the fewest of any solver",
        ends: (0.0, DOUBLINGS),
        ticks: 6,
        label: |x| format!("{}", x.exp2()),
    };
    let y = Axis {
        title: "Problems solved",
        ends: (0.0, 100.0),
        ticks: 6,
        label: |y| format!("{y}%"),
    };
    plot::draw(path, &x, &y, curves.collect())
}

/// The corners of the percentage of `total` that is at most each value.
fn staircase(mut values: Vec<f64>, total: usize) -> Vec<(f64, f64)> {
    values.retain(|&value| value <= DOUBLINGS);
    values.sort_by(f64::total_cmp);
    let mut corners = Vec::new();
    let (mut solved, mut height) = (0, 0.0);
    for ties in values.chunk_by(|a, b| a == b) {
        corners.push((ties[0], height));
        solved += ties.len();
        height = 100.0 * solved as f64 / total as f64;
        corners.push((ties[0], height));
    }
    corners.push((DOUBLINGS, height));
    corners
}

#[test]
fn misses_keep_a_profile_below_the_top() {
    let corners = staircase(vec![1.0, 0.0, 9.0, 0.0], 5);
    assert_eq!(
        corners,
        [
            (0.0, 0.0),
            (0.0, 40.0),
            (1.0, 40.0),
            (1.0, 60.0),
            (5.0, 60.0)
        ]
    );
}
