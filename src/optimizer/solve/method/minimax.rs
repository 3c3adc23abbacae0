//! The subproblem of the restoration phase: the least `y` with `r_j + a_j s <= y` for each row,
//! and for each equality also the other way round.

use super::contract::Context;
use crate::kernel::{Reduction, check_room};
use crate::problem::*;
use crate::subproblem::Effort;
use std::sync::Arc;

/// What a step to the box's corner costs, against all that the worst row can gain. It picks the
/// shortest of the steps that are as good.
const PROXIMITY: f64 = 1e-3;
/// No variable is taken to be larger than this multiple of 1 and the largest of all.
const FARTHEST: f64 = 1e12;

#[derive(Debug, Default)]
pub(super) struct Minimax {
    /// The size of each variable.
    pub sizes: Vec<f64>,
    pub move_box: MoveBox,
}

impl Minimax {
    /// A variable's size is its value, or if that is less, how far it must go to remove the violation
    /// by itself. That guess is not trusted beyond 1 and the largest variable, since the slope may
    /// vanish here, unless there are `past_slopes` of the violated rows to go by. They are brought up to date.
    pub(super) fn set_box(
        &mut self,
        cx: &mut Context<'_>,
        radius: f64,
        past_slopes: Option<&mut Vec<f64>>,
    ) {
        let (point, bounds, mut steepest) = (cx.point, cx.bounds, vec![0.0; cx.point.x.len()]);
        let largest = cx.team.max(point.x.iter().fold(1.0, |most, x| x.abs().max(most)));
        let raise = |steepest: &mut [f64], row: usize| {
            for (i, slope) in point.jacobian.row(row) {
                steepest[i] = steepest[i].max(cx.row_sizes.weight(row) * slope.abs());
            }
        };
        (0..cx.rows.len()).for_each(|row| raise(&mut steepest, row));
        let past_slopes = past_slopes.map_or(&[][..], |slopes| {
            slopes.resize(point.x.len(), 0.0);
            let is_violated = |&row: &usize| cx.rows[row].violation(point.values[row]) > 0.0;
            (0..cx.rows.len()).filter(is_violated).for_each(|row| raise(slopes, row));
            slopes
        });
        let size = |i: usize| {
            let needed = match past_slopes.get(i) {
                Some(&slope) if slope > 0.0 => {
                    (point.infeasibility / slope).min(FARTHEST * largest)
                }
                _ => (point.infeasibility / steepest[i]).min(largest),
            };
            point.x[i].abs().max(needed).min(bounds.upper[i] - bounds.lower[i]).max(1e-100)
        };
        self.sizes = (0..point.x.len()).map(size).collect();
        self.move_box = bounds.box_round(&point.x, |i| radius * self.sizes[i]);
    }

    /// Sets the step and its multipliers. `curvature` is the violation's, in the scaled variables.
    pub(super) fn solve(
        &self,
        cx: &mut Context<'_>,
        radius: f64,
        curvature: f64,
        step: &mut Step,
    ) -> Effort {
        let (point, n) = (cx.point, self.sizes.len());
        let is_used =
            |&j: &usize| cx.is_hard(j) && !cx.row_sizes.are_inert[j] && point.has_gradient(1 + j);
        let both = |j: usize| {
            let weight = cx.row_sizes.weight(j);
            [(j, weight), (j, -weight)].into_iter().take(1 + usize::from(cx.rows[j].is_equality))
        };
        let sides: Vec<(usize, f64)> = (0..cx.rows.len()).filter(is_used).flat_map(both).collect();

        // `y` runs from 0 to 1 over what the worst row can gain in the box, however little that is.
        let worst = sides.iter().find(|&&(j, sign)| sign * point.values[j] >= point.infeasibility);
        let entries = worst.into_iter().flat_map(|&(j, weight)| {
            point.jacobian.row(j).map(move |(i, slope)| (i, weight * slope))
        });
        let mut totals =
            [entries.map(|(i, slope)| slope.abs() * radius * self.sizes[i]).sum(), n as f64];
        cx.team.reduce(&mut totals, Reduction::Sum);
        let unit = totals[0].clamp(1e-14 * point.infeasibility, point.infeasibility);
        let values: Vec<f64> = sides
            .iter()
            .map(|&(j, sign)| {
                (1.0 + (sign * point.values[j] - point.infeasibility) / unit).max(-1e20)
            })
            .collect();
        let scaled = (curvature / unit).max(PROXIMITY / (totals[1] * radius * radius));
        let curvatures: Vec<f64> = self.sizes.iter().map(|size| scaled / (size * size)).collect();

        let jacobian = signed_rows(&point.jacobian, &sides, unit);
        let (gradient, [least, most]) =
            (vec![0.0; n], [0.0, 10.0].map(|limit| vec![limit; sides.len()]));
        let subproblem = Subproblem {
            model: Model {
                gradient: &gradient,
                jacobian: &jacobian,
                objective: Curvature::stored(&curvatures, 0.0),
                rows: Curvature::default(),
            },
            values: &values,
            resolution: &[],
            lower: &self.move_box.lower,
            upper: &self.move_box.upper,
            least_multiplier: &least,
            most_multiplier: &most,
            least_curvature: 1e-150,
            relaxation: Some(Relaxation::of_all(0.9, 0.1, 2.0)),
            low_rank: None,
        };
        let mut solution = Step { multipliers: least.clone(), ..Step::default() };
        let effort = cx.solver.solve(cx.team, cx.config.solver, &subproblem, &mut solution);
        step.s = solution.s;
        step.multipliers.fill(0.0);
        for (&(j, sign), multiplier) in sides.iter().zip(solution.multipliers) {
            step.multipliers[j] += sign * multiplier;
        }
        Effort { value: 0.0, ..effort }
    }
}

/// These rows of `jacobian`, each times its signed weight and over `unit`.
fn signed_rows(jacobian: &Matrix, sides: &[(usize, f64)], unit: f64) -> Matrix {
    let entries: usize = sides.iter().map(|&(j, _)| jacobian.pattern.row(j).len).sum();
    check_room(16.0 * entries as f64);
    let (mut starts, mut columns, mut values) = (vec![0], Vec::new(), Vec::with_capacity(entries));
    for &(j, sign) in sides {
        columns.extend_from_slice(jacobian.pattern.row(j).columns.unwrap_or_default());
        values.extend(jacobian.row(j).map(|(_, slope)| sign * slope / unit));
        starts.push(values.len());
    }
    let n = jacobian.pattern.variables();
    let pattern = match jacobian.pattern.is_sparse() {
        true => Pattern::sparse(n, starts, columns, Vec::new()),
        false => Pattern::dense(n, sides.len(), Vec::new()),
    };
    Matrix { pattern: Arc::new(pattern), values }
}
