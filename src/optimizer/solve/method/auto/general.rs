//! The method for any problem: separable models with a quasi-Newton correction, in a trust region.

use super::family::{Acceptance, Family};
use super::workspace::{Workspace, sample};
use crate::acceptance::{Estimate, TrustRegion, Watchdog, has_overshot};
use crate::approximation::adaptive::*;
use crate::config::tuning::sequence::MANY_ROWS;
use crate::optimizer::solve::method::contract::Context;
use crate::problem::{Step, StepSize};
use crate::subproblem::{Effort, NonlinearSubproblem, Sequential};
use serde::{Deserialize, Serialize};

#[derive(Debug, Default, Serialize, Deserialize)]
pub(in crate::optimizer) struct General {
    watchdog: Watchdog,
    #[serde(skip)]
    separable: Separable,
    #[serde(skip)]
    correction: Correction,
    #[serde(skip)]
    row_errors: RowErrors,
    #[serde(skip)]
    sequential: Sequential,
    /// The change of the objective's model over the step, and the value of each row's.
    #[serde(skip)]
    values: Vec<f64>,
}

impl Family for General {
    const MOST_PAST_POINTS: Option<usize> = None;
    const GUESSES_SIZES: bool = true;

    fn fit(&mut self, cx: &mut Context<'_>, work: &mut Workspace, reach: Reach) {
        let sample =
            Sample { trusts_values: work.trusts_values(cx), ..sample(cx, &work.experience) };
        cx.mark_linear_rows(&mut self.separable.linear_rows);
        sample.scale.move_box(cx.team, cx.bounds, &cx.point.x, reach, &mut work.move_box);
        self.separable.fit(cx.team, sample);
        self.row_errors.fit(cx.team, sample, &self.separable);
        work.slopes.clear();
        work.slopes.extend((0..=cx.rows.len()).map(|function| self.separable.slopes(function)));
    }

    /// If the step's multipliers are not those that the correction assumed, it solves again.
    fn solve(
        &mut self,
        cx: &mut Context<'_>,
        work: &mut Workspace,
        step: &mut Step,
        heaviest: f64,
    ) -> Effort {
        let (mut effort, was_corrected) = self.solve_once(cx, work, step, heaviest, false);
        if needs_revision(work, &self.separable, was_corrected, &step.multipliers) {
            effort = self.solve_once(cx, work, step, heaviest, true).0.after(effort);
        }
        cx.set_slopes(step);
        for (function, change) in step.changes.iter_mut().enumerate() {
            let start = function
                .checked_sub(1)
                .map_or(0.0, |row| self.separable.offset(cx.point, row, work.targets[row]));
            change.curved =
                self.separable.true_change(function, self.values[function] - start) - change.linear;
        }
        effort
    }

    fn measure(&self, cx: &mut Context<'_>, experience: &Experience, s: &[f64]) -> (f64, StepSize) {
        experience.scale.measure(cx.team, cx.bounds, &cx.point.x, s)
    }

    fn accepts(&mut self, test: Acceptance<'_>, region: &mut TrustRegion) -> bool {
        let Acceptance { trial, merit, decrease, is_first } = test;
        if self.watchdog.tolerates(merit, trial, decrease) {
            return true;
        }
        let is_accepted =
            trial.is_forced || (decrease.is_sufficient && !has_overshot(trial, decrease, is_first));
        if is_accepted {
            region.follow(decrease.ratio, trial.radius);
        }
        is_accepted
    }

    fn arrive(&mut self, estimate: Option<Estimate>, radius: f64, region: &mut TrustRegion) {
        if let Some(estimate) = estimate {
            region.follow_estimate(estimate.ratio, radius);
        }
    }
}

/// Whether these multipliers call for another correction than the weights did.
fn needs_revision(
    work: &Workspace,
    separable: &Separable,
    is_corrected: bool,
    multipliers: &[f64],
) -> bool {
    work.elastic.have_drifted(multipliers, &work.weights)
        && (is_corrected || !separable.are_faithful(multipliers))
}

impl General {
    /// Also says whether the models were corrected.
    fn solve_once(
        &mut self,
        cx: &mut Context<'_>,
        work: &mut Workspace,
        step: &mut Step,
        heaviest: f64,
        is_revision: bool,
    ) -> (Effort, bool) {
        work.elastic.weigh(&step.multipliers, heaviest, &mut work.weights);
        let (sample, floor) = (work.sample(cx), work.floor());
        let is_corrected = !self.separable.are_faithful(&work.weights);
        if is_corrected {
            self.correction.build(cx.team, sample, &self.separable, &work.weights, floor);
            // Multipliers that are far above the weights are the costs of rows that could not be met.
            // With many rows it would take several costly expansions to come down from them.
            if cx.rows.len() >= *MANY_ROWS && !is_revision {
                step.multipliers.clone_from(&work.weights);
            }
        }
        let problem = NonlinearSubproblem {
            models: &Models {
                sample,
                move_box: &work.move_box,
                targets: &work.targets,
                separable: &self.separable,
                correction: is_corrected.then_some(&self.correction),
                row_errors: &self.row_errors,
                floor,
            },
            multiplier_limits: work.elastic.limits(),
            resolution: &cx.measures.resolution,
            relaxation: work.maximum.relaxation(),
            inverse_scale: &sample.scale.inverse,
            is_revision,
            calls_for_revision: &|multipliers| {
                !is_revision && needs_revision(work, &self.separable, is_corrected, multipliers)
            },
        };
        let effort = self.sequential.solve(
            cx.team,
            cx.solver,
            cx.config.solver,
            &problem,
            step,
            &mut self.values,
        );
        (effort, is_corrected)
    }
}
