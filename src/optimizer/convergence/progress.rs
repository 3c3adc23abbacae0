//! The limits of a solve, SAOi's tolerances, and the watch for steps that gain nothing.

use crate::config::{Config, Limits, Tolerances};
use crate::optimizer::notice::Iteration;
use crate::optimizer::outcome::Reason;
use crate::problem::NO_BOUND;
use serde::{Deserialize, Serialize};

/// The iterations of vanished steps, with nothing gained, after which a run has stalled.
const PATIENCE: u32 = 4;

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(in crate::optimizer) struct Progress {
    /// The iterations that do not count against `outermax`.
    pub earlier_iterations: u32,
    pub evaluations: u32,
    pub start_objective: f64,
    idle_iterations: u32,
    /// The violation, KKT residual, objective and largest multiplier at the last gain.
    mark: Option<[f64; 4]>,
}

impl Progress {
    pub(in crate::optimizer) fn renew_limits(&mut self, latest: Option<&Iteration>) {
        self.earlier_iterations = latest.map_or(0, |latest| latest.number);
        self.evaluations = 0;
    }

    pub(in crate::optimizer) fn forget_idling(&mut self) {
        (self.idle_iterations, self.mark) = (0, None);
    }

    pub(in crate::optimizer) fn count_evaluation(&mut self) {
        self.evaluations = self.evaluations.saturating_add(1);
    }

    pub(in crate::optimizer) fn evaluations_left(&self, limits: Limits) -> u32 {
        limits.evaluations.saturating_sub(self.evaluations)
    }

    /// The limit that forbids another iteration after this many.
    pub(in crate::optimizer) fn limit(&self, limits: Limits, iterations: u32) -> Option<Reason> {
        match limits.iterations {
            0 if iterations == 0 => Some(Reason::StartOnly),
            most if iterations.saturating_sub(self.earlier_iterations) >= most => {
                Some(Reason::Iterations)
            }
            _ => (self.evaluations_left(limits) == 0).then_some(Reason::Evaluations),
        }
    }

    pub(super) fn has_diverged(&self, latest: &Iteration, largest_variable: f64) -> bool {
        let floor = -NO_BOUND * self.start_objective.abs().max(1.0);
        latest.is_feasible
            && latest.relative_decrease > 0.0
            && (latest.objective <= floor || largest_variable >= NO_BOUND)
    }

    /// Whether the steps have vanished for some iterations without any gain.
    pub(super) fn has_stalled(
        &mut self,
        tolerances: &Tolerances,
        latest: &Iteration,
        multipliers: &[f64],
        largest_variable: f64,
    ) -> bool {
        let multiplier =
            multipliers.iter().fold(0.0, |most, multiplier| multiplier.abs().max(most));
        let now = [latest.violation, latest.relative_kkt_residual, latest.objective, multiplier];
        let has_vanished = small_step(tolerances, latest).is_some()
            || latest.largest_step <= f64::EPSILON * largest_variable;
        // Bounded multipliers may need many iterations to grow to where they move the variables.
        let has_gained = self.mark.is_none_or(|[violation, residual, objective, before]| {
            match latest.is_feasible {
                true => {
                    violation > tolerances.feasibility
                        || now[1] < 0.9 * residual
                        || now[2] < objective - 1e-6 * objective.abs()
                }
                false => now[0] < 0.99 * violation || multiplier > 1.2 * before,
            }
        });
        if has_gained || !has_vanished {
            (self.idle_iterations, self.mark) = (0, Some(now));
        } else {
            self.idle_iterations += 1;
        }
        self.idle_iterations >= PATIENCE
    }
}

fn small_step(tolerances: &Tolerances, latest: &Iteration) -> Option<Reason> {
    if latest.step_norm <= tolerances.step_norm.value {
        return Some(Reason::StepNorm);
    }
    (latest.largest_step <= tolerances.largest_step.value).then_some(Reason::LargestStep)
}

/// The tolerance of SAOi that a feasible iterate meets.
pub(super) fn tolerance_met(config: &Config, latest: &Iteration) -> Option<Reason> {
    let tolerances = &config.tolerances;
    // Gradients that are inexact on purpose have no KKT point to find.
    let gate = tolerances.kkt.filter(|_| !config.derivatives.are_inexact);
    let small_step = small_step(tolerances, latest)
        .filter(|_| gate.is_none_or(|kkt| latest.kkt_residual < kkt.gate));
    let small_residual = tolerances.kkt.is_some_and(|kkt| latest.kkt_residual < kkt.residual.value);
    let small_change = latest.relative_decrease.abs() < tolerances.objective_change.value;
    small_step
        .or(small_residual.then_some(Reason::KktResidual))
        .or(small_change.then_some(Reason::ObjectiveChange))
        .filter(|_| latest.is_feasible)
}

/// The tolerance on a step or on its gain that is set by name, and that the `latest` meets.
pub(super) fn named_tolerance_met(tolerances: &Tolerances, latest: &Iteration) -> Option<Reason> {
    [
        (tolerances.step_norm, latest.step_norm, Reason::StepNorm),
        (tolerances.largest_step, latest.largest_step, Reason::LargestStep),
        (tolerances.objective_change, latest.relative_decrease.abs(), Reason::ObjectiveChange),
    ]
    .into_iter()
    .find_map(|(tolerance, figure, reason)| (figure <= tolerance.named()?).then_some(reason))
}
