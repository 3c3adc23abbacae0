//! What a solve expects of a method, and what it lends it.

use crate::acceptance::Judgement;
use crate::approximation::UserCurvatures;
use crate::approximation::adaptive::Experience;
use crate::config::Config;
use crate::kernel::Team;
use crate::optimizer::convergence::{Claim, Kkt, Prediction, ViolationPrediction};
use crate::optimizer::solve::attempt::Attempt;
use crate::problem::*;
use crate::settings::FunctionKind;
use crate::subproblem::{Effort, Solver};

/// What a method works with.
pub(in crate::optimizer) struct Context<'a> {
    pub team: &'a mut Team,
    pub solver: &'a mut Solver,
    pub config: &'a Config,
    /// They may change between any two calls, but always contain `point`.
    pub bounds: &'a Bounds,
    pub rows: &'a Rows,
    pub hints: &'a Hints,
    /// The iterate, and the multipliers of the step that led to it.
    pub point: &'a Point,
    pub multipliers: &'a [f64],
    /// The iterate's measures. Its slopes are those of the step that led there, in `build` only.
    pub measures: &'a Kkt,
    /// The noise of each function at the iterate; empty if there is none.
    pub noise: &'a [f64],
    pub user_curvatures: &'a UserCurvatures,
    pub attempt: Attempt,
    /// Whether a gradient disagreed with its values over the last short step.
    pub gradients_disagree: bool,
}

impl<'a> Context<'a> {
    pub(super) fn densities(&self) -> Densities<'a> {
        Densities { choice: self.config.densities, widest: self.bounds.widest() }
    }

    pub(super) fn is_feasible(&self, point: &Point) -> bool {
        point.violation <= self.config.tolerances.feasibility
    }

    pub(super) fn noise_of(&self, function: usize) -> f64 {
        self.noise.get(function).copied().unwrap_or(0.0)
    }

    /// Whether row `j` must be met, and is no term of a min-max or least squares objective.
    pub(super) fn is_hard(&self, j: usize) -> bool {
        let price = self.hints.price(&self.config.moving.artificial, self.rows[j].source);
        self.point.unabsorbed.is_empty() || (price.a == 0.0 && price.c > 0.0)
    }

    /// Says of each row whether the user has declared it linear.
    pub(super) fn mark_linear_rows(&self, is_linear: &mut Vec<bool>) {
        let kind = |row: usize| self.hints.kind(self.config.moving.kinds, self.rows, 1 + row);
        is_linear.clear();
        is_linear.extend((0..self.rows.len()).map(|row| kind(row) == FunctionKind::Linear));
    }

    /// Sets the step's changes to those of the linear models.
    pub(super) fn set_slopes(&mut self, step: &mut Step) {
        let (point, none) = (self.point, Curvature::default());
        Model { gradient: &point.gradient, jacobian: &point.jacobian, objective: none, rows: none }
            .changes(self.team, &step.s, &mut step.changes);
    }

    /// Whether this outer iteration may reject no more steps.
    pub(super) fn is_out_of_rejections(&self) -> bool {
        self.attempt.rejections >= self.config.most_rejections
    }
}

/// What is to be done with a proposed step.
pub(in crate::optimizer) enum Plan {
    /// Analyse it, and [`judge`](Method::judge) it.
    Step,
    /// Analyse it with gradients, and [`learn`](Method::learn) from it.
    Probe,
    /// See first whether it shows the solve to be at its end, and [`review`](Method::review) that.
    Tentative(Prediction),
    /// See first whether it shows the violation to be at its least.
    Restoring(ViolationPrediction),
}

pub(in crate::optimizer) enum Review {
    /// Go on with the step, which the method may have replaced.
    Step,
    /// The method has changed, and will propose again.
    Replan,
    /// The claim stands.
    Claim(Claim),
}

/// An outer iteration is `build`, and then `propose` and `judge` until a step is accepted.
///
/// After a failed analysis the solve shortens the step, and its `changes`, before `judge` sees it.
pub(in crate::optimizer) trait Method {
    /// Makes the models at the iterate. `previous` is the iterate before, unless the method's past
    /// is void; the method may swap it for another point's storage. After a checkpoint of another
    /// release there may be a `previous` at the method's first call.
    fn build(&mut self, cx: &mut Context<'_>, previous: Option<&mut Point>);

    /// Sets all of `step`, whose multipliers are a warm start. Its `changes` may be left empty.
    fn propose(&mut self, cx: &mut Context<'_>, step: &mut Step) -> (Plan, Effort);

    /// Has the last word on what a [`Plan::Tentative`] step suggests of the iterate.
    fn review(&mut self, _cx: &mut Context<'_>, _step: &mut Step, claim: Option<Claim>) -> Review {
        claim.map_or(Review::Step, Review::Claim)
    }

    /// May swap `trial`, whose contents are of no more use, for storage that it can spare.
    fn lend_storage(&mut self, _trial: &mut Point) {}

    /// Judges the step by the values at `trial`, and tightens the subproblem if it is rejected.
    fn judge(
        &mut self,
        cx: &mut Context<'_>,
        step: &Step,
        trial: &Point,
        size: StepSize,
    ) -> Judgement;

    /// Takes a point with gradients that will not be an iterate; `None` if its analysis failed.
    fn learn(&mut self, _cx: &mut Context<'_>, _probe: Option<&mut Point>) {}

    /// The differences at the iterate were so rough that they have misled it, and are now better.
    fn take_better_gradients(&mut self) {}

    /// Whether its next step will be to a point nearby, for lack of which a dead end cannot be judged.
    fn look_around(&mut self) -> bool {
        false
    }

    /// Whether it will start afresh from a dead end that is not shown to be a solution.
    fn restart(&mut self, _iterate: &Point, _step: &mut Step) -> bool {
        false
    }

    /// The move limit of the last step, for the figures.
    fn move_limit(&self) -> f64;

    /// The past analyses that it keeps. They are in a checkpoint's record, and not in its own state.
    fn experience(&self) -> Option<&Experience> {
        None
    }

    /// Takes those back after a load.
    fn inherit(&mut self, _experience: Experience) {}

    /// Takes over a solve whose last step, made by another release, had this move limit.
    fn take_over(&mut self, _move_limit: f64) {}
}
