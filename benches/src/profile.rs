//! Dolan and Moré's performance profile.

use std::path::Path;

use crate::plot::{self, Axis, Curve};

/// The profile ends at this many doublings of the lowest cost.
const DOUBLINGS: f64 = 5.0;

/// `costs` has a row for each problem, with each solver's cost or `None` for a miss.
pub fn draw(
    title: &'static str,
    solvers: &[&str],
    costs: &[Vec<Option<usize>>],
    path: &Path,
) -> anyhow::Result<()> {
    let doublings = |costs: &[Option<usize>], solver: usize| {
        Some((costs[solver]? as f64 / *costs.iter().flatten().min()? as f64).log2())
    };
    let curves = solvers.iter().enumerate().map(|(solver, name)| Curve {
        name: name.to_string(),
        dot: 0,
        points: staircase(
            costs.iter().filter_map(|costs| doublings(costs, solver)).collect(),
            costs.len(),
        ),
    });
    let x = Axis { title, ends: (0.0, DOUBLINGS), ticks: 6, label: |x| format!("{}", x.exp2()) };
    let y =
        Axis { title: "Problems solved", ends: (0.0, 100.0), ticks: 6, label: |y| format!("{y}%") };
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
    assert_eq!(corners, [(0.0, 0.0), (0.0, 40.0), (1.0, 40.0), (1.0, 60.0), (5.0, 60.0)]);
}
