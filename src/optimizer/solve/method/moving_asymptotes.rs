//! MMA and its family. With `mma_inner` a step is repeated until its models are conservative, which
//! makes GCMMA (Svanberg 2007, section 4).

use super::contract::{Context, Method, Plan};
use super::prices::{Cost, Outcome};
use crate::acceptance::Judgement;
use crate::approximation::{MovingModels, Statement};
use crate::problem::*;
use crate::subproblem::Effort;
use crate::subproblem::dual::{AsymptoticSubproblem, Prediction};
use serde::{Deserialize, Serialize};

/// A model may lie below its function by this share of the function's size, which rounding can cause.
const SLACK: f64 = 1e-11;

#[derive(Debug, Default, Serialize, Deserialize)]
pub(in crate::optimizer) struct MovingAsymptotes {
    models: MovingModels,
    /// The objective, the rows, and then the lower halves of the equalities.
    sides: Vec<Side>,
    /// For each side after the objective.
    multipliers: Vec<f64>,
    costs: Vec<Cost>,
    /// The iterations in a row in which some equality's multiplier has reached its cost.
    pressed_for: u8,
    /// For each side, its model at the last step.
    predictions: Vec<Prediction>,
    /// The share of the usual box that a step may use.
    share: f64,
    has_densities: bool,
    #[serde(skip)]
    move_box: MoveBox,
}

impl Method for MovingAsymptotes {
    fn build(&mut self, cx: &mut Context<'_>, previous: Option<&mut Point>) {
        // The iterate before is of no use without the models that led from it.
        let previous = previous.as_deref().filter(|_| !self.sides.is_empty());
        let (config, rows) = (&cx.config.moving, cx.rows);
        let statement = Statement { config, bounds: cx.bounds, rows, hints: cx.hints };
        self.models.build(cx.team, statement, cx.point, previous, &cx.measures.sizes);
        self.costs.resize(rows.len(), Cost::default());
        self.share = 1.0;
        if self.sides.is_empty() {
            self.has_densities = cx.densities().prevail(cx.team, rows, &cx.point.x);
        }
        let is_pressed = |side: &Side| {
            side.sign < 0.0 && cx.multipliers[side.function - 1].abs() >= side.price.c
        };
        self.pressed_for =
            if self.sides.iter().any(is_pressed) { self.pressed_for.saturating_add(1) } else { 0 };

        self.sides.clear();
        let is_automatic = !cx.hints.fixes_cost(&config.artificial);
        for function in 0..=rows.len() {
            let price = match function.checked_sub(1) {
                None => Price { a: config.artificial.a0, ..Price::default() },
                Some(row) if is_automatic => self.automatic_price(cx, row, previous),
                Some(row) => cx.hints.price(&config.artificial, rows[row].source),
            };
            self.sides.push(Side {
                function,
                sign: 1.0,
                rho: self.models.profiles[function].rho,
                price,
            });
        }
        for row in (0..rows.len()).filter(|&row| rows[row].is_equality) {
            self.sides.push(Side { sign: -1.0, ..self.sides[1 + row] });
        }
        if previous.is_none() {
            let start = |side: &Side| (side.sign * cx.multipliers[side.function - 1]).max(0.0);
            self.multipliers = self.sides[1..].iter().map(start).collect();
        }
    }

    fn propose(&mut self, cx: &mut Context<'_>, step: &mut Step) -> (Plan, Effort) {
        let moves = cx.config.moving.moves;
        cx.bounds.move_box(cx.team, &cx.point.x, moves.share, moves.largest, &mut self.move_box);
        self.models.cut(cx.team, self.share, &mut self.move_box);
        // On top of conservative steps the limit makes more mechanisms fall apart, not fewer.
        if self.has_densities && !cx.config.moving.is_conservative {
            cx.densities().limit_fall(cx.team, &cx.point.x, &mut self.move_box);
        }

        let (mut multipliers, mut predictions) =
            (std::mem::take(&mut self.multipliers), std::mem::take(&mut self.predictions));
        let subproblem = self.subproblem(cx.point, &cx.measures.resolution);
        let effort = subproblem.solve(
            cx.team,
            cx.solver,
            cx.config.solver,
            &mut multipliers,
            &mut step.s,
            &mut predictions,
        );
        step.multipliers.fill(0.0);
        for (side, multiplier) in self.sides[1..].iter().zip(&multipliers) {
            step.multipliers[side.function - 1] += side.sign * multiplier;
        }
        step.changes.clear();
        step.changes
            .extend(predictions[..=cx.rows.len()].iter().map(|prediction| prediction.change));
        (self.multipliers, self.predictions) = (multipliers, predictions);
        (Plan::Step, effort)
    }

    fn judge(
        &mut self,
        cx: &mut Context<'_>,
        step: &Step,
        trial: &Point,
        _: StepSize,
    ) -> Judgement {
        if !cx.config.moving.is_conservative || cx.is_out_of_rejections() || cx.is_drifting {
            return Judgement::Accept;
        }
        let is_shortened = step
            .changes
            .iter()
            .zip(&self.predictions)
            .any(|(change, prediction)| *change != prediction.change);
        if is_shortened {
            let mut predictions = Vec::new();
            self.subproblem(cx.point, &cx.measures.resolution).predict(
                cx.team,
                &step.s,
                &mut predictions,
            );
            self.predictions = predictions;
        }
        let mut judgement = Judgement::Accept;
        for (side, Prediction { change, bowl }) in self.sides.iter_mut().zip(&self.predictions) {
            let [before, after] =
                [cx.point, trial].map(|point| side.sign * point.value(side.function));
            let shortfall = after - before - change.total();
            let size = before.abs() + cx.measures.sizes[side.function] + change.curved.abs();
            if shortfall <= SLACK * size + 2.0 * cx.noise_of(side.function)
                || !cx.point.has_gradient(side.function)
            {
                continue;
            }
            if *bowl > 0.0 {
                // (4.8) and (4.9). A member that has next to no `rho` may leap to GCMMA's.
                let most = 10.0 * side.rho.max(self.models.profiles[side.function].first_rho);
                side.rho = (1.1 * (side.rho + shortfall / bowl)).min(most).min(1e100);
                judgement = Judgement::Reject;
            } else if after > 0.0
                && side.function > 0
                && *change == Change::default()
                && after > before + cx.config.tolerances.feasibility
            {
                // The row's pattern lacks the variables that moved it, so no `rho` can help.
                self.share *= 0.5;
                return Judgement::Reject;
            }
        }
        judgement
    }

    fn move_limit(&self) -> f64 {
        self.share
    }
}

impl MovingAsymptotes {
    fn subproblem<'a>(
        &'a self,
        point: &'a Point,
        resolution: &'a [f64],
    ) -> AsymptoticSubproblem<'a> {
        let z_scale = |side: &Side| {
            (point.value(side.function).abs() + self.models.profiles[side.function].scale)
                / side.price.a
        };
        let shared = self.sides[1..].iter().filter(|side| side.price.a > 0.0);
        AsymptoticSubproblem {
            model: self.models.model(point),
            sides: &self.sides,
            resolution,
            lower: &self.move_box.lower,
            upper: &self.move_box.upper,
            z_scale: shared.map(z_scale).fold(0.0, f64::max),
        }
    }

    fn automatic_price(&mut self, cx: &Context<'_>, row: usize, previous: Option<&Point>) -> Price {
        let profiles = &self.models.profiles;
        let given = cx.hints.price(&cx.config.moving.artificial, cx.rows[row].source);
        let balance = profiles[0].largest_scale / profiles[1 + row].scale;
        let promised = |previous: &Point| {
            let before = previous.value(1 + row);
            before + self.predictions[1 + row].change.total() > 0.5 * before.max(0.0)
        };
        let outcome = Outcome {
            multiplier: cx.multipliers[row],
            stays_violated: previous.is_some_and(promised),
            balance: if balance.is_normal() { balance.clamp(1e-50, 1e50) } else { 1.0 },
        };
        match cx.rows[row].is_equality && given.a == 0.0 {
            true => self.costs[row].of_equality(outcome, self.pressed_for),
            false => self.costs[row].of_inequality(given, outcome),
        }
    }
}
