//! The dual of convex power models, in one fused pass that stores nothing but the step.

use super::balance::{ARRAYS, Balance, Lagrangian};
use super::{Dual, DualPoint, Query, sampling_stride};
use crate::kernel::*;
use crate::problem::MoveBox;
use crate::problem::powers::{ConvexPowers, Move};

/// A row is met to this share of its change, which vanishes with the step. More would cost a pass.
const ACCURACY: f64 = 1e-9;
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

impl Dual for PowerDual<'_> {
    fn evaluate(&mut self, team: &mut Team, query: &Query<'_>, point: &mut DualPoint) {
        let (models, wanted, floor) = (self.models, &point.rows, self.models.floor());
        let (rows, count) = (query.multipliers.len(), wanted.len());
        let given =
            [&models.point().x, &self.move_box.lower, &self.move_box.upper, self.inverse_scale];
        let plan = Pass::over_whole_rows(&models.point().jacobian.pattern)
            .reading(8 * rows + 16)
            .writing([&mut *self.step])
            .sums(HEAD + EACH * (1 + rows) + count * count)
            .scratch(ARRAYS + 1 + rows)
            .sampling(query.stride);
        let totals = pass!(team, plan, |simd,
                                        Tile {
                                            range, out: [step], totals, mut scratch, ..
                                        }| {
            let arrays = given.map(|array| part(array, &range));
            let lagrangian =
                Lagrangian { models, multipliers: query.multipliers, range: range.clone(), arrays };
            let mut balance = Balance::new(step, &mut scratch);
            totals[1] += f64::from(!balance.find(simd, &lagrangian, &mut scratch));

            // `root` takes 1 / sqrt(d), and `inside` is 1 inside the box and 0 on it.
            let Balance { step, inverse, log, sides: [inside, root], rates, added, .. } = balance;
            let ([x, lower, upper, inverse_size], mut held) = (arrays, Sum::new(simd));
            each_variable!(simd, range, |at| {
                let s = at.get(step);
                let least = at.get(inverse_size) * at.get(inverse_size) * (1e-8 * floor);
                let curvature = (at.get(rates[0]) + at.get(rates[1])) * at.get(inverse);
                at.set(root, curvature.at_least(least).recip().sqrt());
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
                let ((terms, weight), column) = (lagrangian.function(place), scratch.array(place));
                if terms.span.len == 0 {
                    column.fill(0.0);
                } else if weight == 0.0 && !terms.is_reciprocal {
                    each_entry!(simd, terms.span, |at| at
                        .set(column, exp(at.entry(terms.excess) * at.get(log))));
                }
                let [mut change, mut size, mut reach] = [Sum::new(simd); EACH];
                // A loop for each shape, with no branch in it.
                macro_rules! add_terms {
                    (|$at:ident, $moved:ident, $g:ident, $c:ident| $term:expr) => {
                        each_entry!(simd, terms.span, |$at| {
                            let $moved =
                                Move { x: $at.get(x), s: $at.get(step), log: $at.get(log) };
                            let ($g, $c) =
                                ($at.entry(terms.gradient), $at.entry_or(terms.quadratic, 0.0));
                            let term = $term;
                            $at.prefetch(terms.gradient);
                            $at.prefetch(if terms.excess.is_empty() { x } else { terms.excess });
                            let scaled = term.slope * $at.get(root);
                            change.take(term.change);
                            size.take(term.change.abs());
                            reach.take(scaled * scaled);
                            $at.set(column, scaled * $at.get(inside));
                        })
                    };
                }
                if terms.excess.is_empty() {
                    add_terms!(|at, moved, g, c| moved.quadratic(g, c));
                } else if terms.is_reciprocal {
                    add_terms!(|at, moved, g, c| moved.inverted(
                        g,
                        [at.entry(terms.excess), c],
                        at.get(inverse)
                    ));
                } else {
                    add_terms!(|at, moved, g, c| moved.grown(
                        g,
                        [at.entry(terms.excess), c],
                        at.get(column)
                    ));
                }
                join_all([change, size, reach], sums);
            }
            each_variable!(simd, range, |at| {
                for array in [x, lower, upper, inverse_size, step] {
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
        // The slack that a sample is given is meant for the usual accuracy.
        let accuracy = if query.stride > 1 { super::ACCURACY } else { ACCURACY };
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
            point.tolerance[row] = accuracy * (value.abs() + share * sums[1])
                + self.resolution.get(row).unwrap_or(&0.0);
            self.values.push(point.gradient[row]);
        }
    }
}
