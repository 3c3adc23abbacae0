//! The point that is challenged, with all that is known round it.

use super::path::Path;
use super::secant::Secant;
use crate::approximation::adaptive::History;
use crate::config::tuning::challenge::MOST_SECANTS;
use crate::kernel::{Pass, Team, Tile};
use crate::optimizer::shared::Shared;
use crate::problem::{Bounds, Point};

#[derive(Clone, Copy)]
pub(in crate::optimizer) struct Case<'a> {
    pub iterate: &'a Point,
    pub path: &'a Path,
    /// The points that the method keeps, or else the iterate before.
    pub history: Option<&'a History>,
    pub previous: Option<&'a Point>,
    /// How many of them, from the newest on, belong to the present functions.
    pub valid_past: usize,
    /// For each function, `sum |g_i| extent_i`, and its noise or nothing.
    pub reaches: &'a [f64],
    pub noise: &'a [f64],
    /// How far the objective is from its start.
    pub descent: f64,
    /// Whether the variables are densities, which are all of one kind and mostly end on a bound.
    pub has_densities: bool,
    /// The rows that are to have no multiplier.
    pub inert_rows: &'a [bool],
}

impl Case<'_> {
    /// How far variable `i` is from its start.
    pub(super) fn travel(&self, i: usize) -> f64 {
        self.path.start().get(i).map_or(0.0, |start| (self.iterate.x[i] - start).abs())
    }

    pub(super) fn extent(&self, bounds: &Bounds, i: usize) -> f64 {
        Bounds::extent(self.iterate.x[i], self.travel(i), bounds.upper[i] - bounds.lower[i])
    }

    pub(super) fn is_free(&self, bounds: &Bounds, i: usize) -> bool {
        let x = self.iterate.x[i];
        (x - bounds.lower[i]).min(bounds.upper[i] - x) > Bounds::ON_BOUND * self.extent(bounds, i)
    }

    /// What the Lagrangian's slopes gain over the variables' extents, and its rows by their slack.
    pub(super) fn imbalance(&self, shared: &mut Shared, multipliers: &[f64]) -> f64 {
        let (point, bounds) = (self.iterate, &shared.problem.bounds);
        let plan = Pass::over_whole_rows(&point.jacobian.pattern).sums(1).scratch(1);
        let totals = shared.team.run(plan, |Tile { range, totals, mut scratch, .. }| {
            let slopes = scratch.take();
            point.sum_gradients(multipliers, &range, |term| term, slopes);
            for (&slope, i) in slopes.iter().zip(range) {
                let room = if slope > 0.0 {
                    point.x[i] - bounds.lower[i]
                } else {
                    bounds.upper[i] - point.x[i]
                };
                totals[0] += slope.abs() * room.min(self.extent(bounds, i));
            }
        });
        totals[0]
            + multipliers
                .iter()
                .zip(&point.values)
                .map(|(multiplier, value)| (multiplier * value).abs())
                .sum::<f64>()
    }

    /// Those to the newest past points at which all gradients of the Lagrangian are known.
    pub(super) fn secants(&self, team: &mut Team, multipliers: &[f64]) -> Vec<Secant> {
        let mut secants = self.path.secants(team, self.iterate, multipliers);
        secants.truncate(self.valid_past);
        let kept = self.history.into_iter().flat_map(|history| history.entries().rev());
        let previous = self.previous.filter(|_| secants.is_empty());
        let points = kept.map(|(point, _, unknown)| (point, unknown));
        let known = points
            .chain(previous.map(|point| (point, &[][..])))
            .take(self.valid_past)
            .filter(|(point, unknown)| {
                let knows =
                    |row: usize| point.has_gradient(1 + row) && unknown.get(row) != Some(&true);
                (0..multipliers.len()).all(|row| multipliers[row] == 0.0 || knows(row))
            });
        let to = |(point, _)| Secant::between(team, self.iterate, point, multipliers);
        secants.extend(known.take(*MOST_SECANTS).map(to));
        secants
    }
}
