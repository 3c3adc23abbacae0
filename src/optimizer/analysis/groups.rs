//! Variables that share no row can share the point of their differences (Curtis, Powell and Reid, 1974).
//!
//! The objective has no pattern. So only variables that it has ignored so far are grouped, and the
//! shared point counts only if the objective stays the same to the bit.

use super::quotients::Reading;
use crate::kernel::check_room;
use crate::problem::Pattern;

/// The groups of two or more among the variables that `may_share`, each rising. A variable joins the
/// first group that holds none of its rows, which costs at most one pass over the pattern for each group.
pub(super) fn of(pattern: &Pattern, may_share: impl Fn(usize) -> bool) -> Vec<Vec<usize>> {
    let sharing: Vec<usize> = (0..pattern.variables()).filter(|&i| may_share(i)).collect();
    if sharing.len() < 2 {
        return Vec::new();
    }
    check_room((96 * sharing.len() + 32 * pattern.len()) as f64);
    let mut rows_of = vec![Vec::new(); sharing.len()];
    for (row, i) in entries(pattern) {
        if let Ok(k) = sharing.binary_search(&i) {
            rows_of[k].push(row);
        }
    }
    let mut groups_in: Vec<Vec<usize>> = vec![Vec::new(); pattern.rows()];
    // For each group, its variables and the last one that it has barred.
    let mut groups: Vec<(Vec<usize>, Option<usize>)> = Vec::new();
    for (&i, rows) in sharing.iter().zip(&rows_of) {
        rows.iter().flat_map(|&row| &groups_in[row]).for_each(|&group| groups[group].1 = Some(i));
        let free = groups.iter().position(|group| group.1 != Some(i)).unwrap_or(groups.len());
        groups.resize(groups.len().max(free + 1), (Vec::new(), None));
        groups[free].0.push(i);
        rows.iter().for_each(|&row| groups_in[row].push(free));
    }
    groups.into_iter().map(|group| group.0).filter(|group| group.len() > 1).collect()
}

/// Each entry's row and variable.
fn entries(pattern: &Pattern) -> impl Iterator<Item = (usize, usize)> {
    (0..pattern.rows()).flat_map(|row| {
        let span = pattern.row(row);
        (0..span.len).map(move |k| (row, span.variable(k)))
    })
}

/// A number from 0.75 to 1, such as the share of its step that variable `i` takes in a group. With equal
/// steps, `x - y` would pass for an objective that ignores both; square roots keep no such ratios as `i` itself does.
pub(in crate::optimizer) fn irregular_share(i: usize) -> f64 {
    1.0 - 0.25 * (1e3 * (std::f64::consts::PI + i as f64).sqrt()).fract()
}

/// One reading for each of the `moves`, from the rows' `values` at their shared point.
pub(super) fn split(
    pattern: &Pattern,
    moves: &[(usize, f64)],
    objective: f64,
    values: &[f64],
) -> Vec<Reading> {
    let reading = |&(_, moved)| Reading { moved, objective, rows: Vec::new() };
    let mut readings: Vec<Reading> = moves.iter().map(reading).collect();
    for (row, i) in entries(pattern) {
        if let Ok(k) = moves.binary_search_by_key(&i, |moved| moved.0) {
            readings[k].rows.push((row, values[row]));
        }
    }
    readings
}
