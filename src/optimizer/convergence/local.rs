//! When a solve with local constraints is at its end, and what is said of that.
//!
//! Its iterates never come to rest, so the tests look at their running means.

use super::verdict::FinalState;
use crate::config::tuning::local::*;
use crate::optimizer::outcome::{Ending, Outcome, Reason};
use serde::{Deserialize, Serialize};
use std::collections::VecDeque;

/// What is known of an iterate, or of the mean of the last ones.
#[derive(Debug, Clone, Copy, Default, Serialize, Deserialize)]
pub(in crate::optimizer) struct Standing {
    pub objective: f64,
    /// The largest violation, over the one that is tolerated.
    pub violation: f64,
    /// `sum(|r_i| move_i)` for the Lagrangian's gradient `r`, with each variable moved by its size or to its bound.
    pub descent: f64,
    /// `sum(multiplier slack)` over the constraints that are met, and minus that over the others.
    pub slack: f64,
    pub excess: f64,
}

impl Standing {
    pub(in crate::optimizer) fn is_feasible(&self) -> bool {
        self.violation <= 1.0
    }

    /// All that there is to gain nearby, to the first order.
    pub(in crate::optimizer) fn gain(&self) -> f64 {
        self.descent + self.slack
    }

    /// The share of the weighted violation that a move can remove, to the first order.
    fn removable(&self) -> f64 {
        self.descent / (self.excess - self.slack).max(f64::MIN_POSITIVE)
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(in crate::optimizer) enum LocalFinding {
    /// At the iterate the slopes leave no more than this to gain.
    Stationary { gain: f64 },
    /// The last iterations have gained this much, of an objective of this `size`.
    AtRest { gained: f64, size: f64, promised: f64 },
    /// The objective is the same at two feasible points, and has no slope there.
    Level,
    /// The means stay infeasible. It `is_certain` if they are a stationary point of the violation.
    Violated { is_certain: bool, is_uneven: bool },
}

#[derive(Debug, Default, Serialize, Deserialize)]
pub(in crate::optimizer) struct LocalProgress {
    /// After each of the last iterations, newest first: the means, and the best feasible objective.
    past: VecDeque<(Standing, f64)>,
    first_objective: Option<f64>,
    /// The objective's size, against which gains count.
    size: f64,
    /// The iterations in a row whose means have looked infeasible for good.
    hopeless: usize,
    least_violation: Option<f64>,
}

impl LocalProgress {
    /// Takes the `means` after another iteration, where the objective's `sum |g size|` is `variation`.
    /// It `is_trusted` if the values have followed the gradients.
    pub(in crate::optimizer) fn observe(
        &mut self,
        means: Standing,
        best: f64,
        variation: f64,
        is_trusted: bool,
    ) {
        let objective = means.objective.abs();
        let descent =
            (*self.first_objective.get_or_insert(means.objective) - means.objective).abs();
        // Neither an objective that passes through 0 nor one whose slope vanishes is without a size.
        self.size = (objective.max(0.01 * variation).max(1e-6 * descent))
            .min(variation.max(0.01 * descent).max(1e-6 * objective));
        let least =
            self.least_violation.map_or(means.violation, |least| least.min(means.violation));
        self.least_violation = Some(least);
        let is_hopeless = self.past.get(*HOPELESS).is_some_and(|(before, _)| {
            // Variables that are still growing can remove more at each step.
            means.removable() < REMOVABLE.min(2.0 * before.removable() + f64::EPSILON)
                && (0.99 * before.violation..2.0 * least).contains(&means.violation)
                && means.excess > *DOMINANT * variation
        });
        self.hopeless =
            if is_hopeless && is_trusted && best == f64::INFINITY { self.hopeless + 1 } else { 0 };
        self.past.truncate(2 * *PATIENCE);
        self.past.push_front((means, best));
    }

    pub(in crate::optimizer) fn size(&self) -> f64 {
        self.size
    }

    /// The reason to end at an `iterate`, where `best` is the least feasible objective so far.
    pub(in crate::optimizer) fn finding(
        &self,
        iterate: Standing,
        best: f64,
        tolerance: f64,
        is_uneven: bool,
    ) -> Option<LocalFinding> {
        let (negligible, (means, _)) = (tolerance * self.size, self.past.front()?);
        let is_near = |a: f64, b: f64| a == b || (a - b).abs() < negligible;
        if iterate.is_feasible() && iterate.gain() < negligible && is_near(iterate.objective, best)
        {
            return Some(LocalFinding::Stationary { gain: iterate.gain() });
        }
        if self.hopeless >= *HOPELESS {
            return Some(LocalFinding::Violated { is_certain: true, is_uneven });
        }
        let (before, earlier_best) = self.past.get(*PATIENCE)?;
        let has_left_best = best < means.objective && is_near(means.objective, before.objective);
        if is_near(*earlier_best, best) && (is_near(means.objective, best) || has_left_best) {
            let gains = self.past.iter().take(*PATIENCE / 3).map(|(means, _)| means.gain());
            let (gained, size, promised) =
                (earlier_best - best, self.size, gains.fold(f64::MAX, f64::min));
            return Some(LocalFinding::AtRest { gained: gained.max(0.0), size, promised });
        }
        let (first, first_best) = self.past.get(2 * *PATIENCE)?;
        let is_stuck = |(means, _): &(Standing, f64)| {
            !means.is_feasible() && means.violation > 0.9 * first.violation
        };
        (is_near(*first_best, best) && self.past.iter().all(is_stuck))
            .then_some(LocalFinding::Violated { is_certain: false, is_uneven })
    }
}

const CHECK: &str = "Run the gradient check (check_grad=true), which also tests the weighted rows.";

impl LocalFinding {
    /// `conflict` names the rows that are violated.
    pub(super) fn verdict(self, at: &FinalState<'_>, conflict: impl Fn() -> String) -> Ending {
        let are_inexact = at.shared.config().derivatives.are_inexact;
        let (outcome, reason, detail) = match self {
            Self::Stationary { gain } => (
                if are_inexact { Outcome::Settled } else { Outcome::Converged },
                Reason::Stationarity,
                format!("Moving each variable by its own size would gain at most {gain:.1e}."),
            ),
            Self::AtRest { size, promised, .. } if promised > *CREDIBLE * size && !are_inexact => (
                Outcome::Stalled,
                Reason::NoProgress,
                format!("The slopes still promise {promised:.1e}, but no step gains it. {CHECK}"),
            ),
            Self::AtRest { gained, size, .. } => (
                Outcome::Settled,
                Reason::NothingToGain,
                format!(
                    "The last {} iterations gained {gained:.1e}, or {:.3}% of the objective's size. That is no proof of a solution.",
                    *PATIENCE,
                    100.0 * gained / size.max(f64::MIN_POSITIVE)
                ),
            ),
            Self::Level => (
                Outcome::Settled,
                Reason::NothingToGain,
                "The objective has no slope, and is the same at another point nearby.".into(),
            ),
            Self::Violated { is_certain: true, .. } => {
                (Outcome::Infeasible, Reason::NoProgress, conflict())
            }
            Self::Violated { is_uneven, .. } => {
                let scales = " The constraints of a local group differ widely in scale, so divide each by its limit.";
                let scales = if is_uneven { scales } else { "" };
                let evidence = match at.least_violation[1] <= at.shared.feasibility() {
                    true => format!("They stay at a violation of {:.1e}.", at.iterate.violation),
                    false => format!("The violation falls too slowly to go on. {}", conflict()),
                };
                (Outcome::Stalled, Reason::NoProgress, format!("{evidence}{scales} {CHECK}"))
            }
        };
        Ending { outcome, reason, detail }
    }
}
