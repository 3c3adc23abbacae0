//! An iteration of the augmented Lagrangian. No step is rejected: a poor one shortens the next.

use super::curvature::{Arrival, Curvature};
use super::means::Means;
use super::multipliers::{Changes, Multipliers};
use super::ordinary::Ordinary;
use super::sizes::Sizes;
use super::step;
use crate::acceptance::Judgement;
use crate::config::tuning::local::*;
use crate::kernel::fit;
use crate::optimizer::analysis::irregular_share;
use crate::optimizer::convergence::{Finding, LocalFinding, LocalProgress};
use crate::optimizer::solve::method::contract::{Context, Method, Plan};
use crate::problem::{Point, Step, StepSize};
use crate::subproblem::Effort;
use serde::{Deserialize, Serialize};

/// Where the latest step leads.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
enum Target {
    /// Down the model, on which the Lagrangian changes by this much to the first order.
    Descent(f64),
    /// To the mean, for its values. If it may be a solution, it becomes the iterate, for its gradients.
    Mean { is_claim: bool },
    /// Off a point where nothing has a slope.
    Aside,
    /// None has been taken with the present functions.
    #[default]
    Nowhere,
}

#[derive(Debug, Default, Serialize, Deserialize)]
pub(in crate::optimizer) struct Local {
    sizes: Sizes,
    multipliers: Multipliers,
    curvature: Curvature,
    means: Means,
    progress: LocalProgress,
    /// The rows' multipliers at the iterate.
    totals: Vec<f64>,
    /// For each ordinary row, by how much it has lately come out above its linear model.
    margins: Vec<f64>,
    /// The factor on a step in the directions that no pair covers. 0 before the first.
    stride: f64,
    target: Target,
    /// `None` unless the multipliers have weighed the trial point.
    changes: Option<Changes>,
    /// Whether the iterate's weights follow from the multipliers, so that a step from it makes a pair.
    is_regular: bool,
    /// The iterates in a row at which nothing has had a slope, and the objective has stayed.
    level: u32,
    /// The iterations until the mean may be analysed again.
    pause: u32,
    #[serde(skip)]
    spare: Vec<f64>,
}

impl Local {
    /// Whether the means promise a solution, or at least a better feasible point.
    fn mean_target(&self, cx: &Context<'_>) -> Option<Target> {
        let (means, negligible) =
            (self.means.standings[1], cx.config.tolerances.gain * self.progress.size());
        let is_claim = means.gain() < negligible;
        let is_better = means.objective < cx.least_objective - 0.5 * negligible;
        (self.pause == 0 && means.is_feasible() && (is_claim || is_better))
            .then_some(Target::Mean { is_claim })
    }

    fn descend(&mut self, cx: &mut Context<'_>, step: &mut Step) -> Effort {
        self.sizes.set_room(cx);
        let (room, model) = (&self.sizes.room, &mut self.curvature);
        let has_ordinary = cx.rows.len() > cx.local.rows().len();
        let rows =
            has_ordinary.then(|| Ordinary::new(cx, &self.sizes, &self.totals, &self.margins));
        let mut effort = Effort::default();
        if let Some(rows) = &rows {
            effort = rows.solve(cx, &cx.point.gradient, model, room, step);
            model.set_gradient(cx, &step.multipliers, &step.s);
        }
        let (mut slope, passes) = step::solve(cx.team, model, room, [&mut step.s, &mut self.spare]);
        cx.set_slopes(step);
        let share = self.multipliers.useful_share(cx, &self.totals, &step.changes);
        // The step may yet be cut.
        step.changes.clear();
        if share < 1.0 {
            step.s.iter_mut().for_each(|s| *s *= share);
            slope *= share;
        }
        if let Some(rows) = &rows {
            effort = rows.project(cx, model, room, step, &mut self.spare).after(effort);
            slope = model.set_gradient(cx, &step.multipliers, &step.s);
        }
        self.target = Target::Descent(slope);
        Effort { passes: effort.passes + passes, value: slope, ..effort }
    }

    /// Lengthens the stride if the merit has kept half of its linear decrease, as at the least of a parabola.
    fn follow_merit(&mut self, cx: &Context<'_>, step: &Step, trial: &Point, slope: f64) {
        let mut rise = trial.objective - cx.point.objective + self.changes.unwrap_or_default().rise;
        for j in (0..cx.rows.len()).filter(|j| !cx.local.rows().contains(j)) {
            let change = trial.values[j] - cx.point.values[j];
            rise += step.multipliers[j] * change;
            let error = *MARGIN * (change - step.changes[1 + j].linear) - cx.tolerance_of(j);
            self.margins[j] += *ROW_MARGIN_RATE * (error.max(0.0) - self.margins[j]);
        }
        let factor = match rise / slope.min(-f64::MIN_POSITIVE) {
            // Where the bounds hold every variable, the step has shown nothing.
            _ if slope == 0.0 => 1.0,
            0.5.. => STRIDE_FACTORS[1],
            0.1.. => 1.0,
            _ => STRIDE_FACTORS[0],
        };
        self.stride = (factor * self.stride).clamp(STRIDES[0], STRIDES[2]);
    }
}

impl Method for Local {
    fn build(&mut self, cx: &mut Context<'_>, previous: Option<&mut Point>) {
        if self.stride == 0.0 {
            self.stride = STRIDES[1];
            self.margins = vec![0.0; cx.rows.len()];
            self.multipliers.begin(cx);
        }
        let target = std::mem::take(&mut self.target);
        let (origin, changes) = (
            previous.as_deref().filter(|_| matches!(target, Target::Descent(_))),
            self.changes.take(),
        );
        if changes.is_some() {
            self.multipliers.advance();
            self.pause = self.pause.saturating_sub(1);
        }
        self.sizes.measure(cx);
        let variation = self.sizes.variation();
        cx.multipliers.clone_into(&mut self.totals);
        self.multipliers.take_units(cx, &self.sizes.reaches[1..], variation, &mut self.totals);

        let is_kept = self.multipliers.age > *OPENING;
        let arrival = (origin.zip(changes).filter(|_| self.is_regular))
            .map(|(origin, Changes { shift, .. })| Arrival { origin, shift, is_kept });
        let reach = self.curvature.update(cx, &self.totals, &self.sizes, arrival, self.stride);
        self.is_regular = changes.is_some() || self.multipliers.age == 0;
        let has_stayed = previous.is_none_or(|before| before.objective == cx.point.objective);
        self.level = if reach > 0.0 {
            0
        } else if has_stayed {
            self.level + 1
        } else {
            1
        };

        let vectors = [&self.curvature.gradient[..], &self.sizes.v];
        self.means.follow(cx, &self.totals, vectors, &self.multipliers);
        self.multipliers.plan(cx, variation, &self.means.overshoots);
        let (means, is_trusted) = (self.means.standings[1], self.stride > *TRUSTED_STRIDE);
        self.progress.observe(means, cx.least_objective, self.sizes.reaches[0], is_trusted);
    }

    fn propose(&mut self, cx: &mut Context<'_>, step: &mut Step) -> (Plan, Effort) {
        let (iterate, is_uneven) = (self.means.standings[0], self.multipliers.is_uneven());
        let finding = match self.level {
            2.. if iterate.is_feasible() => Some(LocalFinding::Level),
            1.. if iterate.is_feasible() => None,
            _ => self.progress.finding(
                iterate,
                cx.least_objective,
                cx.config.tolerances.gain,
                is_uneven,
            ),
        };
        step.multipliers.clone_from(&self.totals);
        step.changes.clear();
        if let Some(finding) = finding {
            return (Plan::End(Finding::Local(finding)), Effort::default());
        }
        let x = &cx.point.x;
        fit(&mut step.s, x.len());
        if self.level > 0 {
            for (i, s) in step.s.iter_mut().enumerate() {
                let length = 0.01 * irregular_share(i) * self.sizes.v[i];
                *s = if x[i] + length <= cx.bounds.upper[i] { length } else { -length };
            }
            self.target = Target::Aside;
        } else if let Some(target) = self.mean_target(cx) {
            step.s
                .iter_mut()
                .zip(self.means.x.iter().zip(x))
                .for_each(|(s, (mean, x))| *s = mean - x);
            step.multipliers.clone_from(&self.means.multipliers);
            let is_claim = target == Target::Mean { is_claim: true };
            (self.target, self.pause) = (target, *PAUSE * (1 + u32::from(is_claim)));
        } else {
            return (Plan::Step, self.descend(cx, step));
        }
        (Plan::Step, Effort::default())
    }

    fn weigh(
        &mut self,
        cx: &mut Context<'_>,
        trial: &Point,
        weights: &mut [f64],
        totals: &mut [f64],
    ) {
        if let Target::Mean { .. } = self.target {
            weights.copy_from_slice(&self.means.weights);
            cx.local
                .groups()
                .for_each(|group| totals[group.row] = group.normalise(cx.team, weights));
        } else {
            self.changes = Some(self.multipliers.weigh(cx, trial, weights, totals));
        }
    }

    fn judge(
        &mut self,
        cx: &mut Context<'_>,
        step: &Step,
        trial: &Point,
        _: StepSize,
    ) -> Judgement {
        match self.target {
            Target::Mean { is_claim } if !(is_claim && cx.is_feasible(trial)) => {
                return Judgement::Reject;
            }
            Target::Descent(slope) => self.follow_merit(cx, step, trial, slope),
            _ => {}
        }
        Judgement::Accept
    }

    fn follow_change(&mut self, _: &mut Context<'_>, _: Option<&mut Point>) {
        self.multipliers.follow_change();
        self.means.forget();
        (self.progress, self.target, self.level) = Default::default();
        self.stride = self.stride.max(0.2 * STRIDES[1]);
    }

    fn move_limit(&self) -> f64 {
        self.stride
    }
}
