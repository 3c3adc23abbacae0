//! The method for densities, as in topology optimization: convex quadratic models whose widths
//! follow a stride, within a short move limit.

use super::family::{Acceptance, Family};
use super::workspace::{Workspace, sample};
use crate::acceptance::{Estimate, Stride, TrustRegion};
use crate::approximation::adaptive::{DensityModels, DensitySample, Experience, PAIRS, Reach};
use crate::optimizer::solve::method::contract::Context;
use crate::problem::{Step, StepSize, Subproblem};
use crate::subproblem::Effort;
use serde::{Deserialize, Serialize};

#[derive(Debug, Default, Serialize, Deserialize)]
pub(in crate::optimizer) struct Densities {
    stride: Stride,
    #[serde(skip)]
    models: DensityModels,
    #[serde(skip)]
    linear_rows: Vec<bool>,
    /// How far each row is from its target.
    #[serde(skip)]
    values: Vec<f64>,
}

impl Densities {
    fn sample<'a>(&self, cx: &Context<'a>, experience: &'a Experience) -> DensitySample<'a> {
        DensitySample {
            sample: sample(cx, experience),
            densities: cx.densities(),
            stride: self.stride.factor,
            is_opening: self.stride.is_opening(),
        }
    }
}

impl Family for Densities {
    const MOST_PAST_POINTS: Option<usize> = Some(PAIRS);
    // The size of a density is its range.
    const GUESSES_SIZES: bool = false;

    fn fit(&mut self, cx: &mut Context<'_>, work: &mut Workspace, reach: Reach) {
        cx.mark_linear_rows(&mut self.linear_rows);
        let sample = self.sample(cx, &work.experience);
        self.models.fit(
            cx.team,
            sample,
            &self.linear_rows,
            reach,
            &mut work.move_box,
            &mut work.slopes,
        );
    }

    fn solve(
        &mut self,
        cx: &mut Context<'_>,
        work: &mut Workspace,
        step: &mut Step,
        heaviest: f64,
    ) -> Effort {
        work.elastic.weigh(&step.multipliers, heaviest, &mut work.weights);
        self.models.build(cx.team, self.sample(cx, &work.experience), &work.weights, work.floor());
        self.values.clear();
        self.values.extend(
            cx.point.values.iter().zip(&work.targets).map(|(value, target)| value - target),
        );
        let [least, most] = work.elastic.limits();
        for (row, multiplier) in step.multipliers.iter_mut().enumerate() {
            *multiplier = multiplier.max(least[row]).min(most[row]);
        }
        let subproblem = Subproblem {
            model: self.models.model(cx.point),
            values: &self.values,
            resolution: &cx.measures.resolution,
            lower: &work.move_box.lower,
            upper: &work.move_box.upper,
            least_multiplier: least,
            most_multiplier: most,
            least_curvature: 1e-150,
            relaxation: work.maximum.relaxation(),
            low_rank: self.models.low_rank(),
        };
        cx.solver.solve(cx.team, cx.config.solver, &subproblem, step)
    }

    fn measure(&self, cx: &mut Context<'_>, experience: &Experience, s: &[f64]) -> (f64, StepSize) {
        self.sample(cx, experience).measure(cx.team, s)
    }

    /// Within the move limit there is no plateau to fly onto, so the merit alone decides.
    fn accepts(
        &mut self,
        Acceptance { trial, decrease, .. }: Acceptance<'_>,
        _: &mut TrustRegion,
    ) -> bool {
        let is_accepted = trial.is_forced || decrease.is_sufficient;
        if is_accepted {
            self.stride.follow(trial.share_of_slope().unwrap_or(0.5 * decrease.ratio.min(1.0)));
        }
        is_accepted
    }

    fn retreat(&mut self) {
        self.stride.retreat();
    }

    fn arrive(&mut self, estimate: Option<Estimate>, radius: f64, region: &mut TrustRegion) {
        self.stride.count_step();
        match estimate {
            // With no step rejected, only the radius can damp the swings round a curved row.
            Some(estimate) => {
                self.stride.follow(estimate.share_of_slope);
                region.follow_estimate(estimate.ratio, radius);
            }
            None => region.relax(),
        }
    }

    fn restart(&mut self) {
        self.stride.factor = 1.0;
    }
}
