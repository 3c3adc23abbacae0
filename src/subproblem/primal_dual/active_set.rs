//! The primal-dual active set method: Newton's method with some unknowns held on their bounds
//! (Hintermueller, Ito and Kunisch 2002).
//!
//! After each step, every unknown that crossed a bound is held, and every one that its force pulls
//! off its bound is released. That can cycle, so an unknown that keeps changing sides does so only
//! by chance, which also lets the loosely coupled parts of a large problem settle independently.

use super::{SHIFT, Stop, Task};
use crate::kernel::fit;

/// The shift for rows that are nearly dependent.
const SMALL_SHIFT: f64 = 1e-14;
/// Where rounding stops the method, this multiple of the tolerances counts as solved.
const SLACK_WHEN_STUCK: f64 = 1e3;
/// The iterations without progress after which a warm start is given up.
const PATIENCE: usize = 5;
const MOST_ITERATIONS: usize = 60;
/// How often an unknown may change sides before chance has a say.
const FREE_FLIPS: u8 = 2;

#[derive(Debug, Clone, Copy, Default)]
struct Side {
    is_held: bool,
    flips: u8,
}

impl Side {
    /// Changes sides, or by chance does not, and says which.
    fn flip(&mut self, unknown: usize, iteration: usize) -> bool {
        // A fixed hash stands in for chance, so that a run can be repeated.
        let mixed =
            (unknown as u64 + ((iteration as u64) << 32)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let lot = (mixed ^ (mixed >> 29)).wrapping_mul(0xbf58_476d_1ce4_e5b9) >> 63;
        let flips = self.flips < FREE_FLIPS || lot == 0;
        if flips {
            (self.is_held, self.flips) = (!self.is_held, self.flips.saturating_add(1));
        }
        flips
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
    /// The unknowns on the wrong side, and those of them that changed sides.
    wrong: usize,
    flipped: usize,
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
        let conditions = &*task.conditions;
        self.sides.clear();
        for (k, x) in self.x.iter_mut().enumerate() {
            let (least, most) = (conditions.least[k], conditions.most[k]);
            if k < conditions.variables() {
                let target = *x - conditions.force[k] / conditions.system.diagonal[k];
                if !(least < target && target < most) {
                    *x = target.max(least).min(most);
                }
            }
            let is_held = *x <= least || *x >= most;
            self.sides.push(Side { is_held, flips: 0 });
        }
        self.solve(task, PATIENCE)
    }

    /// Solves from `x`, holding the unknowns that are on a bound.
    pub(super) fn finish(&mut self, task: &mut Task<'_>, patience: usize) -> Result<(), Stop> {
        let bounds = task.conditions.least.iter().zip(&task.conditions.most);
        self.sides.clear();
        self.sides
            .extend(self.x.iter().zip(bounds).map(|(x, (least, most))| Side {
                is_held: x <= least || x >= most,
                flips: 0,
            }));
        self.solve(task, patience)
    }

    fn solve(&mut self, task: &mut Task<'_>, patience: usize) -> Result<(), Stop> {
        fit(&mut self.change, self.x.len());
        let (mut review, mut last_excess) = (Review::default(), f64::INFINITY);
        let (mut fewest_wrong, mut idle) = (usize::MAX, 0);
        let mut shift = SHIFT;
        for iteration in 0..MOST_ITERATIONS {
            task.evaluate(&self.x);
            self.release(task, iteration, &mut review);
            let is_settled = iteration > 0 && review.wrong == 0;
            let gain = review.excess / last_excess;
            let is_slow = is_settled && gain > 0.2;
            if review.excess <= 1.0 || (is_slow && review.excess <= SLACK_WHEN_STUCK) {
                return Ok(());
            }
            if iteration > 0 && review.wrong > 0 && review.wrong < fewest_wrong {
                (fewest_wrong, idle) = (review.wrong, 0);
            } else if iteration > 0 && (is_slow || !is_settled) {
                idle += 1;
            }
            if idle > patience || review.excess.is_nan() {
                break;
            }
            task.spend()?;
            if is_slow {
                shift = SMALL_SHIFT;
            }
            // While the sides stand, the old factor serves as long as it gains digits fast.
            if !is_settled || gain > 1e-2 {
                self.factor(task, shift)?;
            }
            last_excess = if is_settled || task.conditions.is_linear() {
                review.excess
            } else {
                f64::INFINITY
            };
            review = self.step(task, iteration, is_slow);
        }
        Err(Stop::Stuck)
    }

    /// Releases the unknowns that are pulled off their bounds, and measures the residuals.
    fn release(&mut self, task: &Task<'_>, iteration: usize, review: &mut Review) {
        let conditions = &*task.conditions;
        for (k, (side, &x)) in self.sides.iter_mut().zip(&self.x).enumerate() {
            let (residual, tolerance) = (conditions.residual(k, x), conditions.tolerance[k]);
            if residual <= tolerance {
                continue;
            }
            let excess = residual / tolerance;
            if excess > review.excess || excess.is_nan() {
                review.excess = excess;
            }
            if side.is_held {
                review.wrong += 1;
                review.flipped += usize::from(side.flip(k, iteration));
            }
        }
    }

    fn factor(&mut self, task: &mut Task<'_>, shift: f64) -> Result<(), Stop> {
        for (diagonal, side) in task.conditions.system.diagonal.iter_mut().zip(&self.sides) {
            if side.is_held {
                *diagonal = f64::INFINITY;
            }
        }
        Ok(task.factor(shift)?)
    }

    /// Takes Newton's step, and holds the unknowns that cross a bound.
    fn step(&mut self, task: &mut Task<'_>, iteration: usize, refines: bool) -> Review {
        for (change, force) in self.change.iter_mut().zip(&task.conditions.force) {
            *change = -force;
        }
        task.solve(refines.then_some(1e-6), &mut self.change);
        let (conditions, mut review) = (&*task.conditions, Review::default());
        for (k, (side, x)) in self.sides.iter_mut().zip(&mut self.x).enumerate() {
            if side.is_held {
                continue;
            }
            let (least, most, force) =
                (conditions.least[k], conditions.most[k], conditions.force[k]);
            let mut change = self.change[k];
            if conditions.system.omits(k) && force.abs() > conditions.tolerance[k] {
                change = -force * f64::INFINITY;
            }
            let target = *x + change;
            *x = target.max(least).min(most);
            if *x != target {
                review.wrong += 1;
                review.flipped += usize::from(side.flip(k, iteration + MOST_ITERATIONS));
            }
        }
        review
    }
}
