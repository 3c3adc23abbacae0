//! The restoration phase, which serves every method: it minimises the largest violation, with the
//! objective left aside, by linear models and one spherical curvature in a trust region.

use super::contract::{Context, Method, Plan};
use super::minimax::Minimax;
use crate::acceptance::{Judgement, TrustRegion};
use crate::optimizer::convergence::ViolationPrediction;
use crate::problem::{Point, Step, StepSize};
use crate::subproblem::Effort;
use serde::{Deserialize, Serialize};

/// The radius of the perturbation.
const PERTURBATION: f64 = 0.3;

/// What the next step, or the one under analysis, is for.
#[derive(Debug, Serialize, Deserialize)]
enum Mode {
    /// It goes to the least violated point so far, of which the verdict will speak.
    Returning(Vec<f64>),
    Descending,
    /// It leaves a stationary point of the violation, which may be a saddle or a maximum.
    Perturbing,
}

#[derive(Debug, Serialize, Deserialize)]
pub(in crate::optimizer) struct Restoration {
    mode: Mode,
    has_perturbed: bool,
    /// Each variable's steepest slope since then.
    steepest: Vec<f64>,
    region: TrustRegion,
    /// That of the violation, in the scaled variables.
    curvature: f64,
    /// The last step's radius and its squared 2-norm, both scaled.
    step: [f64; 2],
    #[serde(skip)]
    minimax: Minimax,
}

impl Restoration {
    /// It begins at `x`, or without one at the iterate.
    pub(in crate::optimizer) fn new(x: Option<Vec<f64>>) -> Self {
        let (mode, minimax) = (x.map_or(Mode::Descending, Mode::Returning), Minimax::default());
        Self {
            mode,
            has_perturbed: false,
            steepest: Vec::new(),
            region: TrustRegion::default(),
            curvature: 0.0,
            step: [0.0; 2],
            minimax,
        }
    }
}

/// The largest violation that the step's linear models predict.
fn predicted_violation(cx: &Context<'_>, step: &Step) -> f64 {
    let rows = (0..cx.rows.len()).filter(|&j| cx.is_hard(j));
    rows.map(|j| {
        cx.row_sizes.weight(j)
            * cx.rows[j].violation(cx.point.values[j] + step.changes[1 + j].linear)
    })
    .fold(0.0, f64::max)
}

impl Method for Restoration {
    fn build(&mut self, _: &mut Context<'_>, _: Option<&mut Point>) {}

    fn propose(&mut self, cx: &mut Context<'_>, step: &mut Step) -> (Plan, Effort) {
        // A variable that has no slope at the perturbed point either is not at a minimum, but large.
        let is_informed = self.has_perturbed && matches!(self.mode, Mode::Descending);
        self.minimax.set_box(cx, self.region.radius(), is_informed.then_some(&mut self.steepest));
        match &self.mode {
            Mode::Returning(x) => {
                step.s = x.iter().zip(&cx.point.x).map(|(to, from)| to - from).collect()
            }
            Mode::Perturbing => self.minimax.move_box.scatter(PERTURBATION, &mut step.s),
            Mode::Descending => {
                let effort = self.minimax.solve(cx, self.region.radius(), self.curvature, step);
                cx.set_slopes(step);
                let scaled =
                    || step.s.iter().zip(&self.minimax.sizes).map(|(s, size)| (s / size).abs());
                let largest = cx.team.max(scaled().fold(0.0, f64::max));
                self.step = [largest, cx.team.sum(scaled().map(|s| s * s).sum())];
                let noise = (0..cx.rows.len())
                    .map(|j| cx.row_sizes.weight(j) * cx.noise_of(1 + j))
                    .fold(0.0, f64::max);
                let bears = |&j: &usize| {
                    step.multipliers[j] != 0.0 || cx.rows[j].violation(cx.point.values[j]) > 0.0
                };
                let of_row = |j: usize| cx.row_sizes.weight(j) * cx.measures.resolution[j];
                let rounding = (0..cx.rows.len())
                    .filter(bears)
                    .map(of_row)
                    .fold(1e-14 * cx.point.infeasibility, f64::max);
                let prediction = ViolationPrediction {
                    promised: cx.point.infeasibility - predicted_violation(cx, step),
                    rounding: rounding + noise.min(0.01 * cx.point.infeasibility),
                    radius: self.region.radius(),
                    step_radius: largest,
                };
                return (Plan::Restoring(prediction), effort);
            }
        }
        cx.set_slopes(step);
        (Plan::Step, Effort::default())
    }

    fn judge(
        &mut self,
        cx: &mut Context<'_>,
        step: &Step,
        trial: &Point,
        _: StepSize,
    ) -> Judgement {
        if !matches!(std::mem::replace(&mut self.mode, Mode::Descending), Mode::Descending) {
            return Judgement::Accept;
        }
        let [radius, squares] = self.step;
        // What the linear models missed, in the mean by the multipliers.
        let missed = |j: usize| trial.values[j] - cx.point.values[j] - step.changes[1 + j].linear;
        let weight: f64 =
            (0..cx.rows.len()).map(|j| step.multipliers[j].abs() / cx.row_sizes.weight(j)).sum();
        let mean =
            (0..cx.rows.len()).map(|j| step.multipliers[j] * missed(j)).sum::<f64>() / weight;
        let promised = cx.point.infeasibility - predicted_violation(cx, step);
        // A far point can show any curvature, but the next step need not be shorter than a tenth.
        let most = 10.0 * promised.max(0.0) / squares;
        self.curvature = (2.0 * mean / squares).max(0.0).min(most);
        let achieved = cx.point.infeasibility - trial.infeasibility;
        if achieved > 0.0 && cx.attempt.failures == 0 {
            self.region.follow(achieved / promised, radius);
        } else {
            self.region.retreat(radius, cx.attempt.rejections);
        }
        if achieved > 0.0 { Judgement::Accept } else { Judgement::Reject }
    }

    fn perturb(&mut self) -> bool {
        if std::mem::replace(&mut self.has_perturbed, true) {
            return false;
        }
        (self.mode, self.region, self.curvature) = (Mode::Perturbing, TrustRegion::default(), 0.0);
        true
    }

    fn move_limit(&self) -> f64 {
        self.region.radius()
    }
}
