//! The projected adaptive cyclic Barzilai-Borwein method of Zhang and Hager, as Cronje (2015,
//! section 5.2) states it. It backtracks by interpolation where Cronje used golden sections.

use serde::{Deserialize, Serialize};

use super::record::Record;
use super::{BoxMinimizer, Progress};

/// Cronje's `M-bar`, `L`, `M`, `P`, `delta` and `beta`.
const CYCLE: usize = 4;
const STEPS_WITHOUT_RECORD: usize = 3;
const HISTORY: usize = 8;
const FULL_STEPS: usize = 40;
const DECREASE: f64 = 1e-4;
const ALIGNED: f64 = 0.975;
const SCALE_RANGE: (f64, f64) = (1e-30, 1e30);
const PATIENCE: usize = 200;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Pacbb {
    record: Record,
    reference: Reference,
    /// The multiple of the gradient that is tried first.
    scale: f64,
    /// Steps taken with this scale.
    uses: usize,
    /// Whether a bound or the search has cut a step short since the scale was set.
    cut_short: bool,
    step: f64,
    slope: f64,
}

impl BoxMinimizer for Pacbb {
    fn start(&mut self, x: &[f64], lower: &[f64], upper: &[f64]) {
        self.record.start(x, lower, upper);
        self.reference = Reference::default();
        (self.uses, self.cut_short) = (0, true);
    }

    fn point(&self) -> &[f64] {
        &self.record.trial
    }

    fn tell(&mut self, value: f64, gradient: &[f64]) -> Progress {
        let usable = self.record.observe(value, gradient);
        if self.record.is_exhausted(PATIENCE) || (!usable && self.record.iterates == 0) {
            return Progress::Finished;
        }
        if !usable {
            return self.backtrack(0.25);
        }
        if self.record.iterates == 0 {
            self.scale = 1.0 / self.record.residual(&self.record.x, gradient);
        } else {
            let (change, _) = self.record.change(value, gradient, self.step, self.slope);
            let (full, predicted) = (self.step == 1.0, self.step * self.slope);
            if change > self.reference.allowance(full && self.uses == 0) + DECREASE * predicted {
                return self.backtrack((0.5 * predicted / (predicted - change)).clamp(0.1, 0.9));
            }
            self.reference.advance(change, full);
            self.uses += 1;
            self.renew_scale(gradient);
        }
        self.record.accept(value, gradient);
        self.next_search()
    }

    fn best(&self) -> &[f64] {
        &self.record.best
    }
}

impl Pacbb {
    /// Step 2: aims at the projection of a gradient step.
    fn next_search(&mut self) -> Progress {
        let record = &mut self.record;
        self.scale = self.scale.clamp(SCALE_RANGE.0, SCALE_RANGE.1);
        for i in 0..record.x.len() {
            let wanted = record.x[i] - self.scale * record.gradient[i];
            record.target[i] = record.project(i, wanted);
            self.cut_short |= record.target[i] != wanted && record.target[i] != record.x[i];
        }
        self.slope = record.aim();
        self.try_step(1.0)
    }

    fn backtrack(&mut self, factor: f64) -> Progress {
        self.cut_short = true;
        self.try_step(factor * self.step)
    }

    fn try_step(&mut self, step: f64) -> Progress {
        self.step = step;
        if self.slope < 0.0 && self.record.place(step) {
            Progress::Evaluate
        } else {
            Progress::Finished
        }
    }

    /// Step 5: ends the cycle if it is complete, or if the step suggests that the scale is stale.
    fn renew_scale(&mut self, gradient: &[f64]) {
        let record = &self.record;
        let (mut ss, mut sy, mut yy) = (0.0, 0.0, 0.0);
        for (i, g) in gradient.iter().enumerate() {
            let (s, y) = (record.trial[i] - record.x[i], g - record.gradient[i]);
            (ss, sy, yy) = (ss + s * s, sy + s * y, yy + y * y);
        }
        let (length, unit) = (ss.sqrt(), 1.0 / record.residual(&record.x, &record.gradient));
        let aligned = length <= unit.min(1.0) && sy >= ALIGNED * length * yy.sqrt();
        if !(self.uses >= CYCLE || self.cut_short || length >= unit.max(1.0) || aligned) {
            return;
        }
        if sy > 0.0 {
            self.scale = ss / sy;
        } else if 2 * self.uses >= 3 * CYCLE {
            // A dual is linear while every variable is on a bound, so the scale must be able to grow.
            self.scale = unit.max(10.0 * self.step * self.scale);
        } else {
            return;
        }
        (self.uses, self.cut_short) = (0, false);
    }
}

/// The values of the nonmonotone search (step 3). They are measured from the iterate's own, so that
/// changes below its rounding still count.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
struct Reference {
    recent: [f64; HISTORY],
    least: f64,
    highest_since_least: f64,
    level: f64,
    steps_since_least: usize,
    full_steps: usize,
}

impl Reference {
    fn highest(&self) -> f64 {
        self.recent.into_iter().fold(0.0, f64::max)
    }

    /// How far the value may rise (5.2.3 and 5.2.4).
    fn allowance(&self, first_of_cycle: bool) -> f64 {
        if first_of_cycle { self.level } else { self.level.min(self.highest()) }
    }

    fn advance(&mut self, change: f64, full_step: bool) {
        self.recent.rotate_right(1);
        let others = [&mut self.least, &mut self.highest_since_least, &mut self.level];
        for value in self.recent.iter_mut().chain(others) {
            *value -= change;
        }
        self.recent[0] = 0.0;
        self.full_steps = if full_step { self.full_steps + 1 } else { 0 };
        self.steps_since_least += 1;
        if self.least > 0.0 {
            (self.least, self.highest_since_least, self.steps_since_least) = (0.0, 0.0, 0);
        }
        self.highest_since_least = self.highest_since_least.max(0.0);

        // 5.2.1 and 5.2.2, with gamma_1 = M / L and gamma_2 = P / M.
        let highest = self.highest();
        if self.steps_since_least == STEPS_WITHOUT_RECORD {
            let spread = (highest - self.least) / (self.highest_since_least - self.least);
            let wide = spread > HISTORY as f64 / STEPS_WITHOUT_RECORD as f64;
            self.level = if wide { self.highest_since_least } else { highest };
            self.steps_since_least = 0;
        }
        let slack = self.level >= highest * (FULL_STEPS / HISTORY) as f64;
        if self.full_steps > FULL_STEPS && highest > 0.0 && slack {
            self.level = highest;
        }
    }
}
