//! How rough the values of each function are.

use super::digits::Digits;
use crate::optimizer::shared::Shared;
use crate::problem::Point;
use serde::{Deserialize, Serialize};

/// The most measurements of one solve, and the analyses that must lie between two.
const MOST_MEASUREMENTS: u32 = 5;
const PAUSE: u64 = 4;
/// A value within so many times its noise of 0 says nothing of how the noise scales.
const NEAR_ZERO: f64 = 30.0;
/// The factor by which a value may grow before its noise is measured again.
const OUTGROWN: f64 = 10.0;

/// What a measurement found of one function.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct Level {
    /// The most that a value is off by, as far as a few samples tell; 0 for mere rounding of doubles.
    pub amplitude: f64,
    /// The magnitude of its value there, and of its change over a move of the variables' size.
    pub value: f64,
    pub slope: f64,
    /// If it is rounded to so many; `amplitude` is then the noise beyond that.
    pub digits: Option<Digits>,
}

impl Level {
    pub(super) fn is_rough(&self) -> bool {
        self.amplitude > 0.0 || self.digits.is_some()
    }

    /// Noise may be relative, so it is taken to fall with the value. If it does not, it shows again.
    fn random_at(self, value: f64) -> f64 {
        let floor = NEAR_ZERO * self.amplitude;
        self.amplitude * ((value.abs() + floor) / (self.value + floor)).min(1.0)
    }

    fn at(self, value: f64) -> f64 {
        self.random_at(value).max(self.digits.map_or(0.0, |digits| digits.error(value)))
    }

    /// Its noise against its changes. A large constant in a function makes that larger.
    fn relative(self) -> f64 {
        let own =
            self.digits.map_or(0.0, |digits| digits.error(3.0) / 3.0) * self.value.max(self.slope);
        own.max(self.amplitude) / self.slope.max(0.1 * self.value).max(f64::MIN_POSITIVE)
    }
}

#[derive(Debug, Default, Serialize, Deserialize)]
pub(in crate::optimizer) struct Noise {
    /// The objective's and then each constraint's; empty while none has been found.
    levels: Vec<Level>,
    measurements: u32,
    /// The count of analyses at the last of them.
    measured_at: u64,
    /// The analyses that batches made ahead of their turn, in sweeps that then failed.
    pub(super) surplus: u64,
}

impl Noise {
    /// Drops what it has measured.
    pub(super) fn forget(&mut self) {
        *self = Self { surplus: self.surplus, ..Self::default() };
    }

    /// The analyses that the run would have taken without batches, which must not steer it.
    pub(super) fn analyses(&self, shared: &Shared) -> u64 {
        shared.counts.values.saturating_sub(self.surplus)
    }

    pub(in crate::optimizer) fn was_measured(&self, shared: &Shared) -> bool {
        self.measurements > 0 || shared.config().derivatives.noise.is_some()
    }

    /// The measurements so far, if none of them has found any noise.
    pub(in crate::optimizer) fn vain_measurements(&self) -> u32 {
        if self.levels.is_empty() { self.measurements } else { 0 }
    }

    pub(in crate::optimizer) fn may_measure(&self, shared: &Shared) -> bool {
        let derivatives = shared.config().derivatives;
        derivatives.noise.is_none()
            && !derivatives.are_inexact
            && self.measurements < MOST_MEASUREMENTS
            && (self.measurements == 0 || self.analyses(shared) >= self.measured_at + PAUSE)
    }

    /// Whether the objective has grown so far that noise which grows with it would be underrated.
    pub(in crate::optimizer) fn is_outgrown(&self, objective: f64) -> bool {
        let is_outgrown = |level: &Level| {
            objective.abs() > OUTGROWN * (level.value + NEAR_ZERO * level.amplitude)
        };
        self.levels.first().is_some_and(|level| level.amplitude > 0.0 && is_outgrown(level))
    }

    /// A few samples can fall short of the noise, so half of what was known stays.
    pub(super) fn record(&mut self, shared: &Shared, mut levels: Vec<Level>) {
        for (new, old) in levels.iter_mut().zip(&self.levels) {
            new.amplitude = new.amplitude.max(0.5 * old.random_at(new.value));
            new.digits = new.digits.or(old.digits);
        }
        if levels.iter().any(Level::is_rough) {
            self.levels = levels;
        }
        (self.measurements, self.measured_at) = (self.measurements + 1, self.analyses(shared));
    }

    /// The largest noise of a function against its size, which sets the step of a difference.
    pub(super) fn relative(&self, shared: &Shared) -> f64 {
        let shares = self.levels.iter().map(|level| level.relative());
        shared.config().derivatives.noise.unwrap_or_else(|| shares.fold(0.0, f64::max).min(1e-2))
    }

    /// Sets the noise of the objective and of each row at `point`, where their `sum |g x|` are
    /// `sizes`. Leaves it empty if there is none.
    pub(in crate::optimizer) fn amplitudes(
        &self,
        shared: &Shared,
        point: &Point,
        sizes: &[f64],
        out: &mut Vec<f64>,
    ) {
        out.clear();
        let rows =
            shared.problem.rows.iter().map(|row| (1 + row.source, point.constraints[row.source]));
        let functions = [(0, point.value(0))].into_iter().chain(rows);
        match shared.config().derivatives.noise {
            // A constraint near 0 is the difference of terms that are not.
            Some(share) if share > 0.0 => {
                out.extend(functions.zip(sizes).map(|((function, value), size)| {
                    share * if function == 0 { value.abs() } else { value.abs().max(*size) }
                }))
            }
            None if !self.levels.is_empty() => {
                out.extend(functions.map(|(function, value)| self.levels[function].at(value)));
            }
            _ => {}
        }
    }
}

/// The noise of the Lagrangian, from the [`amplitudes`](Noise::amplitudes).
pub(in crate::optimizer) fn of_lagrangian(amplitudes: &[f64], multipliers: &[f64]) -> f64 {
    let weights = [1.0].iter().chain(multipliers);
    amplitudes.iter().zip(weights).map(|(amplitude, weight)| amplitude * weight.abs()).sum()
}
