//! L-BFGS-B (Byrd, Lu, Nocedal and Zhu 1995), with eight pairs.

use serde::{Deserialize, Serialize};

use super::cauchy::{Breakpoints, find_target};
use super::line_search::LineSearch;
use super::memory::Memory;
use super::record::Record;
use super::{BoxMinimizer, Progress, dot};

const TRIALS_PER_SEARCH: usize = 20;
const LONGEST_STEP: f64 = 1e10;
/// The first step moves some variable by at least this share of the largest, or it would be lost in rounding.
const SHORTEST_FIRST_STEP: f64 = 1e-10;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Lbfgsb {
    record: Record,
    memory: Memory,
    search: LineSearch,
    trials: usize,
    #[serde(skip)]
    breakpoints: Breakpoints,
}

impl BoxMinimizer for Lbfgsb {
    fn start(&mut self, x: &[f64], lower: &[f64], upper: &[f64]) {
        self.record.start(x, lower, upper);
        self.memory.clear(x.len());
        self.breakpoints.clear();
        self.breakpoints.reserve(x.len());
    }

    fn point(&self) -> &[f64] {
        &self.record.trial
    }

    fn tell(&mut self, value: f64, gradient: &[f64]) -> Progress {
        let usable = self.record.observe(value, gradient);
        if self.record.iterates == 0 {
            return if usable { self.begin(value, gradient) } else { Progress::Finished };
        }
        if self.record.is_exhausted(2 * TRIALS_PER_SEARCH) {
            return Progress::Finished;
        }
        self.trials += 1;
        if usable {
            let (step, first_slope) = (self.search.step, self.search.first_slope);
            let (change, slope) = self.record.change(value, gradient, step, first_slope);
            if self.search.accepts(change, slope)
                || (change < 0.0 && self.trials >= TRIALS_PER_SEARCH)
            {
                self.remember(gradient);
                self.record.accept(value, gradient);
                return self.next_search();
            }
        } else {
            self.search.retreat();
        }
        let hopeful = self.trials < TRIALS_PER_SEARCH || self.memory.is_empty();
        if hopeful && self.record.place(self.search.step) {
            Progress::Evaluate
        } else {
            self.restart()
        }
    }

    fn best(&self) -> &[f64] {
        &self.record.best
    }
}

impl Lbfgsb {
    /// The points accepted so far, the start included.
    pub(crate) fn iterates(&self) -> usize {
        self.record.iterates
    }

    /// The largest entry of the projected gradient at the last of them.
    pub(crate) fn residual(&self) -> f64 {
        self.record.residual(&self.record.x, &self.record.gradient)
    }

    fn begin(&mut self, value: f64, gradient: &[f64]) -> Progress {
        self.record.accept(value, gradient);
        let residual = self.record.residual(&self.record.x, gradient);
        if residual == 0.0 {
            return Progress::Finished;
        }
        let largest = self.record.x.iter().fold(0.0, |most, x| x.abs().max(most));
        self.memory.theta = (residual / (SHORTEST_FIRST_STEP * largest)).min(1.0);
        self.next_search()
    }

    /// Stores the step to the trial point, unless it shows no positive curvature (3.9).
    fn remember(&mut self, gradient: &[f64]) {
        let record = &self.record;
        let pair = |i: usize| (record.trial[i] - record.x[i], gradient[i] - record.gradient[i]);
        let sy: f64 = (0..gradient.len()).map(pair).map(|(s, y)| s * y).sum();
        if sy > -f64::EPSILON * self.search.step * self.search.first_slope {
            self.memory.push(pair);
        }
    }

    fn next_search(&mut self) -> Progress {
        if find_target(&mut self.record, &mut self.memory, &mut self.breakpoints).is_none() {
            return self.restart();
        }
        let slope = self.record.aim();
        let (step, longest) = self.first_and_longest_step();
        self.search = LineSearch::new(slope, step, longest);
        self.trials = 0;
        if slope < 0.0 && self.record.place(step) { Progress::Evaluate } else { self.restart() }
    }

    /// The first search has no curvature to scale it: it has length 1 unless the box is finite, and
    /// stops at the Cauchy point if there is any bound.
    fn first_and_longest_step(&self) -> (f64, f64) {
        let record = &self.record;
        if record.iterates > 1 {
            let rooms = (0..record.x.len()).map(|i| record.room(i, record.x[i]));
            return (1.0, rooms.fold(LONGEST_STEP, f64::min).max(1.0));
        }
        let bounds = || record.lower.iter().chain(&record.upper);
        let longest = if bounds().any(|b| b.is_finite()) { 1.0 } else { LONGEST_STEP };
        if bounds().all(|b| b.is_finite()) {
            return (1.0, longest);
        }
        let length = dot(&record.direction, &record.direction).sqrt();
        (longest.min(1.0 / length), longest)
    }

    /// Falls back on the projected gradient, or gives up if that is what has just failed.
    fn restart(&mut self) -> Progress {
        if self.memory.is_empty() {
            return Progress::Finished;
        }
        let theta = self.memory.theta;
        self.memory.clear(self.record.x.len());
        if theta.is_normal() {
            self.memory.theta = theta;
        }
        self.next_search()
    }
}
