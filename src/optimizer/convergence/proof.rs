//! The local proof of a solution. It rests on the point and its neighbours, and not on the start.
//!
//! With `r` the gradient of the Lagrangian, a move of each variable by a share `d` of itself, as far
//! as its bounds allow, gains at most `d G` to the first order, where `G = sum |r_i| min(room_i, size_i)`.
//! A solution has a `G` that is small against the objective.

use crate::approximation::adaptive::Experience;
use crate::kernel::{Pass, Reduction, Team, Tile};
use crate::optimizer::analysis::Differences;
use crate::problem::{Bounds, Point};

/// The share of the terms of `r` that is rounding in the multipliers.
const CANCELLATION: f64 = 1e-9;
/// A variable near 0 counts as this share of its scale, and an objective near 0 as this share of its
/// curvature. Neither scale is trusted beyond 1, which can only make the proof stricter.
const NEAR_ZERO: f64 = 0.01;
/// A past point within this share of the variables' sizes is a neighbour,
const NEAR: f64 = 0.15;
/// and one nearer than this tells more of rounding than of curvature.
const TOO_NEAR: f64 = 1e-8;
/// The usual error of a quotient, as a share of the noise over its step.
const QUOTIENT_ERROR: f64 = 0.3;

/// What a proof is made from.
#[derive(Clone, Copy)]
pub(in crate::optimizer) struct Case<'a> {
    pub iterate: &'a Point,
    pub multipliers: &'a [f64],
    /// The iterate before, or all that auto keeps.
    pub previous: Option<&'a Point>,
    pub experience: Option<&'a Experience>,
    /// `None` if the gradients are coded.
    pub differences: Option<&'a Differences>,
}

/// The measures of a proof, all in the objective's units.
#[derive(Debug, Clone, Copy)]
pub(super) struct Proof {
    /// `G`, as large as the errors of the differences allow, and the part of it that they make.
    pub gain: f64,
    pub uncertainty: f64,
    /// What the rows with a multiplier fall short of their limits, times it.
    pub slack: f64,
    /// `G` of the objective alone, without regard to the bounds.
    pub slope: f64,
    /// The most that `r` changes over a move of the variables' size, by the neighbours; 0 without any.
    pub curvature: f64,
    /// `|f|`.
    pub objective: f64,
}

impl Case<'_> {
    /// The scale of variable `i`: auto's, or else what the bounds say of it.
    fn scale(&self, bounds: &Bounds, i: usize) -> f64 {
        match self.experience {
            Some(experience) => experience.scale.of(bounds, &self.iterate.x, i),
            None if bounds.lower[i] > 0.0 => self.iterate.x[i],
            None => bounds.upper[i] - bounds.lower[i],
        }
    }

    fn unit(&self, bounds: &Bounds, i: usize) -> f64 {
        self.iterate.x[i].abs().max(self.scale(bounds, i).min(1.0)).max(f64::MIN_POSITIVE)
    }

    /// The past points at which all gradients of the Lagrangian are known.
    fn past(&self) -> impl Iterator<Item = &Point> {
        let kept = self.experience.into_iter().flat_map(|experience| experience.history.entries());
        let all = kept
            .map(|(point, _, unknown)| (point, unknown))
            .chain(self.previous.map(|point| (point, &[][..])));
        let is_known = |(point, unknown): &(&Point, &[bool])| {
            let knows = |row: usize| point.has_gradient(1 + row) && unknown.get(row) != Some(&true);
            self.multipliers
                .iter()
                .enumerate()
                .all(|(row, &multiplier)| multiplier == 0.0 || knows(row))
        };
        all.filter(is_known).map(|(point, _)| point)
    }
}

impl Proof {
    /// `noise` is that of the Lagrangian.
    pub(super) fn measure(team: &mut Team, bounds: &Bounds, case: Case<'_>, noise: f64) -> Self {
        let Case { iterate, multipliers, .. } = case;
        let mut largest = [iterate.x.iter().fold(0.0, |most, x| x.abs().max(most))];
        team.reduce(&mut largest, Reduction::Max);
        let error = QUOTIENT_ERROR * noise.max(f64::EPSILON * iterate.objective.abs());
        let plan = Pass::over_whole_rows(&iterate.jacobian.pattern).sums(4).scratch(2);
        let totals = team.run(plan, |Tile { range, totals, mut scratch, .. }| {
            let (slopes, terms) = (scratch.take(), scratch.take());
            iterate.sum_gradients(multipliers, &range, |term| term, slopes);
            iterate.sum_gradients(multipliers, &range, f64::abs, terms);
            for (k, i) in range.enumerate() {
                let x = iterate.x[i];
                let size = x.abs().max(NEAR_ZERO * case.scale(bounds, i).max(largest[0]).min(1.0));
                let (down, up) = (size.min(x - bounds.lower[i]), size.min(bounds.upper[i] - x));
                let gain = |doubt: f64| {
                    ((doubt + slopes[k]) * down).max((doubt - slopes[k]) * up).max(0.0)
                };
                let of = |array: &[f64]| array.get(i).copied().unwrap_or(0.0);
                let (step, curvature) = case
                    .differences
                    .map_or((0.0, 0.0), |known| (of(&known.steps), of(&known.curvatures)));
                let (rounding, doubt) =
                    (CANCELLATION * terms[k], if step > 0.0 { error / step } else { 0.0 });
                totals[0] += gain(doubt - rounding);
                totals[1] += gain(doubt - rounding) - gain(-rounding);
                totals[2] += iterate.gradient[i].abs() * size;
                totals[3] += curvature * case.unit(bounds, i).powi(2);
            }
        });
        let [gain, uncertainty, slope, curvature] = [totals[0], totals[1], totals[2], totals[3]];
        let rows = multipliers.iter().zip(&iterate.values);
        let slack = rows.map(|(multiplier, value)| (-multiplier * value).max(0.0)).sum();
        Self { gain, uncertainty, slack, slope, curvature, objective: iterate.objective.abs() }
    }

    /// Adds what the neighbours tell of the curvature.
    pub(super) fn measure_curvature(&mut self, team: &mut Team, bounds: &Bounds, case: Case<'_>) {
        let Case { iterate, multipliers, .. } = case;
        for past in case.past() {
            // Compressed rows are one tile, whichever point has them.
            let is_sparse = past.jacobian.pattern.is_sparse();
            let pattern = &if is_sparse { past } else { iterate }.jacobian.pattern;
            let totals =
                team.run(Pass::over_whole_rows(pattern).sums(1).maxima(1).scratch(2), |tile| {
                    let Tile { range, totals, mut scratch, .. } = tile;
                    let (here, there) = (scratch.take(), scratch.take());
                    iterate.sum_gradients(multipliers, &range, |term| term, here);
                    past.sum_gradients(multipliers, &range, |term| term, there);
                    for (k, i) in range.enumerate() {
                        let unit = case.unit(bounds, i);
                        totals[0] += (there[k] - here[k]).abs() * unit;
                        totals[1] = totals[1].max((past.x[i] - iterate.x[i]).abs() / unit);
                    }
                });
            if totals[1] <= NEAR {
                self.curvature = self.curvature.max(totals[0] / totals[1].max(TOO_NEAR));
            }
        }
    }

    /// The objective's size. It leaves out a constant that is added to the objective, and does not vanish with it.
    pub(super) fn size(&self) -> f64 {
        let variation = self.slope + self.curvature + 1e-6 * self.objective;
        self.objective.min(variation).max(NEAR_ZERO * self.curvature.min(1.0))
    }
}
