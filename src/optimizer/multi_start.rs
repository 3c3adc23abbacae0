//! Solves from random starts, until Snyman and Fatti's (1987) Bayesian rule is content.

use super::best::{Best, Place};
use super::{Ending, Notice, Outcome, Phase, Reason, Run, Solve};
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct MultiStart {
    trials: u32,
    successes: u32,
    probability: f64,
    least_objective: Option<f64>,
    /// The result so far: the latest match, or the least infeasible one.
    champion: Option<(Best, Ending)>,
    /// The user's start, which gives a scale to variables without bounds.
    first_start: Vec<f64>,
}

impl MultiStart {
    pub(super) fn champion(&self) -> Option<&Best> {
        self.champion.as_ref().map(|(best, _)| best)
    }

    pub(super) fn is_first(&self) -> bool {
        self.trials == 0
    }

    /// Counts a feasible result, and says whether it matches or beats the best.
    fn count(&mut self, objective: f64, tolerance: f64) -> bool {
        let least = self.least_objective.unwrap_or(f64::INFINITY);
        if (objective - least).abs() < tolerance * (least.abs() + 1.0) {
            self.successes += 1;
            self.probability = probability(self.trials, self.successes);
        } else if objective < least {
            self.successes = 1;
            if self.least_objective.is_none() {
                self.probability = probability(self.trials, 1);
            }
        } else {
            return false;
        }
        self.least_objective = Some(least.min(objective));
        true
    }
}

/// That the best of `trials` solves, reached `successes` times, is the global minimum.
fn probability(trials: u32, successes: u32) -> f64 {
    let (t, r) = (f64::from(trials), f64::from(successes));
    1.0 - (1..=trials).map(f64::from).map(|i| (t - r + i) / (t + 1.0 + i)).product::<f64>()
}

impl Run {
    /// Sets `trial.x` to a random point within the bounds.
    pub(super) fn draw_start(&mut self) {
        if self.starts.first_start.is_empty() {
            self.starts.first_start.clone_from(&self.trial.x);
        }
        for (i, x) in self.trial.x.iter_mut().enumerate() {
            let centre =
                self.starts.first_start[i].clamp(self.bounds.lower[i], self.bounds.upper[i]);
            let reach = 10.0 * centre.abs().max(1.0);
            let side = |bound: f64| {
                if bound.is_finite() { bound } else { centre + reach.copysign(bound) }
            };
            let (lower, upper) = (side(self.bounds.lower[i]), side(self.bounds.upper[i]));
            *x = (lower + self.random.draw() * (upper - lower)).min(upper);
        }
    }

    /// Takes the ending of one solve, and ends the run or has it start again.
    pub(super) fn finish_solve(&mut self, ending: Ending) {
        let has_result = self.best.place != Place::Nowhere;
        let (objective, violation) = if has_result {
            (self.best.objective, self.best.violation)
        } else {
            (f64::NAN, f64::NAN)
        };
        let is_feasible = violation <= self.settings.feasibility_tolerance;
        if self.settings.multi_start && self.starts.first_start.is_empty() {
            self.starts.first_start = self.best_x().unwrap_or(&self.trial.x).to_vec();
        }
        if !self.settings.multi_start {
            self.starts = MultiStart {
                first_start: std::mem::take(&mut self.starts.first_start),
                ..MultiStart::default()
            };
        }
        self.starts.trials += 1;
        let leads = match is_feasible {
            true => self.starts.count(objective, self.settings.match_tolerance),
            false => self.starts.champion().is_none_or(|champion| violation < champion.violation),
        };
        let starts = &self.starts;
        self.notices.post(|| {
            Notice::Solve(Solve {
                ending: ending.clone(),
                objective,
                violation,
                trials: starts.trials,
                successes: starts.successes,
                probability: starts.probability,
                best_objective: starts.least_objective.unwrap_or(f64::INFINITY),
            })
        });
        self.phase = Phase::Done;
        if !self.settings.multi_start {
            self.ending = Some(ending);
            return;
        }

        // A match that proved itself is not given up for one that did not.
        let is_proven =
            |(_, held): &(Best, Ending)| held.outcome.is_success() && !ending.outcome.is_success();
        if leads
            && has_result
            && !(self.starts.successes > 1 && self.starts.champion.as_ref().is_some_and(is_proven))
        {
            self.rescue_best(Place::Trial);
            self.rescue_best(Place::Current);
            self.starts.champion = Some((self.best.clone(), ending.clone()));
        }
        let is_fatal = matches!(
            ending.reason,
            Reason::GradientCheck | Reason::Interrupted | Reason::StartOnly | Reason::Divergence
        );
        let is_content = self.starts.successes > 0
            && self.starts.probability >= self.settings.target_probability;
        if !(is_fatal || is_content || self.starts.trials >= self.settings.max_starts as u32) {
            self.phase = Phase::NextStart;
            return;
        }
        self.ending = Some(match self.starts.champion.take() {
            None => ending,
            Some((best, held)) => {
                self.best = best;
                match held.outcome.is_success() {
                    _ if is_fatal => ending,
                    true if !is_content => Ending {
                        outcome: Outcome::Limit,
                        reason: Reason::Starts,
                        detail: String::new(),
                    },
                    _ => held,
                }
            }
        });
    }
}
