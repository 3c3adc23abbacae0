//! Measures noise, after Moré and Wild (2011): along a line so short that each function is a
//! parabola, what the parabola misses is noise. It needs no gradient, so a wrong one cannot pass for noise.

use super::digits::Digits;
use super::noise::Level;
use crate::problem::{Bounds, Point};
use nalgebra::{DMatrix, DVector};
use serde::{Deserialize, Serialize};
use std::f64::consts::{E, PI, SQRT_2};

/// The places on the line, in units of its spacing. Rational ones would fall in step with the last digit.
const PLACES: [f64; 6] = [0.0, SQRT_2, E, PI + 0.5, 4.690_415_759_823_43, 5.916_079_783_099_616];
/// So many make a straight line with two samples to spare, or a parabola with one.
const FIRST_PLACES: usize = 4;
/// The spacings, as shares of each variable. Over the first every smooth function is straight, so it
/// shows random noise at once. The others are for values that move in jumps.
const SPACINGS: [f64; 4] = [1e-10, 3e-6, 1e-4, 3e-3];
/// A misfit below this share of a function's size is the rounding of doubles.
const CLEAN: f64 = 1e-12;
/// Beyond the first spacing, a misfit above this share of the value is more likely a steep function's shape.
const PLAUSIBLE: f64 = 1e-4;
/// At the first spacing, a line that misses this share of the values' spread is noise too. A few
/// samples can lie near one by chance, and the noise would then be taken for a wrong gradient.
const CROOKED: f64 = 0.01;
/// A parabola that leaves less than this share of a line's misfit shows that to be no noise.
const BENT: f64 = 1e-3;
/// The amplitude over the root mean square: √3 for even noise, and a margin for having few samples.
const AMPLITUDE: f64 = 2.2;

#[derive(Debug, Default, Serialize, Deserialize)]
pub(in crate::optimizer) struct NoiseLine {
    /// The point that is asked for, if it is posed.
    pub x: Vec<f64>,
    pub is_posed: bool,
    pub origin: Vec<f64>,
    /// How far each variable has come in this solve, or nothing.
    travel: Vec<f64>,
    /// Gives each measurement another direction.
    seed: u64,
    /// Differences need each function's slope too, but no noise that their own short steps would not meet.
    is_for_differences: bool,
    spacing: usize,
    /// At each place so far, the objective and then the constraints.
    samples: Vec<Vec<f64>>,
    /// For each function, once some spacing has resolved it.
    levels: Vec<Option<Level>>,
    /// Whether only the slopes are left to be taken.
    takes_slopes: bool,
}

impl NoiseLine {
    pub(in crate::optimizer) fn through(
        point: &Point,
        start: &[f64],
        seed: u64,
        is_for_differences: bool,
    ) -> Self {
        let values = [&[point.value(0)], &point.constraints[..]].concat();
        let (origin, levels) = (point.x.clone(), vec![None; values.len()]);
        Self {
            x: origin.clone(),
            travel: start.iter().zip(&origin).map(|(start, x)| (x - start).abs()).collect(),
            origin,
            seed,
            is_for_differences,
            samples: vec![values],
            levels,
            ..Self::default()
        }
    }

    /// Only waits for the values at `x`, which another release has asked for.
    pub(in crate::optimizer) fn inherited(x: Vec<f64>) -> Self {
        Self { x, is_posed: true, ..Self::default() }
    }

    pub(super) fn pose(&mut self, bounds: &Bounds) {
        let (place, spacing) = (PLACES[self.samples.len()], SPACINGS[self.spacing]);
        for (i, (x, &origin)) in self.x.iter_mut().zip(&self.origin).enumerate() {
            let (below, above) = (origin - bounds.lower[i], bounds.upper[i] - origin);
            let size = if origin == 0.0 {
                (below + above).min(1.0)
            } else {
                origin.abs().min(1e3 * (below + above))
            };
            // A variable that has come only a short way may be far from its origin, as a date is.
            let size =
                self.travel.get(i).map_or(size, |travel| (10.0 * travel).clamp(1e-3 * size, size));
            // Multiples of the golden ratio spread evenly and never repeat.
            let draw = (0.618_033_988_749_895 * (1 + i as u64 + 7 * self.seed) as f64).fract();
            let length = spacing * size * (0.5 + (2.0 * draw).fract());
            let is_up = if below.min(above) >= 6.0 * length { draw < 0.5 } else { above >= below };
            let step = if is_up { length.min(above / 6.0) } else { -length.min(below / 6.0) };
            *x = (origin + place * step).clamp(bounds.lower[i], bounds.upper[i]);
        }
        self.is_posed = true;
    }

    /// Takes the values at the posed point. Gives each function's level once the measurement is done.
    pub(super) fn take(&mut self, objective: f64, constraints: &[f64]) -> Option<Vec<Level>> {
        self.is_posed = false;
        if self.samples.is_empty() {
            return Some(Vec::new());
        }
        self.samples.push([&[objective], constraints].concat());
        if self.takes_slopes {
            return Some(self.with_slopes());
        }
        let has_changed = self.samples[1..].iter().any(|sample| *sample != self.samples[0]);
        if has_changed && self.samples.len() < FIRST_PLACES {
            return None;
        }
        let fits: Vec<_> = (0..self.levels.len()).map(|function| self.revised(function)).collect();
        let is_random = |fit: &Option<Level>| fit.is_some_and(|level| level.amplitude > 0.0);
        let is_new =
            fits.iter().zip(&self.levels).any(|(fit, known)| is_random(fit) && !is_random(known));
        if is_new && self.spacing > 0 && self.samples.len() < PLACES.len() {
            return None;
        }
        self.levels = fits;
        let is_last = self.spacing + 1 == SPACINGS.len();
        if !is_last && self.needs_wider_spacing() {
            self.spacing += 1;
        } else if self.is_for_differences && self.spacing == 0 && is_new {
            (self.spacing, self.takes_slopes) = (SPACINGS.len() - 1, true);
        } else {
            let level =
                |function: usize| self.levels[function].unwrap_or_else(|| self.by_jumps(function));
            return Some((0..self.levels.len()).map(level).collect());
        }
        self.samples.truncate(1);
        None
    }

    fn needs_wider_spacing(&self) -> bool {
        let known = || self.levels.iter().flatten();
        let is_rounded =
            |level: &Level| level.digits.is_some() || (self.spacing > 0 && level.amplitude > 0.0);
        // Beside functions that are not rounded, a constraint that does not change is likely to be
        // constant. Differences cannot take that chance, since its slopes would all come out as 0.
        let is_hidden = self.levels[0].is_none()
            || (self.levels.contains(&None)
                && (self.is_for_differences || known().any(is_rounded)));
        is_hidden
            || (self.spacing == 0 && !self.is_for_differences && !known().any(Level::is_rough))
    }

    fn values(&self, function: usize) -> impl Iterator<Item = f64> + Clone {
        self.samples.iter().map(move |sample| sample[function])
    }

    fn jumps(&self, function: usize) -> impl Iterator<Item = f64> {
        self.values(function).zip(self.values(function).skip(1)).map(|(a, b)| (b - a).abs())
    }

    /// What is known of a function, with the samples at this spacing.
    fn revised(&self, function: usize) -> Option<Level> {
        let known = self.levels[function];
        let Some(mut level) =
            self.fit(function).filter(|_| known.is_none_or(|known| !known.is_rough()))
        else {
            return known;
        };
        let is_shape = self.spacing > 0
            && (known.is_some() || level.digits.is_some())
            && level.amplitude > PLAUSIBLE * level.value;
        let is_last_place = level.digits.is_some_and(|digits| {
            level.amplitude
                <= 3.0
                    * digits
                        .error(self.values(function).fold(0.0, |most, value| value.abs().max(most)))
        });
        if is_shape || is_last_place || (known.is_some() && self.spacing > 1) {
            level.amplitude = 0.0;
        }
        Some(level)
    }

    /// `None` if two neighbours have the same value.
    fn fit(&self, function: usize) -> Option<Level> {
        if self.jumps(function).any(|jump| jump == 0.0) {
            return None;
        }
        let (count, terms, first) =
            (self.samples.len(), 2 + usize::from(self.spacing > 0), self.samples[0][function]);
        let changes =
            DVector::from_iterator(count, self.values(function).map(|value| value - first));
        let spread = (changes.variance() * count as f64 / (count - 1) as f64).sqrt();
        let fit = |terms: usize| {
            let powers = DMatrix::from_fn(count, terms, |k, power| PLACES[k].powi(power as i32));
            let polynomial = powers.tr_mul(&powers).cholesky()?.solve(&powers.tr_mul(&changes));
            let squares = (&changes - powers * &polynomial).norm_squared();
            Some(((squares / (count - terms) as f64).sqrt(), polynomial))
        };
        let (misfit, polynomial) = fit(terms)?;
        // Far from the origin of a variable, even the first spacing is long enough to bend.
        let misfit = if terms == 2 && fit(3)?.0 < BENT * misfit { 0.0 } else { misfit };
        // Noise tilts the polynomial too.
        let slope = (polynomial[1].abs() - 3.0 * misfit).max(0.0) / SPACINGS[self.spacing];
        let amplitude = match misfit {
            _ if misfit <= CLEAN * (first.abs() + slope) => 0.0,
            _ if self.spacing == 0 && misfit > CROOKED * spread => AMPLITUDE * misfit.max(spread),
            _ => AMPLITUDE * misfit,
        };
        Some(Level {
            amplitude,
            value: first.abs(),
            slope,
            digits: Digits::of(self.values(function).skip(1)),
        })
    }

    /// For a function that hardly changes even at the widest spacing, a jump is its last place.
    fn by_jumps(&self, function: usize) -> Level {
        let least = self.jumps(function).filter(|&jump| jump > 0.0).reduce(f64::min).unwrap_or(0.0);
        let value = self.samples[0][function].abs();
        let is_jump = self.spacing > 0 && least > CLEAN * value && least < PLAUSIBLE * value;
        Level { amplitude: if is_jump { 0.5 * least } else { 0.0 }, value, ..Level::default() }
    }

    fn with_slopes(&self) -> Vec<Level> {
        let slope = |function: usize| {
            self.jumps(function).sum::<f64>() / (PLACES[1] * SPACINGS[self.spacing])
        };
        let levels = self.levels.iter().enumerate();
        levels
            .map(|(function, level)| Level { slope: slope(function), ..level.unwrap_or_default() })
            .collect()
    }
}
