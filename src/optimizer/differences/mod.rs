//! Gradients by forward differences, and the check of coded gradients against them.

mod second_order;

use super::{CheckedDerivative, Notice, Phase, Purpose, Reason, Run};
use crate::kernel::{assign, fit};
use crate::problem::Pattern;
use second_order::{SecondSweep, extrapolate};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// The error at which a coded derivative fails the check.
pub(crate) const LARGEST_ERROR: f64 = 5e-4;
/// The step of `preset=auto`, as a share of the variable's size.
const RELATIVE_STEP: f64 = 1e-7;
/// The share of a variable's size beyond which a step is coarse.
const COARSE: f64 = 1e-4;
/// Failed analyses in one variable are met by the other side, and then by shorter steps.
const MOST_RETRIES: u32 = 7;

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Differences {
    /// The trial point, with one variable moved.
    x: Vec<f64>,
    /// The first point of all, as a hint of each variable's size.
    start: Vec<f64>,
    /// Whether some variable's quotients are too rough to prove anything.
    pub is_coarse: bool,
    variable: usize,
    retries: u32,
    is_check: bool,
    second_sweep: SecondSweep,
    /// Whether the present sweep is the second.
    is_second: bool,
    values: Vec<f64>,
    /// For each row, the place of its next entry.
    cursors: Vec<usize>,
    /// The rows' entries, while their pattern is being found.
    found: Option<Vec<Vec<(u32, f64)>>>,
    /// The check's largest error, and the sentence on it.
    worst: Option<(f64, String)>,
}

impl Differences {
    pub(super) fn x(&self) -> &[f64] {
        &self.x
    }

    /// The size of the present variable, at `x` and with this range.
    fn size(&self, x: f64, range: f64) -> f64 {
        let start =
            self.start.get(self.variable).map(|start| start.abs()).filter(|&start| start > 0.0);
        x.abs().max(start.unwrap_or(1.0)).min(range)
    }

    /// Whether the sweep goes on after a failed analysis. A second one can leave a variable out.
    pub(super) fn retries(&mut self) -> bool {
        self.retries += 1;
        self.retries <= MOST_RETRIES || self.is_second
    }

    /// Goes back to forward quotients, for a new solve.
    pub(super) fn forget(&mut self) {
        self.second_sweep = SecondSweep::None;
    }
}

impl Run {
    pub(super) fn checks_gradients(&self) -> bool {
        self.settings.check_gradients && self.purpose == Purpose::Start && self.starts.is_first()
    }

    pub(super) fn begin_differences(&mut self) {
        let (n, is_check) = (self.trial.x.len(), self.checks_gradients());
        let is_unknown =
            !is_check && self.settings.structure > 1 && self.intake.sparsity().is_none();
        if !is_check {
            self.trial.gradient.clear();
            self.trial.gradient.resize(n, 0.0);
        }
        if !is_check && !is_unknown {
            let jacobian = &mut self.trial.jacobian;
            jacobian.pattern = self.intake.pattern(n, &self.rows);
            fit(&mut jacobian.values, jacobian.pattern.len());
            jacobian.values.fill(0.0);
        }
        self.trial.difference_steps.clear();
        self.trial
            .difference_steps
            .resize(if self.settings.finite_differences { n } else { 0 }, 0.0);
        self.begin_sweep(false);
        let state = &mut self.differences;
        if state.start.is_empty() {
            assign(&mut state.start, &self.trial.x);
        }
        (state.is_coarse, state.is_check) = (false, is_check);
        state.found = is_unknown.then(|| vec![Vec::new(); self.rows.len()]);
    }

    fn begin_sweep(&mut self, is_second: bool) {
        let state = &mut self.differences;
        assign(&mut state.x, &self.trial.x);
        (state.variable, state.retries, state.worst, state.found) = (0, 0, None, None);
        (state.is_second, state.is_check) = (is_second, false);
        state.cursors = vec![0; self.rows.len()];
        self.phase = Phase::Perturb;
    }

    /// Moves the next variable that is not fixed, within its bounds.
    pub(super) fn perturb(&mut self) {
        if let Some(last) = self.differences.variable.checked_sub(1) {
            self.differences.x[last] = self.trial.x[last];
        }
        while let Some(&x) = self.trial.x.get(self.differences.variable) {
            let moved =
                if self.differences.is_second { self.second_point(x) } else { self.first_point(x) };
            let state = &mut self.differences;
            let is_given_up = state.retries > MOST_RETRIES;
            state.is_coarse |= is_given_up;
            if moved != x && !is_given_up {
                state.x[state.variable] = moved;
                self.phase = Phase::Difference;
                return;
            }
            state.x[state.variable] = x;
            (state.variable, state.retries) = (state.variable + 1, 0);
        }
        self.finish_sweep();
    }

    fn first_point(&mut self, x: f64) -> f64 {
        let state = &mut self.differences;
        let is_relative = self.settings.is_automatic() && !self.settings.is_named("deltx");
        let (lower, upper) = (self.bounds.lower[state.variable], self.bounds.upper[state.variable]);
        // The step must change the variable in more than its last digits.
        let size = state.size(x, upper - lower);
        let step = if is_relative { RELATIVE_STEP * size } else { self.settings.difference_step };
        state.is_coarse |= lower < upper && step > COARSE * size;
        let step = step.max(1e-11 * x.abs()) * 0.5f64.powi(state.retries as i32 / 2);
        let (up, down) = ((x + step).min(upper), (x - step).max(lower));
        let [first, second] =
            if x + step <= upper || up - x >= x - down { [up, down] } else { [down, up] };
        let moved = if state.retries % 2 == 1 && second != x { second } else { first };
        if lower < upper { moved } else { x }
    }

    pub(super) fn take_difference(&mut self, objective: f64, constraints: &[f64]) {
        let state = &mut self.differences;
        let (i, point) = (state.variable, &mut self.trial);
        let step = state.x[i] - point.x[i];
        let first_step =
            point.difference_steps.get_mut(i).map(|kept| std::mem::replace(kept, step));
        self.rows.evaluate(constraints, &mut state.values);
        for function in 0..=self.rows.len() {
            let moved = function.checked_sub(1).map_or(objective, |row| state.values[row]);
            let quotient = (moved - point.value(function)) / step;
            let entry = match (function.checked_sub(1), &mut state.found) {
                (None, _) => Some(&mut point.gradient[i]),
                (Some(row), Some(found)) => {
                    found[row].extend((quotient != 0.0).then_some((i as u32, quotient)));
                    None
                }
                (Some(row), None) => {
                    let (span, cursor) = (point.jacobian.pattern.row(row), &mut state.cursors[row]);
                    while *cursor < span.len && span.variable(*cursor) < i {
                        *cursor += 1;
                    }
                    (*cursor < span.len && span.variable(*cursor) == i)
                        .then(|| &mut point.jacobian.values[span.start + *cursor])
                }
            };
            if state.is_check
                && function <= self.rows.constraints()
                && (entry.is_some() || quotient != 0.0)
            {
                let sign = function.checked_sub(1).map_or(1.0, |row| self.rows[row].sign);
                let (coded, quotient) = (sign * entry.as_deref().unwrap_or(&0.0), sign * quotient);
                let error = (coded - quotient).abs() / (coded.abs() + 1.0);
                self.notices.post(|| {
                    Notice::Derivative(CheckedDerivative {
                        function,
                        variable: i,
                        coded,
                        quotient,
                        error,
                    })
                });
                if error > state.worst.as_ref().map_or(LARGEST_ERROR, |worst| worst.0) {
                    let (function, variable) =
                        (self.index_base.function(function), self.index_base.name("x", i));
                    let sentence = format!(
                        "The derivative of {function} by {variable} is coded as {coded:.6e}, but differences give {quotient:.6e}."
                    );
                    state.worst = Some((error, sentence));
                }
            }
            if let Some(entry) = entry.filter(|_| self.settings.finite_differences) {
                *entry = match first_step.filter(|&first| state.is_second && first != step) {
                    Some(first_step) => extrapolate([*entry, first_step], [quotient, step]),
                    None => quotient,
                };
            }
        }
        (state.variable, state.retries) = (i + 1, 0);
        self.phase = Phase::Perturb;
        // The last tell of an iteration reports it, as with coded gradients.
        if (i + 1..point.x.len()).all(|i| self.bounds.lower[i] == self.bounds.upper[i]) {
            self.finish_sweep();
        }
    }

    fn finish_sweep(&mut self) {
        if self.differences.is_second {
            return self.finish_second_sweep();
        }
        if let Some((_, sentence)) = self.differences.worst.take() {
            return self.end(Reason::GradientCheck, sentence);
        }
        if let Some(found) = self.differences.found.take() {
            let mut starts = vec![0];
            found.iter().for_each(|row| starts.push(starts[starts.len() - 1] + row.len()));
            let (columns, values) = found.into_iter().flatten().unzip();
            self.trial.jacobian.pattern =
                Arc::new(Pattern::sparse(self.trial.x.len(), starts, columns, Vec::new()));
            self.trial.jacobian.values = values;
        }
        match self.differences.second_sweep {
            SecondSweep::All if self.settings.finite_differences => self.begin_sweep(true),
            _ => self.take_gradients(),
        }
    }
}
