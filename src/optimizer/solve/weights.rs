//! Gives a point whose values are known the weights of its local constraints.

use super::lending::context;
use super::state::{Purpose, Solve};
use crate::kernel::{assign, fit};
use crate::optimizer::analysis::irregular_share;
use crate::optimizer::shared::Shared;

impl Solve {
    /// Sets the trial point's weights, and their sum in each group as the multiplier of its row.
    pub(super) fn weigh_trial(&mut self, shared: &mut Shared, purpose: Purpose) {
        if shared.problem.local.is_empty() {
            return;
        }
        let mut weights = std::mem::take(&mut self.points.trial_weights);
        fit(&mut weights, shared.problem.local.len());
        if self.checks_gradients(shared, purpose) {
            // Every constraint is to count, and errors are not to cancel.
            weights.iter_mut().enumerate().for_each(|(j, weight)| *weight = irregular_share(j));
        } else if self.method.is_built()
            && (purpose == Purpose::Step || self.has_new_values(shared))
        {
            let (trial, multipliers) = (&self.points.trial, &mut self.step.multipliers);
            self.method.get().weigh(context!(self, shared), trial, &mut weights, multipliers);
        } else {
            self.weigh_as_iterate(shared, &mut weights);
        }
        self.points.trial_weights = weights;
    }

    fn has_new_values(&self, shared: &mut Shared) -> bool {
        self.has_new_limits || shared.team.any(self.points.trial.told != self.points.iterate.told)
    }

    /// A group without a multiplier, as at a cold start, is weighed by its violations.
    fn weigh_as_iterate(&mut self, shared: &mut Shared, weights: &mut Vec<f64>) {
        let points = &self.points;
        if points.weights.len() == weights.len() {
            assign(weights, &points.weights);
        }
        for group in shared.problem.local.groups() {
            self.step.multipliers[group.row] = points.multipliers[group.row];
            if points.multipliers[group.row] == 0.0 {
                group.weigh_by_violation(&mut shared.team, &points.trial.told, weights);
            }
        }
    }
}
