//! The gate that every solver's evaluations pass: it counts them, times them and spots the hit.

use std::sync::LazyLock;
use std::time::{Duration, Instant};

use saoi_problems::Problem;
use serde::{Deserialize, Serialize};

/// Stopping and restarting the clock leaves about one reading of it on the optimizer's account.
/// That matters for a solve of microseconds, and more so to a solver with many callbacks.
static CLOCK_READING: LazyLock<Duration> = LazyLock::new(|| {
    let mut gaps: [Duration; 101] = std::array::from_fn(|_| Instant::now().elapsed());
    *gaps.select_nth_unstable(50).1
});

/// When a run is cut short.
#[derive(Clone, Copy)]
pub struct Limits {
    pub evaluations: usize,
    /// Inside the optimizer.
    pub seconds: f64,
    pub stop_at_hit: bool,
}

/// What a run has spent so far.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct Tally {
    pub evaluations: usize,
    pub gradients: usize,
    /// Inside the optimizer, set-up included and the problem's functions excluded.
    pub seconds: f64,
}

#[derive(Clone, Copy)]
pub struct Evaluation {
    pub f: f64,
    pub violation: f64,
    /// With this evaluation counted.
    pub tally: Tally,
}

pub struct Meter<'a> {
    pub problem: &'a Problem,
    limits: Limits,
    started: Instant,
    excluded: Duration,
    gradients: usize,
    history: Vec<Evaluation>,
    has_hit: bool,
}

impl<'a> Meter<'a> {
    /// Starts the clock.
    pub fn new(problem: &'a Problem, limits: Limits) -> Self {
        LazyLock::force(&CLOCK_READING);
        let history = Vec::with_capacity(64);
        Self {
            problem,
            limits,
            history,
            gradients: 0,
            has_hit: false,
            excluded: Duration::ZERO,
            started: Instant::now(),
        }
    }

    /// Does work that is not the optimizer's with the clock stopped.
    pub fn off_the_clock<T>(&mut self, work: impl FnOnce() -> T) -> T {
        let stopped = Instant::now();
        let result = work();
        self.excluded += stopped.elapsed() + *CLOCK_READING;
        result
    }

    pub fn values(&mut self, x: &[f64], c: &mut [f64]) -> f64 {
        let stopped = Instant::now();
        let f = self.problem.values(x, c);
        let violation = self.problem.violation(c);
        self.has_hit |= self.problem.reaches(self.problem.best, f, violation);
        let tally = Tally { evaluations: self.history.len() + 1, ..self.tally_at(stopped) };
        self.history.push(Evaluation { f, violation, tally });
        self.excluded += stopped.elapsed() + *CLOCK_READING;
        f
    }

    pub fn gradients(&mut self, x: &[f64], gf: &mut [f64], jacobian: &mut [f64]) {
        self.gradients += 1;
        let problem = self.problem;
        self.off_the_clock(|| problem.gradients(x, gf, jacobian));
    }

    fn tally_at(&self, now: Instant) -> Tally {
        let seconds = (now - self.started).saturating_sub(self.excluded).as_secs_f64();
        Tally { evaluations: self.history.len(), gradients: self.gradients, seconds }
    }

    pub fn tally(&self) -> Tally {
        self.tally_at(Instant::now())
    }

    /// As of the last evaluation, which spares a reading of the clock.
    pub fn is_over_time(&self) -> bool {
        self.history.last().is_some_and(|last| last.tally.seconds > self.limits.seconds)
    }

    pub fn stops_at_hit(&self) -> bool {
        self.has_hit && self.limits.stop_at_hit
    }

    pub fn wants_stop(&self) -> bool {
        self.stops_at_hit() || self.history.len() >= self.limits.evaluations || self.is_over_time()
    }

    /// The tally at the first evaluation that was feasible and near this objective.
    pub fn arrival_at(&self, optimum: f64) -> Option<Tally> {
        let reaches = |entry: &&Evaluation| self.problem.reaches(optimum, entry.f, entry.violation);
        self.history.iter().find(reaches).map(|entry| entry.tally)
    }

    pub fn history(&self) -> &[Evaluation] {
        &self.history
    }
}
