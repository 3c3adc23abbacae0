//! Keeps a step on the linear models of the ordinary rows.

use super::curvature::Curvature;
use super::sizes::Sizes;
use crate::config::tuning::local::{COST, DEMAND};
use crate::kernel::*;
use crate::optimizer::solve::method::Context;
use crate::problem::{self, Model, MoveBox, Step, Subproblem};
use crate::subproblem::Effort;

/// The rows of one iteration's subproblems. Those of the groups are held at their multipliers.
pub(super) struct Ordinary {
    values: Vec<f64>,
    least: Vec<f64>,
    most: Vec<f64>,
}

impl Ordinary {
    /// Each inequality is to be met by its `margin`.
    pub(super) fn new(
        cx: &mut Context<'_>,
        sizes: &Sizes,
        multipliers: &[f64],
        margins: &[f64],
    ) -> Self {
        let (reaches, groups) = (&sizes.reaches[1..], cx.local.rows());
        let pull = groups.clone().map(|row| multipliers[row] * reaches[row]).sum::<f64>();
        let mut rows = Self { values: Vec::new(), least: Vec::new(), most: Vec::new() };
        for (j, [fall, rise]) in ranges(cx, &sizes.room).into_iter().enumerate() {
            let is_equality = cx.rows[j].is_equality;
            let value = cx.point.values[j] + if is_equality { 0.0 } else { margins[j] };
            // A row that is met at once would use up the box, and leave the rest no say.
            let lowest = if is_equality { -*DEMAND * rise } else { f64::NEG_INFINITY };
            rows.values.push(value.max(lowest).min(*DEMAND * fall));
            let most = match reaches[j] > 1e-100 && !cx.row_sizes.are_inert[j] {
                true => *COST * (sizes.variation() + pull) / reaches[j],
                false => 0.0,
            };
            let [least, most] = match groups.contains(&j) {
                true => [multipliers[j]; 2],
                false => [if is_equality { -most } else { 0.0 }, most],
            };
            rows.least.push(least);
            rows.most.push(most);
        }
        rows
    }

    /// Solves the subproblem whose objective has this `gradient` and the model's diagonal.
    pub(super) fn solve(
        &self,
        cx: &mut Context<'_>,
        gradient: &[f64],
        model: &Curvature,
        room: &MoveBox,
        step: &mut Step,
    ) -> Effort {
        for (j, multiplier) in step.multipliers.iter_mut().enumerate() {
            *multiplier = multiplier.clamp(self.least[j], self.most[j]);
        }
        let subproblem = Subproblem {
            model: Model {
                gradient,
                jacobian: &cx.point.jacobian,
                objective: problem::Curvature::stored(&model.diagonal, 0.0),
                rows: problem::Curvature::default(),
            },
            values: &self.values,
            resolution: &cx.measures.resolution,
            lower: &room.lower,
            upper: &room.upper,
            least_multiplier: &self.least,
            most_multiplier: &self.most,
            least_curvature: 1e-300,
            relaxation: None,
            low_rank: None,
        };
        cx.solver.solve(cx.team, cx.config.solver, &subproblem, step)
    }

    /// Moves the `step` onto the rows, by the least in the metric of the diagonal. `spare` is work space.
    ///
    /// At the step's multipliers, it is the solution for the gradient `g - r - D s`.
    pub(super) fn project(
        &self,
        cx: &mut Context<'_>,
        model: &Curvature,
        room: &MoveBox,
        step: &mut Step,
        spare: &mut Vec<f64>,
    ) -> Effort {
        let (g, s) = (&cx.point.gradient, &step.s);
        fit(spare, s.len());
        pass!(cx.team, Pass::variables(s.len()).writing([spare]), |simd, tile| {
            let [g, r, diagonal, s] =
                [g, &model.gradient, &model.diagonal, s].map(|all| part(all, &tile.range));
            let [shifted] = tile.out;
            each_variable!(simd, tile.range, |at| {
                at.set(shifted, at.get(g) - at.get(diagonal).fma(at.get(s), at.get(r)));
            });
        });
        self.solve(cx, spare, model, room, step)
    }
}

/// How far each row's linear model can fall and rise within the box.
fn ranges(cx: &mut Context<'_>, room: &MoveBox) -> Vec<[f64; 2]> {
    let point = cx.point;
    let plan = Pass::over_rows(&point.jacobian.pattern).for_each(2, 0);
    let totals = pass!(cx.team, plan, |simd, Tile { range, functions, .. }| {
        let (lower, upper) = (part(&room.lower, &range), part(&room.upper, &range));
        for (function, totals) in functions {
            let ((span, gradient), mut sums) =
                (point.gradient_of(function, &range), [Sum::new(simd); 2]);
            each_entry!(simd, span, |at| {
                let (down, up) =
                    (at.entry(gradient) * at.get(lower), at.entry(gradient) * at.get(upper));
                sums[0].take(-down.at_most(up));
                sums[1].take(down.at_least(up));
            });
            join_all(sums, totals);
        }
    });
    totals.chunks(2).map(|ends| [ends[0], ends[1]]).collect()
}
