//! The Newton system: its scaling, its regularisation, and products with it.

use super::{Breakdown, Factor, RowSlopes, add_multiple, dot, sum_rows};
use super::{dense::Dense, extended::Extended, frontal::Frontal, thin::Thin};
use super::{ordering::Ordering, woodbury::Woodbury};
use crate::config::tuning::speed::THIN_FACTOR;
use crate::kernel::*;
use crate::problem::LowRank;
use std::sync::Arc;

/// From this share of entries on, rows count as full.
const FULL: f64 = 0.3;
/// A loop over the unknowns takes as long as reading so many numbers for each.
const WORK_OF_AN_UNKNOWN: usize = 16;
/// And a multiplication of a factorisation as so many.
const WORK_OF_A_PRODUCT: f64 = 0.1;
/// Twice double precision has no dense kernels. It is used up to so many multiplications, some
/// seconds' worth, or up to so many for each entry.
const MOST_EXTENDED_WORK: f64 = 3e8;
const MOST_EXTENDED_FILL: f64 = 100.0;

/// Whether a shift would be lost in a double's rounding.
fn is_extended(shift: f64) -> bool {
    shift < 4.0 * f64::EPSILON
}

/// The factors in double and in twice double precision, each made when it is first needed.
type Factors = [Option<Box<dyn Factor>>; 2];

fn prepare<'a>(
    factors: &'a mut Factors,
    rows: &RowSlopes,
    is_extended: bool,
) -> Result<&'a mut Box<dyn Factor>, Breakdown> {
    let is_full = rows.columns().len() as f64 >= FULL * rows.variables as f64 * rows.count() as f64;
    Ok(match &mut factors[usize::from(is_extended)] {
        Some(factor) => factor,
        none if is_extended => none.insert(Box::new(Extended::new(rows)?)),
        none if is_full => none.insert(Box::new(Dense::default())),
        none => none.insert(sparse_factor(rows)?),
    })
}

fn sparse_factor(rows: &RowSlopes) -> Result<Box<dyn Factor>, Breakdown> {
    let ordering = Ordering::new(rows)?;
    let is_thin = *THIN_FACTOR && ordering.is_thin();
    Ok(match is_thin.then(|| Thin::new(&ordering)).flatten() {
        Some(thin) => Box::new(thin),
        None => Box::new(Frontal::new(&ordering)),
    })
}

#[derive(Debug, Default)]
pub(crate) struct System {
    pub rows: RowSlopes,
    /// `D` and then `E`. An infinite entry holds its unknown still.
    pub diagonal: Vec<f64>,
    /// `1 / sqrt(D_i)`, and then the same of the regularised `E`.
    scale: Vec<f64>,
    /// For each row, `sum(T_ji^2 / D_i)` at the last factorisation.
    pub reach: Vec<f64>,
    factors: Factors,
    /// That of the last factorisation.
    shift: f64,
    woodbury: Woodbury,
}

impl System {
    pub(crate) fn lay_out(&mut self, pattern: &Arc<Pattern>, relaxed: bool) {
        self.factors = [None, None];
        self.rows.lay_out(pattern, relaxed);
        for vector in [&mut self.diagonal, &mut self.scale] {
            fit(vector, self.rows.unknowns());
        }
        fit(&mut self.reach, self.rows.count());
    }

    /// The threads for a loop over the unknowns, or for a solve.
    pub(crate) fn workers(&self, team: &mut Team) -> Workers {
        team.workers(self.light_work())
    }

    fn light_work(&self) -> usize {
        WORK_OF_AN_UNKNOWN * self.rows.unknowns() + self.rows.slopes.len()
    }

    /// The multiplications of a factorisation, for each entry and unknown.
    pub(crate) fn relative_work(&mut self) -> Result<f64, Breakdown> {
        let work = prepare(&mut self.factors, &self.rows, false)?.work(&self.rows);
        Ok(work / (self.rows.columns().len() + self.rows.unknowns()) as f64)
    }

    /// Whether a factorisation with this shift would take a bearable time.
    pub(crate) fn affords(&self, shift: f64) -> bool {
        let work = self.factors[0].as_ref().map(|factor| factor.work(&self.rows));
        let most = MOST_EXTENDED_WORK.max(MOST_EXTENDED_FILL * self.rows.columns().len() as f64);
        !is_extended(shift) || work.is_some_and(|work| work <= most)
    }

    /// Factors the matrix with `E_j` raised by `shift` times the row's reach,
    /// which makes dependent rows harmless. Rounding costs a share `EPSILON / shift` of a solution.
    pub(crate) fn factor(
        &mut self,
        team: &mut Team,
        term: Option<&LowRank>,
        shift: f64,
    ) -> Result<(), Breakdown> {
        let work = prepare(&mut self.factors, &self.rows, is_extended(shift))?.work(&self.rows);
        let workers = team.workers(self.light_work().max((WORK_OF_A_PRODUCT * work) as usize));
        self.set_scale(team, &workers, shift)?;
        self.shift = shift;
        let factor = prepare(&mut self.factors, &self.rows, is_extended(shift))?;
        factor.factor(&workers, &self.rows, &self.scale, term)?;
        match term {
            Some(term) if term.len() > 0 => {
                self.woodbury.factor(&workers, term, &mut **factor, &self.scale)
            }
            _ => Ok(()),
        }
    }

    fn set_scale(
        &mut self,
        team: &mut Team,
        workers: &Workers,
        shift: f64,
    ) -> Result<(), Breakdown> {
        let RowSlopes { variables, pattern, .. } = &self.rows;
        let (scale, row_scale) = self.scale.split_at_mut(*variables);
        let (diagonal, row_diagonal) = self.diagonal.split_at(*variables);
        let plan = Pass::over_rows(pattern).for_each(1, 0);
        let reach = pass!(team, plan.writing([scale]), |simd, tile| {
            let Tile { range, out: [scale], functions, .. } = tile;
            let diagonal = part(diagonal, &range);
            each_variable!(simd, range, |at| at.set(scale, at.get(diagonal).sqrt().recip()));
            for run in functions.runs() {
                sum_rows(&self.rows, run, (range.start, scale), |slope, scale| {
                    (slope * scale).powi(2)
                });
            }
        });
        let jobs = row_scale.chunks_mut(JOB).zip(self.reach.chunks_mut(JOB));
        let given = row_diagonal.chunks(JOB).zip(reach.chunks(JOB));
        workers.each(jobs.zip(given), |((scale, kept), (diagonal, reach))| {
            kept.copy_from_slice(reach);
            for ((scale, e), reach) in scale.iter_mut().zip(diagonal).zip(reach) {
                let pivot = e + shift * reach;
                *scale = if pivot >= f64::MIN_POSITIVE { pivot.sqrt().recip() } else { 0.0 };
            }
        });
        if reach.iter().fold(false, |has_nan, reach| has_nan | reach.is_nan()) {
            Err(Breakdown)
        } else {
            Ok(())
        }
    }

    /// The share of the work of `force` over its Newton `step` that goes into the shift. It is near 1
    /// where the shift decides the step.
    pub(crate) fn shifted_share(&self, step: &[f64], force: &[f64]) -> f64 {
        let n = self.rows.variables;
        let rows = step[n..].iter().zip(&self.reach);
        let shifted: f64 = rows.map(|(step, reach)| step * step * reach).sum();
        self.shift * shifted / dot(step, force).abs()
    }

    /// The force with which an unknown resists a move of 1, if only the variables follow it.
    #[inline]
    pub(crate) fn stiffness(&self, unknown: usize) -> f64 {
        let Some(row) = unknown.checked_sub(self.rows.variables) else {
            return self.diagonal[unknown];
        };
        let entries = self.rows.entries(self.rows.span(row));
        entries.fold(0.0, |reach, (i, t)| reach + t * t / self.diagonal[i])
    }

    /// Whether the factor leaves an unknown out: it is held, or is a row that nothing free answers.
    pub(crate) fn omits(&self, unknown: usize) -> bool {
        self.scale[unknown] == 0.0
    }

    /// Multiplies `vector` by the inverse of the matrix last factored.
    pub(crate) fn solve(&mut self, workers: &Workers, term: Option<&LowRank>, vector: &mut [f64]) {
        let factor = self.factors[usize::from(is_extended(self.shift))]
            .as_mut()
            .expect("a factorisation comes first");
        workers.fill(&mut vector[self.rows.variables..], |_, entry| *entry = -*entry);
        match term.filter(|term| term.len() > 0) {
            Some(term) => self.woodbury.solve(workers, term, &mut **factor, &self.scale, vector),
            None => factor.solve(workers, &self.scale, vector),
        }
    }

    /// An inner product of residuals that does not depend on units.
    pub(super) fn inner(&self, a: &[f64], b: &[f64]) -> f64 {
        let n = self.rows.variables;
        let term = |k: usize| match k.checked_sub(n) {
            Some(row) if !self.omits(k) => a[k] * b[k] / (self.diagonal[k] + self.reach[row]),
            _ => a[k] * self.scale[k] * b[k] * self.scale[k],
        };
        (0..a.len()).map(term).sum()
    }

    /// The product with the matrix itself, without the shift.
    pub(super) fn multiply(&self, term: Option<&LowRank>, vector: &[f64], product: &mut [f64]) {
        for ((product, entry), d) in product.iter_mut().zip(vector).zip(&self.diagonal) {
            *product = if d.is_finite() { d * entry } else { 0.0 };
        }
        let n = self.rows.variables;
        let (pulls, changes) = product.split_at_mut(n);
        for ((span, change), multiplier) in self.rows.spans().zip(changes).zip(&vector[n..]) {
            for (i, slope) in self.rows.entries(span) {
                pulls[i] += slope * multiplier;
                *change -= slope * vector[i];
            }
        }
        for (sign, u) in term.iter().flat_map(|term| term.vectors()) {
            add_multiple(pulls, sign * dot(u, &vector[..u.len()]), u);
        }
    }
}
