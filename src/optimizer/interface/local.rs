//! Groups of local constraints: how they are declared, and how their values reach the solve.

use super::handle::Optimizer;
use crate::optimizer::analysis::Request;
use crate::optimizer::needs::with_room_for;
use crate::optimizer::run::Run;
use crate::optimizer::starts::Phase;
use crate::problem::{LocalGroups, Rows};
use crate::{Error, Result};
use std::borrow::Cow;

impl Optimizer {
    /// Makes the last constraints local, with `counts[k]` in group `k`, which share a unit. All
    /// their values are told. Of their gradients, the Jacobian holds one row for each group, after
    /// the ordinary rows: the sum under the [`weights`](Self::weights).
    ///
    /// It comes before the first request, a sparsity pattern and any multipliers. In a distributed run
    /// all ranks have the same groups, and each declares and tells its own constraints.
    ///
    /// ```
    /// use saoi::{Optimizer, Request};
    ///
    /// // The least sum of 50 areas that keep each stress (i + 1) / x_i within 1.
    /// let mut optimizer = Optimizer::new(&[80.0; 50], &[0.1; 50], &[100.0; 50], 50)?;
    /// optimizer.set_local_constraints(&[50])?;
    /// loop {
    ///     let request = optimizer.ask()?;
    ///     let x = optimizer.x();
    ///     let stresses = Vec::from_iter((1..).zip(x).map(|(load, x)| f64::from(load) / x));
    ///     match request {
    ///         Request::Values => {
    ///             let c = Vec::from_iter(stresses.iter().map(|stress| stress - 1.0));
    ///             optimizer.tell_values(x.iter().sum(), &c)?
    ///         }
    ///         Request::Gradients => {
    ///             let weights = optimizer.weights()?;
    ///             let row = Vec::from_iter((0..50).map(|i| -weights[i] * stresses[i] / x[i]));
    ///             optimizer.tell_gradients(&[1.0; 50], &row)?
    ///         }
    ///         _ => break,
    ///     }
    /// }
    /// assert!((optimizer.solution().unwrap().objective - 1275.0).abs() < 2.0);
    /// # Ok::<(), saoi::Error>(())
    /// ```
    pub fn set_local_constraints(&mut self, counts: &[usize]) -> Result<()> {
        let split = self.check_counts(counts).and_then(|()| {
            with_room_for([self.constraints(), 0, 0], || {
                let problem = &self.run.shared.problem;
                let mut limits = problem.rows.limits();
                problem.local.append_to(&mut limits);
                Ok((LocalGroups::split_off(&mut limits, counts), Rows::within(&limits)))
            })
        });
        // Ranks that differ in these would differ in the lengths of their reductions.
        let form = split.as_ref().map_or(0..0, |(local, _)| local.rows());
        let token = crc32fast::hash(format!("{form:?}").as_bytes());
        let Run { shared, solve, .. } = &mut *self.run;
        let ((local, rows), _) = shared.exchange(split, false, token)?;
        solve.set_multipliers(vec![0.0; rows.len()]);
        solve.set_weights(Vec::new());
        let problem = &mut shared.problem;
        (problem.local, problem.rows) = (local, rows);
        problem.intake.rows_have_changed();
        self.note_change();
        Ok(())
    }

    fn check_counts(&self, counts: &[usize]) -> Result<()> {
        let (Run { shared, starts, solve }, m) = (&*self.run, self.constraints());
        let total: u128 = counts.iter().map(|&count| count as u128).sum();
        let earlier = [
            (!matches!(starts.phase, Phase::First), "the first request"),
            (shared.problem.intake.sparsity().is_some(), "the sparsity, which has a row for each"),
            (solve.points().multipliers.iter().any(|&given| given != 0.0), "the multipliers"),
        ];
        if let Some((_, what)) = earlier.into_iter().find(|(is_earlier, _)| *is_earlier) {
            return Err(Error::Order(format!("the local groups must be declared before {what}")));
        }
        if total > m as u128 {
            return Err(Error::Input(format!(
                "the local groups hold {total} constraints, but m = {m}, which must count them too"
            )));
        }
        Ok(())
    }

    /// The number of constraints in each local group.
    pub fn local_constraints(&self) -> &[usize] {
        self.run.shared.problem.local.counts()
    }

    /// The rows of the Jacobian: one for each ordinary constraint, and then one for each local group.
    pub fn jacobian_rows(&self) -> usize {
        self.run.shared.problem.rows.constraints()
    }

    /// While the request is for gradients, the weight of each local constraint in its group's row.
    pub fn weights(&self) -> Result<&[f64]> {
        match self.request() {
            Some(Request::Gradients) => Ok(&self.run.solve.points().trial_weights),
            _ => Err(Error::Order(
                "the weights follow from the values, so they are known only while gradients are asked for".into(),
            )),
        }
    }

    /// The `told` constraints with one value for each group. It is collective.
    ///
    /// For the gradient check, a group's value moves as its weighted sum does.
    pub(super) fn condensed<'a>(&mut self, told: &'a [f64]) -> Cow<'a, [f64]> {
        let Run { shared, solve, .. } = &mut *self.run;
        let (local, points) = (&shared.problem.local, solve.points());
        if local.is_empty() {
            return told.into();
        }
        let of_groups = local.groups().map(|group| match solve.analysis().is_differencing() {
            false => group.survey(&mut shared.team, told, 0.0).0,
            true => {
                let ends = group.values(told).iter().zip(group.values(&points.trial.told));
                let terms = ends.zip(group.of(&points.trial_weights));
                let change: f64 = terms.map(|((new, old), weight)| weight * (new - old)).sum();
                points.trial.constraints[group.row] + change
            }
        });
        told[..local.rows().start].iter().copied().chain(of_groups).collect()
    }
}
