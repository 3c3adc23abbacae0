//! An evaluated point.

use super::{Matrix, Naming};
use crate::kernel::Span;
use std::ops::Range;

/// Numbers beyond this overflow when they are squared, so an analysis that gives one has failed.
const LARGEST_USABLE: f64 = 1e150;

/// A point with its values and, once they are told, its gradients.
#[derive(Debug, Clone, Default)]
pub(crate) struct Point {
    pub x: Vec<f64>,
    pub objective: f64,
    /// The constraints as the user told them, but for one value in place of each local group.
    pub constraints: Vec<f64>,
    /// If there are such groups, all constraints. Else empty.
    pub told: Vec<f64>,
    /// The value of each of the [`Rows`](super::Rows).
    pub values: Vec<f64>,
    /// The largest violation of a row.
    pub violation: f64,
    /// The same, with the violation of a small row scaled up to the usual size of one.
    pub infeasibility: f64,
    /// Where artificial variables have changed `objective` and `values`, those as they were. Else empty.
    pub unabsorbed: Vec<f64>,
    pub gradient: Vec<f64>,
    /// The gradient of each of the [`Rows`](super::Rows).
    pub jacobian: Matrix,
    /// Where the gradients are forward quotients, each variable's step. Else empty.
    pub difference_steps: Vec<f64>,
}

impl Point {
    /// The value of function 0, the objective, or of function `1 + row`, without artificial variables.
    pub(crate) fn value(&self, function: usize) -> f64 {
        if let Some(&value) = self.unabsorbed.get(function) {
            return value;
        }
        function.checked_sub(1).map_or(self.objective, |row| self.values[row])
    }

    pub(crate) fn value_mut(&mut self, function: usize) -> &mut f64 {
        match (self.unabsorbed.get_mut(function), function.checked_sub(1)) {
            (Some(value), _) => value,
            (None, Some(row)) => &mut self.values[row],
            (None, None) => &mut self.objective,
        }
    }

    /// The variables, and all stored entries of a function's gradient.
    pub(crate) fn whole_gradient_mut(&mut self, function: usize) -> (&[f64], &mut [f64]) {
        let Some(span) = function.checked_sub(1).map(|row| self.jacobian.pattern.row(row)) else {
            return (&self.x, &mut self.gradient);
        };
        (&self.x, &mut self.jacobian.values[span.start..span.start + span.len])
    }

    /// Whether all its gradients are those of the `other` point, to the bit.
    pub(crate) fn has_gradients_of(&self, other: &Self) -> bool {
        self.gradient == other.gradient
            && self.jacobian.values == other.jacobian.values
            && self.jacobian.pattern == other.jacobian.pattern
    }

    /// The `z` of a min-max problem whose rows have these `shares` of it, if it had no lower bound.
    pub(crate) fn maximum(&self, shares: &[f64]) -> f64 {
        let sharing = shares.iter().enumerate().filter(|(_, share)| **share > 0.0);
        sharing.map(|(row, share)| self.value(1 + row) / share).fold(f64::MIN, f64::max)
    }

    /// A function's gradient in one tile.
    #[inline(always)]
    pub(crate) fn gradient_of(&self, function: usize, tile: &Range<usize>) -> (Span<'_>, &[f64]) {
        let (span, values) = match function {
            0 => (Span::dense(tile), &self.gradient),
            _ => (self.jacobian.pattern.span(function - 1, tile), &self.jacobian.values),
        };
        (span, span.of(values))
    }

    /// Whether a function's gradient was asked for at this point.
    pub(crate) fn has_gradient(&self, function: usize) -> bool {
        function == 0 || self.jacobian.pattern.has_row(function - 1)
    }

    /// Sets a tile of the Lagrangian's gradient, with each term passed through `map`.
    pub(crate) fn sum_gradients(
        &self,
        multipliers: &[f64],
        tile: &Range<usize>,
        map: impl Fn(f64) -> f64,
        sums: &mut [f64],
    ) {
        sums.fill(0.0);
        let weights = [1.0].iter().chain(multipliers).enumerate();
        for (function, weight) in weights.filter(|(_, weight)| **weight != 0.0) {
            let (span, gradient) = self.gradient_of(function, tile);
            for (entry, g) in gradient.iter().enumerate() {
                sums[span.variable(entry)] += map(weight * g);
            }
        }
    }

    /// Whether the objective has no slope at all, or few enough digits to have been printed or
    /// computed in single precision.
    pub(crate) fn looks_rounded(&self) -> bool {
        let value = self.value(0);
        self.gradient.iter().all(|&slope| slope == 0.0)
            || f64::from(value as f32) == value
            || format!("{value:.10e}").parse() == Ok(value)
    }

    pub(crate) fn has_forward_quotients(&self) -> bool {
        self.difference_steps.len() == self.x.len()
    }

    pub(crate) fn is_usable(number: f64) -> bool {
        number.abs() < LARGEST_USABLE
    }

    /// Names the first value that is not usable.
    pub(crate) fn bad_value(
        naming: Naming<'_>,
        objective: f64,
        constraints: &[f64],
    ) -> Option<String> {
        if !Self::is_usable(objective) {
            return Some(format!("the objective f is {objective:e}"));
        }
        let row = constraints.iter().position(|&value| !Self::is_usable(value))?;
        Some(format!("constraint {} is {:e}", naming.name("c", row), constraints[row]))
    }

    /// Names the first derivative that is not usable.
    pub(crate) fn bad_derivative(&self, naming: Naming<'_>) -> Option<String> {
        let objective = self.gradient.iter().enumerate().map(|(i, &slope)| (0, i, slope));
        let rows = (0..self.constraints.len())
            .flat_map(|row| self.jacobian.row(row).map(move |(i, slope)| (1 + row, i, slope)));
        let (function, i, slope) = objective.chain(rows).find(|entry| !Self::is_usable(entry.2))?;
        Some(format!(
            "the gradient of {} is {slope:e} for {}",
            naming.function(function),
            naming.name("x", i)
        ))
    }
}
