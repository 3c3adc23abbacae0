//! A second-order correction that costs no analysis: a fit of what each row's separable model has
//! missed at the newest points, such as products of variables.
//!
//! The fit `e_j` is added to row `j`, so that a step ends on the row and not beside it. The
//! objective's correction already holds the rows' curvature, so it gives up `sum(lambda_j e_j)`.

use super::process::{Errors, Process};
use super::sample::Sample;
use super::separable::Separable;
use crate::config::tuning::correction::FAITHFUL;
use crate::config::tuning::row_errors::*;
use crate::kernel::*;
use crate::problem::Expansion;
use crate::problem::powers::Move;
use nalgebra::{DMatrix, DVector};

#[derive(Debug, Default)]
pub(crate) struct RowErrors(Vec<RowError>);

#[derive(Debug)]
struct RowError {
    row: usize,
    /// For each entry of the row, the change of the process's coordinates by its variable.
    basis: DMatrix<f64>,
    process: Process,
}

impl RowErrors {
    pub(crate) fn fit(&mut self, team: &mut Team, sample: Sample<'_>, separable: &Separable) {
        self.0.clear();
        let variables = team.all_variables(sample.point.x.len());
        if variables > *MOST_VARIABLES || !sample.trusts_values {
            return;
        }
        let fit = |row: usize| &separable.fits[1 + row];
        let rows =
            (0..sample.rows.len()).filter(|&row| fit(row).missed > *FAITHFUL * fit(row).observed);
        let rows = rows.filter(|&row| separable.linear_rows.get(row) != Some(&true));
        // No more rows hold at once than there are variables, so those far from their limits are left.
        let slack = |row: usize| match sample.rows[row].is_equality {
            true => f64::NEG_INFINITY,
            false => -sample.point.values[row] / fit(row).slope_norm,
        };
        let mut rows = Vec::from_iter(rows);
        rows.sort_by(|&a, &b| slack(a).total_cmp(&slack(b)));
        rows.truncate(2 * variables as usize);
        self.0
            .extend(rows.into_iter().filter_map(|row| RowError::fit(team, sample, separable, row)));
    }

    /// Adds the fits at the step `s` to an expansion whose correction was built with these `weights`.
    pub(super) fn add_to(&self, team: &mut Team, s: &[f64], weights: &[f64], out: &mut Expansion) {
        for RowError { row, basis, process } in &self.0 {
            let span = out.jacobian.pattern.span(*row, &(0..s.len()));
            let mut z = basis.tr_mul(&DVector::from_fn(span.len, |k, _| s[span.variable(k)]));
            team.reduce(z.as_mut_slice(), Reduction::Sum);
            let (value, gradient) = process.evaluate(&z);
            out.values[*row] += value;
            out.objective -= weights[*row] * value;
            for (k, slope) in (basis * gradient).iter().enumerate() {
                out.jacobian.values[span.start + k] += slope;
                out.gradient[span.variable(k)] -= weights[*row] * slope;
            }
        }
    }
}

impl RowError {
    fn fit(team: &mut Team, sample: Sample<'_>, separable: &Separable, row: usize) -> Option<Self> {
        let (point, function, w) = (sample.point, 1 + row, &sample.scale.w);
        let terms = separable.terms(point, function, &(0..point.x.len()));
        let (span, response) = (terms.span, separable.fits[function].response);
        let known = sample.history.past().iter().filter(|past| past.knows(function));
        let past = Vec::from_iter(known.take(*MOST_POINTS));
        let mut changes =
            [DMatrix::zeros(span.len, past.len()), DMatrix::zeros(span.len, past.len())];
        // The modelled change at each point, and last the number of variables that count.
        let mut totals = vec![0.0; past.len() + 1];
        let mut counts = vec![false; span.len];
        for (j, past) in past.iter().enumerate() {
            let gain = response.slope(past.point.value(function) - point.value(function)).recip();
            for (k, there) in past.gradient(function, span).iter().enumerate() {
                let i = span.variable(k);
                let (x, moved) = (point.x[i], past.point.x[i]);
                let log = Move::logarithm(x, moved, sample.bounds.lower[i]);
                let term = terms.at(Single(i, k), Move { x, s: moved - x, log });
                changes[0][(k, j)] = (moved - x) / w[i];
                changes[1][(k, j)] = (there * gain - term.slope) * w[i];
                counts[k] |= there * gain != term.slope;
                totals[j] += term.change;
            }
        }
        totals[past.len()] = counts.iter().filter(|&&counts| counts).count() as f64;
        team.reduce(&mut totals, Reduction::Sum);
        let dimension = totals[past.len()] as usize;
        if dimension > *MOST_CURVED {
            return None;
        }

        let mut distances = Vec::from_iter(changes[0].column_iter().map(|z| {
            z.iter().zip(&counts).map(|(z, &counts)| z * z * f64::from(counts)).sum::<f64>()
        }));
        team.reduce(&mut distances, Reduction::Sum);
        let used = (0..past.len()).filter(|&j| distances[j] > 0.0);
        let used = Vec::from_iter(used.take(dimension + *SPARE_POINTS));
        if used.len() < 2 {
            return None;
        }
        let vectors = DMatrix::from_fn(span.len, 2 * used.len(), |k, j| {
            changes[j / used.len()][(k, used[j % used.len()])] * f64::from(counts[k])
        });
        let mut gram = vectors.tr_mul(&vectors);
        team.reduce(gram.as_mut_slice(), Reduction::Sum);
        let values = Vec::from_iter(used.iter().map(|&j| {
            Some(response.inner(past[j].point.value(function) - point.value(function)) - totals[j])
        }));
        let process = Process::fit(Errors { gram: &gram, values: &values, dimension }, *LENGTHS)?;
        let mut basis = vectors * &process.axes;
        basis.row_iter_mut().enumerate().for_each(|(k, mut entry)| entry /= w[span.variable(k)]);
        Some(Self { row, basis, process })
    }
}
