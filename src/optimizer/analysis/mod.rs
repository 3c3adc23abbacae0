//! Turns "the values and gradients at this point" into requests, and their answers into a point.
//!
//! It is the one gate for NaN: what passes it is usable, or has become [`Answer::Failed`].

mod check;
mod curvatures;
mod digits;
mod groups;
mod needed;
mod noise;
mod noise_line;
mod places;
mod quotients;
mod stage;
mod steps;
mod sweep;

pub(crate) use check::LARGEST_ERROR;
pub(super) use groups::irregular_share;
pub(super) use noise::of_lagrangian as lagrangian_noise;
pub(super) use noise_line::NoiseLine;
pub(super) use quotients::Reading;
pub use stage::Request;
pub(super) use stage::{Answer, Stage};
pub(super) use steps::Differences;
pub(super) use sweep::{Moves, Sweep, SweepKind, Told};

use super::shared::Shared;
use crate::approximation::UserCurvatures;
use crate::kernel::{fit, fit_untouched};
use crate::problem::Point;
use needed::NeededRows;
use noise::Noise;
use serde::{Deserialize, Serialize};
use sweep::SweepStatus;

#[derive(Debug, Default, Serialize, Deserialize)]
pub(super) struct Analysis {
    pub stage: Stage,
    /// The values are asked for once more before the stage's own request.
    pub repeats_values: bool,
    pub differences: Differences,
    pub noise: Noise,
    needed: NeededRows,
    /// Whether the point's gradient storage has been lent for the present request.
    #[serde(skip)]
    pub is_lent: bool,
}

/// The step that led to a point, which says what rows matter there.
pub(super) struct Arrival<'a> {
    pub origin: Option<&'a Point>,
    pub multipliers: &'a [f64],
    /// Each function's `sum |g x|` at the iterate, or nothing.
    pub sizes: &'a [f64],
}

impl Analysis {
    pub(super) fn request(&self) -> Option<Request> {
        match &self.stage {
            _ if self.repeats_values => Some(Request::Values),
            Stage::Idle => None,
            Stage::Values => Some(Request::Values),
            Stage::Gradients { .. } => Some(Request::Gradients),
            Stage::Sweep(sweep) => (!sweep.posed.is_empty()).then_some(Request::Values),
            Stage::Noise(line) => line.is_posed.then_some(Request::Values),
            Stage::Curvatures => Some(Request::Curvatures),
        }
    }

    pub(super) fn is_differencing(&self) -> bool {
        matches!(self.stage, Stage::Sweep(_))
    }

    pub(super) fn awaits_curvatures(&self) -> bool {
        matches!(self.stage, Stage::Curvatures)
    }

    /// Whether it waits for values that it will go by, and that all ranks must therefore share.
    pub(super) fn awaits_new_values(&self) -> bool {
        matches!(self.stage, Stage::Values | Stage::Noise(_))
    }

    /// Whether those are the values of the point under analysis.
    pub(super) fn awaits_point(&self) -> bool {
        matches!(self.stage, Stage::Values) && !self.repeats_values
    }

    /// The point of the request, if it is not the one under analysis.
    pub(super) fn moved_x(&self) -> Option<&[f64]> {
        match &self.stage {
            Stage::Sweep(sweep) if !sweep.posed.is_empty() => Some(&sweep.x),
            Stage::Noise(line) if line.is_posed => Some(&line.x),
            _ => None,
        }
    }

    /// Drops the waiting request.
    pub(super) fn cancel(&mut self) {
        (self.stage, self.repeats_values) = (Stage::Idle, false);
    }

    /// Drops what it has learnt along a solve.
    pub(super) fn forget(&mut self) {
        self.needed = NeededRows::default();
        self.differences.forget();
        self.noise.forget();
    }

    pub(super) fn ask_for_values(&mut self) {
        self.stage = Stage::Values;
    }

    /// `point` has its values. With `is_checked`, coded gradients are compared with differences.
    pub(super) fn ask_for_gradients(
        &mut self,
        shared: &mut Shared,
        point: &mut Point,
        arrival: Arrival<'_>,
        is_checked: bool,
    ) {
        let are_differences = shared.config().derivatives.are_differences;
        if are_differences {
            self.weigh(shared, point, &arrival);
        }
        let (problem, given) = (&mut shared.problem, &shared.options.given);
        let Arrival { origin, multipliers, .. } = arrival;
        problem.intake.omit(match given.needed_rows && !are_differences && !is_checked {
            true => {
                self.needed.omitted(&problem.rows, point, origin, multipliers, given.row_margin)
            }
            false => Vec::new(),
        });
        self.stage = match are_differences && !is_checked {
            true => self.sweep(shared, point, SweepKind::Forward),
            false => Stage::Gradients { is_checked },
        };
    }

    /// Has the forward quotients at `point` taken to the second order, and those at all later points.
    pub(super) fn ask_for_refinement(
        &mut self,
        shared: &mut Shared,
        point: &mut Point,
        arrival: Arrival<'_>,
    ) {
        self.differences.is_second_order = true;
        self.weigh(shared, point, &arrival);
        let kind =
            if point.has_forward_quotients() { SweepKind::Second } else { SweepKind::Forward };
        self.stage = self.sweep(shared, point, kind);
    }

    /// Tells the differences how rough the functions are, and how much each matters.
    fn weigh(&mut self, shared: &Shared, point: &Point, arrival: &Arrival<'_>) {
        let differences = &mut self.differences;
        differences.relative_noise = self.noise.relative(shared);
        self.noise.amplitudes(shared, point, arrival.sizes, &mut differences.noise);
        arrival.sizes.clone_into(&mut differences.sizes);
        differences.weights.clear();
        differences
            .weights
            .extend([1.0].iter().chain(arrival.multipliers).map(|weight| weight.abs()));
    }

    /// `point` has its values, and the solve has come there from `start`, unless that is empty.
    pub(super) fn ask_for_noise(&mut self, shared: &Shared, point: &Point, start: &[f64]) {
        self.stage = Stage::Noise(Box::new(NoiseLine::through(
            point,
            start,
            self.noise.analyses(shared),
            shared.config().derivatives.are_differences,
        )));
    }

    pub(super) fn ask_for_curvatures(&mut self) {
        self.stage = Stage::Curvatures;
    }

    fn sweep(&mut self, shared: &mut Shared, point: &mut Point, kind: SweepKind) -> Stage {
        Stage::Sweep(Box::new(Sweep::begin(&mut self.differences, shared, point, kind)))
    }

    /// Poses the next request of a sweep or a noise measurement, or else finishes it.
    pub(super) fn work(&mut self, shared: &mut Shared, point: &mut Point) -> Option<Answer> {
        match &mut self.stage {
            Stage::Sweep(sweep) => match sweep.settle(&mut self.differences, shared, point) {
                SweepStatus::Waiting => sweep.pose(&self.differences, shared, point, 1),
                end => return self.end_sweep(shared, point, end),
            },
            Stage::Noise(line) => line.pose(shared.problem.open_bounds()),
            _ => return Some(Answer::Told),
        }
        None
    }

    /// The differences that have been handed out, as moves from the point under analysis.
    pub(super) fn batch(&self) -> &[Moves] {
        match &self.stage {
            Stage::Sweep(sweep) => &sweep.posed,
            _ => &[],
        }
    }

    /// Makes a request for a difference one for up to `most` of them.
    pub(super) fn widen(&mut self, shared: &Shared, point: &Point, most: usize) {
        if let Stage::Sweep(sweep) = &mut self.stage
            && !sweep.posed.is_empty()
        {
            sweep.pose(&self.differences, shared, point, most);
        }
    }

    /// Takes the answers to the first points of the [`batch`](Self::batch).
    pub(super) fn take_differences<'a>(
        &mut self,
        shared: &mut Shared,
        point: &mut Point,
        answers: impl Iterator<Item = Told<'a>>,
    ) -> Option<Answer> {
        let Stage::Sweep(sweep) = &mut self.stage else {
            return None;
        };
        sweep.take(&mut self.differences, shared, point, answers);
        // The last tell of an iteration reports it, as with coded gradients.
        match sweep.settle(&mut self.differences, shared, point) {
            SweepStatus::Waiting => None,
            end => self.end_sweep(shared, point, end),
        }
    }

    fn end_sweep(
        &mut self,
        shared: &mut Shared,
        point: &mut Point,
        end: SweepStatus,
    ) -> Option<Answer> {
        let Stage::Sweep(sweep) = std::mem::take(&mut self.stage) else {
            return None;
        };
        if let SweepStatus::Failed(cause) = end {
            self.noise.surplus += sweep.abandon(&mut self.differences);
            return Some(Answer::Failed(cause));
        }
        let is_first = sweep.kind != SweepKind::Second;
        if let Some(sentence) = sweep.finish(point) {
            return Some(Answer::WrongGradients(sentence));
        }
        if is_first
            && self.differences.is_second_order
            && shared.config().derivatives.are_differences
        {
            self.stage = self.sweep(shared, point, SweepKind::Second);
            return None;
        }
        Some(Answer::Told)
    }

    /// Takes usable values, which are the same on all ranks.
    pub(super) fn take_values(
        &mut self,
        shared: &mut Shared,
        point: &mut Point,
        objective: f64,
        constraints: &[f64],
    ) -> Option<Answer> {
        if std::mem::take(&mut self.repeats_values) {
            return None;
        }
        if let Stage::Sweep(_) = self.stage {
            return self.take_differences(
                shared,
                point,
                [Ok((objective, constraints))].into_iter(),
            );
        }
        if let Stage::Noise(line) = &mut self.stage {
            self.noise.record(shared, line.take(objective, constraints)?);
            self.stage = Stage::Idle;
            return Some(Answer::Told);
        }
        let problem = &shared.problem;
        point.objective = objective;
        constraints.clone_into(&mut point.constraints);
        point.violation = problem.rows.evaluate(constraints, &mut point.values);
        problem.hints.absorb(shared.config(), &problem.rows, point);
        point.infeasibility = point.violation;
        self.stage = Stage::Idle;
        Some(Answer::Told)
    }

    /// Gives `x`, and storage for the gradient and the Jacobian.
    pub(super) fn lend<'a>(
        &mut self,
        shared: &'a mut Shared,
        point: &'a mut Point,
    ) -> (&'a [f64], &'a mut [f64], &'a mut [f64]) {
        let (problem, n) = (&mut shared.problem, point.x.len());
        fit_untouched(&mut point.gradient, n);
        self.is_lent = true;
        let jacobian =
            problem.intake.lend(&shared.options.given, n, &problem.rows, &mut point.jacobian);
        (&point.x, &mut point.gradient, jacobian)
    }

    /// Takes the gradient and the Jacobian, or without them what was lent. The first pass over them
    /// finds an entry that is not usable, which saves a pass of its own.
    pub(super) fn take_gradients(
        &mut self,
        shared: &mut Shared,
        point: &mut Point,
        told: Option<[&[f64]; 2]>,
    ) -> Option<Answer> {
        let Shared { problem, options, team, .. } = shared;
        if let Some([gradient, _]) = told {
            fit(&mut point.gradient, gradient.len());
            team.copy(&mut point.gradient, gradient);
        }
        point.difference_steps.clear();
        let (n, jacobian) = (point.x.len(), told.map(|[_, jacobian]| jacobian));
        problem.intake.receive(
            team,
            &options.given,
            n,
            &problem.rows,
            jacobian,
            &mut point.jacobian,
        );
        if matches!(std::mem::take(&mut self.stage), Stage::Gradients { is_checked: true })
            && point.bad_derivative(problem.naming()).is_none()
        {
            self.stage = self.sweep(shared, point, SweepKind::Check);
            return None;
        }
        Some(Answer::Told)
    }

    /// Takes the curvatures at `point`. `None` is a failure, for this cause.
    pub(super) fn take_curvatures(
        &mut self,
        shared: &mut Shared,
        point: &Point,
        told: Result<[&[f64]; 2], String>,
        out: &mut UserCurvatures,
    ) -> Option<Answer> {
        self.cancel();
        match told {
            Ok(told) => curvatures::take(shared, point, told, out),
            Err(cause) => curvatures::go_without(shared, point, &cause, out),
        }
        Some(Answer::Told)
    }

    /// Takes an analysis that failed for this cause. A difference is tried again elsewhere.
    pub(super) fn take_failure(
        &mut self,
        shared: &mut Shared,
        point: &mut Point,
        cause: String,
    ) -> Option<Answer> {
        shared.counts.failures += 1;
        if let Stage::Sweep(_) = self.stage {
            return self.take_differences(shared, point, [Err(cause)].into_iter());
        }
        if let Stage::Noise(_) = self.stage {
            self.noise.record(shared, Vec::new());
        }
        self.cancel();
        Some(Answer::Failed(cause))
    }
}
