//! The state of the bundle method, and its subproblem: the l1 merit of the tangents, plus a multiple of `|s / w|^2`.

use super::bundle::Bundle;
use crate::config::tuning::acceptance::{EXCESS, MARGIN};
use crate::config::tuning::kinks::PENALTY_KEPT;
use crate::optimizer::solve::method::auto::{Auto, General};
use crate::optimizer::solve::method::contract::Context;
use crate::problem::*;
use crate::subproblem::Effort;
use serde::{Deserialize, Serialize};

/// A row may be violated at this multiple of the price at which it pulls as hard as the objective.
const FIRM: f64 = 1e5;

#[derive(Debug, Default, Serialize, Deserialize)]
pub(in crate::optimizer) struct Tangents {
    /// The method that it has taken over from, and that takes over again if the jumps fade.
    pub general: Box<Auto<General>>,
    pub(super) bundle: Bundle,
    /// Each variable's `w`, and what the objective changes by over such moves.
    pub(super) sizes: Vec<f64>,
    pub(super) variation: f64,
    /// Where it has taken over.
    pub(super) origin: Vec<f64>,
    /// The objective that its descent is counted from.
    pub(super) start: f64,
    /// The step of a variable with a mean slope and nothing in its way, in units of `w`.
    pub(super) stride: f64,
    /// Each row's weight in the merit.
    pub(super) penalties: Vec<f64>,
    /// The decrease of the merit that the last step promised, and its multipliers.
    pub(super) promised: f64,
    pub(super) multipliers: Vec<f64>,
    /// The promise of the last step that was judged.
    pub(super) judged_promise: f64,
    /// The analyses since the merit has last fallen by a gain that counts, and its fall since.
    pub(super) stale: u32,
    pub(super) gained: f64,
    /// The subproblems in a row in which the other tangents have hardly pulled.
    pub(super) smooth_steps: u32,
    /// Whether all tangents have been gathered afresh since that gain.
    pub(super) is_fresh: bool,
}

impl Tangents {
    pub(super) fn weigh(&self, of_row: impl Fn(usize) -> f64) -> f64 {
        self.penalties.iter().enumerate().map(|(j, penalty)| penalty * of_row(j)).sum()
    }

    /// Sets the step, which aims inside each violated inequality by `overshoot` times its violation.
    pub(super) fn solve(
        &mut self,
        cx: &mut Context<'_>,
        step: &mut Step,
        overshoot: f64,
    ) -> Effort {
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
        let mut room = cx.bounds.box_round(&point.x, |i| self.sizes[i] * self.stride.max(1.0));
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
}
