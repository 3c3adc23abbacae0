//! The Newton system: its scaling, its regularisation, and products with it.

use super::{Breakdown, Factor, Rows, add_multiple, dot};
use super::{dense::Dense, sparse::Sparse, woodbury::Woodbury};
use crate::kernel::fit;
use crate::problem::{LowRank, Pattern};
use faer::fx128;

/// From this share of entries on, rows count as full.
const FULL: f64 = 0.3;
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
    rows: &Rows,
    is_extended: bool,
) -> Result<&'a mut Box<dyn Factor>, Breakdown> {
    let is_full = rows.columns.len() as f64 >= FULL * rows.variables as f64 * rows.count() as f64;
    Ok(match &mut factors[usize::from(is_extended)] {
        Some(factor) => factor,
        none if is_extended => none.insert(Box::new(Sparse::<fx128>::analyse(rows)?)),
        none if is_full => none.insert(Box::new(Dense::default())),
        none => none.insert(Box::new(Sparse::<f64>::analyse(rows)?)),
    })
}

#[derive(Debug, Default)]
pub(crate) struct System {
    pub rows: Rows,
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
    pub(crate) fn lay_out(&mut self, pattern: &Pattern, relaxed: bool) {
        self.factors = [None, None];
        self.rows.lay_out(pattern, relaxed);
        for vector in [&mut self.diagonal, &mut self.scale] {
            fit(vector, self.rows.unknowns());
        }
        fit(&mut self.reach, self.rows.count());
    }

    /// The multiplications of a factorisation, for each entry and unknown.
    pub(crate) fn relative_work(&mut self) -> Result<f64, Breakdown> {
        let work = prepare(&mut self.factors, &self.rows, false)?.work(&self.rows);
        Ok(work / (self.rows.columns.len() + self.rows.unknowns()) as f64)
    }

    /// Whether a factorisation with this shift would take a bearable time.
    pub(crate) fn affords(&self, shift: f64) -> bool {
        let work = self.factors[0].as_ref().map(|factor| factor.work(&self.rows));
        let most = MOST_EXTENDED_WORK.max(MOST_EXTENDED_FILL * self.rows.columns.len() as f64);
        !is_extended(shift) || work.is_some_and(|work| work <= most)
    }

    /// Factors the matrix with `E_j` raised by `shift` times the row's reach,
    /// which makes dependent rows harmless. Rounding costs a share `EPSILON / shift` of a solution.
    pub(crate) fn factor(&mut self, term: Option<&LowRank>, shift: f64) -> Result<(), Breakdown> {
        let (rows, n) = (&self.rows, self.rows.variables);
        let (scale, row_scale) = self.scale.split_at_mut(n);
        for (scale, d) in scale.iter_mut().zip(&self.diagonal) {
            *scale = d.sqrt().recip();
        }
        for (span, reach) in rows.spans().zip(&mut self.reach) {
            *reach = rows.entries(span).map(|(i, t)| (t * scale[i]).powi(2)).sum();
        }
        for ((scale, e), reach) in row_scale.iter_mut().zip(&self.diagonal[n..]).zip(&self.reach) {
            let pivot = e + shift * reach;
            *scale = if pivot >= f64::MIN_POSITIVE { pivot.sqrt().recip() } else { 0.0 };
        }
        self.shift = shift;
        let factor = prepare(&mut self.factors, rows, is_extended(shift))?;
        factor.factor(rows, &self.scale)?;
        match term {
            Some(term) if term.len() > 0 => self.woodbury.factor(term, &mut **factor, &self.scale),
            _ => Ok(()),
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
    pub(crate) fn solve(&mut self, term: Option<&LowRank>, vector: &mut [f64]) {
        let factor = self.factors[usize::from(is_extended(self.shift))]
            .as_mut()
            .expect("a factorisation comes first");
        for entry in &mut vector[self.rows.variables..] {
            *entry = -*entry;
        }
        if let Some(term) = term.filter(|term| term.len() > 0) {
            self.woodbury.adjust(term, &mut **factor, &self.scale, vector);
        }
        factor.solve(&self.scale, vector);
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
