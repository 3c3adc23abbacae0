//! The primal-dual active set method: Newton's method with some unknowns held on their bounds
//! (Hintermueller, Ito and Kunisch 2002).
//!
//! After each step, every unknown that crossed a bound is held, and every one that its force pulls
//! off its bound is released. That can cycle, so an unknown that keeps changing sides does so only
//! by chance, which also lets the loosely coupled parts of a large problem settle independently.

use super::conditions::{Conditions, unresisted};
use super::patience::Patience;
use super::task::{Stop, Task};
use crate::kernel::{JOB, Real, Workers, fit};

/// Where rounding stops the method, this multiple of the tolerances counts as solved.
const SLACK_WHEN_STUCK: f64 = 1e3;
const MOST_ITERATIONS: usize = 60;
/// How often an unknown may change sides before chance has a say.
const FREE_FLIPS: u8 = 5;
/// A change of up to this many times a multiplier is taken as it is.
const TAME: f64 = 100.0;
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

impl Review {
    fn join(self, other: Self) -> Self {
        let is_worse = other.excess > self.excess || other.excess.is_nan();
        let excess = if is_worse { other.excess } else { self.excess };
        Self { excess, wrong: self.wrong + other.wrong }
    }
}

/// Calls `visit` with each unknown's number, side and value, and joins the reviews that it adds to.
#[inline(always)]
fn review_each(
    workers: &Workers,
    sides: &mut [Side],
    x: &mut [f64],
    visit: impl Fn(usize, &mut Side, &mut f64, &mut Review) + Sync,
) -> Review {
    let jobs = sides.chunks_mut(JOB).zip(x.chunks_mut(JOB)).zip((0..).step_by(JOB));
    let run = |((sides, x), first): ((&mut [Side], &mut [f64]), usize)| {
        let mut review = Review::default();
        for (k, (side, x)) in sides.iter_mut().zip(x).enumerate() {
            visit(first + k, side, x, &mut review);
        }
        review
    };
    workers.reduce(jobs, run, Review::join)
}

impl ActiveSet {
    /// Solves from a guess at the multipliers.
    pub(super) fn solve_from(
        &mut self,
        task: &mut Task<'_>,
        multipliers: &[f64],
    ) -> Result<(), Stop> {
        task.conditions.start(&task.workers, multipliers, &mut self.x);
        task.evaluate(&self.x);
        self.sides.resize(self.x.len(), Side::default());
        let Conditions { force, least, most, system, .. } = &*task.conditions;
        let x = &mut self.x[..task.conditions.variables()];
        let moved = review_each(&task.workers, &mut self.sides, x, |i, _, x, moved| {
            let target = *x - force[i] / system.diagonal[i];
            if !(least[i] < target && target < most[i]) {
                let bound = target.larger(least[i]).smaller(most[i]);
                moved.wrong += usize::from(std::mem::replace(x, bound) != bound);
            }
        });
        if moved.wrong > 0 {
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
        let (x, least, most) = (&self.x[..], &task.conditions.least[..], &task.conditions.most[..]);
        self.sides.resize(x.len(), Side::default());
        task.workers.fill(&mut self.sides, move |k, side| {
            *side = Side { is_held: (x[k] <= least[k]) | (x[k] >= most[k]), flips: 0 };
        });
        fit(&mut self.change, self.x.len());
        let (mut review, mut last_excess) = (Review::default(), f64::INFINITY);
        for iteration in 0..MOST_ITERATIONS {
            if review.wrong > 0 && !task.conditions.is_linear() && task.problem.low_rank.is_none() {
                review.wrong += self.relax(task);
                task.evaluate(&self.x);
            }
            review = review.join(self.release(task, iteration));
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
            task.conditions.oppose(&task.workers, &mut self.change);
            let is_close = if is_slow || task.sharpness > 0 {
                task.solve_closely(&mut self.change)
            } else {
                task.solve(&mut self.change);
                true
            };
            review = self.step(task, iteration);
            if !is_close && review.wrong == 0 {
                task.sharpen();
            }
            task.evaluate(&self.x);
        }
        Err(Stop::Stuck)
    }

    /// Moves each free variable to its best place for the present multipliers, and gives the number
    /// that reach a bound. Curved rows have misled the step that changed sides, and would cycle.
    fn relax(&mut self, Task { workers, conditions, .. }: &Task<'_>) -> usize {
        let Conditions { force, least, most, system, .. } = &**conditions;
        let x = &mut self.x[..conditions.variables()];
        let review = review_each(workers, &mut self.sides, x, |i, side, x, review| {
            if !side.is_held {
                let target = *x - force[i] / system.diagonal[i];
                *x = target.larger(least[i]).smaller(most[i]);
                side.is_held = *x != target;
                review.wrong += usize::from(side.is_held);
            }
        });
        review.wrong
    }

    /// Releases the unknowns that are pulled off their bounds, and measures the residuals.
    fn release(&mut self, Task { workers, conditions, .. }: &Task<'_>, iteration: usize) -> Review {
        let [force, tolerance, least, most] =
            [&conditions.force, &conditions.tolerance, &conditions.least, &conditions.most]
                .map(|all| &all[..self.x.len()]);
        review_each(workers, &mut self.sides, &mut self.x, move |k, side, x, review| {
            let (residual, tolerance) =
                (unresisted(force[k], *x, [least[k], most[k]]), tolerance[k]);
            if residual <= tolerance {
                return;
            }
            if residual > review.excess * tolerance || residual.is_nan() {
                review.excess = residual / tolerance;
            }
            if side.is_held {
                review.wrong += 1;
                side.flip(k, iteration);
            }
        })
    }

    fn factor(&mut self, task: &mut Task<'_>) -> Result<(), Stop> {
        task.workers.update(&mut task.conditions.system.diagonal, &self.sides, |diagonal, side| {
            *diagonal = if side.is_held { f64::INFINITY } else { *diagonal };
        });
        Ok(task.factor()?)
    }

    /// Takes Newton's step, and holds the unknowns that cross a bound.
    fn step(&mut self, Task { workers, conditions, .. }: &Task<'_>, iteration: usize) -> Review {
        let (conditions, variables) = (&**conditions, conditions.variables());
        let [newton, least, most] =
            [&self.change, &conditions.least, &conditions.most].map(|all| &all[..self.x.len()]);
        review_each(workers, &mut self.sides, &mut self.x, move |k, side, x, review| {
            if side.is_held {
                return;
            }
            let is_tame =
                k < variables || (newton[k].abs() <= TAME * x.abs() && !conditions.system.omits(k));
            let change = match is_tame {
                true => newton[k],
                false => multiplier_change(conditions, k - variables, *x, newton),
            };
            let target = *x + change;
            *x = target.larger(least[k]).smaller(most[k]);
            if *x != target {
                review.wrong += 1;
                side.flip(k, iteration + MOST_ITERATIONS);
            }
        })
    }
}

/// Newton's change of a multiplier, unless the free variables cannot meet its row. Then only the
/// direction means anything, and the multiplier goes just far enough to change some side.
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
    if newton[k].abs() <= TAME * multiplier.abs() {
        return newton[k];
    }
    let terms = entries().fold(force.abs(), |sum, (i, t)| sum + (t * newton[i]).abs());
    let natural = terms / system.reach[row];
    if newton[k].abs() <= WILD * natural {
        return newton[k];
    }
    newton[k].signum() * GROWTH * (multiplier.abs() + natural)
}
