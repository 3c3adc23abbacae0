//! The forces at a point, their tolerances and their derivative, in one pass.

use super::{Conditions, own_variables};
use crate::kernel::*;
use crate::problem::{LowRank, Subproblem};
use crate::subproblem::algebra::{LEAST_FULL, RowSlopes};
use crate::subproblem::dual::ACCURACY;
use pulp::Simd;

/// The relative accuracy of a variable's force, which little curvature magnifies in the step.
const FORCE_ACCURACY: f64 = 1e-13;

impl Conditions {
    /// Sets the forces, their tolerances and their derivative.
    pub(crate) fn evaluate(&mut self, team: &mut Team, problem: &Subproblem<'_>, x: &[f64]) {
        let (n, is_linear, workers) =
            (self.variables(), self.is_linear(), self.system.workers(team));
        let (s, multipliers) = x.split_at(n);
        if let Some(term) = problem.low_rank {
            assign(&mut self.products, products(team, term, &s[..problem.lower.len()]));
        }
        let (pull, row_force) = self.force.split_at_mut(n);
        let (size, row_tolerance) = self.tolerance.split_at_mut(n);
        let (curvature, row_diagonal) = self.system.diagonal.split_at_mut(n);
        let (noise, row_noise) = self.noise.split_at(n);
        let RowSlopes { pattern, slopes, .. } = &mut self.system.rows;
        let (gradients, slopes): (&[f64], &mut [f64]) =
            if is_linear { (slopes, &mut []) } else { (&self.curved[0], slopes) };
        let plan = Pass::over_rows(pattern).for_each(2, 0);
        let plan = plan.reading(self.products.len()).writing([pull, size, curvature]);
        let totals = pass!(team, plan.writing_rows([slopes]), |simd, tile| {
            let Tile { range, out: [pull, size, curvature], rows: [mut slopes], functions, .. } =
                tile;
            let [s, noise, g, c] =
                [s, noise, &self.objective[0], &self.objective[1]].map(|all| part(all, &range));
            each_variable!(simd, range, |at| {
                at.set(pull, at.get(g));
                at.set(size, at.get(g).abs());
                at.set(curvature, at.get(c));
            });
            let mut pulled = Pulled { origin: range.start, s, pull, size, curvature };
            for run in functions.runs() {
                let slopes = slopes.run(&run);
                let terms = [gradients, &self.curved[1]];
                match is_linear {
                    true => pulled.add::<_, false>(simd, pattern, run, multipliers, terms, slopes),
                    false => pulled.add::<_, true>(simd, pattern, run, multipliers, terms, slopes),
                }
            }
            let Pulled { pull, size, curvature, .. } = pulled;
            let own = own_variables(problem, &range);
            let vectors = problem.low_rank.iter().flat_map(|term| term.vectors());
            for ((sign, u), sums) in vectors.zip(self.products.chunks_exact(2)) {
                let u = part(u, &own);
                each_variable!(simd, own, |at| {
                    at.set(pull, at.get(u).fma(sign * sums[0], at.get(pull)));
                    at.set(size, at.get(u).abs().fma(sums[1], at.get(size)));
                });
            }
            each_variable!(simd, own, |at| at
                .set(curvature, at.get(curvature).at_least(problem.least_curvature)));
            each_variable!(simd, range, |at| {
                let bent = at.get(curvature) * at.get(s);
                at.set(pull, at.get(pull) + bent);
                at.set(size, (at.get(size) + bent.abs()) * FORCE_ACCURACY + at.get(noise));
            });
        });
        let jobs = row_force.chunks_mut(JOB).zip(row_tolerance.chunks_mut(JOB));
        let jobs = jobs.zip(row_diagonal.chunks_mut(JOB)).zip((0..).step_by(JOB));
        workers.each(jobs, |(((force, tolerance), diagonal), first)| {
            diagonal.fill(0.0);
            let given = problem.values[first..].iter().zip(&row_noise[first..]);
            let rows = given.zip(&totals.as_chunks().0[first..]);
            for ((force, tolerance), ((value, noise), [change, size])) in
                force.iter_mut().zip(tolerance).zip(rows)
            {
                (*force, *tolerance) = (-(value + change), ACCURACY * (value.abs() + size) + noise);
            }
        });
    }
}

/// What the rows add to in one tile.
struct Pulled<'a> {
    origin: usize,
    s: &'a [f64],
    pull: &'a mut [f64],
    size: &'a mut [f64],
    curvature: &'a mut [f64],
}

impl Pulled<'_> {
    /// Adds a run of rows, and sets each one's change and the size of its terms. Rows that are `CURVED`
    /// also get their `slopes`.
    #[inline(never)]
    fn add<S: Simd, const CURVED: bool>(
        &mut self,
        simd: S,
        pattern: &Pattern,
        run: RowBlock<'_>,
        multipliers: &[f64],
        [g, c]: [&[f64]; 2],
        slopes: &mut [f64],
    ) {
        let (all, s, origin) = (run.entries(pattern), self.s, self.origin);
        let [pull, size, curvature] =
            [&mut *self.pull, self.size, self.curvature].map(|array| &mut array[..s.len()]);
        let columns = &pattern.parts().1.unwrap_or_default()[all.clone()];
        let (g, c) = (&g[all.clone()], if CURVED { &c[all] } else { &[] });
        let rows = run.spans(pattern).zip(&multipliers[run.rows.clone()]);
        for ((span, &multiplier), totals) in rows.zip(run.totals.as_chunks_mut().0) {
            if span.len() == s.len() && s.len() >= LEAST_FULL {
                let slopes = if CURVED { &mut slopes[span.clone()] } else { &mut [] };
                let (terms, arrays) =
                    ([g, c].map(|all| part(all, &span)), [&mut *pull, size, curvature, slopes]);
                *totals = simd.vectorize(
                    #[inline(always)]
                    || add_full::<S, CURVED>(simd, s, multiplier, terms, arrays),
                );
                continue;
            }
            let (mut change, mut row_size) = (0.0, 0.0);
            unrolled!(span.len(), |len| for k in span.start..span.start + len {
                let (i, g) = (columns[k] as usize - origin, g[k]);
                let (s, term) = (s[i], g * multiplier);
                pull[i] += term;
                size[i] += term.abs();
                let (mut own, mut own_size) = (g * s, (g * s).abs());
                if CURVED {
                    curvature[i] += c[k] * multiplier;
                    slopes[k] = g + c[k] * s;
                    (own, own_size) = (own + 0.5 * c[k] * s * s, own_size + 0.5 * c[k] * s * s);
                }
                (change, row_size) = (change + own, row_size + own_size);
            });
            *totals = [change, row_size];
        }
    }
}

/// As [`Pulled::add`], for one row that fills the tile.
#[inline(always)]
fn add_full<S: Simd, const CURVED: bool>(
    simd: S,
    s: &[f64],
    multiplier: f64,
    [g, c]: [&[f64]; 2],
    [pull, size, curvature, slopes]: [&mut [f64]; 4],
) -> [f64; 2] {
    let [mut change, mut row_size] = [Sum::new(simd); 2];
    each_variable!(simd, 0..s.len(), |at| {
        let (g, s) = (at.get(g), at.get(s));
        at.set(pull, at.get(pull) + g * multiplier);
        at.set(size, at.get(size) + (g * multiplier).abs());
        change.take(g * s);
        row_size.take((g * s).abs());
        if CURVED {
            let c = at.get(c);
            at.set(curvature, at.get(curvature) + c * multiplier);
            at.set(slopes, g + c * s);
            change.take(c * s * s * 0.5);
            row_size.take(c * s * s * 0.5);
        }
    });
    [change.total(), row_size.total()]
}

/// Each vector's product with `s`, and the size of that sum's terms.
fn products<'t>(team: &'t mut Team, term: &LowRank, s: &[f64]) -> &'t [f64] {
    let plan = Pass::variables(s.len()).reading(term.len()).sums(2 * term.len());
    pass!(team, plan, |simd, tile| {
        let s = part(s, &tile.range);
        for (index, totals) in tile.totals.chunks_exact_mut(2).enumerate() {
            let u = part(term.vector(index), &tile.range);
            let [mut product, mut size] = [Sum::new(simd); 2];
            each_variable!(simd, tile.range, |at| {
                let term = at.get(u) * at.get(s);
                product.take(term);
                size.take(term.abs());
            });
            product.join(&mut totals[0]);
            size.join(&mut totals[1]);
        }
    })
}
