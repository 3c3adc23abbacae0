//! Mehrotra's (1992) predictor-corrector interior point method, with barriers on the box of the
//! step and on that of the multipliers alike.
//!
//! It runs until the bounds that it heads for stop changing, and then lets the active set method
//! land on them exactly. If that fails it goes on, and tries again from nearer.

use super::active_set::ActiveSet;
use super::barrier::{Aim, Barriers, Direction};
use super::task::{Precision, Stop, Task};
use crate::kernel::{assign, fit};
use crate::subproblem::algebra::Breakdown;
use crate::subproblem::effort::Leniency;

const MOST_ITERATIONS: usize = 100;
/// The fall of the level before the first try at finishing, and between two tries.
const FALL_BETWEEN_TRIES: f64 = 1e-3;
/// At this share of the first level the point is the solution, even if degenerate rows or rounding
/// keep the active set method from its tolerances.
const END_OF_PATH: f64 = 1e-12;
/// So many short steps in a row show that the path was joined at too low a level.
const MOST_SHORT_STEPS: usize = 4;
const SHORT_STEP: f64 = 0.1;
/// A step this short counts as two.
const TINY_STEP: f64 = 0.005;
/// The least factor by which the level then rises,
const RISE: f64 = 1e2;
/// and how often it may: a path that is lost each time would be climbed and descended without end.
const MOST_REJOINS: usize = 3;
/// A step that multiplies the level by more than this is found again without its terms of second order.
const LARGEST_SURGE: f64 = 10.0;
/// An unknown with less room than this counts as fixed, since its stiffness would overflow.
const LEAST_ROOM: f64 = 1e-100;
/// A step is blunted if the shift takes this share of its work,
const BLUNTED: f64 = 0.01;
/// which calls for a sharper factor; for a costly one, only after so many more such steps.
const STEPS_BEFORE_SHARPENING: usize = 2;
/// A rough solve may forgo this share of the violation that it removes,
const FORGONE: f64 = 0.03;
/// once no more than this share of the first residuals is left, so that the duality gap is a bound.
const MOSTLY_GONE: f64 = 0.1;

#[derive(Debug, Default)]
pub(super) struct Interior {
    x: Vec<f64>,
    barriers: Barriers,
    /// Twice the unknowns that are not fixed.
    sides: f64,
    predicted: Vec<f64>,
    /// The bound that each unknown heads for: -1 the lower, 1 the upper, 0 none.
    heading: Vec<i8>,
}

impl Interior {
    /// Solves from a guess at the multipliers. The result, or else the last point, is `finisher.x`.
    pub(super) fn solve(
        &mut self,
        task: &mut Task<'_>,
        finisher: &mut ActiveSet,
        multipliers: &[f64],
    ) -> Result<(), Stop> {
        task.conditions.start(&task.workers, multipliers, &mut self.x);
        self.barriers.fit(self.x.len());
        fit(&mut self.predicted, self.x.len());
        fit(&mut finisher.change, self.x.len());
        self.heading.clear();
        self.heading.resize(self.x.len(), 0);
        let result = self.follow_path(task, finisher, multipliers);
        if result.is_err() {
            self.land(task, &mut finisher.x);
        }
        result
    }

    fn follow_path(
        &mut self,
        task: &mut Task<'_>,
        finisher: &mut ActiveSet,
        guess: &[f64],
    ) -> Result<(), Stop> {
        let is_lenient = task.budget.leniency != Leniency::Never;
        let first_penalty = task.penalty(task.problem.values.iter().copied());
        // The level of a subproblem whose rows all stay violated.
        let top = if is_lenient { first_penalty / self.x.len() as f64 } else { 0.0 };
        let first_level = self.join_path(task, 0.0);
        let mut next_try = FALL_BETWEEN_TRIES * first_level;
        // Rows may well stay violated if they did the last time, or if there was none.
        let mut limits = task.problem.most_multiplier.iter().zip(guess);
        let was_elastic = limits.any(|(most, at)| at.abs() > 0.5 * most);
        if top > first_level && (was_elastic || guess.iter().all(|&at| at == 0.0)) {
            self.join_at_top(task, top);
        }
        // The share of the first residuals that the steps have left.
        let mut left = 1.0;
        let (mut short_steps, mut blunted, mut rejoins) = (0, 0, 0);
        for _ in 0..MOST_ITERATIONS {
            task.spend()?;
            let (direction, turned) = match self.predict(task) {
                Ok(prediction) => prediction,
                Err(Breakdown) if task.sharpen() => continue,
                Err(Breakdown) => break,
            };
            let share =
                task.conditions.system.shifted_share(&self.predicted, &task.conditions.force);
            blunted = if share > BLUNTED { blunted + 1 } else { 0 };
            if blunted > STEPS_BEFORE_SHARPENING * task.sharpness.min(1) {
                task.sharpen();
                blunted = 0;
            }
            let level = direction.products(0.0) / self.sides.max(1.0);
            if is_lenient
                && left <= MOSTLY_GONE
                && self.ends_roughly(task, first_penalty, direction, finisher)
            {
                return Ok(());
            }
            let is_clear = turned <= self.x.len() / 1000 && direction.longest >= 0.5;
            if level <= next_try * if is_clear { 1.0 } else { 1e-6 } {
                self.land(task, &mut finisher.x);
                match finisher.finish(task) {
                    Err(Stop::Stuck) if level > END_OF_PATH * first_level => {}
                    // Rows that the shift hides are still unmet, however low the level.
                    Err(Stop::Stuck) if task.precision == Precision::Lacking => break,
                    Err(Stop::Stuck) => {
                        self.land(task, &mut finisher.x);
                        task.evaluate(&finisher.x);
                        return Ok(());
                    }
                    result => return result,
                }
                next_try = FALL_BETWEEN_TRIES * level;
                continue;
            }
            let length = self.correct(task, direction, level, &mut finisher.change);
            left *= 1.0 - length;
            short_steps = match length {
                ..TINY_STEP => short_steps + 2,
                ..SHORT_STEP => short_steps + 1,
                _ => 0,
            };
            if short_steps >= MOST_SHORT_STEPS && rejoins < MOST_REJOINS {
                let higher = self.predicted_level(task).max(RISE * level);
                next_try = FALL_BETWEEN_TRIES * self.join_path(task, higher);
                if top > higher {
                    self.join_at_top(task, top);
                }
                (short_steps, blunted, rejoins, left) = (0, 0, rejoins + 1, 1.0);
            }
        }
        Err(Stop::Stuck)
    }

    /// Joins the path at a `level` where the multipliers are far from both of their bounds. From
    /// below, those of rows that stay violated would climb to their limits one by one.
    fn join_at_top(&mut self, task: &mut Task<'_>, level: f64) {
        let (least, most) = (&task.conditions.least, &task.conditions.most);
        for k in task.conditions.variables()..self.x.len() {
            self.x[k] = least[k].max(0.3 * (least[k] + most[k]));
        }
        self.join_path(task, level);
    }

    /// Ends the solve here if the duality gap proves that rows must stay violated, that half of
    /// the `first_penalty` has gone, and that little more can. The rest of the path would only weigh the objective.
    fn ends_roughly(
        &self,
        task: &mut Task<'_>,
        first_penalty: f64,
        direction: Direction,
        finisher: &mut ActiveSet,
    ) -> bool {
        let n = task.conditions.variables();
        let penalty = task.penalty(task.conditions.force[n..].iter().map(|force| -force));
        let mut limits = self.heading[n..].iter().zip(&task.conditions.least[n..]);
        let is_close = direction.products(0.0)
            <= (FORGONE * (first_penalty - penalty)).min(0.5 * penalty)
            && penalty <= 0.5 * first_penalty
            && limits.any(|(&heading, &least)| heading > 0 || (heading < 0 && least < 0.0));
        if is_close {
            // To move the variables onto their bounds would spoil the rows that are met.
            self.land(task, &mut finisher.x);
            finisher.x[..n].copy_from_slice(&self.x[..n]);
            task.evaluate(&finisher.x);
            task.budget.is_rough = true;
        }
        is_close
    }

    /// The mean work that the forces could do on a variable or a multiplier.
    fn natural_level(&self, task: &Task<'_>) -> f64 {
        let conditions = &*task.conditions;
        let work = |(k, &x): (usize, &f64)| {
            let force = conditions.residual(k, x);
            if force == 0.0 {
                return 0.0;
            }
            let room = (conditions.bound_ahead(k, -conditions.force[k]) - x).abs();
            force * room.min(force / conditions.system.stiffness(k))
        };
        self.x.iter().enumerate().map(work).sum::<f64>() / self.x.len() as f64
    }

    /// The mean work that the forces would do over the predicted step, cut off at the bounds.
    fn predicted_level(&self, task: &Task<'_>) -> f64 {
        let work = |(k, &change): (usize, &f64)| {
            let length = change.abs().min(self.barriers.gap_ahead(k, change));
            length * task.conditions.force[k].abs()
        };
        self.predicted.iter().enumerate().map(work).sum::<f64>() / self.x.len() as f64
    }

    /// Moves `x` off its bounds by as much as the central path keeps from them, at a level of at
    /// least `least_level`, and gives that level.
    fn join_path(&mut self, task: &mut Task<'_>, least_level: f64) -> f64 {
        task.evaluate(&self.x);
        let level = self.natural_level(task).max(least_level).max(1e-60);
        let conditions = &mut *task.conditions;
        self.sides = 0.0;
        for (k, x) in self.x.iter_mut().enumerate() {
            let (least, most) = (conditions.least[k], conditions.most[k]);
            let pressure = conditions.force[k].abs() - conditions.residual(k, *x);
            let elastic = (level / conditions.system.stiffness(k)).sqrt();
            let margin = elastic.min(level / pressure).min(0.3 * (most - least));
            let gaps = (margin > LEAST_ROOM).then(|| {
                let gaps = [*x - least, most - *x];
                *x = x.max(least + margin).min(most - margin);
                self.sides += 2.0;
                gaps.map(|gap| gap.max(margin).min(most - least - margin))
            });
            conditions.system.diagonal[k] += self.barriers.centre(k, gaps, level);
        }
        level
    }

    /// Factors the system and finds Newton's step to a level of 0. Also gives the number of unknowns
    /// whose heading it changes.
    fn predict(&mut self, task: &mut Task<'_>) -> Result<(Direction, usize), Breakdown> {
        task.evaluate(&self.x);
        self.barriers.stiffen(task.team, &mut task.conditions.system.diagonal);
        task.factor()?;
        task.conditions.oppose(&task.workers, &mut self.predicted);
        task.solve(&mut self.predicted);
        let direction = self.barriers.assess(task.team, Aim::default(), &self.predicted);
        if !direction.products(1.0).is_finite() {
            return Err(Breakdown);
        }
        let mut turned = 0;
        for (k, (&change, heading)) in self.predicted.iter().zip(&mut self.heading).enumerate() {
            // Tapia's indicator: a bound is active if its gap falls faster than its push.
            let half = 0.5 * self.barriers.gap_ahead(k, change);
            let new = i8::from(change > half) - i8::from(change < -half);
            turned += usize::from(std::mem::replace(heading, new) != new);
        }
        Ok((direction, turned))
    }

    /// Takes the corrected step, and gives its length.
    fn correct(
        &mut self,
        task: &mut Task<'_>,
        predicted: Direction,
        level: f64,
        change: &mut [f64],
    ) -> f64 {
        let reach = predicted.longest.min(1.0);
        let fall = (predicted.products(reach) / predicted.products(0.0)).clamp(0.0, 1.0);
        let mut aim = Aim {
            level: level * (fall * fall).max(1e-4),
            predicted: &self.predicted,
            // A prediction that is soon blocked says less about the terms of second order.
            weight: reach.sqrt().sqrt(),
        };
        let mut direction = self.find_change(task, aim, change);
        let length = |direction: Direction| (0.99 * direction.longest).min(1.0);
        // Those terms can also swamp the step, and would then throw the level up again and again.
        if direction.products(length(direction)) > LARGEST_SURGE * predicted.products(0.0) {
            aim.weight = 0.0;
            direction = self.find_change(task, aim, change);
        }
        if !direction.products(1.0).is_finite() {
            return 0.0;
        }
        let length = length(direction);
        self.barriers.advance(task.team, aim, (length, change), task.conditions, &mut self.x);
        length
    }

    /// Sets Newton's step for this aim.
    fn find_change(&self, task: &mut Task<'_>, aim: Aim<'_>, change: &mut [f64]) -> Direction {
        self.barriers.unbalanced(task.team, aim, &task.conditions.force, change);
        if task.sharpness == 0 {
            task.solve(change);
        } else if !task.solve_closely(change) {
            task.sharpen();
        }
        self.barriers.assess(task.team, aim, change)
    }

    /// The present point, with each unknown on the bound that it heads for.
    fn land(&self, task: &Task<'_>, x: &mut Vec<f64>) {
        assign(x, &self.x);
        for (k, &heading) in self.heading.iter().enumerate().filter(|pair| *pair.1 != 0) {
            x[k] = task.conditions.bound_ahead(k, f64::from(heading));
        }
    }
}
