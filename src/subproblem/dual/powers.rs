//! The dual of convex power models, in one fused pass that stores nothing but the step.
//!
//! A variable's Lagrangian is least where its rising slopes `P` balance its falling ones `N`.
//! Newton's method on `ln(P / N)` in `ln x'` finds that in one step if either side has one power,
//! and otherwise in a few.

use super::{Dual, DualPoint, Query, sampling_stride};
use crate::kernel::*;
use crate::problem::MoveBox;
use crate::problem::powers::{ConvexPowers, Move, Terms};

/// A row is met to this share of its change, which vanishes with the step. More would cost a pass.
const ACCURACY: f64 = 1e-9;
/// The slopes balance to this share, which is well within that.
const BALANCE: f64 = 1e-12;
const MOST_STEPS: usize = 20;
/// The totals of a pass begin with these, then have `EACH` for each function, and end with the matrix.
const HEAD: usize = 3;
const EACH: usize = 3;

pub(crate) struct PowerDual<'a> {
    pub models: &'a dyn ConvexPowers,
    pub move_box: &'a MoveBox,
    pub inverse_scale: &'a [f64],
    pub resolution: &'a [f64],
    pub step: &'a mut [f64],
    /// The change of the objective's model, and then the value of each row's.
    pub values: &'a mut Vec<f64>,
    pub is_distributed: bool,
    /// Whether the last pass found the minimum in every variable.
    pub is_balanced: bool,
}

/// For each variable `P`, `N`, and the sizes of their derivatives by `ln x'`.
struct Sides<'a>([&'a mut [f64]; 4]);

impl Sides<'_> {
    /// Adds a function's powers, and leaves each one's `(x'/x)^q` in `growth`. An empty `log` is 0.
    #[inline(always)]
    fn add<S: pulp::Simd>(
        &mut self,
        simd: S,
        (terms, weight): (Terms<'_>, f64),
        log: &[f64],
        growth: &mut [f64],
    ) {
        let [rising, falling, rise, fall] = &mut self.0;
        let has_grown = !log.is_empty() && !terms.excess.is_empty();
        each_entry!(simd, terms.span, |at| {
            let q = at.entry_or(terms.excess, 0.0);
            let factor = if has_grown { exp(q * at.get(log)) } else { at.splat(1.0) };
            let slope = at.entry(terms.gradient) * weight * factor;
            let (up, down) = (slope.at_least(0.0), slope.at_most(0.0));
            at.set(growth, factor);
            at.set(rising, at.get(rising) + up);
            at.set(falling, at.get(falling) - down);
            at.set(rise, up.fma(q, at.get(rise)));
            at.set(fall, down.fma(q, at.get(fall)));
        });
    }
}

impl Dual for PowerDual<'_> {
    fn evaluate(&mut self, team: &mut Team, query: &Query<'_>, point: &mut DualPoint) {
        let (models, wanted, floor) = (self.models, &point.rows, self.models.floor());
        let (rows, count) = (query.multipliers.len(), wanted.len());
        // The objective comes last, so that each row has the scratch array of its own number.
        let function = |place: usize| (place + 1) % (rows + 1);
        let weight = |place: usize| query.multipliers.get(place).copied().unwrap_or(1.0);
        let given =
            [&models.point().x, &self.move_box.lower, &self.move_box.upper, self.inverse_scale];
        let plan = Pass::over(&models.point().jacobian.pattern)
            .reading(8 * rows + 16)
            .writing([&mut *self.step])
            .sums(HEAD + EACH * (1 + rows) + count * count)
            .scratch(8 + rows)
            .sampling(query.stride);
        let totals = pass!(team, plan, |simd,
                                        Tile {
                                            range, out: [step], totals, mut scratch, ..
                                        }| {
            let [x, lower, upper, inverse] = given.map(|array| part(array, &range));
            let (log, curvature, added) = (scratch.take(), scratch.take(), scratch.take());
            let mut sides = Sides([(); 4].map(|()| scratch.take()));
            for array in [&mut *step, &mut *log, &mut *curvature] {
                array.fill(0.0);
            }
            for steps in 0..=MOST_STEPS {
                sides.0.iter_mut().for_each(|array| array.fill(0.0));
                for place in (0..=rows).filter(|&place| weight(place) != 0.0) {
                    let (terms, weight) = (models.terms(function(place), &range), weight(place));
                    let log = if steps == 0 { &[] } else { &*log };
                    sides.add(simd, (terms, weight), log, scratch.array(place));
                    if steps == 0 && !terms.quadratic.is_empty() {
                        each_entry!(simd, terms.span, |at| at.set(
                            curvature,
                            at.entry(terms.quadratic).fma(weight, at.get(curvature))
                        ));
                    }
                }
                let [rising, falling, rise, fall] = &mut sides.0;
                let mut excess = Largest::new(simd);
                each_variable!(simd, range, |at| {
                    let (x, s) = (at.get(x), at.get(step));
                    if steps == 0 {
                        let own = (at.get(rise) + at.get(fall)) / x + at.get(curvature);
                        let least = at.get(inverse) * at.get(inverse) * floor;
                        at.set(added, (least - own).at_least(0.0));
                        at.set(curvature, at.get(curvature) + at.get(added));
                    }
                    // The slope `c s` rises by `c x'` and falls by `c x`.
                    let c = at.get(curvature);
                    let (up, down) = (c.fma(x + s, at.get(rising)), c.fma(x, at.get(falling)));
                    at.set(rising, up);
                    at.set(falling, down);
                    at.set(rise, c.fma(x + s, at.get(rise)));
                    let room = up.if_above(down, s - at.get(lower), at.get(upper) - s);
                    excess.take(room.if_above(0.0, (up - down).abs() - (up + down) * BALANCE, 0.0));
                });
                let mut worst = 0.0;
                excess.join(&mut worst);
                if worst <= 0.0 || steps == MOST_STEPS {
                    totals[1] += f64::from(worst > 0.0);
                    break;
                }
                // Three loops, since one chain of divisions and series would leave the processor waiting.
                each_variable!(simd, range, |at| {
                    let (up, down) =
                        (at.get(rising).at_least(1e-150), at.get(falling).at_least(1e-150));
                    let ratio = down / up;
                    let rate = at.get(rise).fma(ratio, at.get(fall)).at_least(down * 1e-30);
                    at.set(log, ln(ratio) * (down / rate));
                });
                each_variable!(simd, range, |at| {
                    let (x, growth) = (at.get(x), exp(at.get(log)));
                    let s = (x + at.get(step)).fma(growth, -x);
                    at.set(step, s.at_least(at.get(lower)).at_most(at.get(upper)));
                });
                each_variable!(simd, range, |at| at
                    .set(log, ln((at.get(x) + at.get(step)) / at.get(x))));
            }

            // From here `root` holds 1 / sqrt(d), and `inside` is 1 inside the box and 0 on it.
            let ([inside, root, rise, fall], mut held) = (sides.0, Sum::new(simd));
            each_variable!(simd, range, |at| {
                let (x, s) = (at.get(x), at.get(step));
                let least = at.get(inverse) * at.get(inverse) * (1e-8 * floor);
                at.set(
                    root,
                    ((x + s) / (at.get(rise) + at.get(fall))).at_most(least.recip()).sqrt(),
                );
                at.set(
                    inside,
                    (s - at.get(lower)).at_most(at.get(upper) - s).if_above(0.0, 1.0, 0.0),
                );
                held.take(at.get(added) * s * s);
            });
            totals[0] += range.len() as f64;
            held.join(&mut totals[2]);
            let (sums, matrix) = totals[HEAD..].split_at_mut(EACH * (1 + rows));
            for (place, sums) in sums.chunks_exact_mut(EACH).enumerate() {
                let (terms, column) = (models.terms(function(place), &range), scratch.array(place));
                if terms.span.len == 0 {
                    column.fill(0.0);
                }
                let is_grown = weight(place) != 0.0;
                let [mut change, mut size, mut reach] = [Sum::new(simd); EACH];
                each_entry!(simd, terms.span, |at| {
                    let moved = Move { x: at.get(x), s: at.get(step), log: at.get(log) };
                    let (g, c) = (at.entry(terms.gradient), at.entry_or(terms.quadratic, 0.0));
                    let term = match (terms.excess.is_empty(), is_grown) {
                        (true, _) => moved.quadratic(g, c),
                        (_, true) => moved.grown(g, [at.entry(terms.excess), c], at.get(column)),
                        (_, false) => moved.power(g, [at.entry(terms.excess), c]),
                    };
                    at.prefetch(terms.gradient);
                    at.prefetch(if terms.excess.is_empty() { x } else { terms.excess });
                    let scaled = term.slope * at.get(root);
                    change.take(term.change);
                    size.take(term.change.abs());
                    reach.take(scaled * scaled);
                    at.set(column, scaled * at.get(inside));
                });
                join_all([change, size, reach], sums);
            }
            each_variable!(simd, range, |at| {
                for array in [x, lower, upper, inverse, step] {
                    at.prefetch(array);
                }
            });
            for (place, &row) in wanted.iter().enumerate().filter(|(place, row)| place != *row) {
                root.copy_from_slice(scratch.array(row));
                scratch.array(place).copy_from_slice(root);
            }
            add_gram(simd, &scratch, count, matrix);
        });
        self.gather(totals, query, point);
    }

    fn sampling_stride(&self) -> usize {
        sampling_stride(&self.models.point().jacobian.pattern, self.is_distributed)
    }
}

impl PowerDual<'_> {
    /// Turns the totals of a pass into the dual's point and the models' values.
    fn gather(&mut self, totals: &[f64], query: &Query<'_>, point: &mut DualPoint) {
        let rows = query.multipliers.len();
        let share = if query.stride > 1 { self.step.len() as f64 / totals[0] } else { 1.0 };
        let (sums, matrix) = totals[HEAD..].split_at(EACH * (1 + rows));
        point.matrix.iter_mut().zip(matrix).for_each(|(entry, sum)| *entry = share * sum);
        self.is_balanced = totals[1] == 0.0;
        self.values.clear();
        self.values.push(sums[EACH * rows]);
        point.value = share * (sums[EACH * rows] + 0.5 * totals[2]);
        for (row, sums) in sums.chunks_exact(EACH).take(rows).enumerate() {
            let value = self.models.value(row);
            point.gradient[row] = value + share * sums[0];
            point.value += query.multipliers[row] * point.gradient[row];
            point.reach[row] = share * sums[2];
            point.tolerance[row] = ACCURACY * (value.abs() + share * sums[1])
                + self.resolution.get(row).unwrap_or(&0.0);
            self.values.push(point.gradient[row]);
        }
    }
}
