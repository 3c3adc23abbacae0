//! The user's constraints `lower <= c <= upper` as rows `r <= 0` and `r = 0`.
//!
//! Row `j` stands for constraint `j`. The lower sides of two-sided constraints follow as further
//! rows, since each side needs a convex model of its own.

use super::{Bounds, Matrix};

/// `r = sign (c[source] - limit)`. A constraint without limits has sign 0 and the value -1.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Row {
    pub source: usize,
    pub sign: f64,
    pub limit: f64,
    pub is_equality: bool,
}

impl Row {
    pub(crate) fn value(&self, constraints: &[f64]) -> f64 {
        if self.sign == 0.0 { -1.0 } else { self.sign * (constraints[self.source] - self.limit) }
    }

    pub(crate) fn violation(&self, value: f64) -> f64 {
        if self.is_equality { value.abs() } else { value.max(0.0) }
    }
}

#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Rows {
    rows: Vec<Row>,
    constraints: usize,
}

impl std::ops::Deref for Rows {
    type Target = [Row];
    fn deref(&self) -> &[Row] {
        &self.rows
    }
}

impl Rows {
    /// `c <= 0` for each constraint.
    pub(crate) fn inequalities(constraints: usize) -> Self {
        let row = |source| Row { source, sign: 1.0, limit: 0.0, is_equality: false };
        Self { rows: (0..constraints).map(row).collect(), constraints }
    }

    pub(crate) fn within(limits: &Bounds) -> Self {
        let mut all = Self::inequalities(limits.lower.len());
        for (source, (&lower, &upper)) in limits.lower.iter().zip(&limits.upper).enumerate() {
            let row = |sign, limit| Row { source, sign, limit, is_equality: lower == upper };
            all.rows[source] = match (lower.is_finite(), upper.is_finite()) {
                (_, true) => row(1.0, upper),
                (true, false) => row(-1.0, lower),
                (false, false) => row(0.0, 0.0),
            };
            if lower.is_finite() && upper.is_finite() && lower < upper {
                all.rows.push(row(-1.0, lower));
            }
        }
        all
    }

    /// The inverse of [`within`](Self::within).
    pub(crate) fn limits(&self) -> Bounds {
        let [lower, upper] =
            [f64::NEG_INFINITY, f64::INFINITY].map(|no| vec![no; self.constraints]);
        let mut limits = Bounds { lower, upper, ..Bounds::default() };
        for row in self.iter() {
            if row.sign > 0.0 {
                limits.upper[row.source] = row.limit;
            }
            if row.sign < 0.0 || row.is_equality {
                limits.lower[row.source] = row.limit;
            }
        }
        limits
    }

    /// `None` if the rows break an invariant, as those of a checkpoint may.
    pub(crate) fn from_parts(rows: Vec<Row>, constraints: usize) -> Option<Self> {
        Some(Self { rows, constraints }).filter(Self::is_valid)
    }

    fn is_valid(&self) -> bool {
        let is_valid = |(index, row): (usize, &Row)| match index < self.constraints {
            true => row.source == index && [-1.0, 0.0, 1.0].contains(&row.sign),
            false => row.source < self.constraints && row.sign == -1.0,
        };
        self.len() >= self.constraints
            && self.iter().enumerate().all(is_valid)
            && self.iter().all(|row| row.limit.is_finite())
    }

    /// The number of the user's constraints.
    pub(crate) fn constraints(&self) -> usize {
        self.constraints
    }

    /// Whether the `other` rows differ from these in their limits at most.
    pub(crate) fn are_like(&self, other: &Self) -> bool {
        let form = |row: &Row| (row.source, row.sign, row.is_equality);
        self.iter().map(form).eq(other.iter().map(form))
    }

    pub(crate) fn has_equality(&self) -> bool {
        self.iter().any(|row| row.is_equality)
    }

    /// Sets the rows' values from the constraints', and gives the largest violation.
    pub(crate) fn evaluate(&self, constraints: &[f64], values: &mut Vec<f64>) -> f64 {
        values.clear();
        values.extend(self.iter().map(|row| row.value(constraints)));
        self.iter()
            .zip(values)
            .map(|(row, value)| row.violation(*value))
            .fold(0.0, |most, next| if next > most { next } else { most })
    }

    /// Turns the constraints' derivatives, in the first rows of `matrix`, into those of all rows.
    pub(crate) fn orient(&self, matrix: &mut Matrix) {
        for (index, row) in self.iter().enumerate().filter(|(_, row)| row.sign != 1.0) {
            let (from, to) = (matrix.pattern.row(row.source).start, matrix.pattern.row(index));
            for k in 0..to.len {
                let entry = matrix.values[from + k];
                matrix.values[to.start + k] = if row.sign == 0.0 { 0.0 } else { -entry };
            }
        }
    }

    /// The constraints' multipliers: positive at an upper limit and negative at a lower one.
    pub(crate) fn user_multipliers(&self, multipliers: &[f64]) -> Vec<f64> {
        let mut told = vec![0.0; self.constraints];
        for (row, multiplier) in self.iter().zip(multipliers) {
            told[row.source] += row.sign * multiplier;
        }
        told
    }

    /// The rows' multipliers for the constraints'. One of the wrong sign is dropped.
    pub(crate) fn row_multipliers(&self, told: &[f64]) -> Vec<f64> {
        let multiplier = |row: &Row| match row.sign * told[row.source] {
            signed if row.is_equality || signed > 0.0 => signed,
            _ => 0.0,
        };
        self.iter().map(multiplier).collect()
    }
}
