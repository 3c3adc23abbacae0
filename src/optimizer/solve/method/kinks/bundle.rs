//! The tangents of each function at past points. A function's model is the largest of its tangents.

use crate::config::tuning::kinks::{FADING, SPARE_TANGENTS};
use crate::kernel::{Reduction, check_room};
use crate::optimizer::solve::method::contract::Context;
use crate::problem::{Matrix, Pattern, Point};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// The tangents of full rows may hold so many numbers.
const MOST_NUMBERS: f64 = 3e7;

#[derive(Debug, Serialize, Deserialize)]
pub(super) struct Tangent {
    /// 0 for the objective, or `1 + row`.
    pub function: usize,
    /// The variables and slopes.
    slopes: Vec<(u32, f64)>,
    /// Its value at the iterate, and its distance from there in units of the variables' sizes.
    value: f64,
    distance: f64,
    /// How far its slopes are from those of the point that it was first compared with, and how
    /// steep it is, each over a move of those sizes.
    pub jump: f64,
    pub reach: f64,
    /// Its multiplier in the last subproblem, and the subproblems since it had one.
    pub multiplier: f64,
    pub idle: u32,
}

impl Tangent {
    /// How far below its function it is taken to lie at the iterate. A function need not be convex,
    /// so a far tangent may pass through the iterate by chance.
    pub(super) fn error(&self, iterate: &Point) -> f64 {
        (iterate.value(self.function) - self.value)
            .abs()
            .max(*FADING * self.reach * self.distance.powi(2))
    }
}

fn slopes(point: &Point, function: usize) -> Vec<(u32, f64)> {
    let (span, gradient) = point.gradient_of(function, &(0..point.x.len()));
    check_room(16.0 * gradient.len() as f64);
    gradient.iter().enumerate().map(|(k, &slope)| (span.variable(k) as u32, slope)).collect()
}

#[derive(Debug, Default, Serialize, Deserialize)]
pub(super) struct Bundle {
    pub tangents: Vec<Tangent>,
}

impl Bundle {
    /// Adds the tangents at `there` of the objective and of the inequalities that are in play,
    /// unless the iterate has the same.
    pub(super) fn add(
        &mut self,
        cx: &mut Context<'_>,
        there: &Point,
        multipliers: &[f64],
        sizes: &[f64],
    ) {
        let here = cx.point;
        let is_in_play = |&j: &usize| {
            !cx.rows[j].is_equality
                && there.has_gradient(1 + j)
                && (multipliers[j] != 0.0 || there.values[j] > 0.0)
        };
        let functions = Vec::from_iter(
            [0].into_iter().chain((0..cx.rows.len()).filter(is_in_play).map(|j| 1 + j)),
        );
        let all = Vec::from_iter(functions.iter().map(|&function| slopes(there, function)));
        let mut change = vec![0.0; sizes.len()];
        let mut sums = Vec::new();
        for (&function, slopes_there) in functions.iter().zip(&all) {
            let slopes_here = slopes(here, function);
            slopes_there.iter().for_each(|&(i, slope)| change[i as usize] += slope);
            slopes_here.iter().for_each(|&(i, slope)| change[i as usize] -= slope);
            let mut sum = [0.0; 3];
            for (i, slope) in slopes_there.iter().map(|&(i, slope)| (i as usize, slope)) {
                sum[0] += slope * (here.x[i] - there.x[i]);
                sum[1] += slope.abs() * sizes[i];
            }
            for &(i, _) in slopes_there.iter().chain(&slopes_here) {
                sum[2] += std::mem::take(&mut change[i as usize]).abs() * sizes[i as usize];
            }
            sums.push(sum);
        }
        cx.team.reduce(sums.as_flattened_mut(), Reduction::Sum);
        let distance = distance(cx, there, sizes);
        for ((function, slopes), [rise, reach, jump]) in functions.into_iter().zip(all).zip(sums) {
            if jump > 1e-9 * reach {
                let (value, reach) = (there.value(function) + rise, reach.max(jump));
                self.tangents.push(Tangent {
                    function,
                    slopes,
                    value,
                    distance,
                    jump,
                    reach,
                    multiplier: 0.0,
                    idle: 0,
                });
            }
        }
        self.drop_idle(cx);
    }

    /// No more than `n + 1` tangents are needed at a time.
    fn drop_idle(&mut self, cx: &mut Context<'_>) {
        let variables = cx.team.all_variables(cx.point.x.len());
        let kinked_rows = cx.multipliers.iter().filter(|multiplier| **multiplier > 0.0).count();
        let affordable = (MOST_NUMBERS / variables).clamp(3.0, 200.0) as usize + 2 * kinked_rows;
        self.tangents.reverse();
        self.tangents.sort_by_key(|tangent| tangent.idle);
        self.tangents.truncate(affordable.min(2 * variables as usize + *SPARE_TANGENTS));
        self.tangents.reverse();
    }

    /// The iterate has moved here from `previous`.
    pub(super) fn shift(&mut self, cx: &mut Context<'_>, previous: &Point, sizes: &[f64]) {
        let moved =
            |&(i, slope): &(u32, f64)| slope * (cx.point.x[i as usize] - previous.x[i as usize]);
        let mut rises = Vec::from_iter(
            self.tangents.iter().map(|tangent| tangent.slopes.iter().map(moved).sum()),
        );
        cx.team.reduce(&mut rises, Reduction::Sum);
        let distance = distance(cx, previous, sizes);
        for (tangent, rise) in self.tangents.iter_mut().zip(rises) {
            (tangent.value, tangent.distance) = (tangent.value + rise, tangent.distance + distance);
        }
    }

    /// The iterate's rows, and then a row for each tangent. Those of the objective have its own
    /// gradient taken off, so that they say by how much its model exceeds its own tangent.
    pub(super) fn rows(&self, point: &Point) -> Matrix {
        let (n, own) = (point.x.len(), &point.jacobian);
        let entries = own.values.len()
            + self.tangents.iter().map(|tangent| tangent.slopes.len()).sum::<usize>();
        check_room(12.0 * entries as f64);
        let (mut starts, mut columns, mut values) =
            (vec![0], Vec::with_capacity(entries), Vec::with_capacity(entries));
        let mut push = |entries: &mut dyn Iterator<Item = (u32, f64)>| {
            entries.for_each(|(i, slope)| {
                columns.push(i);
                values.push(slope);
            });
            starts.push(values.len());
        };
        (0..own.pattern.rows())
            .for_each(|j| push(&mut own.row(j).map(|(i, slope)| (i as u32, slope))));
        for tangent in &self.tangents {
            let own = |i: u32| if tangent.function == 0 { point.gradient[i as usize] } else { 0.0 };
            push(&mut tangent.slopes.iter().map(|&(i, slope)| (i, slope - own(i))));
        }
        let pattern = match !own.pattern.is_sparse() && values.len() == n * (starts.len() - 1) {
            true => Pattern::dense(n, starts.len() - 1, Vec::new()),
            false => Pattern::sparse(n, starts, columns, Vec::new()),
        };
        Matrix { pattern: Arc::new(pattern), values }
    }
}

/// The largest move of a variable from the iterate to `there`, in units of its size.
fn distance(cx: &mut Context<'_>, there: &Point, sizes: &[f64]) -> f64 {
    let moves = there.x.iter().zip(&cx.point.x).zip(sizes);
    cx.team.max(moves.map(|((there, here), size)| (there - here).abs() / size).fold(0.0, f64::max))
}
