//! The same problem in other units.

use std::sync::Arc;

use crate::Problem;

/// Positive factors: a quantity in the new units is its factor times that in the old.
#[derive(Clone, Debug, PartialEq)]
pub struct Units {
    pub objective: f64,
    /// Rows past the end keep their units.
    pub rows: Vec<f64>,
    /// Variables past the end keep their units.
    pub variables: Vec<f64>,
}

impl Default for Units {
    fn default() -> Self {
        Self { objective: 1.0, rows: Vec::new(), variables: Vec::new() }
    }
}

impl Units {
    pub(crate) fn row(&self, j: usize) -> f64 {
        self.rows.get(j).copied().unwrap_or(1.0)
    }

    pub(crate) fn variable(&self, i: usize) -> f64 {
        self.variables.get(i).copied().unwrap_or(1.0)
    }

    fn to_new(&self, x: &[f64]) -> Vec<f64> {
        x.iter().enumerate().map(|(i, x)| x * self.variable(i)).collect()
    }

    fn to_old(&self, x: &[f64]) -> Vec<f64> {
        x.iter().enumerate().map(|(i, x)| x / self.variable(i)).collect()
    }
}

impl Problem {
    /// The problem in other units. Hits, violations and solutions are still judged in its own.
    pub fn in_units(&self, units: Units) -> Problem {
        let for_values = Arc::new((self.clone(), units.clone()));
        let for_gradients = Arc::clone(&for_values);
        let values = move |x: &[f64], c: &mut [f64]| {
            let (old, units) = &*for_values;
            let f = old.values(&units.to_old(x), c);
            c.iter_mut().zip(&units.rows).for_each(|(c, factor)| *c *= factor);
            f * units.objective
        };
        let gradients = move |x: &[f64], gf: &mut [f64], jacobian: &mut [f64]| {
            let (old, units) = &*for_gradients;
            old.gradients(&units.to_old(x), gf, jacobian);
            for (i, entry) in gf.iter_mut().enumerate() {
                *entry *= units.objective / units.variable(i);
            }
            for (entry, (j, i)) in jacobian.iter_mut().zip(old.jacobian_positions()) {
                *entry *= units.row(j) / units.variable(i);
            }
        };
        let mut new =
            Problem::new(&self.name, units.to_new(&self.start), self.m(), values, gradients)
                .with_bounds(&units.to_new(&self.lower), &units.to_new(&self.upper))
                .with_best(self.best * units.objective);
        new.other_optima = self.other_optima.iter().map(|f| f * units.objective).collect();
        new.equality = self.equality.clone();
        new.feasibility_scale = self.feasibility_scale;
        new.sparsity = self.sparsity.clone();
        new.units = Units {
            objective: self.units.objective * units.objective,
            rows: (0..self.m()).map(|j| self.units.row(j) * units.row(j)).collect(),
            variables: (0..self.n()).map(|i| self.units.variable(i) * units.variable(i)).collect(),
        };
        new
    }

    /// Multiplies the objective by `factor`.
    pub fn scale_objective(&self, factor: f64) -> Problem {
        self.in_units(Units { objective: factor, ..Units::default() })
    }

    /// Multiplies a row by `factor`.
    pub fn scale_row(&self, row: usize, factor: f64) -> Problem {
        self.in_units(Units { rows: only(row, factor, self.m()), ..Units::default() })
    }

    /// Multiplies a variable, with its start and bounds, by `factor`.
    pub fn scale_variable(&self, variable: usize, factor: f64) -> Problem {
        self.in_units(Units { variables: only(variable, factor, self.n()), ..Units::default() })
    }
}

fn only(index: usize, factor: f64, count: usize) -> Vec<f64> {
    let mut factors = vec![1.0; count];
    factors[index] = factor;
    factors
}
