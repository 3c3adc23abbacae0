//! What only the Python package reads, since it composes a problem from the user's parts.

use super::handle::Optimizer;

impl Optimizer {
    /// The row starts and the columns of the Jacobian's pattern as it was set, counted from 0.
    pub(crate) fn told_pattern(&self) -> Option<(Vec<i64>, Vec<i64>)> {
        let told = self.run.shared.problem.intake.sparsity()?;
        let mut columns = Vec::new();
        for (row, ends) in told.told_start.windows(2).enumerate() {
            let sorted = told.pattern.row(row).columns.unwrap_or_default();
            let place = |k: usize| told.place.get(k).map_or(k - ends[0], |&place| place as usize);
            columns.extend((ends[0]..ends[1]).map(|k| i64::from(sorted[place(k)])));
        }
        Some((told.told_start.iter().map(|&start| start as i64).collect(), columns))
    }

    /// While the request is for a difference: the point that it is taken from, with its objective
    /// and constraints.
    pub(crate) fn origin_of_differences(&self) -> Option<(&[f64], f64, &[f64])> {
        let (solve, origin) = (&self.run.solve, &self.run.solve.points().trial);
        let is_difference = solve.analysis().is_differencing();
        is_difference.then_some((&origin.x, origin.objective, &origin.constraints))
    }
}
