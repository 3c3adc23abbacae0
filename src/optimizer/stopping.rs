//! The tests that end a solve after an outer iteration.

use super::{Iteration, Reason};
use crate::problem::NO_BOUND;
use crate::settings::Settings;
use serde::{Deserialize, Serialize};

/// The iterations of vanished steps, with nothing gained, after which a run has stalled.
const PATIENCE: u32 = 4;

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Progress {
    /// The iterations that do not count against `outermax`.
    earlier_iterations: u32,
    pub evaluations: u32,
    pub start_objective: f64,
    idle_iterations: u32,
    /// The violation, KKT residual, objective and largest multiplier at the last gain.
    mark: Option<[f64; 4]>,
}

impl Progress {
    pub(super) fn renew_limits(&mut self, latest: Option<&Iteration>) {
        self.earlier_iterations = latest.map_or(0, |latest| latest.number);
        self.evaluations = 0;
    }

    pub(super) fn forget_idling(&mut self) {
        (self.idle_iterations, self.mark) = (0, None);
    }

    /// The limit that forbids another iteration after this many.
    pub(super) fn limit(&self, settings: &Settings, iterations: u32) -> Option<Reason> {
        match settings.max_iterations as u32 {
            0 if iterations == 0 => Some(Reason::StartOnly),
            most if iterations.saturating_sub(self.earlier_iterations) >= most => {
                Some(Reason::Iterations)
            }
            _ => {
                (self.evaluations >= settings.max_evaluations as u32).then_some(Reason::Evaluations)
            }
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
        settings: &Settings,
        latest: &Iteration,
        multipliers: &[f64],
        largest_variable: f64,
    ) -> bool {
        let multiplier =
            multipliers.iter().fold(0.0, |most, multiplier| multiplier.abs().max(most));
        let now = [latest.violation, latest.relative_kkt_residual, latest.objective, multiplier];
        let has_vanished = small_step(settings, latest).is_some()
            || latest.largest_step <= f64::EPSILON * largest_variable;
        // Bounded multipliers may need many iterations to grow to where they move the variables.
        let has_gained = self.mark.is_none_or(|[violation, residual, objective, before]| {
            match latest.is_feasible {
                true => {
                    violation > settings.feasibility_tolerance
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

fn small_step(settings: &Settings, latest: &Iteration) -> Option<Reason> {
    if latest.step_norm <= settings.step_tolerance {
        return Some(Reason::StepNorm);
    }
    (latest.largest_step <= settings.largest_step_tolerance).then_some(Reason::LargestStep)
}

/// The tolerance of SAOi that a feasible iterate meets.
pub(super) fn tolerance_met(settings: &Settings, latest: &Iteration) -> Option<Reason> {
    // Gradients that are inexact on purpose have no KKT point to find.
    let is_gated = settings.test_kkt && !settings.inexact_gradients;
    let small_step = small_step(settings, latest)
        .filter(|_| !is_gated || latest.kkt_residual < 10.0 * settings.kkt_gate);
    let small_residual = settings.test_kkt && latest.kkt_residual < 10.0 * settings.kkt_tolerance;
    small_step
        .or(small_residual.then_some(Reason::KktResidual))
        .or((latest.relative_decrease.abs() < settings.objective_tolerance)
            .then_some(Reason::ObjectiveChange))
        .filter(|_| latest.is_feasible)
}
