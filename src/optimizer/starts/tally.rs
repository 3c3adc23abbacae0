//! Snyman and Fatti's (1987) Bayesian rule, which says when enough starts have been tried.

/// The results of the solves so far.
#[derive(Debug, Clone, Copy, Default)]
pub(in crate::optimizer) struct Tally {
    pub trials: u32,
    /// Those that reached the least objective.
    pub successes: u32,
    pub probability: f64,
    pub least_objective: Option<f64>,
}

impl Tally {
    /// Counts a feasible result, and says whether it matches or beats the best.
    pub(super) fn count(&mut self, objective: f64, tolerance: f64) -> bool {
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
