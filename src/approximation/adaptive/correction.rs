//! A quasi-Newton term for what the separable models miss.
//!
//! With `D` the diagonal Hessian of the models' Lagrangian and `e` that Lagrangian's error, a past
//! step `s` from `a` to `b` gives the pair `y = D s + grad e(b) - grad e(a)`. So a pair tells of the
//! curvature at the iterate, however far the separable part has changed along the way.

use super::separable::{Move, Sample, Separable};
use crate::approximation::LimitedMemory;
use crate::kernel::*;
use crate::problem::LowRank;

/// The objective gains `s'(B - D)s / 2`, where `B` is BFGS from the diagonal `B0`.
#[derive(Debug, Default)]
pub(crate) struct Correction {
    /// `B0` and `D`.
    pub(super) start: Vec<f64>,
    pub(super) diagonal: Vec<f64>,
    /// `grad e` at each past point; at the iterate it is 0.
    errors: Vec<Vec<f64>>,
    pair: [Vec<f64>; 2],
    memory: LimitedMemory,
}

impl Correction {
    pub(crate) fn term(&self) -> Option<&LowRank> {
        self.memory.term()
    }

    /// `floor / w^2` is the least curvature. There must be a past point.
    pub(crate) fn build(
        &mut self,
        team: &mut Team,
        sample: Sample<'_>,
        separable: &Separable,
        multipliers: &[f64],
        floor: f64,
    ) {
        let (point, scale) = (sample.point, sample.scale);
        let n = point.x.len();
        self.errors
            .resize_with(sample.history.past().len(), Vec::new);
        self.errors
            .iter_mut()
            .chain(&mut self.pair)
            .chain([&mut self.start, &mut self.diagonal])
            .for_each(|array| fit(array, n));
        let mut newest_error = 0.0;
        for place in (0..self.errors.len()).rev() {
            newest_error = self.measure_error(team, sample, separable, multipliers, place);
        }

        // The cubic through the newest pair's values and slopes gives the curvature at the iterate
        // itself, where the pair alone gives its mean along the step (Zhang, Deng and Chen 1999).
        let [square, modelled, slope_error, error_square] = self.newest_sums(team, sample);
        let bend = modelled + slope_error;
        let size = point.objective.abs() + separable.slopes(0)[1];
        let is_resolved = sample.trusts_values && bend.abs() > 1e-10 * size;
        let most = 0.9 * bend.abs();
        let theta = if is_resolved && square > 0.0 {
            (6.0 * newest_error - 3.0 * slope_error)
                .max(-most)
                .min(most)
                / square
        } else {
            0.0
        };
        let missed = (error_square + theta * (2.0 * slope_error + theta * square)).max(0.0);
        let gamma = 1.0 * (missed / square).sqrt().min((bend / square + theta).abs());
        let least = floor.max(gamma);
        pass!(
            team,
            Pass::variables(n).writing([&mut self.start]),
            |simd,
             Tile {
                 range,
                 out: [start],
                 ..
             }| {
                let (diagonal, inverse) =
                    (part(&self.diagonal, &range), part(&scale.inverse, &range));
                each_variable!(simd, range, |at| {
                    at.set(
                        start,
                        at.get(diagonal)
                            .abs()
                            .at_least(at.get(inverse) * at.get(inverse) * least),
                    );
                });
            }
        );

        self.memory.clear();
        for (place, partner) in sample.history.steps() {
            self.form_pair(
                team,
                sample,
                place,
                partner,
                if place == 0 { theta } else { 0.0 },
            );
            self.memory
                .update(team, &self.start, &self.pair[0], &self.pair[1]);
        }
    }

    /// Sets `grad e` at a past point and gives `e` there. The newest point's pass also sets `D`.
    fn measure_error(
        &mut self,
        team: &mut Team,
        sample: Sample<'_>,
        separable: &Separable,
        multipliers: &[f64],
        place: usize,
    ) -> f64 {
        let (point, past) = (sample.point, &sample.history.past()[place]);
        let weighted = || {
            [1.0]
                .into_iter()
                .chain(multipliers.iter().copied())
                .enumerate()
                .filter(|&(_, weight)| weight != 0.0)
        };
        let diagonal: &mut [f64] = if place == 0 {
            &mut self.diagonal
        } else {
            &mut []
        };
        let plan = Pass::over(&point.jacobian.pattern)
            .reading(8)
            .writing([&mut self.errors[place], diagonal])
            .sums(1)
            .scratch(1);
        let modelled = pass!(team, plan, |simd,
                                          Tile {
                                              range,
                                              out: [error, diagonal],
                                              totals,
                                              mut scratch,
                                              ..
                                          }| {
            let (x, there, lower) = (
                part(&point.x, &range),
                part(&past.point.x, &range),
                part(&sample.bounds.lower, &range),
            );
            let log = scratch.take();
            each_variable!(simd, range, |at| at.set(
                log,
                Move::logarithm(at.get(x), at.get(there), at.get(lower))
            ));
            error.fill(0.0);
            diagonal.fill(0.0);
            let mut change = Sum::new(simd);
            for (function, weight) in weighted() {
                let terms = separable.terms(point, function, &range);
                let gradient_there = past.gradient(function, terms.span);
                let known = if past.knows(function) { weight } else { 0.0 };
                each_entry!(simd, terms.span, |at| {
                    let x = at.get(x);
                    let term = terms.at(
                        at,
                        Move {
                            x,
                            s: at.get(there) - x,
                            log: at.get(log),
                        },
                    );
                    at.set(
                        error,
                        (at.entry(gradient_there) - term.slope).fma(known, at.get(error)),
                    );
                    change.take(term.change * known);
                    if place == 0 {
                        at.set(
                            diagonal,
                            terms.curvature(at, x).fma(weight, at.get(diagonal)),
                        );
                    }
                });
            }
            change.join(&mut totals[0]);
        })[0];
        let rise = |(function, weight): (usize, f64)| {
            weight * (past.point.value(function) - point.value(function))
        };
        weighted()
            .filter(|&(function, _)| past.knows(function))
            .map(rise)
            .sum::<f64>()
            - modelled
    }

    /// `|d/w|^2`, `d'Dd`, `d.grad e` and `|w grad e|^2` for the newest point.
    fn newest_sums(
        &self,
        team: &mut Team,
        Sample {
            point,
            history,
            scale,
            ..
        }: Sample<'_>,
    ) -> [f64; 4] {
        let totals = pass!(
            team,
            Pass::variables(point.x.len()).sums(4),
            |simd, Tile { range, totals, .. }| {
                let (x, there) = (
                    part(&point.x, &range),
                    part(&history.past()[0].point.x, &range),
                );
                let (w, diagonal, error) = (
                    part(&scale.w, &range),
                    part(&self.diagonal, &range),
                    part(&self.errors[0], &range),
                );
                let mut sums = [Sum::new(simd); 4];
                each_variable!(simd, range, |at| {
                    let (d, w, error) = (at.get(there) - at.get(x), at.get(w), at.get(error));
                    sums[0].take((d / w) * (d / w));
                    sums[1].take(d * d * at.get(diagonal));
                    sums[2].take(d * error);
                    sums[3].take((w * error) * (w * error));
                });
                sums.into_iter()
                    .zip(totals)
                    .for_each(|(sum, total)| sum.join(total));
            }
        );
        [totals[0], totals[1], totals[2], totals[3]]
    }

    fn form_pair(
        &mut self,
        team: &mut Team,
        sample: Sample<'_>,
        place: usize,
        partner: Option<usize>,
        theta: f64,
    ) {
        let past = sample.history.past();
        let (from, from_error) = partner.map_or((sample.point, &[][..]), |partner| {
            (&past[partner].point, &self.errors[partner])
        });
        let [s, y] = &mut self.pair;
        pass!(
            team,
            Pass::variables(s.len()).reading(4).writing([s, y]),
            |simd,
             Tile {
                 range, out: [s, y], ..
             }| {
                let (from, to) = (part(&from.x, &range), part(&past[place].point.x, &range));
                let (from_error, to_error) =
                    (part(from_error, &range), part(&self.errors[place], &range));
                let (diagonal, inverse) = (
                    part(&self.diagonal, &range),
                    part(&sample.scale.inverse, &range),
                );
                each_variable!(simd, range, |at| {
                    let step = at.get(to) - at.get(from);
                    let curvature =
                        (at.get(inverse) * at.get(inverse)).fma(theta, at.get(diagonal));
                    at.set(s, step);
                    at.set(
                        y,
                        curvature.fma(step, at.get(to_error) - at.get_or(from_error, 0.0)),
                    );
                });
            }
        );
    }
}
