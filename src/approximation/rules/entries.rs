//! Goes over the entries of a gradient at two points, whose patterns may differ.

use crate::approximation::Evidence;
use crate::kernel::{Pass, Team, Tile, fit};
use crate::problem::Point;
use std::ops::Range;

/// One variable in one function, at this iterate and the one before.
#[derive(Clone, Copy)]
pub(super) struct Pair {
    pub variable: usize,
    /// The entry's place in the tile's part of the row; `None` if it has left the pattern.
    pub place: Option<usize>,
    pub g: f64,
    pub g_before: f64,
}

/// The entries of a function in one tile, over the patterns of both points.
pub(super) fn pairs(
    point: &Point,
    previous: &Point,
    function: usize,
    tile: &Range<usize>,
) -> impl Iterator<Item = Pair> {
    let (now, before) = (point.gradient_of(function, tile), previous.gradient_of(function, tile));
    let (mut k, mut l, first) = (0, 0, tile.start);
    std::iter::from_fn(move || {
        let here = if k < now.0.len { now.0.variable(k) } else { usize::MAX };
        let there = if l < before.0.len { before.0.variable(l) } else { usize::MAX };
        let next = Some(here.min(there)).filter(|&next| next < usize::MAX)?;
        let pair = Pair {
            variable: first + next,
            place: (here == next).then_some(k),
            g: if here == next { now.1[k] } else { 0.0 },
            g_before: if there == next { before.1[l] } else { 0.0 },
        };
        k += usize::from(here == next);
        l += usize::from(there == next);
        Some(pair)
    })
}

/// Sets `stored` to `formula(function, pair, previous)` for the objective alone or for all rows.
pub(super) fn fill(
    team: &mut Team,
    Evidence { point, previous, .. }: Evidence<'_>,
    functions: Range<usize>,
    stored: &mut Vec<f64>,
    formula: impl Fn(usize, Pair, Option<&Point>) -> f64 + Sync,
) {
    let pattern = &point.jacobian.pattern;
    let is_objective = functions.start == 0;
    fit(stored, if is_objective { point.x.len() } else { pattern.len() });
    let (own, rows): (&mut [f64], &mut [f64]) =
        if is_objective { (stored, &mut []) } else { (&mut [], stored) };
    let plan = Pass::over_whole_rows(pattern).reading(16).writing([own]).writing_rows([rows]);
    team.run(plan, |Tile { range, out: [own], rows: [mut rows], .. }| {
        for function in functions.clone() {
            let out = if is_objective { &mut *own } else { rows.row(function - 1) };
            let previous = previous.filter(|previous| previous.has_gradient(function));
            for pair in pairs(point, previous.unwrap_or(point), function, &range) {
                if let Some(place) = pair.place {
                    out[place] = formula(function, pair, previous);
                }
            }
        }
    });
}
