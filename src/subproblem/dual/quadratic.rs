//! The dual of a diagonal quadratic subproblem, in one fused pass.
//!
//! For given multipliers, `s_i = clamp(-(g_0i + sum lambda_j g_ji) / d_i)` with
//! `d_i = max(floor, c_0i + sum lambda_j c_ji)` (Groenwold and Etman 2010). Each vector of a
//! low-rank term is one more linear row, after the constraints, with an unbounded multiplier.

use super::{ACCURACY, Dual, DualPoint, MOST_TILED_ROWS, Query, add_sparse_gram, sampling_stride};
use crate::kernel::*;
use crate::problem::{Change, Curvature, Relaxation, Subproblem, Terms};
use std::ops::Range;

/// The totals of a pass are `ROW` for each row and each low-rank vector, these, and the matrix.
const HEAD: usize = 4;
/// The last of these counts the variables visited; the others are the value and the objective's two changes.
const VISITED: usize = HEAD - 1;
const ROW: usize = 4;

pub(crate) struct QuadraticDual<'a> {
    pub problem: &'a Subproblem<'a>,
    pub step: &'a mut [f64],
    pub changes: &'a mut Vec<Change>,
    pub distributed: bool,
}

#[inline(always)]
fn row_terms<'a>(problem: &Subproblem<'a>, row: usize, tile: &Range<usize>) -> Terms<'a> {
    match (row.checked_sub(problem.values.len()), problem.low_rank) {
        (Some(index), Some(low_rank)) => {
            Curvature::default().of_objective(low_rank.vector(index), tile)
        }
        _ => problem.model.terms(1 + row, tile),
    }
}

impl Dual for QuadraticDual<'_> {
    fn evaluate(&mut self, team: &mut Team, query: &Query<'_>, point: &mut DualPoint) {
        let (problem, wanted) = (self.problem, &point.rows);
        let (rows, count) = (query.multipliers.len(), wanted.len());
        let pattern = &problem.model.jacobian.pattern;
        let (sparse, vectors) = (pattern.is_sparse(), pattern.rows()..rows);
        let weights = query.split.unwrap_or([query.multipliers, &[]]);
        let plan = Pass::over_rows(pattern)
            .whole_rows_if(count > MOST_TILED_ROWS)
            .for_each(ROW, 0)
            .reading(vectors.len() + count * count / 16)
            .writing([&mut *self.step])
            .sums(ROW * vectors.len() + HEAD + count * count)
            .scratch(2 + if sparse { 0 } else { count })
            .sampling(query.stride);
        let totals = pass!(team, plan, |simd, tile| {
            let Tile { range, out: [step], functions, totals, mut scratch, .. } = tile;
            let (of_vectors, totals) = totals.split_at_mut(ROW * vectors.len());
            let (slope, curvature) = (scratch.take(), scratch.take());
            let objective = problem.model.terms(0, &range);
            each_variable!(simd, range, |at| {
                let (g, c) = objective.at(at);
                at.set(slope, g);
                at.set(curvature, c);
            });
            for weights in weights.into_iter().filter(|weights| !weights.is_empty()) {
                for row in
                    functions.rows().chain(vectors.clone()).filter(|&row| weights[row] != 0.0)
                {
                    let (terms, weight) = (row_terms(problem, row, &range), weights[row]);
                    each_entry!(simd, terms.span, |at| {
                        let (g, c) = terms.at(at);
                        at.set(slope, g.fma(weight, at.get(slope)));
                        at.set(curvature, c.fma(weight, at.get(curvature)));
                    });
                }
            }

            // From here `curvature` holds 1 / sqrt(d), and `slope` is 1 inside the box and 0 on it.
            let (lower, upper) = (part(problem.lower, &range), part(problem.upper, &range));
            let weight = part(problem.model.rows.weight, &range);
            let weight = if weight.is_empty() { lower } else { weight };
            let [mut value, mut linear, mut curved] = [Sum::new(simd); 3];
            each_variable!(simd, range, |at| {
                let (total, d) =
                    (at.get(slope), at.get(curvature).at_least(problem.least_curvature));
                objective.prefetch(at);
                for array in [lower, upper, weight, step] {
                    at.prefetch(array);
                }
                let (inverse, lower, upper) = (d.recip(), at.get(lower), at.get(upper));
                let s = (-total * inverse).at_least(lower).at_most(upper);
                let (g, c) = objective.at(at);
                at.set(step, s);
                at.set(slope, (s - lower).at_most(upper - s).if_above(0.0, 1.0, 0.0));
                at.set(curvature, inverse.sqrt());
                value.take((d * s).fma(0.5, total) * s);
                linear.take(g * s);
                curved.take(c * s * s);
            });
            join_all([value, linear, curved], totals);
            totals[VISITED] += range.len() as f64;

            let (inside, root) = (slope, curvature);
            let (matrix, mut place) = (&mut totals[HEAD..], 0);
            let of_rows = functions.map(|(function, sums)| (function - 1, sums));
            for (row, sums) in of_rows.chain(vectors.clone().zip(of_vectors.chunks_exact_mut(ROW)))
            {
                let terms = row_terms(problem, row, &range);
                let kept = !sparse && wanted.get(place) == Some(&row);
                let column = if kept { scratch.array(place) } else { &mut [] };
                place += usize::from(kept);
                if terms.span.len == 0 {
                    column.fill(0.0);
                }
                let [mut linear, mut curved, mut size, mut reach] = [Sum::new(simd); ROW];
                each_entry!(simd, terms.span, |at| {
                    let ((g, c), s) = (terms.at(at), at.get(step));
                    let scaled = c.fma(s, g) * at.get(root);
                    terms.prefetch(at);
                    linear.take(g * s);
                    curved.take(c * s * s);
                    size.take((g * s).abs());
                    reach.take(scaled * scaled);
                    if kept {
                        at.set(column, scaled * at.get(inside));
                    }
                });
                join_all([linear, curved, size, reach], sums);
            }
            if sparse {
                let slopes = |row| {
                    let entries = row_terms(problem, row, &range).entries();
                    entries.map(|(i, g, c)| (i, g + c * step[i]))
                };
                add_sparse_gram(slopes, wanted, inside, root, matrix);
            } else {
                add_gram(simd, &scratch, count, matrix);
            }
        });
        self.gather(totals, query, point);
    }

    fn is_compensated(&self) -> bool {
        true
    }

    fn sampling_stride(&self) -> usize {
        sampling_stride(&self.problem.model.jacobian.pattern, self.distributed)
    }
}

impl QuadraticDual<'_> {
    /// Turns the totals of a pass into the dual's point and the models' changes.
    fn gather(&mut self, totals: &[f64], query: &Query<'_>, point: &mut DualPoint) {
        let (problem, multipliers) = (self.problem, query.multipliers);
        let (sums, totals) = totals.split_at(ROW * multipliers.len());
        let (totals, matrix) = totals.split_at(HEAD);
        let [value, linear, curved, visited] = std::array::from_fn(|place| totals[place]);
        let share = if query.stride > 1 { self.step.len() as f64 / visited } else { 1.0 };
        point.matrix.iter_mut().zip(matrix).for_each(|(entry, sum)| *entry = share * sum);
        point.value = share * value;
        self.changes.clear();
        self.changes.push(Change { linear, curved: 0.5 * curved });
        let mut signs = problem.low_rank.iter().flat_map(|term| term.vectors());
        for (row, &[linear, curved, size, reach]) in sums.as_chunks::<ROW>().0.iter().enumerate() {
            let change = Change { linear: share * linear, curved: 0.5 * share * curved };
            let multiplier = multipliers[row];
            point.reach[row] = share * reach;
            let constant = if let Some(&value) = problem.values.get(row) {
                self.changes.push(change);
                point.value += multiplier * value;
                value
            } else {
                // sign t^2 / 2 is the extreme of multiplier t - sign multiplier^2 / 2.
                let sign = signs.next().map_or(1.0, |(sign, _)| sign);
                self.changes[0].curved += 0.5 * sign * change.linear.powi(2);
                point.value -= 0.5 * sign * multiplier.powi(2);
                point.reach[row] += 1.0;
                if let Ok(place) = point.rows.binary_search(&row) {
                    point.matrix[place * point.rows.len() + place] += sign;
                }
                -sign * multiplier
            };
            point.gradient[row] = constant + change.total();
            let size = constant.abs() + share * size + change.curved;
            point.tolerance[row] = ACCURACY * size + problem.resolution.get(row).unwrap_or(&0.0);
        }
        if let Some(relaxation) = problem.relaxation {
            relax(relaxation, problem.values.len(), query, point);
        }
    }
}

/// Adds the part of the relaxation variable, which every constraint shares.
fn relax(relaxation: Relaxation<'_>, rows: usize, query: &Query<'_>, point: &mut DualPoint) {
    let Relaxation { linear, quadratic, least, most, .. } = relaxation;
    let (parts, share) =
        (query.split.unwrap_or([query.multipliers, &[]]), |row| relaxation.share(row));
    let pull = parts.iter().fold(-linear, |pull, part| {
        pull + part.iter().take(rows).enumerate().map(|(row, part)| share(row) * part).sum::<f64>()
    });
    let y = (pull / quadratic).clamp(least, most);
    point.value += y * (0.5 * quadratic * y - pull);
    for row in 0..rows {
        point.gradient[row] -= share(row) * y;
        point.tolerance[row] += ACCURACY * share(row) * (y - least);
        point.reach[row] += share(row).powi(2) / quadratic;
    }
    if least < y && y < most {
        let count = point.rows.len();
        for a in 0..point.rows.partition_point(|&row| row < rows) {
            for b in 0..=a {
                point.matrix[a * count + b] +=
                    share(point.rows[a]) * share(point.rows[b]) / quadratic;
            }
        }
    }
}
