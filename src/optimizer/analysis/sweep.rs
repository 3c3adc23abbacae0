//! Gradients by differences: a sweep moves one variable after another.
//!
//! A forward quotient is off by half its step times the curvature. That hides a slope where the
//! terms of the KKT conditions are small, or where a variable is far smaller than was guessed. A
//! second sweep takes that error out.

use super::check::WorstDerivative;
use super::steps::Differences;
use crate::kernel::{assign, fit};
use crate::optimizer::shared::Shared;
use crate::problem::{Bounds, Pattern, Point};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// Failed analyses in one variable are met by the other side, and then by shorter steps.
const MOST_RETRIES: u32 = 7;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(in crate::optimizer) enum SweepKind {
    Forward,
    /// Forward, and compared with the coded gradients.
    Check,
    /// Opposite the forward one, or else halfway to it.
    Second,
}

#[derive(Debug, Serialize, Deserialize)]
pub(in crate::optimizer) struct Sweep {
    pub kind: SweepKind,
    /// The point, with `variable` moved if the request is posed. The variables before it are done.
    pub x: Vec<f64>,
    pub variable: usize,
    pub is_posed: bool,
    pub retries: u32,
    /// The rows' entries, while their pattern is being found.
    pub found: Option<Vec<Vec<(u32, f64)>>>,
    pub worst: WorstDerivative,
    #[serde(skip)]
    values: Vec<f64>,
    /// For each row, a place at or before that of its next entry.
    #[serde(skip)]
    cursors: Vec<usize>,
}

/// The slope at 0 of the parabola that has these two quotients, each with its step.
fn extrapolate([first, step]: [f64; 2], [second, other_step]: [f64; 2]) -> f64 {
    first + (second - first) * step / (step - other_step)
}

impl Sweep {
    /// A sweep round `x` that has yet to move a variable.
    pub(in crate::optimizer) fn new(kind: SweepKind, x: Vec<f64>) -> Self {
        Self {
            kind,
            x,
            variable: 0,
            is_posed: false,
            retries: 0,
            found: None,
            worst: WorstDerivative::default(),
            values: Vec::new(),
            cursors: Vec::new(),
        }
    }

    pub(super) fn begin(
        lasting: &mut Differences,
        shared: &mut Shared,
        point: &mut Point,
        kind: SweepKind,
    ) -> Self {
        let mut sweep = Self::new(kind, point.x.clone());
        lasting.were_too_long = false;
        if kind == SweepKind::Second {
            return sweep;
        }
        let (derivatives, problem) = (shared.config().derivatives, &mut shared.problem);
        let n = point.x.len();
        if kind == SweepKind::Forward {
            point.gradient.clear();
            point.gradient.resize(n, 0.0);
            if derivatives.finds_pattern && problem.intake.sparsity().is_none() {
                sweep.found = Some(vec![Vec::new(); problem.rows.len()]);
            } else {
                let jacobian = &mut point.jacobian;
                jacobian.pattern = problem.intake.pattern(n, &problem.rows);
                fit(&mut jacobian.values, jacobian.pattern.len());
                jacobian.values.fill(0.0);
            }
        }
        point.difference_steps.clear();
        point.difference_steps.resize(if derivatives.are_differences { n } else { 0 }, 0.0);
        if lasting.start.is_empty() {
            assign(&mut lasting.start, &point.x);
        }
        lasting.is_coarse = false;
        sweep
    }

    /// Whether it goes on after a failed analysis. A second sweep can leave a variable out.
    pub(super) fn retries(&mut self) -> bool {
        (self.retries, self.is_posed) = (self.retries + 1, false);
        self.retries <= MOST_RETRIES || self.kind == SweepKind::Second
    }

    /// Moves the next variable that is not fixed, within its bounds. False if none is left.
    pub(super) fn pose(
        &mut self,
        lasting: &mut Differences,
        shared: &Shared,
        point: &Point,
    ) -> bool {
        lasting.steps.resize(self.x.len(), 0.0);
        lasting.stretch.resize(self.x.len(), 1.0);
        if let Some(last) = self.variable.checked_sub(1) {
            self.x[last] = point.x[last];
        }
        while let Some(&x) = point.x.get(self.variable) {
            let moved = match self.kind {
                SweepKind::Second => self.second_place(&shared.problem.bounds, point),
                _ => self.first_place(lasting, shared, x),
            };
            let is_given_up = self.retries > MOST_RETRIES;
            lasting.is_coarse |= is_given_up;
            if moved != x && !is_given_up {
                (self.x[self.variable], self.is_posed) = (moved, true);
                return true;
            }
            self.x[self.variable] = x;
            (self.variable, self.retries) = (self.variable + 1, 0);
        }
        false
    }

    fn first_place(&self, lasting: &mut Differences, shared: &Shared, x: f64) -> f64 {
        let bounds = &shared.problem.bounds;
        let (lower, upper) = (bounds.lower[self.variable], bounds.upper[self.variable]);
        let step = lasting.step(shared, self.variable, x);
        // The step must change the variable in more than its last digits.
        let step = step.max(1e-11 * x.abs()) * 0.5f64.powi(self.retries as i32 / 2);
        let (up, down) = ((x + step).min(upper), (x - step).max(lower));
        let [first, second] =
            if x + step <= upper || up - x >= x - down { [up, down] } else { [down, up] };
        let moved = if self.retries % 2 == 1 && second != x { second } else { first };
        if lower < upper { moved } else { x }
    }

    fn second_place(&self, bounds: &Bounds, point: &Point) -> f64 {
        let (i, x) = (self.variable, point.x[self.variable]);
        let first = point.difference_steps.get(i).map_or(0.0, |step| *step);
        let step = first * 0.5f64.powi(self.retries as i32 / 2);
        let has_room = (bounds.lower[i]..=bounds.upper[i]).contains(&(x - step));
        if has_room && self.retries.is_multiple_of(2) { x - step } else { x + 0.5 * step }
    }

    /// Takes the values at the moved point, and says whether they were the last.
    pub(super) fn take(
        &mut self,
        lasting: &mut Differences,
        shared: &mut Shared,
        point: &mut Point,
        objective: f64,
        constraints: &[f64],
    ) -> bool {
        let (i, rows) = (self.variable, shared.problem.rows.len());
        let step = self.x[i] - point.x[i];
        shared.problem.rows.evaluate(constraints, &mut self.values);
        lasting.steps.resize(self.x.len(), 0.0);
        // A quotient of 0 that rounding explains is no evidence.
        let is_lost = || {
            objective == point.value(0)
                && (0..rows).all(|row| self.values[row] == point.value(1 + row))
        };
        if self.kind == SweepKind::Forward && is_lost() && lasting.stretches(shared, i, point.x[i])
        {
            self.is_posed = false;
            return false;
        }
        if self.kind != SweepKind::Second {
            lasting.steps[i] = step.abs();
        }
        let mut curvature = 0.0;
        let first_step =
            point.difference_steps.get_mut(i).map(|kept| std::mem::replace(kept, step));
        let first_step =
            first_step.filter(|&first| self.kind == SweepKind::Second && first != step);
        self.cursors.resize(rows, 0);
        for function in 0..=rows {
            let moved = function.checked_sub(1).map_or(objective, |row| self.values[row]);
            let quotient = (moved - point.value(function)) / step;
            let entry = self.entry(point, function, quotient);
            if self.kind == SweepKind::Check
                && function <= constraints.len()
                && (entry.is_some() || quotient != 0.0)
            {
                let coded = *entry.as_deref().unwrap_or(&0.0);
                self.worst.compare(shared, [function, i], [coded, quotient]);
            }
            if let Some(entry) = entry.filter(|_| shared.config().derivatives.are_differences) {
                if let Some(first) = first_step {
                    let weight = lasting.weights.get(function).unwrap_or(&0.0);
                    curvature += weight * 2.0 * ((quotient - *entry) / (step - first)).abs();
                }
                *entry = first_step
                    .map_or(quotient, |first| extrapolate([*entry, first], [quotient, step]));
            }
        }
        if first_step.is_some() {
            let of_noise = 2.0 * lasting.lagrangian_noise() / (step * step);
            lasting.note_curvature(shared, i, point.x[i], (curvature - of_noise).max(0.0));
        }
        (self.variable, self.retries, self.is_posed) = (i + 1, 0, false);
        let bounds = &shared.problem.bounds;
        (i + 1..point.x.len()).all(|i| bounds.lower[i] == bounds.upper[i])
    }

    /// The place of the present variable in a function's gradient, if it has one. While the
    /// pattern is being found, a row's `quotient` is kept aside instead.
    fn entry<'a>(
        &mut self,
        point: &'a mut Point,
        function: usize,
        quotient: f64,
    ) -> Option<&'a mut f64> {
        let i = self.variable;
        let Some(row) = function.checked_sub(1) else {
            return Some(&mut point.gradient[i]);
        };
        if let Some(found) = &mut self.found {
            found[row].extend((quotient != 0.0).then_some((i as u32, quotient)));
            return None;
        }
        let (span, cursor) = (point.jacobian.pattern.row(row), &mut self.cursors[row]);
        while *cursor < span.len && span.variable(*cursor) < i {
            *cursor += 1;
        }
        (*cursor < span.len && span.variable(*cursor) == i)
            .then(|| &mut point.jacobian.values[span.start + *cursor])
    }

    /// Completes the gradients at `point`. Gives the sentence on a failed check.
    pub(super) fn finish(self, point: &mut Point) -> Option<String> {
        if self.kind == SweepKind::Second {
            point.difference_steps.clear();
        }
        if let Some(found) = self.found {
            let mut starts = vec![0];
            found.iter().for_each(|row| starts.push(starts[starts.len() - 1] + row.len()));
            let (columns, values) = found.into_iter().flatten().unzip();
            point.jacobian.pattern =
                Arc::new(Pattern::sparse(point.x.len(), starts, columns, Vec::new()));
            point.jacobian.values = values;
        }
        self.worst.0.map(|(_, sentence)| sentence)
    }
}
