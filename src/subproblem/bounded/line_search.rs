//! The search of Moré and Thuente (1994) for a step that meets the strong Wolfe conditions.

use serde::{Deserialize, Serialize};

const DECREASE: f64 = 1e-3;
const CURVATURE: f64 = 0.9;
/// A bracket this narrow, relative to the step, is not worth refining.
const NARROW: f64 = 0.1;
/// The share of a bracket that may remain after two trials.
const SHRINK: f64 = 0.66;

/// A step, the change in value since step 0, and the slope.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
struct Sample {
    step: f64,
    change: f64,
    slope: f64,
}

impl Sample {
    /// The same sample of the function less a line through the origin.
    fn tilted(self, slope: f64) -> Self {
        Self { step: self.step, change: self.change - slope * self.step, slope: self.slope - slope }
    }
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct LineSearch {
    pub step: f64,
    pub first_slope: f64,
    longest: f64,
    lowest: Sample,
    other: Sample,
    bracketed: bool,
    /// Whether a step has shown enough decrease and a slope that is not negative.
    turned: bool,
    widths: [f64; 2],
    /// Whether the search has fallen back on its lowest step.
    settled: bool,
}

impl LineSearch {
    pub fn new(first_slope: f64, step: f64, longest: f64) -> Self {
        let origin = Sample { slope: first_slope, ..Sample::default() };
        Self {
            step,
            first_slope,
            longest,
            lowest: origin,
            other: origin,
            widths: [longest, 2.0 * longest],
            ..Self::default()
        }
    }

    /// Starts again well short of a step at which the evaluation failed.
    pub fn retreat(&mut self) {
        *self = Self::new(self.first_slope, 0.25 * self.step, 0.5 * self.step);
    }

    /// True if the current step will do. Otherwise `step` becomes the next one to try.
    pub fn accepts(&mut self, change: f64, slope: f64) -> bool {
        let trial = Sample { step: self.step, change, slope };
        let line = DECREASE * self.first_slope;
        let decreased = change <= line * trial.step;
        let flat = slope.abs() <= -CURVATURE * self.first_slope;
        let blocked = trial.step == self.longest && slope <= line;
        if self.settled || (decreased && (flat || blocked)) {
            return true;
        }
        self.turned |= decreased && slope >= 0.0;
        // Section 3: until the search has turned, work on the excess over the line of sufficient decrease.
        let tilt =
            if !self.turned && !decreased && change <= self.lowest.change { line } else { 0.0 };
        let (lowest, tilted) = (self.lowest.tilted(tilt), trial.tilted(tilt));
        let mut next = self.interpolate(lowest, tilted, self.other.tilted(tilt));
        if tilted.change > lowest.change {
            (self.other, self.bracketed) = (trial, true);
        } else {
            if tilted.slope * lowest.slope.signum() < 0.0 {
                (self.other, self.bracketed) = (self.lowest, true);
            }
            self.lowest = trial;
        }
        if self.bracketed {
            let (a, b) = (self.lowest.step, self.other.step);
            let width = (b - a).abs();
            if width >= SHRINK * self.widths[1] || !(a.min(b) < next && next < a.max(b)) {
                next = 0.5 * (a + b);
            }
            self.widths = [width, self.widths[0]];
            if width <= NARROW * a.max(b) {
                (next, self.settled) = (a, true);
            }
        }
        self.step = next.min(self.longest);
        self.step == trial.step
    }

    /// The four cases of section 4.
    fn interpolate(&self, lowest: Sample, trial: Sample, other: Sample) -> f64 {
        let span = trial.step - lowest.step;
        let distance = |step: f64| (step - trial.step).abs();
        let cubic = cubic_minimum(lowest, trial);
        let secant = trial.step - span * trial.slope / (trial.slope - lowest.slope);
        if trial.change > lowest.change {
            let mean_slope = (trial.change - lowest.change) / span;
            let quadratic = lowest.step + 0.5 * span * lowest.slope / (lowest.slope - mean_slope);
            let nearer = (cubic - lowest.step).abs() < (quadratic - lowest.step).abs();
            return if nearer { cubic } else { 0.5 * (cubic + quadratic) };
        }
        if trial.slope * lowest.slope.signum() < 0.0 {
            return if distance(cubic) > distance(secant) { cubic } else { secant };
        }
        let farthest = if self.bracketed { other.step } else { trial.step + 4.0 * span };
        if trial.slope.abs() >= lowest.slope.abs() {
            return if self.bracketed { cubic_minimum(trial, other) } else { farthest };
        }
        let cubic = if (cubic - trial.step) * span > 0.0 { cubic } else { farthest };
        if self.bracketed {
            let reach = distance(cubic).min(distance(secant));
            trial.step + reach.min(SHRINK * distance(farthest)).copysign(span)
        } else {
            cubic.max(secant).min(farthest).max(trial.step + 1.1 * span)
        }
    }
}

/// The local minimum of the cubic through two samples; NaN if it has none.
fn cubic_minimum(a: Sample, b: Sample) -> f64 {
    let span = b.step - a.step;
    let theta = 3.0 * (a.change - b.change) / span + a.slope + b.slope;
    let scale = theta.abs().max(a.slope.abs()).max(b.slope.abs());
    let root = ((theta / scale).powi(2) - (a.slope / scale) * (b.slope / scale)).sqrt();
    let gamma = (scale * root).copysign(span);
    a.step + span * (gamma - a.slope + theta) / (2.0 * gamma - a.slope + b.slope)
}
