//! The steps of the bundle method. Each minimises the l1 merit of the tangents, plus a multiple of
//! `|s / w|^2`. One that keeps too little of its promise is not taken, and leaves its tangents.

use super::bundle::Bundle;
use crate::acceptance::Judgement;
use crate::approximation::adaptive::Experience;
use crate::config::tuning::acceptance::{EXCESS, MARGIN};
use crate::config::tuning::kinks::*;
use crate::optimizer::challenge::Kink;
use crate::optimizer::solve::method::auto::{Auto, General};
use crate::optimizer::solve::method::contract::{Context, Method, Plan};
use crate::problem::*;
use crate::subproblem::Effort;
use serde::{Deserialize, Serialize};

/// A row may be violated at this multiple of the price at which it pulls as hard as the objective.
const FIRM: f64 = 1e5;

#[derive(Debug, Default, Serialize, Deserialize)]
pub(in crate::optimizer) struct Tangents {
    /// The method that it has taken over from, and that takes over again if the jumps fade.
    pub general: Box<Auto<General>>,
    bundle: Bundle,
    /// Each variable's `w`, and what the objective changes by over such moves.
    sizes: Vec<f64>,
    variation: f64,
    /// Where it has taken over.
    origin: Vec<f64>,
    /// The objective that its descent is counted from.
    start: f64,
    /// The step of a variable with a mean slope and nothing in its way, in units of `w`.
    stride: f64,
    /// Each row's weight in the merit.
    penalties: Vec<f64>,
    /// The decrease of the merit that the last step promised, and its multipliers.
    promised: f64,
    multipliers: Vec<f64>,
    /// The analyses since the merit has last fallen by a gain that counts, and its fall since.
    stale: u32,
    gained: f64,
    /// The subproblems in a row in which the other tangents have hardly pulled.
    smooth_steps: u32,
    /// Whether all tangents have been gathered afresh since that gain.
    is_fresh: bool,
}

impl Tangents {
    /// Takes over at the iterate from the `general` method.
    pub(in crate::optimizer) fn new(
        cx: &mut Context<'_>,
        kink: Kink,
        mut general: Box<Auto<General>>,
    ) -> Self {
        let Kink { variation, descent, energy, mut sizes, .. } = kink;
        let experience = general.pause(energy);
        for (i, size) in sizes.iter_mut().enumerate() {
            let guess = experience.scale.of(cx.bounds, &cx.point.x, i);
            let width = cx.bounds.upper[i] - cx.bounds.lower[i];
            *size = guess
                .max(TRUSTED_SIZES[0] * *size)
                .min(TRUSTED_SIZES[1] * *size)
                .min(width)
                .max(1e-60);
        }
        let (mut bundle, multipliers) = (Bundle::default(), cx.multipliers.to_vec());
        for (point, ..) in experience.history.entries() {
            bundle.add(cx, point, &multipliers, &sizes);
        }
        Self {
            general,
            bundle,
            sizes,
            variation,
            origin: cx.point.x.clone(),
            start: cx.point.objective + descent,
            stride: *FIRST_STRIDE,
            multipliers,
            ..Self::default()
        }
    }

    /// The gain that does not count. The objective's size is kept near its variation, as in a challenge.
    fn negligible(&self, cx: &Context<'_>) -> f64 {
        let objective = cx.point.objective.abs();
        let size = objective.min((self.start - cx.point.objective).abs());
        let size = size.clamp(*LEAST_SIZE * self.variation, self.variation).max(1e-6 * objective);
        let noise = cx.noise_of(0) + self.weigh(|j| cx.noise_of(1 + j));
        (cx.config.tolerances.gain.max(1e-9) * size).max(noise)
    }

    fn weigh(&self, of_row: impl Fn(usize) -> f64) -> f64 {
        self.penalties.iter().enumerate().map(|(j, penalty)| penalty * of_row(j)).sum()
    }

    fn merit(&self, cx: &Context<'_>, point: &Point) -> f64 {
        point.objective + self.weigh(|j| cx.rows[j].violation(point.values[j]))
    }

    /// Sets the step, which aims inside each violated inequality by `overshoot` times its violation.
    fn solve(&mut self, cx: &mut Context<'_>, step: &mut Step, overshoot: f64) -> Effort {
        let (point, rows, tangents) = (cx.point, cx.rows.len(), &mut self.bundle.tangents);
        let firm = |j: usize| match cx.measures.reaches[1 + j] {
            _ if cx.row_sizes.are_inert[j] => 0.0,
            reach => FIRM * self.variation / reach.max(point.values[j].abs()).max(1e-100),
        };
        let aim = |j: usize| {
            point.values[j]
                + f64::from(!cx.rows[j].is_equality) * overshoot * point.values[j].max(0.0)
        };
        let mut values = Vec::from_iter((0..rows).map(aim));
        let mut most = Vec::from_iter((0..rows).map(firm));
        let mut least =
            Vec::from_iter((0..rows).map(|j| if cx.rows[j].is_equality { -most[j] } else { 0.0 }));
        let mut shares = vec![0.0; rows];
        for tangent in tangents.iter() {
            let row = tangent.function.checked_sub(1);
            values.push(row.map_or(0.0, aim) - tangent.error(point));
            most.push(row.map_or(10.0, firm));
            least.push(0.0);
            shares.push(f64::from(row.is_none()));
        }
        let weight = self.variation / (cx.team.all_variables(point.x.len()) * self.stride);
        let curvatures = Vec::from_iter(self.sizes.iter().map(|size| weight / (size * size)));
        let mut room = MoveBox::default();
        for (i, (x, size)) in point.x.iter().zip(&self.sizes).enumerate() {
            let longest = size * self.stride.max(1.0);
            room.lower.push((cx.bounds.lower[i] - x).max(-longest));
            room.upper.push((cx.bounds.upper[i] - x).min(longest));
        }
        cx.bounds.cut_to_callers_limits(&point.x, &mut room);
        let jacobian = self.bundle.rows(point);
        let excess = Relaxation {
            linear: 1.0,
            quadratic: 0.01 / self.variation,
            least: 0.0,
            most: 1e3 * self.variation,
            shares: &shares,
        };
        let subproblem = Subproblem {
            model: Model {
                gradient: &point.gradient,
                jacobian: &jacobian,
                objective: Curvature::stored(&curvatures, 0.0),
                rows: Curvature::default(),
            },
            values: &values,
            resolution: &[],
            lower: &room.lower,
            upper: &room.upper,
            least_multiplier: &least,
            most_multiplier: &most,
            least_curvature: 1e-150,
            relaxation: shares.contains(&1.0).then_some(excess),
            low_rank: None,
        };
        let mut solution = Step { multipliers: vec![0.0; values.len()], ..Step::default() };
        let effort = cx.solver.solve(cx.team, cx.config.solver, &subproblem, &mut solution);

        step.s = solution.s;
        step.multipliers.copy_from_slice(&solution.multipliers[..rows]);
        step.changes.clear();
        step.changes.extend(
            solution.changes[..=rows].iter().map(|change| Change { curved: 0.0, ..*change }),
        );
        for (k, tangent) in self.bundle.tangents.iter_mut().enumerate() {
            let (change, multiplier) =
                (&mut step.changes[tangent.function], solution.multipliers[rows + k]);
            let own = if tangent.function == 0 { 0.0 } else { change.linear };
            change.curved = change
                .curved
                .max(solution.changes[1 + rows + k].linear - own - tangent.error(point));
            let total = tangent.function.checked_sub(1).map_or(1.0, |row| {
                step.multipliers[row] += multiplier;
                step.multipliers[row]
            });
            tangent.multiplier = multiplier;
            tangent.idle = if multiplier > 1e-6 * total { 0 } else { tangent.idle + 1 };
        }
        self.multipliers.clone_from(&step.multipliers);
        // A penalty falls slowly, since a row's multiplier comes and goes with its tangents.
        self.penalties.resize(rows, 0.0);
        for (j, penalty) in self.penalties.iter_mut().enumerate() {
            let needed = *MARGIN * step.multipliers[j].abs();
            *penalty =
                (*PENALTY_KEPT * *penalty).clamp(needed, *EXCESS * needed.max(most[j] / FIRM));
        }
        let relief = |j: usize| {
            cx.rows[j].violation(point.values[j])
                - cx.rows[j].violation(point.values[j] + step.changes[1 + j].total())
        };
        self.promised = self.weigh(relief) - step.changes[0].total();
        effort
    }

    /// The function whose other tangents hold the step back most, unless they differ little from its own.
    fn kinked_function(&self) -> Option<usize> {
        let tangents = self.bundle.tangents.iter();
        let pulls = tangents.map(|tangent| (tangent.multiplier * tangent.jump, tangent.function));
        let (pull, function) = pulls.max_by(|a, b| a.0.total_cmp(&b.0))?;
        (pull > *LEAST_PULL * self.variation).then_some(function)
    }
}

impl Method for Tangents {
    fn build(&mut self, cx: &mut Context<'_>, previous: Option<&mut Point>) {
        if let Some(previous) = previous {
            self.bundle.shift(cx, previous, &self.sizes);
            self.learn(cx, Some(previous));
            // A size that was too small shows in a variable that keeps going one way.
            for ((size, origin), x) in self.sizes.iter_mut().zip(&self.origin).zip(&cx.point.x) {
                *size = size.max(*GROWTH * (x - origin).abs());
            }
        }
    }

    fn propose(&mut self, cx: &mut Context<'_>, step: &mut Step) -> (Plan, Effort) {
        let mut effort = self.solve(cx, step, 0.0);
        let patience =
            PATIENCE[0] + PATIENCE[1] * cx.team.all_variables(cx.point.x.len()).min(100.0);
        let is_stale = f64::from(self.stale) > patience;
        let enough = self.negligible(cx) * if is_stale { *STALE_GAIN } else { 1.0 };
        // A small promise may only be that of a short stride.
        while (self.promised <= enough || is_stale) && self.stride < *USUAL_STRIDE {
            self.stride = (10.0 * self.stride).min(*USUAL_STRIDE);
            effort = self.solve(cx, step, 0.0).after(effort);
        }
        let (kinked, is_small) = (self.kinked_function(), self.promised <= enough);
        let is_pulled = kinked.is_some() || self.bundle.tangents.is_empty();
        self.smooth_steps = if is_pulled { 0 } else { self.smooth_steps + 1 };
        let is_smooth = self.smooth_steps >= *SMOOTH_STEPS;
        let plan = match kinked {
            // Tangents come at a convex row from outside.
            _ if is_small && !is_stale && !cx.is_feasible(cx.point) => {
                effort = self.solve(cx, step, 1.0).after(effort);
                Plan::Step
            }
            Some(function) if is_small && cx.is_feasible(cx.point) => {
                match std::mem::replace(&mut self.is_fresh, true) {
                    true => Plan::Settled { function, bound: self.promised.max(0.0) },
                    // Old tangents of a function that is not convex can hem any point in.
                    false => {
                        (self.bundle, self.stale) = Default::default();
                        self.stride = *FRESH_STRIDE * enough / self.variation;
                        effort = self.solve(cx, step, 0.0).after(effort);
                        Plan::Step
                    }
                }
            }
            _ if is_stale || is_small || is_smooth => Plan::GiveWay { is_smooth: kinked.is_none() },
            _ => Plan::Step,
        };
        (plan, effort)
    }

    fn judge(&mut self, cx: &mut Context<'_>, _: &Step, trial: &Point, _: StepSize) -> Judgement {
        let achieved = self.merit(cx, cx.point) - self.merit(cx, trial);
        let ratio = achieved / self.promised.max(f64::MIN_POSITIVE);
        self.stride *= match ratio {
            _ if cx.attempt.failures > 0 => 0.5,
            _ if ratio >= *GOOD => 2.0,
            -1.0.. => 1.0,
            _ => *RETREAT,
        };
        self.stride = self.stride.min(1e3);
        self.gained += if ratio >= *TAKEN { achieved } else { 0.0 };
        self.stale += 1;
        if self.gained > 10.0 * self.negligible(cx) {
            (self.stale, self.gained, self.is_fresh) = (0, 0.0, false);
        }
        if ratio >= *TAKEN { Judgement::Accept } else { Judgement::RejectAndLearn }
    }

    fn learn(&mut self, cx: &mut Context<'_>, probe: Option<&mut Point>) {
        if let Some(probe) = probe {
            self.bundle.add(cx, probe, &self.multipliers, &self.sizes);
        }
    }

    fn experience(&self) -> Option<&Experience> {
        self.general.experience()
    }

    fn inherit(&mut self, experience: Experience) {
        self.general.inherit(experience);
    }

    fn move_limit(&self) -> f64 {
        self.stride
    }
}
