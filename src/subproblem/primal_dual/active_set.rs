//! The primal-dual active set method: Newton's method with some unknowns held on their bounds
//! (Hintermueller, Ito and Kunisch 2002).
//!
//! After each step, every unknown that crossed a bound is held, and every one that its force pulls
//! off its bound is released. That can cycle, so an unknown that keeps changing sides does so only
//! by chance, which also lets the loosely coupled parts of a large problem settle independently.

use super::conditions::Conditions;
use super::patience::Patience;
use super::task::{Stop, Task};
use crate::kernel::fit;

/// Where rounding stops the method, this multiple of the tolerances counts as solved.
const SLACK_WHEN_STUCK: f64 = 1e3;
const MOST_ITERATIONS: usize = 60;
/// How often an unknown may change sides before chance has a say.
const FREE_FLIPS: u8 = 5;
/// A multiplier's change this many times what its row alone calls for comes from dependent rows,
const WILD: f64 = 1e4;
/// and is cut to this many times the multiplier.
const GROWTH: f64 = 3.0;

#[derive(Debug, Clone, Copy, Default)]
struct Side {
    is_held: bool,
    flips: u8,
}

impl Side {
    /// Changes sides, or by chance does not.
    fn flip(&mut self, unknown: usize, iteration: usize) {
        // A fixed hash stands in for chance, so that a run can be repeated.
        let mixed =
            (unknown as u64 + ((iteration as u64) << 32)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let lot = (mixed ^ (mixed >> 29)).wrapping_mul(0xbf58_476d_1ce4_e5b9) >> 63;
        if self.flips < FREE_FLIPS || lot == 0 {
            (self.is_held, self.flips) = (!self.is_held, self.flips.saturating_add(1));
        }
    }
}

#[derive(Debug, Default)]
pub(super) struct ActiveSet {
    /// The unknowns, always inside the box.
    pub x: Vec<f64>,
    sides: Vec<Side>,
    /// The Newton step.
    pub change: Vec<f64>,
}

/// How far a point is from the solution.
#[derive(Debug, Clone, Copy, Default)]
struct Review {
    /// The largest residual over its tolerance.
    excess: f64,
    /// The unknowns that were on the wrong side.
    wrong: usize,
}

impl ActiveSet {
    /// Solves from a guess at the multipliers.
    pub(super) fn solve_from(
        &mut self,
        task: &mut Task<'_>,
        multipliers: &[f64],
    ) -> Result<(), Stop> {
        task.conditions.start(multipliers, &mut self.x);
        task.evaluate(&self.x);
        let (conditions, mut has_moved) = (&*task.conditions, false);
        for (i, x) in self.x[..conditions.variables()].iter_mut().enumerate() {
            let (least, most) = (conditions.least[i], conditions.most[i]);
            let target = *x - conditions.force[i] / conditions.system.diagonal[i];
            if !(least < target && target < most) {
                let bound = target.max(least).min(most);
                has_moved |= std::mem::replace(x, bound) != bound;
            }
        }
        if has_moved {
            task.evaluate(&self.x);
        }
        self.solve(task, Patience::new(4))
    }

    /// Solves from `x`, which is near the solution.
    pub(super) fn finish(&mut self, task: &mut Task<'_>) -> Result<(), Stop> {
        task.evaluate(&self.x);
        self.solve(task, Patience::new(2))
    }

    /// Solves from `x`, where the conditions were last evaluated, at first holding the unknowns
    /// that are on a bound.
    fn solve(&mut self, task: &mut Task<'_>, mut patience: Patience) -> Result<(), Stop> {
        let bounds = task.conditions.least.iter().zip(&task.conditions.most);
        self.sides.clear();
        self.sides.extend(
            self.x
                .iter()
                .zip(bounds)
                .map(|(x, (least, most))| Side { is_held: x <= least || x >= most, flips: 0 }),
        );
        fit(&mut self.change, self.x.len());
        let (mut review, mut last_excess) = (Review::default(), f64::INFINITY);
        for iteration in 0..MOST_ITERATIONS {
            if review.wrong > 0 && !task.conditions.is_linear() && task.problem.low_rank.is_none() {
                review.wrong += self.relax(task.conditions);
                task.evaluate(&self.x);
            }
            self.release(task.conditions, iteration, &mut review);
            let is_settled = iteration > 0 && review.wrong == 0;
            let gain = review.excess / last_excess;
            let is_slow = is_settled && gain > 0.2;
            if review.excess <= 1.0 || (is_slow && review.excess <= SLACK_WHEN_STUCK) {
                return Ok(());
            }
            if review.excess.is_nan() || !patience.lasts(iteration, review.wrong, is_slow) {
                break;
            }
            task.spend()?;
            // While the sides stand, the old factor serves as long as it gains digits fast.
            if !is_settled || gain > 1e-2 {
                self.factor(task)?;
            }
            let is_comparable = is_settled || task.conditions.is_linear();
            last_excess = if is_comparable { review.excess } else { f64::INFINITY };
            task.conditions.oppose(&mut self.change);
            let is_close = if is_slow || task.sharpness > 0 {
                task.solve_closely(&mut self.change)
            } else {
                task.solve(&mut self.change);
                true
            };
            review = self.step(task.conditions, iteration);
            if !is_close && review.wrong == 0 {
                task.sharpen();
            }
            task.evaluate(&self.x);
        }
        Err(Stop::Stuck)
    }

    /// Moves each free variable to its best place for the present multipliers, and gives the number
    /// that reach a bound. Curved rows have misled the step that changed sides, and would cycle.
    fn relax(&mut self, conditions: &Conditions) -> usize {
        let mut held = 0;
        for (i, (side, x)) in
            self.sides.iter_mut().zip(&mut self.x[..conditions.variables()]).enumerate()
        {
            if !side.is_held {
                let target = *x - conditions.force[i] / conditions.system.diagonal[i];
                *x = target.max(conditions.least[i]).min(conditions.most[i]);
                side.is_held = *x != target;
                held += usize::from(side.is_held);
            }
        }
        held
    }

    /// Releases the unknowns that are pulled off their bounds, and measures the residuals.
    fn release(&mut self, conditions: &Conditions, iteration: usize, review: &mut Review) {
        for (k, (side, &x)) in self.sides.iter_mut().zip(&self.x).enumerate() {
            let (residual, tolerance) = (conditions.residual(k, x), conditions.tolerance[k]);
            if residual <= tolerance {
                continue;
            }
            if residual > review.excess * tolerance || residual.is_nan() {
                review.excess = residual / tolerance;
            }
            if side.is_held {
                review.wrong += 1;
                side.flip(k, iteration);
            }
        }
    }

    fn factor(&mut self, task: &mut Task<'_>) -> Result<(), Stop> {
        for (diagonal, side) in task.conditions.system.diagonal.iter_mut().zip(&self.sides) {
            if side.is_held {
                *diagonal = f64::INFINITY;
            }
        }
        Ok(task.factor()?)
    }

    /// Takes Newton's step, and holds the unknowns that cross a bound.
    fn step(&mut self, conditions: &Conditions, iteration: usize) -> Review {
        let mut review = Review::default();
        for (k, (side, x)) in self.sides.iter_mut().zip(&mut self.x).enumerate() {
            if side.is_held {
                continue;
            }
            let change = match k.checked_sub(conditions.variables()) {
                Some(row) => multiplier_change(conditions, row, *x, &self.change),
                None => self.change[k],
            };
            let target = *x + change;
            *x = target.max(conditions.least[k]).min(conditions.most[k]);
            if *x != target {
                review.wrong += 1;
                side.flip(k, iteration + MOST_ITERATIONS);
            }
        }
        review
    }
}

/// Newton's change of a multiplier, unless the free variables cannot meet its row. Then only the
/// direction means anything, and the multiplier goes just far enough to change some side.
#[inline]
fn multiplier_change(conditions: &Conditions, row: usize, multiplier: f64, newton: &[f64]) -> f64 {
    let (system, k) = (&conditions.system, conditions.variables() + row);
    let entries = || system.rows.entries(system.rows.span(row));
    let force = conditions.force[k];
    if system.omits(k) && force.abs() > conditions.tolerance[k] {
        let releases = entries().filter(|&(i, t)| {
            t * force * conditions.force[i] > 0.0 && conditions.least[i] < conditions.most[i]
        });
        let first = releases
            .fold(f64::INFINITY, |first, (i, t)| first.min((conditions.force[i] / t).abs()));
        return -force.signum() * (2.0 * first).max(0.5 * multiplier.abs());
    }
    if newton[k].abs() <= 100.0 * multiplier.abs() {
        return newton[k];
    }
    let terms = entries().fold(force.abs(), |sum, (i, t)| sum + (t * newton[i]).abs());
    let natural = terms / system.reach[row];
    if newton[k].abs() <= WILD * natural {
        return newton[k];
    }
    newton[k].signum() * GROWTH * (multiplier.abs() + natural)
}
