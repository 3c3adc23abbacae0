//! A pattern of compressed rows as the user gives it: checked, then sorted and merged.

use super::{IndexBase, Pattern};
use crate::{Error, Result};
use std::sync::Arc;

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Sparsity {
    pub pattern: Arc<Pattern>,
    /// Where each row's entries start as they are told.
    pub told_start: Vec<usize>,
    /// Each told entry's place in its row of `pattern`. Empty if they are told just so.
    pub place: Vec<u32>,
}

impl Sparsity {
    /// Columns may come in any order, and the entries of a repeated one are summed.
    pub(crate) fn new<I: Copy + Into<i64>>(
        variables: usize,
        rows: usize,
        row_start: &[I],
        columns: &[I],
        base: IndexBase,
    ) -> Result<Self> {
        check(variables, rows, row_start, columns, base)
            .map_err(|reason| Error::Input(format!("bad sparsity pattern: {reason}")))?;
        let index = |&given: &I| given.into() as usize - base.first();
        let told_start: Vec<usize> = row_start.iter().map(index).collect();
        let told: Vec<u32> = columns.iter().map(|column| index(column) as u32).collect();
        let told_rows = || told_start.windows(2).map(|ends| &told[ends[0]..ends[1]]);
        if told_rows().all(|row| row.is_sorted_by(|a, b| a < b)) {
            let pattern =
                Arc::new(Pattern::sparse(variables, told_start.clone(), told, Vec::new()));
            return Ok(Self { pattern, told_start, place: Vec::new() });
        }
        let (mut starts, mut merged, mut place, mut sorted) =
            (vec![0], Vec::new(), Vec::new(), Vec::new());
        for row in told_rows() {
            row.clone_into(&mut sorted);
            sorted.sort_unstable();
            sorted.dedup();
            place.extend(
                row.iter().map(|column| sorted.partition_point(|other| other < column) as u32),
            );
            merged.extend_from_slice(&sorted);
            starts.push(merged.len());
        }
        Ok(Self {
            pattern: Arc::new(Pattern::sparse(variables, starts, merged, Vec::new())),
            told_start,
            place,
        })
    }

    /// Whether it is a pattern of this size, which a checkpoint's need not be.
    pub(crate) fn fits(&self, variables: usize, rows: usize) -> bool {
        let (pattern, starts) = (&*self.pattern, &self.told_start);
        let row_fits = |row: usize| {
            let len = pattern.row(row).len;
            match self.place.get(starts[row]..starts[row + 1]) {
                _ if self.place.is_empty() => starts[row + 1].checked_sub(starts[row]) == Some(len),
                places => places.is_some_and(|places| places.iter().all(|&at| (at as usize) < len)),
            }
        };
        pattern.is_valid()
            && pattern.is_sparse()
            && (pattern.variables(), pattern.rows(), starts.len()) == (variables, rows, rows + 1)
            && (0..rows).all(|row| pattern.has_row(row) && row_fits(row))
    }
}

fn check<I: Copy + Into<i64>>(
    variables: usize,
    rows: usize,
    row_start: &[I],
    columns: &[I],
    base: IndexBase,
) -> std::result::Result<(), String> {
    if row_start.len() != rows + 1 {
        return Err(format!("{rows} rows need {} row starts, not {}", rows + 1, row_start.len()));
    }
    if u32::try_from(variables).is_err() {
        return Err(format!("compressed rows hold at most 2^32 - 1 variables, not {variables}"));
    }
    let (first, start) = (base.first() as i64, |row: usize| -> i64 { row_start[row].into() });
    let number = |row: usize| row + base.first();
    if start(0) != first {
        return Err(format!("row {first} starts at {}, not at {first}", start(0)));
    }
    if let Some(row) = (0..rows).find(|&row| start(row + 1) < start(row)) {
        let (from, to) = (start(row), start(row + 1));
        return Err(format!(
            "the row starts decrease: row {} starts at {from}, and row {} at {to}",
            number(row),
            number(row + 1)
        ));
    }
    if start(rows) - first != columns.len() as i64 {
        let (last, entries) = (number(rows.saturating_sub(1)), columns.len());
        return Err(format!(
            "the start after the last row, row {last}, is {}, but with nnz = {entries} it must be {}",
            start(rows),
            number(entries)
        ));
    }
    for row in 0..rows {
        let entries = &columns[(start(row) - first) as usize..(start(row + 1) - first) as usize];
        let last = first + variables as i64 - 1;
        if let Some(column) = entries
            .iter()
            .map(|&column| column.into())
            .find(|column| !(first..=last).contains(column))
        {
            return Err(format!(
                "row {} has column {column}, outside {first} to {last}",
                number(row)
            ));
        }
    }
    Ok(())
}
