//! The Newton system: its scaling, its regularisation, and products with it.

use super::{Breakdown, Factor, Rows, add_multiple, dot};
use super::{dense::Dense, sparse::Sparse, woodbury::Woodbury};
use crate::kernel::fit;
use crate::problem::{LowRank, Pattern};

/// From this share of entries on, rows count as full.
const FULL: f64 = 0.3;

#[derive(Debug, Default)]
pub(crate) struct System {
    pub rows: Rows,
    /// `D` and then `E`. An infinite entry holds its unknown still.
    pub diagonal: Vec<f64>,
    /// `1 / sqrt(D_i)`, and then the same of the regularised `E`.
    scale: Vec<f64>,
    /// The weights of the squares in a norm of residuals that does not depend on units.
    pub(super) weight: Vec<f64>,
    /// Made by the first factorisation of a pattern.
    factor: Option<Box<dyn Factor>>,
    woodbury: Woodbury,
}

impl System {
    pub(crate) fn lay_out(&mut self, pattern: &Pattern, relaxed: bool) {
        self.factor = None;
        self.rows.lay_out(pattern, relaxed);
        for vector in [&mut self.diagonal, &mut self.scale, &mut self.weight] {
            fit(vector, self.rows.unknowns());
        }
    }

    /// Factors the matrix with `E_j` raised by `shift` times the row's reach `sum(T_ji^2 / D_i)`,
    /// which makes dependent rows harmless. Rounding costs a share `EPSILON / shift` of a solution.
    pub(crate) fn factor(&mut self, term: Option<&LowRank>, shift: f64) -> Result<(), Breakdown> {
        let (rows, n) = (&self.rows, self.rows.variables);
        let (inverse, row_weight) = self.weight.split_at_mut(n);
        for ((inverse, scale), d) in inverse.iter_mut().zip(&mut self.scale).zip(&self.diagonal) {
            *inverse = d.recip();
            *scale = inverse.sqrt();
        }
        let outputs = row_weight.iter_mut().zip(&mut self.scale[n..]);
        for ((span, e), (weight, scale)) in rows.spans().zip(&self.diagonal[n..]).zip(outputs) {
            let reach: f64 = rows.entries(span).map(|(i, t)| t * t * inverse[i]).sum();
            (*weight, *scale) = match e + shift * reach {
                pivot if pivot.is_normal() => ((e + reach).recip(), pivot.recip().sqrt()),
                _ => (0.0, 0.0),
            };
        }
        let factor = match &mut self.factor {
            Some(factor) => factor,
            None if rows.columns.len() as f64 >= FULL * n as f64 * rows.count() as f64 => {
                self.factor.insert(Box::new(Dense::default()))
            }
            None => self.factor.insert(Box::new(Sparse::analyse(rows)?)),
        };
        factor.factor(rows, &self.scale)?;
        let solve = |vector: &mut [f64]| factor.solve(&self.scale, vector);
        term.map_or(Ok(()), |term| {
            self.woodbury.factor(term, rows.unknowns(), solve)
        })
    }

    /// Whether the factor leaves an unknown out: it is held, or is a row that nothing free answers.
    pub(crate) fn omits(&self, unknown: usize) -> bool {
        self.scale[unknown] == 0.0
    }

    /// Multiplies `vector` by the inverse of the matrix last factored.
    pub(crate) fn solve(&mut self, term: Option<&LowRank>, vector: &mut [f64]) {
        let factor = self.factor.as_mut().expect("a factorisation comes first");
        for entry in &mut vector[self.rows.variables..] {
            *entry = -*entry;
        }
        factor.solve(&self.scale, vector);
        if let Some(term) = term {
            self.woodbury.correct(term, vector);
        }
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
