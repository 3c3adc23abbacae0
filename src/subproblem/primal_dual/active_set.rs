//! The primal-dual active set method: Newton's method with some unknowns held on their bounds
//! (Hintermueller, Ito and Kunisch 2002).
//!
//! After each step, every unknown that crossed a bound is held, and every one that its force pulls
//! off its bound is released. That can cycle, so an unknown that keeps changing sides does so only
//! by chance, which also lets the loosely coupled parts of a large problem settle independently.

use super::conditions::Conditions;
use super::patience::Patience;
use super::task::{Stop, Task};
use crate::kernel::*;
use crate::subproblem::effort::Leniency;
use std::hint::select_unpredictable;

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
/// With more unknowns on the wrong side a lenient solve damps its step, by up to this share of a row's reach.
const MANY_WRONG: usize = 16;
const DAMPING: f64 = 0.3;
/// A lenient solve may leave this share of its residual. It is one of a sequence, whose last has little to begin with.
const ENOUGH: f64 = 1e-7;
/// A rough solve ends once they have become so many times fewer.
const MOSTLY_SETTLED: usize = 20;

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
    /// Each inequality's reach over all variables, once this solve has needed it.
    reach: Vec<f64>,
    /// The Newton step, or marks on the unknowns that may change sides.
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
        let (mut most_wrong, mut is_damped, mut enough) = (0, false, 0.0);
        let is_lenient = task.budget.leniency != Leniency::Never;
        self.reach.clear();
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
            if iteration == 0 && is_lenient {
                enough = ENOUGH * review.excess;
            }
            if is_settled && review.excess <= enough {
                return Ok(());
            }
            most_wrong = most_wrong.max(review.wrong);
            let is_near = iteration > 0 && review.wrong <= most_wrong / MOSTLY_SETTLED;
            if is_near && task.budget.leniency == Leniency::Always && !review.excess.is_nan() {
                task.budget.is_rough = true;
                return Ok(());
            }
            if review.excess.is_nan() || !patience.lasts(iteration, review.wrong, is_slow) {
                break;
            }
            task.spend()?;
            // While the sides stand, the old factor serves as long as it gains digits fast.
            if !is_settled || gain > 1e-2 || is_damped {
                is_damped = is_lenient && review.wrong > MANY_WRONG && task.conditions.is_linear();
                if is_damped {
                    self.damp(task, review.wrong);
                }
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
    fn release(&mut self, task: &mut Task<'_>, iteration: usize) -> Review {
        let Conditions { force, tolerance, least, most, .. } = &*task.conditions;
        let plan = Pass::variables(self.x.len()).reading(5).writing([&mut self.change]);
        let totals = pass!(task.team, plan.sums(2).maxima(1), |simd, tile| {
            let Tile { range, out: [marks], totals, .. } = tile;
            let [x, force, tolerance, least, most] =
                [&self.x, force, tolerance, least, most].map(|all| part(all, &range));
            let ([mut marked, mut nan], mut excess) = ([Sum::new(simd); 2], Largest::new(simd));
            each_variable!(simd, range, |at| {
                let (x, force, tolerance) = (at.get(x), at.get(force), at.get(tolerance));
                let (can_fall, can_rise) =
                    (x.if_above(at.get(least), 1.0, 0.0), x.if_below(at.get(most), 1.0, 0.0));
                let residual =
                    force.if_above(0.0, can_fall, can_rise).if_above(0.0, force.abs(), 0.0);
                let mark = residual.if_above(tolerance, -can_fall * can_rise + 1.0, 0.0);
                at.set(marks, mark);
                marked.take(mark);
                nan.take(force.abs().if_above(-1.0, 0.0, 1.0));
                excess.take(residual / tolerance);
            });
            join_all([marked, nan], totals);
            excess.join(&mut totals[2]);
        });
        let excess = if totals[1] > 0.0 { f64::NAN } else { totals[2] };
        let wrong =
            if totals[0] > 0.0 { self.flip_marked(&task.workers, true, iteration) } else { 0 };
        Review { excess, wrong }
    }

    /// Flips the unknowns that a pass has marked in `change`, if they are `held` or free as said, and counts them.
    fn flip_marked(&mut self, workers: &Workers, held: bool, iteration: usize) -> usize {
        const GROUP: usize = 16;
        let jobs = self.sides.chunks_mut(JOB).zip(self.change.chunks(JOB)).zip((0..).step_by(JOB));
        let flip = |((sides, marks), first): ((&mut [Side], &[f64]), usize)| {
            let mut count = 0;
            for (group, marks) in marks.chunks(GROUP).enumerate() {
                // Marks are few, so most groups are passed over at once.
                if marks.iter().fold(0, |any, mark| any | mark.to_bits()) == 0 {
                    continue;
                }
                for (k, _) in (group * GROUP..).zip(marks).filter(|(_, mark)| **mark > 0.0) {
                    if sides[k].is_held == held {
                        sides[k].flip(first + k, iteration);
                        count += 1;
                    }
                }
            }
            count
        };
        workers.reduce(jobs, flip, |a, b| a + b)
    }

    /// While many unknowns are on the wrong side, clusters of rows have too few free variables to meet
    /// them, and Newton's multipliers would throw their neighbours to the wrong side in turn. So the
    /// inequalities get Levenberg's damping, which fades as the sides settle.
    fn damp(&mut self, Task { workers, conditions, .. }: &mut Task<'_>, wrong: usize) {
        let (n, system) = (conditions.variables(), &mut conditions.system);
        if self.reach.is_empty() {
            self.reach.resize(system.rows.count(), 0.0);
            let least = &conditions.least[n..];
            workers.fill(&mut self.reach, |row, reach| {
                *reach = if least[row] < 0.0 { 0.0 } else { system.stiffness(n + row) };
            });
        }
        let damping = DAMPING * (wrong as f64 / self.x.len() as f64).sqrt();
        workers.update(&mut system.diagonal[n..], &self.reach, |own, reach| *own = damping * reach);
    }

    fn factor(&mut self, task: &mut Task<'_>) -> Result<(), Stop> {
        task.workers.update(&mut task.conditions.system.diagonal, &self.sides, |diagonal, side| {
            *diagonal = select_unpredictable(side.is_held, f64::INFINITY, *diagonal);
        });
        Ok(task.factor()?)
    }

    /// Takes Newton's step, in which a held unknown has 0, and holds those that cross a bound.
    fn step(&mut self, task: &mut Task<'_>, iteration: usize) -> Review {
        let (conditions, n) = (&*task.conditions, task.conditions.variables());
        let ((newton, of_rows), x) = (self.change.split_at_mut(n), &self.x[n..]);
        review_each(&task.workers, &mut self.sides[n..], of_rows, |row, side, change, _| {
            // Which rows are held is too random for a branch of its own.
            let is_tame = (change.abs() <= TAME * x[row].abs()) & !conditions.system.omits(n + row);
            if !(is_tame | side.is_held) {
                *change = multiplier_change(conditions, row, [x[row], *change], newton);
            }
        });
        let plan =
            Pass::variables(self.x.len()).reading(4).writing([&mut self.x, &mut self.change]);
        let crossed = pass!(task.team, plan.sums(1), |simd, tile| {
            let Tile { range, out: [x, change], totals, .. } = tile;
            let (least, most) = (part(&conditions.least, &range), part(&conditions.most, &range));
            let mut crossed = Sum::new(simd);
            each_variable!(simd, range, |at| {
                let target = at.get(x) + at.get(change);
                let inside = target.larger(at.get(least)).smaller(at.get(most));
                let mark = (target - inside).abs().if_below(f64::MIN_POSITIVE, 0.0, 1.0);
                at.set(x, inside);
                at.set(change, mark);
                crossed.take(mark);
            });
            crossed.join(&mut totals[0]);
        })[0];
        let lot = iteration + MOST_ITERATIONS;
        let wrong = if crossed > 0.0 { self.flip_marked(&task.workers, false, lot) } else { 0 };
        Review { wrong, ..Review::default() }
    }
}

/// Newton's change of a multiplier, unless the free variables cannot meet its row. Then only the
/// direction means anything, and the multiplier goes just far enough to change some side.
fn multiplier_change(
    conditions: &Conditions,
    row: usize,
    [multiplier, change]: [f64; 2],
    newton: &[f64],
) -> f64 {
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
    if change.abs() <= TAME * multiplier.abs() {
        return change;
    }
    let terms = entries().fold(force.abs(), |sum, (i, t)| sum + (t * newton[i]).abs());
    let natural = terms / system.reach[row];
    if change.abs() <= WILD * natural {
        return change;
    }
    change.signum() * GROWTH * (multiplier.abs() + natural)
}
