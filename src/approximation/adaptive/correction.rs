//! A quasi-Newton term for what the separable models miss.
//!
//! With `D` the diagonal Hessian of the models' Lagrangian and `e` that Lagrangian's error, a past
//! step `s` from `a` to `b` gives the pair `y = D s + grad e(b) - grad e(a)`. So a pair tells of the
//! curvature at the iterate, however far the separable part has changed along the way.

use super::pairs::Pair;
use super::refit::{Bfgs, PastError, Refit};
use super::sample::Sample;
use super::separable::Separable;
use super::start::StartChoice;
use crate::approximation::LimitedMemory;
use crate::config::tuning::correction::*;
use crate::config::tuning::refit::{MOST_VARIABLES, POINTS};
use crate::kernel::*;
use crate::problem::LowRank;
use crate::problem::powers::Move;

/// Along a step whose curvature changes the Lagrangian by less than this share, the values are mostly rounding.
const RESOLUTION: f64 = 1e-10;

named_sums! {
    /// The measures of a pair, whose error is `r = y - D s`.
    PairSums {
        /// `|s/w|^2` and `s.y`.
        square,
        curvature,
        /// `s.r` and `|w r|^2`.
        slope_error,
        error_square,
    }
}

/// The objective gains `s'(B - D)s / 2`, where `B` is BFGS from the diagonal `B0`.
#[derive(Debug, Default)]
pub(crate) struct Correction {
    /// `B0` and `D`.
    pub(super) start: Vec<f64>,
    pub(super) diagonal: Vec<f64>,
    /// `grad e` at each past point; at the iterate it is 0.
    errors: Vec<Vec<f64>>,
    /// `e` there.
    value_errors: Vec<f64>,
    /// The multipliers that it was built with.
    pub(super) weights: Vec<f64>,
    /// Newest first.
    pairs: Vec<Pair>,
    choice: StartChoice,
    memory: LimitedMemory,
    refit: Refit,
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
        let (point, n, points) = (sample.point, sample.point.x.len(), sample.history.past().len());
        self.errors.resize_with(points, Vec::new);
        self.pairs.resize_with(points, Pair::default);
        self.errors
            .iter_mut()
            .chain([&mut self.start, &mut self.diagonal])
            .for_each(|array| fit(array, n));
        fit(&mut self.value_errors, points);
        assign(&mut self.weights, multipliers);
        for place in 0..points {
            self.value_errors[place] =
                self.measure_error(team, sample, separable, multipliers, place);
        }
        let resolution = match sample.trusts_values {
            true => RESOLUTION * (point.objective.abs() + separable.slopes(0)[1]),
            false => f64::INFINITY,
        };
        let variables = team.all_variables(n);
        // With rows in play only the directions along them matter, which the refit cannot tell.
        let is_free = multipliers.iter().all(|&multiplier| multiplier == 0.0);
        let is_refitted =
            points > 1 && variables <= *MOST_VARIABLES && sample.trusts_values && is_free;
        // The refit makes its own use of the values.
        let least_with_value = if is_refitted { f64::INFINITY } else { resolution };
        let (count, missed) = self.form_pairs(team, sample, self.value_errors[0], least_with_value);
        // Directions that no pair covers get the mean curvature that the models missed in the others.
        self.set_start(team, &sample.scale.inverse, floor.max(missed));
        // With rows only the directions along them matter, which the pairs' misses do not tell.
        if multipliers.is_empty() && *CHOOSES_START {
            self.choice.choose(
                team,
                &self.pairs[..count],
                &sample.scale.inverse,
                floor,
                &mut self.start,
            );
        }
        for slot in 1..count {
            let (newer, rest) = self.pairs.split_at_mut(slot);
            rest[0].conjugate_to(team, newer);
        }
        let (memory, start) = (&mut self.memory, &self.start[..]);
        memory.clear();
        let pairs = self.pairs[..count].iter().rev();
        let used = pairs.filter(|pair| memory.update(team, start, &pair.s, &pair.y));
        let steps = Vec::from_iter(used.map(|pair| &pair.s[..]));
        if is_refitted {
            let errors = sample.history.past().iter().zip(&self.errors).zip(&self.value_errors);
            let errors = errors.take(*POINTS).map(|((past, slope_error), &value_error)| {
                PastError { x: &past.point.x, slope_error, value_error }
            });
            let bfgs = Bfgs { memory, start, diagonal: &self.diagonal, steps: &steps };
            let errors = Vec::from_iter(errors);
            self.refit.apply(team, bfgs, &point.x, &errors, resolution, variables as usize);
        }
        // Eigenvectors would spread rounding to the variables that rows hold at rest, and a rank
        // has only a part of each vector.
        if *COMPRESSES && is_free && !team.is_distributed() {
            self.memory.compress(&self.start);
        }
    }

    /// Gives the number of pairs, and the mean curvature that the models missed in the newest.
    /// Along a step with an `s.y` below `resolution` the values say nothing.
    fn form_pairs(
        &mut self,
        team: &mut Team,
        sample: Sample<'_>,
        newest_error: f64,
        resolution: f64,
    ) -> (usize, f64) {
        let (mut count, mut log_missed, mut averaged) = (0, 0.0, 0.0);
        for (place, partner) in sample.history.steps() {
            let mut sums = self.form_pair(team, sample, count, [Some(place), partner], 0.0);
            // The cubic through the newest pair's values and slopes gives the curvature at the
            // iterate, where the pair alone gives its mean along the step (Zhang, Deng and Chen 1999).
            let PairSums { square, curvature, slope_error, .. } = sums;
            if place == 0 && curvature.abs() > resolution {
                let most = *LARGEST_THETA * curvature.abs();
                let theta = (6.0 * newest_error - 3.0 * slope_error).max(-most).min(most) / square;
                sums = self.form_pair(team, sample, count, [Some(place), partner], theta);
            }
            let PairSums { square, curvature, error_square, .. } = sums;
            if averaged < *AVERAGED_PAIRS && square > 0.0 {
                log_missed += (error_square / square).sqrt().min(curvature.abs() / square).ln();
                averaged += 1.0;
            }
            // Damping would turn old news of a negative curvature into a flat direction.
            if place == 0 || curvature > 0.0 || !*DROPS_OLD_NEGATIVE {
                self.pairs[count].curvature = curvature;
                count += 1;
            }
        }
        (count, (log_missed / averaged).exp())
    }

    /// `B0 = max(|D|, least / w^2)`.
    fn set_start(&mut self, team: &mut Team, inverse_scale: &[f64], least: f64) {
        let plan = Pass::variables(inverse_scale.len()).writing([&mut self.start]);
        pass!(team, plan, |simd, Tile { range, out: [start], .. }| {
            let (diagonal, inverse) = (part(&self.diagonal, &range), part(inverse_scale, &range));
            each_variable!(simd, range, |at| {
                let least = at.get(inverse) * at.get(inverse) * least;
                at.set(start, at.get(diagonal).abs().at_least(least));
            });
        });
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
        let weigh = |function: usize| {
            let weight = function.checked_sub(1).map_or(1.0, |row| multipliers[row]);
            (weight != 0.0).then_some((function, weight))
        };
        let diagonal: &mut [f64] = if place == 0 { &mut self.diagonal } else { &mut [] };
        let plan = Pass::over(&point.jacobian.pattern)
            .reading(8)
            .writing([&mut self.errors[place], diagonal])
            .sums(1)
            .scratch(1);
        let modelled = pass!(team, plan, |simd, tile| {
            let Tile { range, out: [error, diagonal], functions, totals, mut scratch, .. } = tile;
            let (x, there) = (part(&point.x, &range), part(&past.point.x, &range));
            let log = scratch.take();
            sample.logarithms(simd, place, &range, log);
            error.fill(0.0);
            diagonal.fill(0.0);
            let mut change = Sum::new(simd);
            for (function, weight) in functions.numbers().filter_map(weigh) {
                let terms = separable.terms(point, function, &range);
                let gradient_there = past.gradient(function, terms.span);
                let known = if past.knows(function) { weight } else { 0.0 };
                let gain = separable.fits[function]
                    .response
                    .slope(past.point.value(function) - point.value(function))
                    .recip();
                each_entry!(simd, terms.span, |at| {
                    let x = at.get(x);
                    let term = terms.at(at, Move { x, s: at.get(there) - x, log: at.get(log) });
                    at.set(
                        error,
                        (at.entry(gradient_there) * gain - term.slope).fma(known, at.get(error)),
                    );
                    change.take(term.change * known);
                    if place == 0 {
                        at.set(diagonal, terms.curvature(at, x).fma(weight, at.get(diagonal)));
                    }
                });
            }
            change.join(&mut totals[0]);
        })[0];
        let rise = |(function, weight): (usize, f64)| {
            weight
                * separable.fits[function]
                    .response
                    .inner(past.point.value(function) - point.value(function))
        };
        let known = (0..=multipliers.len()).filter(|&function| past.knows(function));
        known.filter_map(weigh).map(rise).sum::<f64>() - modelled
    }

    /// Sets pair `slot` from the step between two points, where `None` is the iterate, with the
    /// extra curvature `theta / w^2`.
    fn form_pair(
        &mut self,
        team: &mut Team,
        sample: Sample<'_>,
        slot: usize,
        ends: [Option<usize>; 2],
        theta: f64,
    ) -> PairSums {
        let end = |place: usize| (&sample.history.past()[place].point.x, &self.errors[place][..]);
        let [to, from] = ends.map(|place| place.map_or((&sample.point.x, &[][..]), end));
        let (n, Pair { s, y, .. }) = (to.0.len(), &mut self.pairs[slot]);
        fit(s, n);
        fit(y, n);
        let plan = Pass::variables(n).reading(4).writing([s, y]).sums(PairSums::LEN);
        let totals = pass!(team, plan, |simd, Tile { range, out: [s, y], totals, .. }| {
            let [to_x, to_error, from_x, from_error] =
                [to.0, to.1, from.0, from.1].map(|array| part(array, &range));
            let [diagonal, w, inverse] = [&self.diagonal, &sample.scale.w, &sample.scale.inverse]
                .map(|array| part(array, &range));
            let mut sums = PairSums::new(simd);
            each_variable!(simd, range, |at| {
                let (step, inverse) = (at.get(to_x) - at.get(from_x), at.get(inverse));
                let error = (step * inverse * inverse)
                    .fma(theta, at.get(to_error) - at.get_or(from_error, 0.0));
                at.set(s, step);
                at.set(y, at.get(diagonal).fma(step, error));
                sums.square.take((step * inverse) * (step * inverse));
                sums.curvature.take(step * at.get(y));
                sums.slope_error.take(step * error);
                sums.error_square.take((at.get(w) * error) * (at.get(w) * error));
            });
            sums.join(totals);
        });
        PairSums::read(totals)
    }
}
