//! From a Jacobian as the user tells it to the rows that the optimizer works on.

use super::{Matrix, Pattern, Rows, Sparsity};
use crate::config::DROP_ZEROS;
use crate::kernel::{Pass, Team, Tile, check_room, fit, fit_untouched, keeps_reserve};
use crate::settings::{JacobianOrder, Settings};
use std::sync::Arc;

#[derive(Debug, Default)]
pub(crate) struct Intake {
    sparsity: Option<Sparsity>,
    /// The constraints whose gradients are not asked for. Empty if all are.
    omitted: Vec<bool>,
    /// The rows' pattern, while the two above and the rows stay as they are.
    pattern: Option<Arc<Pattern>>,
    /// What is lent to the user when a matrix's own storage has another layout.
    staging: Vec<f64>,
}

impl Intake {
    pub(crate) fn sparsity(&self) -> Option<&Sparsity> {
        self.sparsity.as_ref()
    }

    /// Whether it is made for these sizes, which a checkpoint's need not be.
    pub(crate) fn fits(&self, variables: usize, rows: &Rows) -> bool {
        let constraints = rows.constraints();
        [0, constraints].contains(&self.omitted.len())
            && self.sparsity().is_none_or(|sparsity| sparsity.fits(variables, constraints))
    }

    pub(crate) fn set_sparsity(&mut self, sparsity: Sparsity) {
        if self.sparsity.as_ref() != Some(&sparsity) {
            (self.sparsity, self.pattern) = (Some(sparsity), None);
        }
    }

    /// For each constraint, whether its gradient is left out. Empty if none is.
    pub(crate) fn omitted(&self) -> &[bool] {
        &self.omitted
    }

    pub(crate) fn omit(&mut self, omitted: Vec<bool>) {
        if omitted != self.omitted {
            (self.omitted, self.pattern) = (omitted, None);
        }
    }

    pub(crate) fn rows_have_changed(&mut self) {
        self.pattern = None;
    }

    /// The constraints whose gradients are asked for.
    pub(crate) fn needed(&self, rows: &Rows) -> impl Iterator<Item = usize> + Clone {
        (0..rows.constraints()).filter(|&row| self.omitted.get(row) != Some(&true))
    }

    /// The length of the Jacobian that the user tells.
    pub(crate) fn told_len(&self, variables: usize, rows: &Rows) -> usize {
        match &self.sparsity {
            Some(Sparsity { told_start, .. }) => {
                self.needed(rows).map(|row| told_start[row + 1] - told_start[row]).sum()
            }
            None => variables * self.needed(rows).count(),
        }
    }

    /// The pattern of the rows, unless it depends on the values.
    pub(crate) fn pattern(&mut self, variables: usize, rows: &Rows) -> Arc<Pattern> {
        if self.pattern.is_none() {
            self.pattern = Some(match &self.sparsity {
                Some(told) if self.omitted.is_empty() && rows.len() == rows.constraints() => {
                    told.pattern.clone()
                }
                Some(told) => self.compress(variables, rows, |row| {
                    told.pattern.row(row).columns.unwrap_or_default()
                }),
                None => Arc::new(Pattern::dense(variables, rows.len(), self.omitted_rows(rows))),
            });
        }
        self.pattern.clone().unwrap_or_default()
    }

    fn omitted_rows(&self, rows: &Rows) -> Vec<bool> {
        rows.iter().filter_map(|row| self.omitted.get(row.source).copied()).collect()
    }

    fn compress<'a>(
        &self,
        variables: usize,
        rows: &Rows,
        columns_of: impl Fn(usize) -> &'a [u32],
    ) -> Arc<Pattern> {
        let (mut starts, mut columns) = (vec![0], Vec::new());
        for row in rows.iter() {
            if self.omitted.get(row.source) != Some(&true) {
                columns.extend_from_slice(columns_of(row.source));
            }
            starts.push(columns.len());
        }
        Arc::new(Pattern::sparse(variables, starts, columns, self.omitted_rows(rows)))
    }

    /// Whether the told Jacobian is laid out as the first rows of a matrix are.
    fn is_direct(&self, settings: &Settings, rows: &Rows) -> bool {
        match &self.sparsity {
            Some(sparsity) => sparsity.place.is_empty(),
            None if settings.structure == DROP_ZEROS => false,
            None => settings.jacobian_order == JacobianOrder::Rows || rows.constraints() <= 1,
        }
    }

    /// Storage for the user to write a Jacobian into: `matrix`'s own, if the layout allows.
    pub(crate) fn lend<'a>(
        &'a mut self,
        settings: &Settings,
        variables: usize,
        rows: &Rows,
        matrix: &'a mut Matrix,
    ) -> &'a mut [f64] {
        let len = self.told_len(variables, rows);
        if !self.is_direct(settings, rows) {
            fit_untouched(&mut self.staging, len);
            return &mut self.staging;
        }
        matrix.pattern = self.pattern(variables, rows);
        fit_untouched(&mut matrix.values, matrix.pattern.len());
        &mut matrix.values[..len]
    }

    /// Fills `matrix` from `told`, or without it from what was lent.
    pub(crate) fn receive(
        &mut self,
        team: &mut Team,
        settings: &Settings,
        variables: usize,
        rows: &Rows,
        told: Option<&[f64]>,
        matrix: &mut Matrix,
    ) {
        if told.is_none() && self.is_direct(settings, rows) {
            return rows.orient(matrix);
        }
        let staging = std::mem::take(&mut self.staging);
        let told = told.unwrap_or(&staging);
        matrix.pattern = match (&self.sparsity, settings.structure) {
            (None, DROP_ZEROS) => self.nonzeros(settings, variables, rows, told),
            _ => self.pattern(variables, rows),
        };
        self.gather(team, settings, rows, told, matrix);
        self.staging = staging;
    }

    fn nonzeros(
        &self,
        settings: &Settings,
        variables: usize,
        rows: &Rows,
        told: &[f64],
    ) -> Arc<Pattern> {
        let needed: Vec<usize> = self.needed(rows).collect();
        if keeps_reserve() {
            check_room(24.0 * told.iter().filter(|&&entry| entry != 0.0).count() as f64);
        }
        let mut columns = vec![Vec::new(); rows.constraints()];
        for (index, _) in told.iter().enumerate().filter(|(_, entry)| **entry != 0.0) {
            let (slot, i) = match settings.jacobian_order {
                JacobianOrder::Rows => (index / variables, index % variables),
                JacobianOrder::Columns => (index % needed.len(), index / needed.len()),
            };
            columns[needed[slot]].push(i as u32);
        }
        self.compress(variables, rows, |row| &columns[row])
    }

    /// Fills `matrix`, whose pattern is set, from numbers that are laid out as a told Jacobian is.
    pub(crate) fn gather(
        &self,
        team: &mut Team,
        settings: &Settings,
        rows: &Rows,
        told: &[f64],
        matrix: &mut Matrix,
    ) {
        let Matrix { pattern, values } = matrix;
        fit(values, pattern.len());
        if self.is_direct(settings, rows) {
            team.copy(&mut values[..told.len()], told);
        } else if let Some(Sparsity { told_start, place, .. }) = &self.sparsity {
            values.fill(0.0);
            let mut entries = told.iter();
            for row in self.needed(rows) {
                let start = pattern.row(row).start;
                for (&place, entry) in
                    place[told_start[row]..told_start[row + 1]].iter().zip(&mut entries)
                {
                    values[start + place as usize] += entry;
                }
            }
        } else {
            let (row_pitch, column_pitch) = match settings.jacobian_order {
                JacobianOrder::Rows => (pattern.variables(), 1),
                JacobianOrder::Columns => (1, self.needed(rows).count()),
            };
            team.run(
                Pass::over_whole_rows(pattern).writing_rows([values]),
                |Tile { range, rows: [mut out], .. }| {
                    for (slot, row) in self.needed(rows).enumerate() {
                        let (span, told) = (
                            pattern.span(row, &range),
                            &told[slot * row_pitch + range.start * column_pitch..],
                        );
                        for (k, entry) in out.row(row).iter_mut().enumerate() {
                            *entry = told[span.variable(k) * column_pitch];
                        }
                    }
                },
            );
        }
        rows.orient(matrix);
    }
}
