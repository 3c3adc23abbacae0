//! From the values at a moved point to one column of the gradients.

use super::check::WorstDerivative;
use super::steps::Differences;
use super::sweep::SweepKind;
use crate::kernel::check_room;
use crate::optimizer::shared::Shared;
use crate::problem::{Pattern, Point};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// The values with one variable at `moved`.
#[derive(Debug, Serialize, Deserialize)]
pub(in crate::optimizer) struct Reading {
    pub moved: f64,
    pub objective: f64,
    /// Every row and its value; from a shared point, only the rows that hold the variable.
    pub rows: Vec<(usize, f64)>,
}

impl Reading {
    /// Each function's number and value.
    fn values(&self) -> impl Iterator<Item = (usize, f64)> {
        let rows = self.rows.iter().map(|&(row, value)| (1 + row, value));
        [(0, self.objective)].into_iter().chain(rows)
    }

    /// The largest share by which the move has changed a function. A row near its limit is the
    /// difference of terms that are not small, so a change in its last bits says nothing.
    pub(super) fn change(&self, point: &Point, sizes: &[f64]) -> f64 {
        let share = |(function, value): (usize, f64)| {
            let before = point.value(function);
            let size = before.abs().max(sizes.get(function).map_or(0.0, |size| *size));
            if value == before { 0.0 } else { (value - before).abs() / size.max(value.abs()) }
        };
        self.values().map(share).fold(0.0, f64::max)
    }
}

/// Takes the variables in rising order.
#[derive(Debug, Default, Serialize, Deserialize)]
pub(in crate::optimizer) struct Quotients {
    /// The rows' entries, while their pattern is being found.
    pub found: Option<Vec<Vec<(u32, f64)>>>,
    pub worst: WorstDerivative,
    /// For each row, a place at or before that of its next entry.
    #[serde(skip)]
    cursors: Vec<usize>,
}

/// The slope at 0 of the parabola that has these two quotients, each with its step.
fn extrapolate([first, step]: [f64; 2], [second, other_step]: [f64; 2]) -> f64 {
    first + (second - first) * step / (step - other_step)
}

impl Quotients {
    pub(super) fn take(
        &mut self,
        lasting: &mut Differences,
        shared: &mut Shared,
        point: &mut Point,
        kind: SweepKind,
        i: usize,
        reading: &Reading,
    ) {
        let step = reading.moved - point.x[i];
        if kind != SweepKind::Second {
            lasting.steps[i] = step.abs();
        }
        lasting.note_objective(i, (reading.objective - point.value(0)) / step);
        let mut curvature = 0.0;
        let first_step =
            point.difference_steps.get_mut(i).map(|kept| std::mem::replace(kept, step));
        let first_step = first_step.filter(|&first| kind == SweepKind::Second && first != step);
        self.cursors.resize(shared.problem.rows.len(), 0);
        for (function, moved) in reading.values() {
            let quotient = (moved - point.value(function)) / step;
            let entry = self.entry(point, [function, i], quotient);
            if kind == SweepKind::Check
                && function <= shared.problem.rows.constraints()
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
    }

    /// The place of variable `i` in a function's gradient, if it has one. While the pattern is
    /// being found, a row's `quotient` is kept aside instead.
    fn entry<'a>(
        &mut self,
        point: &'a mut Point,
        [function, i]: [usize; 2],
        quotient: f64,
    ) -> Option<&'a mut f64> {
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

    /// Gives `point` the rows that were found, and the sentence on a failed check.
    pub(super) fn finish(self, point: &mut Point) -> Option<String> {
        if let Some(found) = self.found {
            let mut starts = vec![0];
            found.iter().for_each(|row| starts.push(starts[starts.len() - 1] + row.len()));
            check_room(24.0 * starts[starts.len() - 1] as f64);
            let (columns, values) = found.into_iter().flatten().unzip();
            point.jacobian.pattern =
                Arc::new(Pattern::sparse(point.x.len(), starts, columns, Vec::new()));
            point.jacobian.values = values;
        }
        self.worst.0.map(|(_, sentence)| sentence)
    }
}
