//! Spends a run's last analyses on a feasible point beside the iterate.
//!
//! Iterates often approach their constraints from outside, so that the best feasible point of a
//! run that is cut short is an early one. A landing step is the shortest that meets the iterate's
//! linearised rows with a margin. It needs no gradients, and leaves the method as it is.

use super::state::{Solve, State};
use crate::config::tuning::landing::{ANALYSES, MARGIN, QUICK};
use crate::kernel::check_room;
use crate::optimizer::outcome::Reason;
use crate::optimizer::shared::Shared;
use crate::problem::{Curvature, Model, Step, Subproblem};
use crate::settings::{SolverChoice, SolverConfig};
use serde::{Deserialize, Serialize};

/// The largest multiplier, in units of the one that its row alone would need.
const FIRM: f64 = 1e6;

/// The landing from the present iterate.
#[derive(Debug, Default, Serialize, Deserialize)]
pub(super) struct Landing {
    steps: u32,
    is_over: bool,
    /// Whether it comes after the last iteration.
    is_last: bool,
    /// Each row's value after the last step, and what its linear model missed, which the next allows for.
    reached: Vec<f64>,
    errors: Vec<f64>,
    /// Whether the step to the iterate has removed most of the violation, as the next is then likely to.
    is_converging: bool,
    /// Under a `time_limit`: the seconds left at the iterate, and those that its iteration took.
    seconds_left: f64,
    pace: f64,
}

impl Solve {
    /// The trial point is the iterate before, if there `has_moved`.
    pub(super) fn renew_landing(&mut self, shared: &mut Shared, has_moved: bool) {
        let (before, now) = (self.points.trial.infeasibility, self.points.iterate.infeasibility);
        let seconds_left = shared.seconds_left().unwrap_or(0.0);
        self.landing = Landing {
            is_converging: has_moved && now <= *QUICK * before,
            seconds_left,
            pace: if has_moved { self.landing.seconds_left - seconds_left } else { 0.0 },
            ..Landing::default()
        };
    }

    /// Sets the step if one is due, and says whether it is.
    pub(super) fn plans_landing(&mut self, shared: &mut Shared) -> bool {
        let Some(left) = self.landing_steps(shared) else {
            return false;
        };
        self.landing.steps += 1;
        self.landing.is_over = !self.plan_landing(shared, *MARGIN / f64::from(left));
        !self.landing.is_over
    }

    /// The landing step has its values, unless its analysis has failed.
    pub(super) fn judge_landing(&mut self, shared: &Shared, has_values: bool) -> State {
        self.landing.is_over = true;
        if has_values {
            self.rank_trial(shared);
            let (from, to) = (&self.points.iterate, &self.points.trial);
            let error = |j: usize| to.values[j] - from.values[j] - self.step.changes[1 + j].linear;
            self.landing.errors = (0..to.values.len()).map(error).collect();
            self.landing.reached.clone_from(&to.values);
            self.landing.is_over =
                to.infeasibility <= shared.feasibility() || self.landing.steps >= *ANALYSES;
        }
        State::Propose
    }

    /// Whether the iterate, at the price of its violation, is better than the best point.
    fn would_gain_by_landing(&self, shared: &Shared) -> bool {
        let (points, tolerance) = (&self.points, shared.feasibility());
        let (iterate, rows) = (&points.iterate, &shared.problem.rows);
        let price = |j: usize| points.multipliers[j].abs() * rows[j].violation(iterate.values[j]);
        let landed =
            || iterate.objective + (1.0 + *MARGIN) * (0..rows.len()).map(price).sum::<f64>();
        !self.landing.is_over
            && iterate.infeasibility > tolerance
            && iterate.unabsorbed.is_empty()
            && !shared.weighs_groups()
            && !self.method.is_restoration()
            && !self.final_state(shared).ends_as_the_original()
            && (points.best.infeasibility > tolerance || landed() < points.best.objective)
    }

    /// The limit that ends the solve now. After `outermax` there may first be a landing.
    pub(super) fn limit_after_landing(&mut self, shared: &mut Shared) -> Option<Reason> {
        let limit = self.limit(shared);
        self.landing.is_last =
            limit == Some(Reason::Iterations) && self.landing_steps(shared).is_some();
        limit.filter(|_| !self.landing.is_last)
    }

    /// The limit that ends the solve within an iteration.
    pub(super) fn limit_on_steps(&self, shared: &Shared) -> Option<Reason> {
        let is_spent = self.evaluations_left(shared) == 0;
        let limit = self.landing.is_last.then(|| self.limit(shared)).flatten();
        limit.or(is_spent.then_some(Reason::Evaluations))
    }

    /// The steps that the limits leave for a landing, if one is due. A short run gives a quarter of its own.
    fn landing_steps(&self, shared: &mut Shared) -> Option<u32> {
        let (limits, progress) = (shared.options.limits(), &self.convergence.progress);
        let iterations = self.latest?.number.saturating_sub(progress.earlier_iterations);
        if !self.would_gain_by_landing(shared) {
            return None;
        }
        let evaluations = self.evaluations_left(shared);
        if iterations >= limits.iterations {
            // The published methods are known by their iterations, and have no others.
            let most = if self.method.looks_ahead() { ANALYSES.min(iterations / 4) } else { 0 };
            return Some(most.saturating_sub(self.landing.steps).min(evaluations))
                .filter(|&left| left > 0);
        }
        let by_evaluations =
            Some(evaluations).filter(|&left| left <= ANALYSES.min(limits.evaluations / 4));
        let by_time = shared.seconds_left().filter(|_| self.landing.pace > 0.0);
        let by_time = by_time.map(|left| (left / self.landing.pace + 1.0).max(1.0) as u32);
        let by_time = by_time.filter(|&left| left <= ANALYSES.min(iterations / 3));
        let left = by_evaluations.into_iter().chain(by_time).min()?;
        (left == 1 || (left > 1 && !self.landing.is_converging)).then_some(left)
    }

    /// Minimises `sum((s / size)^2)` with each inequality met by a `margin` times the distance to the
    /// farthest row. False if no variable moves a violated row.
    fn plan_landing(&mut self, shared: &mut Shared, margin: f64) -> bool {
        let Shared { problem, options, team, .. } = shared;
        let (point, bounds, rows) = (&self.points.iterate, &problem.bounds, &problem.rows);
        let (n, m, scale) =
            (point.x.len(), rows.len(), self.method.experience().map(|known| &known.scale));
        check_room(48.0 * n as f64);
        let unknown = Default::default();
        let sizes = Vec::from_iter(
            (0..n).map(|i| scale.unwrap_or(&unknown).of(bounds, &point.x, i).max(1e-60)),
        );
        // Each row's `sum |g size|`, and then its `sum (g size)^2`.
        let mut reaches = vec![0.0; 2 * m];
        for j in 0..m {
            for slope in point.jacobian.row(j).map(|(i, slope)| slope * sizes[i]) {
                reaches[j] += slope.abs();
                reaches[m + j] += slope * slope;
            }
        }
        team.reduce(&mut reaches, crate::Reduction::Sum);
        let is_used =
            |j: usize| reaches[m + j] > 1e-200 && !self.convergence.row_sizes.are_inert[j];
        let Landing { reached, errors, .. } = &self.landing;
        let latest = if reached.is_empty() { &point.values } else { reached };
        let distance = (0..m)
            .filter(|&j| is_used(j))
            .map(|j| rows[j].violation(latest[j]) / reaches[j])
            .fold(0.0, f64::max);
        if distance < 1e-100 {
            return false;
        }
        let value = |j: usize| {
            let inset = if rows[j].is_equality { 0.0 } else { margin * distance * reaches[j] };
            point.values[j] + errors.get(j).unwrap_or(&0.0) + inset
        };
        let limits = |j: usize| match FIRM * reaches[j] / (distance * reaches[m + j]) {
            _ if !is_used(j) => (0.0, 0.0),
            most => (if rows[j].is_equality { -most } else { 0.0 }, most),
        };
        let (least, most): (Vec<f64>, Vec<f64>) = (0..m).map(limits).unzip();
        let moves = options.config.auto.moves;
        let longest =
            |i: usize| moves.largest.min(moves.share * (bounds.upper[i] - bounds.lower[i]));
        let mut room = bounds.box_round(&point.x, |i| sizes[i].min(longest(i)));
        bounds.cut_to_callers_limits(&point.x, &mut room);
        let curvatures =
            Vec::from_iter(sizes.iter().map(|size| (size * distance).powi(-2).min(1e200)));
        let subproblem = Subproblem {
            model: Model {
                gradient: &vec![0.0; n],
                jacobian: &point.jacobian,
                objective: Curvature::stored(&curvatures, 0.0),
                rows: Curvature::default(),
            },
            values: &Vec::from_iter((0..m).map(value)),
            resolution: &[],
            lower: &room.lower,
            upper: &room.upper,
            least_multiplier: &least,
            most_multiplier: &most,
            least_curvature: 1e-300,
            relaxation: None,
            low_rank: None,
        };
        let mut step = Step { multipliers: vec![0.0; m], ..Step::default() };
        let choice = SolverConfig { method: SolverChoice::Auto, ..options.config.solver };
        self.solver.solve(team, choice, &subproblem, &mut step);
        // The multipliers stay those of the method.
        (self.step.s, self.step.changes) = (step.s, step.changes);
        team.any(self.step.s.iter().any(|&s| s != 0.0))
    }
}
