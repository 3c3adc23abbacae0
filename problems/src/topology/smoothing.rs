//! The weighted mean over an element's neighbours that both filters use.

use super::grid::Grid;

/// For each element, its neighbours and their weights, which fall linearly and add up to 1.
pub(super) struct Smoothing(Vec<Vec<(usize, f64)>>);

impl Smoothing {
    pub fn new(grid: Grid, radius: f64) -> Self {
        let radius = radius.max(1.0);
        let reach = radius as usize;
        let near = |k: usize, count: usize| k.saturating_sub(reach)..count.min(k + reach + 1);
        let neighbours = |element: usize| {
            let (column, row) = (element / grid.rows, element % grid.rows);
            let mut weights = Vec::new();
            for c in near(column, grid.columns) {
                for r in near(row, grid.rows) {
                    let weight = radius - (c.abs_diff(column) as f64).hypot(r.abs_diff(row) as f64);
                    if weight > 0.0 {
                        weights.push((c * grid.rows + r, weight));
                    }
                }
            }
            let total: f64 = weights.iter().map(|(_, weight)| weight).sum();
            weights.into_iter().map(|(k, weight)| (k, weight / total)).collect()
        };
        Self((0..grid.columns * grid.rows).map(neighbours).collect())
    }

    pub fn apply(&self, field: &[f64]) -> Vec<f64> {
        self.0.iter().map(|row| row.iter().map(|&(k, weight)| weight * field[k]).sum()).collect()
    }

    pub fn apply_transposed(&self, field: &[f64]) -> Vec<f64> {
        let mut result = vec![0.0; field.len()];
        for (row, value) in self.0.iter().zip(field) {
            row.iter().for_each(|&(k, weight)| result[k] += weight * value);
        }
        result
    }
}
