//! The rows of the files other than the history.

use super::Subject;
use super::numbers::{E, Es};
use crate::optimizer::LARGEST_ERROR;
use crate::{AnalysedPoint, CheckedDerivative, Iteration, Solution, SubproblemSolve};
use serde::{Deserialize, Serialize};
use std::fmt::{self, Display, Formatter};

/// An index in a field of the given width, its numbers, and the names of all rows. It allocates
/// nothing, as there may be millions.
struct Row<'a, const N: usize>(usize, usize, [Es; N], &'a [String]);

impl<const N: usize> Display for Row<'_, N> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let Self(index, width, numbers, names) = self;
        write!(out, "{index:width$}")?;
        numbers.iter().try_for_each(|number| number.fmt(out))?;
        // As a comment, which readers of columns pass over.
        match names.get(index - 1).filter(|name| !name.is_empty()) {
            Some(name) => write!(out, "  # {name}"),
            None => Ok(()),
        }
    }
}

pub(super) fn variables(
    start: &[f64],
    x: &[f64],
    subject: &Subject<'_>,
    names: &[String],
) -> impl Iterator<Item = impl Display> {
    let columns = start.iter().zip(x).zip(subject.lower).zip(subject.upper);
    (1..).zip(columns).map(|(i, (((start, x), lower), upper))| {
        Row(i, 10, [start, x, lower, upper].map(|&value| Es(value, 16, 6)), names)
    })
}

/// As `variables`, with each one's value at the end of the `continuous` solve.
pub(super) fn choices(
    [start, x, continuous]: [&[f64]; 3],
    subject: &Subject<'_>,
    names: &[String],
) -> impl Iterator<Item = impl Display> {
    (0..x.len()).map(move |i| {
        let columns = [start, x, subject.lower, subject.upper, continuous];
        Row(i + 1, 10, columns.map(|column| Es(column[i], 16, 6)), names)
    })
}

pub(super) fn constraints(
    solution: &Solution<'_>,
    names: &[String],
) -> impl Iterator<Item = impl Display> {
    let columns = solution.constraints.iter().zip(&solution.multipliers);
    (1..).zip(columns).map(|(j, (&value, &multiplier))| {
        Row(j, 7, [Es(value, 28, 12), Es(multiplier, 28, 12)], names)
    })
}

pub(super) fn bound_multipliers(
    multipliers: &[f64],
    names: &[String],
) -> impl Iterator<Item = impl Display> {
    (1..).zip(multipliers).map(|(i, &multiplier)| Row(i, 10, [Es(multiplier, 16, 6)], names))
}

/// With every digit, and `NaN` for a failed analysis.
pub(super) fn analysis(point: &AnalysedPoint) -> String {
    let AnalysedPoint { number, iteration, role, objective, violation, is_accepted } = point;
    format!("{number},{iteration},{role},{objective:e},{violation:e},{is_accepted}\n")
}

/// `3i7,4es14.6`
pub(super) fn subproblem(solve: &SubproblemSolve) -> String {
    let figures = [solve.value, solve.residual, solve.objective, solve.violation];
    let figures = figures.map(|figure| Es(figure, 14, 6).to_string()).concat();
    format!("{:7}{:7}{:7}{figures}\n", solve.iteration, solve.rejections, solve.passes)
}

/// `i8,16x,4e22.10` for the objective, and `3i8,4e22.10` for one of the constraints.
pub(super) fn derivative(
    checked: &CheckedDerivative,
    constraints: usize,
    largest_error: f64,
) -> String {
    let place = match checked.function {
        0 => " ".repeat(16),
        row => format!("{row:8}{:8}", checked.variable * constraints + row),
    };
    let figures = [checked.coded, checked.quotient, checked.error, largest_error];
    let figures = figures.map(|figure| E(figure, 22, 10).to_string()).concat();
    let mark = if checked.error > LARGEST_ERROR { "  <==" } else { "" };
    format!("{:8}{place}{figures}{mark}\n", checked.variable + 1)
}

/// How many of the powers of ten, from 1 down, a figure has reached in this solve.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct Milestones(i32);

impl Milestones {
    /// A figure of 0 reaches this many.
    const MOST: i32 = 17;

    /// The rows for the powers that `figure` is the first to reach. A negative one was not computed.
    pub(super) fn reached(&mut self, figure: f64, iteration: &Iteration) -> String {
        let mut rows = String::new();
        if iteration.number == 0 {
            self.0 = 0;
            return rows;
        }
        while self.0 < Self::MOST && (0.0..=10_f64.powi(-self.0)).contains(&figure) {
            let power = Es(10_f64.powi(-self.0), 12, 6);
            rows += &format!("{power}{:8}{:8}\n", iteration.number, iteration.total_rejections);
            self.0 += 1;
        }
        rows
    }
}
