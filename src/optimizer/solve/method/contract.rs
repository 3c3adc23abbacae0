//! What a solve expects of a method, and what it lends it.

use crate::acceptance::Judgement;
use crate::approximation::UserCurvatures;
use crate::approximation::adaptive::Experience;
use crate::config::Config;
use crate::kernel::Team;
use crate::optimizer::convergence::{
    Claim, Finding, Kkt, Prediction, RowSizes, ViolationPrediction,
};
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
    pub local: &'a LocalGroups,
    pub hints: &'a Hints,
    /// The iterate, and the multipliers of the step that led to it.
    pub point: &'a Point,
    pub multipliers: &'a [f64],
    /// The weights of its local constraints.
    pub weights: &'a [f64],
    /// That of the best feasible point; infinite if there is none.
    pub least_objective: f64,
    /// The iterate's measures. Its slopes are those of the step that led there, in `build` only.
    pub measures: &'a Kkt,
    pub row_sizes: &'a RowSizes,
    /// The noise of each function at the iterate; empty if there is none.
    pub noise: &'a [f64],
    pub user_curvatures: &'a UserCurvatures,
    pub attempt: Attempt,
    /// Whether a gradient disagreed with its values over the last short step.
    pub gradients_disagree: bool,
    /// Whether the functions change from one analysis to the next.
    pub is_drifting: bool,
}

impl<'a> Context<'a> {
    pub(super) fn densities(&self) -> Densities<'a> {
        Densities { choice: self.config.densities, widest: self.bounds.widest() }
    }

    /// Whether values may be compared with each other and with gradients.
    pub(super) fn trusts_values(&self) -> bool {
        !(self.config.derivatives.are_inexact || self.is_drifting)
    }

    /// The original's steps go by `feaslim` alone.
    pub(super) fn is_feasible(&self, point: &Point) -> bool {
        let is_plain = self.config.method.properties().follows_original;
        (if is_plain { point.violation } else { point.infeasibility })
            <= self.config.tolerances.feasibility
    }

    /// The largest violation at which row `j` is met.
    pub(super) fn tolerance_of(&self, j: usize) -> f64 {
        self.config.tolerances.feasibility / self.row_sizes.weight(j)
    }

    pub(super) fn noise_of(&self, function: usize) -> f64 {
        self.noise.get(function).copied().unwrap_or(0.0)
    }

    /// Whether row `j` must be met, and is no term of a min-max or least squares objective.
    pub(super) fn is_hard(&self, j: usize) -> bool {
        self.hints.is_hard(self.config, self.rows, self.point, j)
    }

    /// Says of each row whether the user has declared it linear.
    pub(super) fn mark_linear_rows(&self, is_linear: &mut Vec<bool>) {
        let kind = |row: usize| self.hints.kind(self.config.moving.kinds, self.rows, 1 + row);
        is_linear.clear();
        is_linear.extend((0..self.rows.len()).map(|row| kind(row) == FunctionKind::Linear));
    }

    /// Sets the step's changes to those of the linear models.
    pub(in crate::optimizer) fn set_slopes(&mut self, step: &mut Step) {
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
    /// None: it has evidence of its own that the solve is at its end.
    End(Finding),
    /// None: the method for kinks gets no further, or has found that there is no kink here.
    GiveWay { is_smooth: bool },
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

    /// Has the last word on what a [`Plan::Tentative`] step suggests of the iterate. Where it lets no
    /// claim stand, it may have replaced the step.
    fn review(
        &mut self,
        _cx: &mut Context<'_>,
        _step: &mut Step,
        claim: Option<Claim>,
    ) -> Option<Claim> {
        claim
    }

    /// May swap `trial`, whose contents are of no more use, for storage that it can spare.
    fn lend_storage(&mut self, _trial: &mut Point) {}

    /// Sets the `weights` of the local constraints at `trial`, and each group's among the `multipliers`.
    fn weigh(
        &mut self,
        _cx: &mut Context<'_>,
        _trial: &Point,
        _weights: &mut [f64],
        _multipliers: &mut [f64],
    ) {
        unreachable!("only a method that weighs groups runs with them");
    }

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

    /// The problem has changed, and the iterate has been analysed since. If it has not moved, its
    /// analysis from `before` shows how. Only a method that declares `follows_changes` is told.
    fn follow_change(&mut self, _cx: &mut Context<'_>, _before: Option<&mut Point>) {}

    /// The differences at the iterate were so rough that they have misled it, and are now better.
    fn take_better_gradients(&mut self) {}

    /// Whether its short steps keep falling short of their promise, as they do across a kink.
    fn is_struggling(&self) -> bool {
        false
    }

    /// A probe has refuted its claim, and will be the next iterate. The variables have these `sizes` there.
    fn go_on_from_probe(&mut self, _probe: &Point, _sizes: Vec<f64>, _is_saddle: bool) {}

    /// Frees what its next subproblem would make afresh, for a challenge that needs as much.
    fn free_work_space(&mut self) {}

    /// Whether its next step will leave a stationary point of the violation.
    fn perturb(&mut self) -> bool {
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
