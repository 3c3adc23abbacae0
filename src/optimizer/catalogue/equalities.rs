//! Takes the equalities that continuous variables can meet out of a table.
//!
//! No offer meets such a row exactly. So the continuous variables follow each design by the shortest
//! move that does, to the first order: `d = -W^2 A' (A W^2 A')^-1 r`, where `A` holds the rows' slopes
//! in those variables, `W` their sizes and `r` the rows' residuals. Every other function gains what `d` does to it.

use super::offers::Offers;
use super::table::{Limit, Tabulation, Terms};
use crate::kernel::check_room;
use nalgebra::{DMatrix, DVector};

#[derive(Default)]
pub(super) struct Elimination {
    /// The equalities, rising, with their terms and their residuals at the point.
    rows: Vec<usize>,
    terms: Vec<Terms>,
    residuals: Vec<f64>,
    /// For each variable that follows, its move for a unit of each residual.
    responses: Vec<Option<DVector<f64>>>,
}

impl Elimination {
    pub(super) fn new(at: &Tabulation<'_>) -> Self {
        let (problem, point) = (&at.shared.problem, at.point);
        let (bounds, x) = (problem.open_bounds(), &point.x);
        // A variable near a bound has little room to follow.
        let weight = |i: usize| {
            let room = (x[i] - bounds.lower[i]).min(bounds.upper[i] - x[i]) + 0.01 * at.sizes[i];
            let is_free = bounds.lower[i] < bounds.upper[i] && !problem.choices.contains_key(&i);
            if is_free { at.sizes[i].min(room) } else { 0.0 }
        };
        let entries = |row: usize| {
            point.jacobian.row(row).map(|(i, a)| (i, a * weight(i))).filter(|entry| entry.1 != 0.0)
        };
        let is_met = |row: &usize| problem.rows[*row].is_equality && entries(*row).next().is_some();
        let rows = Vec::from_iter((0..problem.rows.len()).filter(is_met));
        if rows.is_empty() {
            return Self::default();
        }
        check_room(32.0 * rows.len() as f64 * x.len() as f64);
        // With rows of length 1, so that one small shift serves where they are dependent.
        let (mut scaled, mut norms) = (DMatrix::zeros(rows.len(), x.len()), Vec::new());
        for (k, &row) in rows.iter().enumerate() {
            norms.push(entries(row).map(|(_, a)| a * a).sum::<f64>().sqrt().max(f64::MIN_POSITIVE));
            entries(row).for_each(|(i, a)| scaled[(k, i)] = a / norms[k]);
        }
        let gram = &scaled * scaled.transpose() + DMatrix::identity(rows.len(), rows.len()) * 1e-10;
        let Some(factor) = gram.cholesky() else {
            return Self::default();
        };
        let norms = DVector::from_vec(norms);
        let response = |i: usize| {
            let column = Some(scaled.column(i)).filter(|column| column.amax() > 0.0)?;
            Some(factor.solve(&column).component_div(&norms) * -weight(i))
        };
        let residual = |&row: &usize| -at.models.modelled_change(1 + row, -point.values[row]);
        Self {
            terms: rows.iter().map(|&row| at.terms(1 + row, 0.0)).collect(),
            residuals: rows.iter().map(residual).collect(),
            responses: (0..x.len()).map(response).collect(),
            rows,
        }
    }

    pub(super) fn holds(&self, row: usize) -> bool {
        self.rows.binary_search(&row).is_ok()
    }

    /// What a unit of each residual does to a function; `None` if it holds no variable that follows.
    fn effect(&self, at: &Tabulation<'_>, function: usize) -> Option<DVector<f64>> {
        let (span, slopes) = at.point.gradient_of(function, &(0..at.point.x.len()));
        let effects = slopes.iter().enumerate().filter(|(_, slope)| **slope != 0.0);
        let effects = effects.filter_map(|(k, &slope)| {
            Some(self.responses.get(span.variable(k))?.as_ref()? * slope)
        });
        effects.reduce(|sum, effect| sum + effect)
    }

    pub(super) fn moves(&self, at: &Tabulation<'_>, function: usize) -> bool {
        !self.rows.is_empty() && self.effect(at, function).is_some()
    }

    /// A function's `terms` with the following variables in them, and the constant that those add.
    pub(super) fn reduce(
        &self,
        at: &Tabulation<'_>,
        function: usize,
        terms: Terms,
    ) -> (Terms, f64) {
        match (!self.rows.is_empty()).then(|| self.effect(at, function)).flatten() {
            Some(effect) => self.combine(at.offers, &terms, &effect),
            None => (terms, 0.0),
        }
    }

    fn combine(&self, offers: &Offers, terms: &Terms, effect: &DVector<f64>) -> (Terms, f64) {
        check_room(16.0 * offers.values.len() as f64);
        let (mut all, mut reduced) = (vec![0.0; offers.values.len()], Terms::default());
        terms.add_to(offers, 1.0, &mut all);
        for (of_row, &factor) in self.terms.iter().zip(effect).filter(|(_, factor)| **factor != 0.0)
        {
            of_row.add_to(offers, factor, &mut all);
        }
        for i in
            (0..offers.variables()).filter(|&i| all[offers.of(i)].iter().any(|&term| term != 0.0))
        {
            reduced.variables.push(i);
            reduced.numbers.extend(&all[offers.of(i)]);
        }
        (
            reduced,
            effect.iter().zip(&self.residuals).map(|(factor, residual)| factor * residual).sum(),
        )
    }

    /// The bounds of the variables that follow, where the objective's `sum |g size|` is `variation`.
    pub(super) fn bounds(&self, at: &Tabulation<'_>, variation: f64) -> Vec<Limit> {
        let (bounds, x, mut limits) = (at.shared.problem.open_bounds(), &at.point.x, Vec::new());
        for (i, response) in
            self.responses.iter().enumerate().filter_map(|(i, its)| Some((i, its.as_ref()?)))
        {
            for (sign, bound) in [(1.0, bounds.upper[i]), (-1.0, bounds.lower[i])] {
                if bound.is_finite() {
                    let moves =
                        at.offers.values[at.offers.of(i)].iter().map(|value| sign * (value - x[i]));
                    let own = Terms { variables: vec![i], numbers: moves.collect() };
                    let (terms, shift) = self.combine(at.offers, &own, &(response * sign));
                    let room = sign * (bound - x[i]) - shift + 1e-9 * at.sizes[i];
                    limits.push(Limit {
                        terms,
                        room,
                        price: variation / (x.len() as f64 * at.sizes[i]),
                    });
                }
            }
        }
        limits
    }

    /// The variables of a `design`, with the continuous ones moved onto the equalities.
    pub(super) fn place(&self, at: &Tabulation<'_>, design: &[usize]) -> Vec<f64> {
        let residual = |k: usize, _| self.residuals[k] + self.terms[k].at(at.offers, design);
        let (residuals, bounds) =
            (DVector::from_fn(self.rows.len(), residual), at.shared.problem.open_bounds());
        let place = |(i, &offer): (usize, &usize)| match self.responses.get(i) {
            Some(Some(response)) => (at.offers.values[offer] + response.dot(&residuals))
                .max(bounds.lower[i])
                .min(bounds.upper[i]),
            _ => at.offers.values[offer],
        };
        design.iter().enumerate().map(place).collect()
    }
}
