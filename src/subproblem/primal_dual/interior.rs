//! Mehrotra's (1992) predictor-corrector interior point method, with barriers on the box of the
//! step and on that of the multipliers alike.
//!
//! It runs until the bounds that it heads for stop changing, and then lets the active set method
//! land on them exactly. If that fails it goes on, and tries again from nearer.

use super::active_set::ActiveSet;
use super::barrier::{Barrier, Outlook};
use super::{SHIFT, Stop, Task};
use crate::kernel::{assign, fit};

const MOST_ITERATIONS: usize = 300;
/// The fall of the level between two tries at finishing.
const FALL_BETWEEN_TRIES: f64 = 1e-3;
/// So many short steps in a row show that the path was joined at too low a level,
const MOST_SHORT_STEPS: usize = 4;
const SHORT_STEP: f64 = 0.1;
/// (a step this short counts twice)
const TINY_STEP: f64 = 0.005;
/// and it is joined again at least this much higher.
const RISE: f64 = 1e2;
/// An unknown with less room than this counts as fixed, since its stiffness would overflow.
const LEAST_ROOM: f64 = 1e-100;

#[derive(Debug, Default)]
pub(super) struct Interior {
    x: Vec<f64>,
    barriers: Vec<Barrier>,
    /// The barriers that are not fixed, times two.
    sides: f64,
    predicted: Vec<f64>,
    /// The bound that each unknown heads for, if any.
    heading: Vec<Option<bool>>,
}

impl Interior {
    /// Solves from a guess at the multipliers. The result, or else the last point, is `finisher.x`.
    pub(super) fn solve(
        &mut self,
        task: &mut Task<'_>,
        finisher: &mut ActiveSet,
        multipliers: &[f64],
    ) -> Result<(), Stop> {
        task.conditions.start(multipliers, &mut self.x);
        fit(&mut self.predicted, self.x.len());
        fit(&mut finisher.change, self.x.len());
        self.heading.clear();
        self.heading.resize(self.x.len(), None);
        let result = self.follow_path(task, finisher);
        if result.is_err() {
            assign(&mut finisher.x, &self.x);
        }
        result
    }

    fn follow_path(&mut self, task: &mut Task<'_>, finisher: &mut ActiveSet) -> Result<(), Stop> {
        let mut first_level = self.join_path(task, 0.0);
        let (mut next_try, mut short_steps) = (FALL_BETWEEN_TRIES * first_level, 0);
        for _ in 0..MOST_ITERATIONS {
            task.spend()?;
            let (outlook, turned) = self.predict(task)?;
            let level = outlook.products(0.0) / self.sides.max(1.0);
            let is_clear = turned <= self.x.len() / 1000 || level <= 1e-6 * next_try;
            if level <= next_try && is_clear {
                self.land(task, &mut finisher.x);
                match finisher.finish(task, 1) {
                    Err(Stop::Stuck) if level > 1e-40 * first_level => {
                        next_try = FALL_BETWEEN_TRIES * level
                    }
                    result => return result,
                }
                continue;
            }
            let length = self.correct(task, outlook, level, &mut finisher.change);
            short_steps = match length {
                ..TINY_STEP => short_steps + 2,
                ..SHORT_STEP => short_steps + 1,
                _ => 0,
            };
            if short_steps >= MOST_SHORT_STEPS {
                let level = self.predicted_level(task).max(RISE * first_level);
                first_level = self.join_path(task, level);
                (next_try, short_steps) = (FALL_BETWEEN_TRIES * first_level, 0);
            }
        }
        Err(Stop::Stuck)
    }

    /// The mean work that the forces could do on a variable or a multiplier.
    fn natural_level(&mut self, task: &mut Task<'_>) -> f64 {
        task.evaluate(&self.x);
        let conditions = &*task.conditions;
        let (rows, curvature) = (&conditions.system.rows, &conditions.system.diagonal);
        let work = |k: usize, stiffness: f64| {
            let force = conditions.residual(k, self.x[k]);
            let bound = if conditions.force[k] > 0.0 {
                conditions.least[k]
            } else {
                conditions.most[k]
            };
            force * (bound - self.x[k]).abs().min(force / stiffness.abs())
        };
        let of_variables = (0..rows.variables).map(|i| work(i, curvature[i]));
        let of_rows = rows.spans().enumerate().map(|(row, span)| {
            let reach = rows.entries(span).map(|(i, t)| t * t / curvature[i]).sum();
            work(rows.variables + row, reach)
        });
        of_variables.chain(of_rows).sum::<f64>() / self.x.len() as f64
    }

    /// The mean work that the forces would do over the predicted step, cut off at the bounds.
    fn predicted_level(&self, task: &Task<'_>) -> f64 {
        let moves = self.barriers.iter().zip(&self.predicted);
        let lengths = moves
            .map(|(barrier, &change)| change.abs().min(barrier.gap[usize::from(change > 0.0)]));
        let work: f64 = lengths
            .zip(&task.conditions.force)
            .map(|(length, force)| length * force.abs())
            .sum();
        work / self.x.len() as f64
    }

    /// Moves `x` off its bounds by as much as the central path keeps from them, at a level of at
    /// least `least_level`, and gives that level.
    fn join_path(&mut self, task: &mut Task<'_>, least_level: f64) -> f64 {
        let level = self.natural_level(task).max(least_level).max(1e-60);
        let conditions = &mut *task.conditions;
        self.barriers.clear();
        self.barriers.reserve_exact(self.x.len());
        self.sides = 0.0;
        for (k, x) in self.x.iter_mut().enumerate() {
            let (least, most) = (conditions.least[k], conditions.most[k]);
            let (rows, diagonal) = (&conditions.system.rows, &conditions.system.diagonal);
            let stiffness = match k.checked_sub(rows.variables) {
                None => diagonal[k],
                Some(row) => rows
                    .entries(rows.span(row))
                    .map(|(i, t)| t * t / diagonal[i])
                    .sum(),
            };
            let force = conditions.force[k].abs() - conditions.residual(k, *x);
            let margin = (level / stiffness)
                .sqrt()
                .min(level / force)
                .min(0.3 * (most - least));
            let barrier = if margin > LEAST_ROOM {
                let room = most - least - margin;
                let gap = [*x - least, most - *x].map(|gap| gap.max(margin).min(room));
                *x = x.max(least + margin).min(most - margin);
                self.sides += 2.0;
                Barrier::central(gap, level)
            } else {
                Barrier::FIXED
            };
            conditions.system.diagonal[k] += barrier.stiffness();
            self.barriers.push(barrier);
        }
        level
    }

    /// Factors the system and finds Newton's step to a level of 0. Also gives the number of unknowns
    /// whose heading it changes.
    fn predict(&mut self, task: &mut Task<'_>) -> Result<(Outlook, usize), Stop> {
        task.evaluate(&self.x);
        let conditions = &mut *task.conditions;
        for (k, barrier) in self.barriers.iter().enumerate() {
            conditions.system.diagonal[k] += barrier.stiffness();
            self.predicted[k] = -conditions.force[k];
        }
        task.factor(SHIFT)?;
        task.solve(None, &mut self.predicted);
        let (mut outlook, mut turned) = (Outlook::EMPTY, 0);
        for ((barrier, &change), heading) in self
            .barriers
            .iter()
            .zip(&self.predicted)
            .zip(&mut self.heading)
        {
            outlook.take(barrier, &barrier.response([0.0; 2], change));
            // Tapia's indicator: a bound is active if its gap falls faster than its push.
            let upward = change > 0.0;
            let new = (change.abs() > 0.5 * barrier.gap[usize::from(upward)]).then_some(upward);
            turned += usize::from(std::mem::replace(heading, new) != new);
        }
        match outlook.products(1.0).is_finite() {
            true => Ok((outlook, turned)),
            false => Err(Stop::Stuck),
        }
    }

    /// Takes the corrected step, and gives its length.
    fn correct(
        &mut self,
        task: &mut Task<'_>,
        predicted: Outlook,
        level: f64,
        change: &mut [f64],
    ) -> f64 {
        let reach = predicted.longest.min(1.0);
        let fall = (predicted.products(reach) / predicted.products(0.0)).clamp(0.0, 1.0);
        let target = level * fall.powi(3).max(1e-4);
        // A prediction that is soon blocked says little about the terms of second order.
        let weight = reach;
        let aim = |barrier: &Barrier, k: usize| barrier.aim(target, self.predicted[k], weight);
        for (k, barrier) in self.barriers.iter().enumerate() {
            let [up, down] = aim(barrier, k);
            change[k] = up - down - task.conditions.force[k];
        }
        task.conditions
            .subtract_bend(&self.predicted, weight * weight, change);
        task.solve(Some(1e-4), change);
        let mut outlook = Outlook::EMPTY;
        for (k, barrier) in self.barriers.iter().enumerate() {
            outlook.take(barrier, &barrier.response(aim(barrier, k), change[k]));
        }
        if !outlook.products(1.0).is_finite() {
            return 0.0;
        }
        let length = (0.99 * outlook.longest).min(1.0);
        let conditions = &*task.conditions;
        for (k, (barrier, x)) in self.barriers.iter_mut().zip(&mut self.x).enumerate() {
            let response = barrier.response(aim(barrier, k), change[k]);
            for side in 0..2 {
                barrier.gap[side] += length * response.gap[side];
                barrier.push[side] += length * response.push[side];
            }
            *x = (*x + length * change[k])
                .max(conditions.least[k])
                .min(conditions.most[k]);
        }
        length
    }

    /// The present point, with each unknown on the bound that it heads for.
    fn land(&self, task: &Task<'_>, x: &mut Vec<f64>) {
        assign(x, &self.x);
        for (k, heading) in self.heading.iter().enumerate() {
            match heading {
                Some(true) => x[k] = task.conditions.most[k],
                Some(false) => x[k] = task.conditions.least[k],
                None => {}
            }
        }
    }
}
