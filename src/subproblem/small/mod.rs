//! Subproblems of a few variables, where setting up a pass would cost more than its arithmetic.
//!
//! Newton's method on the KKT conditions: each iteration solves the quadratic program with the
//! rows linearised at the last step. There is no safeguard but the test of the result, so whatever
//! is infeasible, elastic, degenerate or slow to settle is left to the other methods.

mod program;
mod vector;

use super::dual::ACCURACY;
use super::{Budget, Effort};
use crate::kernel::Real;
use crate::problem::{Change, Step, Subproblem, Terms};
use arrayvec::ArrayVec;
use program::{Held, Limit, Program, Row};
use std::array::from_fn;
use vector::{add, dot, inverse, size_of_dot, times};

const MOST_VARIABLES: usize = 8;
const MOST_ROWS: usize = 32;
const MOST_ITERATIONS: u64 = 16;
/// The share of its terms that may be left of the Lagrangian's slope.
const LEVEL: f64 = 1e-13;
/// A limit is met within this share of its terms.
const NEAR: f64 = 1e-9;

pub(super) fn suits(problem: &Subproblem<'_>) -> bool {
    problem.lower.len() <= MOST_VARIABLES
        && problem.values.len() <= MOST_ROWS
        && problem.relaxation.is_none()
}

/// `None` leaves `step` as it was.
pub(super) fn solve(budget: &Budget, problem: &Subproblem<'_>, step: &mut Step) -> Option<Effort> {
    match problem.lower.len() {
        ..=2 => solve_padded::<2>(budget, problem, step),
        3..=4 => solve_padded::<4>(budget, problem, step),
        _ => solve_padded::<MOST_VARIABLES>(budget, problem, step),
    }
}

/// One function's model.
struct Quadratic<const N: usize> {
    gradient: [f64; N],
    curvature: [f64; N],
}

impl<const N: usize> Quadratic<N> {
    #[inline(always)]
    fn new(terms: Terms<'_>) -> Self {
        let mut model = Self { gradient: [0.0; N], curvature: [0.0; N] };
        for (i, g, c) in terms.entries() {
            (model.gradient[i], model.curvature[i]) = (g, c);
        }
        model
    }

    fn change(&self, s: &[f64; N]) -> Change {
        Change {
            linear: dot(&self.gradient, s),
            curved: 0.5 * dot(&self.curvature, &s.map(|s| s * s)),
        }
    }
}

/// The subproblem with fixed variables added up to `N`, and the present estimate of its solution.
struct Padded<'a, const N: usize> {
    problem: &'a Subproblem<'a>,
    objective: Quadratic<N>,
    low_rank: Option<[[f64; N]; N]>,
    models: ArrayVec<Quadratic<N>, MOST_ROWS>,
    lower: [f64; N],
    upper: [f64; N],
    s: [f64; N],
    held: Held<N>,
    /// The rows, linearised at `s`.
    rows: ArrayVec<Row<N>, MOST_ROWS>,
}

fn pad<const N: usize>(entries: &[f64]) -> [f64; N] {
    from_fn(|i| entries.get(i).copied().unwrap_or(0.0))
}

fn solve_padded<const N: usize>(
    budget: &Budget,
    problem: &Subproblem<'_>,
    step: &mut Step,
) -> Option<Effort> {
    let mut padded = Padded::<N> {
        problem,
        objective: Quadratic::new(problem.model.terms(0, &(0..problem.lower.len()))),
        low_rank: None,
        models: ArrayVec::new(),
        lower: pad(problem.lower),
        upper: pad(problem.upper),
        s: [0.0; N],
        held: Held::new(),
        rows: ArrayVec::new(),
    };
    padded.load(&step.multipliers);
    for passes in 1..=MOST_ITERATIONS.min(budget.passes_left()) {
        padded.linearize();
        let (gradient, curvature) = padded.expand_lagrangian();
        if passes > 1 && padded.is_solved(&gradient) {
            return Some(Effort { passes, ..padded.unload(step)? });
        }
        padded.advance(gradient, curvature)?;
    }
    None
}

impl<const N: usize> Padded<'_, N> {
    fn load(&mut self, multipliers: &[f64]) {
        let (problem, n) = (self.problem, self.problem.lower.len());
        self.objective.curvature[n..].fill(1.0);
        for (row, &multiplier) in multipliers.iter().enumerate() {
            self.models.push(Quadratic::new(problem.model.terms(1 + row, &(0..n))));
            let is_equality = problem.least_multiplier[row] < 0.0;
            self.rows.push(Row { normal: [0.0; N], value: 0.0, tolerance: 0.0, is_equality });
            if (multiplier > 0.0 || is_equality) && !self.held.is_full() {
                let sign = if multiplier < 0.0 { -1.0 } else { 1.0 };
                self.held.push(Limit { index: N + row, sign, multiplier: multiplier.abs() });
            }
        }
        for (sign, vector) in problem.low_rank.iter().flat_map(|term| term.vectors()) {
            let (matrix, vector) = (self.low_rank.get_or_insert([[0.0; N]; N]), pad(vector));
            (0..N).for_each(|i| add(&mut matrix[i], sign * vector[i], &vector));
        }
    }

    /// Each row that is held, with its multiplier.
    fn multipliers(&self) -> impl Iterator<Item = (usize, f64)> {
        let of_row =
            |limit: &Limit| Some((limit.index.checked_sub(N)?, limit.sign * limit.multiplier));
        self.held.iter().filter_map(of_row)
    }

    fn linearize(&mut self) {
        let (problem, s) = (self.problem, self.s);
        for (j, (row, model)) in self.rows.iter_mut().zip(&self.models).enumerate() {
            let (value, change) = (problem.values[j], model.change(&s));
            let size = value.abs() + size_of_dot(&model.gradient, &s) + change.curved;
            row.normal = from_fn(|i| model.gradient[i] + model.curvature[i] * s[i]);
            row.value = value + change.total();
            row.tolerance = ACCURACY * size + problem.resolution.get(j).unwrap_or(&0.0);
        }
    }

    /// The objective's gradient at `s` and the Lagrangian's diagonal. The objective gains what that
    /// lacks of its floor, as in the dual.
    fn expand_lagrangian(&self) -> ([f64; N], [f64; N]) {
        let mut of_rows = [0.0; N];
        self.multipliers()
            .for_each(|(j, weight)| add(&mut of_rows, weight, &self.models[j].curvature));
        let (Quadratic { gradient, curvature }, floor) =
            (&self.objective, self.problem.least_curvature);
        let mut slope: [f64; N] =
            from_fn(|i| gradient[i] + curvature[i].larger(floor - of_rows[i]) * self.s[i]);
        if let Some(matrix) = &self.low_rank {
            add(&mut slope, 1.0, &times(matrix, &self.s));
        }
        (slope, from_fn(|i| (curvature[i] + of_rows[i]).larger(floor)))
    }

    fn is_solved(&self, gradient: &[f64; N]) -> bool {
        let is_met = |row: &Row<N>| row.value.abs() <= row.tolerance;
        if !self.rows.iter().all(|row| is_met(row) || (row.value < 0.0 && !row.is_equality)) {
            return false;
        }
        let mut slope = *gradient;
        let mut terms: [f64; N] = from_fn(|i| slope[i].abs() + self.objective.gradient[i].abs());
        for (j, multiplier) in self.multipliers() {
            if !is_met(&self.rows[j]) {
                return false;
            }
            add(&mut slope, multiplier, &self.rows[j].normal);
            add(&mut terms, multiplier.abs(), &self.models[j].gradient.map(f64::abs));
        }
        if let Some(matrix) = &self.low_rank {
            add(&mut terms, 1.0, &matrix.map(|row| size_of_dot(&row, &self.s)));
        }
        (0..N).all(|i| {
            let bound = if slope[i] > 0.0 { self.lower[i] } else { self.upper[i] };
            slope[i].abs() <= LEVEL * terms[i] || (self.s[i] == bound && slope[i].is_finite())
        })
    }

    /// One step of Newton's method.
    fn advance(&mut self, gradient: [f64; N], curvature: [f64; N]) -> Option<()> {
        let mut matrix = self.low_rank.unwrap_or([[0.0; N]; N]);
        if self.low_rank.is_some() {
            (0..N).for_each(|i| matrix[i][i] += curvature[i]);
            matrix = inverse(matrix)?;
        } else {
            (0..N).for_each(|i| matrix[i][i] = curvature[i].recip());
        }
        let (s, lower, upper) = (self.s, self.lower, self.upper);
        let program = Program {
            inverse: matrix,
            gradient,
            lower: from_fn(|i| lower[i] - s[i]),
            upper: from_fn(|i| upper[i] - s[i]),
            rows: &self.rows,
        };
        let change = program.solve(&mut self.held)?;
        self.s = from_fn(|i| (s[i] + change[i]).larger(lower[i]).smaller(upper[i]));
        for &Limit { index, sign, .. } in self.held.iter().filter(|limit| limit.index < N) {
            self.s[index] = if sign > 0.0 { upper[index] } else { lower[index] };
        }
        Some(())
    }

    /// Whether a limit is met that is not held. The multipliers may then be one of many choices, and
    /// the dual methods share them out as SAOi does: evenly, between rows that are alike.
    fn is_degenerate(&self) -> bool {
        let is_met = |index: usize| match index.checked_sub(N) {
            Some(j) => self.rows[j].value.abs() <= NEAR / ACCURACY * self.rows[j].tolerance,
            None => [self.lower[index], self.upper[index]]
                .iter()
                .any(|bound| (self.s[index] - bound).abs() <= NEAR * bound.abs()),
        };
        let is_held = |index: usize| self.held.iter().any(|limit| limit.index == index);
        let mut limits = (0..self.problem.lower.len()).chain(N..N + self.rows.len());
        limits.any(|index| is_met(index) && !is_held(index))
    }

    /// Hands out the solution, unless its multipliers are in doubt or beyond their bounds.
    fn unload(&self, step: &mut Step) -> Option<Effort> {
        let problem = self.problem;
        let mut multipliers = [0.0; MOST_ROWS];
        self.multipliers().for_each(|(j, multiplier)| multipliers[j] = multiplier);
        let multipliers = &multipliers[..self.rows.len()];
        let is_within = |(j, multiplier): (usize, &f64)| {
            (problem.least_multiplier[j]..=problem.most_multiplier[j]).contains(multiplier)
        };
        if self.is_degenerate() || !multipliers.iter().enumerate().all(is_within) {
            return None;
        }
        step.multipliers.copy_from_slice(multipliers);
        step.s.copy_from_slice(&self.s[..problem.lower.len()]);
        let mut objective = self.objective.change(&self.s);
        if let Some(matrix) = &self.low_rank {
            objective.curved += 0.5 * dot(&self.s, &times(matrix, &self.s));
        }
        step.changes.clear();
        step.changes.push(objective);
        step.changes.extend(self.models.iter().map(|model| model.change(&self.s)));
        let residual =
            self.multipliers().map(|(j, _)| self.rows[j].value.abs()).fold(0.0, f64::max);
        Some(Effort { value: objective.total(), residual, ..Effort::default() })
    }
}
