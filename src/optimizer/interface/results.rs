//! What a caller can read: sizes, options, figures and the result.

use super::handle::{Optimizer, check_len};
use crate::config::Rule;
use crate::optimizer::notice::{Counts, Iteration, Notice};
use crate::optimizer::outcome::{Ending, Outcome};
use crate::optimizer::run::Run;
use crate::optimizer::solve::Best;
use crate::optimizer::starts::{Phase, Random};
use crate::{Error, Result, Settings, approximation};

/// A point with its values.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Solution<'a> {
    /// The variables; in a distributed run, this rank's.
    pub x: &'a [f64],
    /// The objective.
    pub objective: f64,
    /// The constraints, as they were told.
    pub constraints: &'a [f64],
    /// The largest violation of a constraint.
    pub violation: f64,
    /// The multipliers of `L = f + sum(multiplier c)`: positive at an upper limit, negative at a lower one.
    pub multipliers: Vec<f64>,
}

impl Optimizer {
    /// The number of variables; in a distributed run, this rank's.
    pub fn variables(&self) -> usize {
        self.run.shared.problem.variables()
    }

    /// The number of constraints.
    pub fn constraints(&self) -> usize {
        self.run.shared.problem.constraints()
    }

    pub(crate) fn equalities(&self) -> usize {
        let problem = &self.run.shared.problem;
        problem.rows.iter().filter(|row| row.is_equality).count() + problem.local.equalities()
    }

    /// The lower and upper bounds, infinite where there are none. Those of a variable with choices are
    /// its least and its largest value.
    pub fn bounds(&self) -> (&[f64], &[f64]) {
        self.run.shared.problem.open_bounds().in_force().into()
    }

    /// The names of the variables and of the constraints. A list that was not set is empty.
    pub fn names(&self) -> (&[String], &[String]) {
        let names = &self.run.shared.problem.names;
        (&names.variables, &names.constraints)
    }

    /// The constraints whose gradients the present request asks for, rising and counted from 0.
    /// Without the option `needed_rows`, all [rows](Self::jacobian_rows).
    pub fn needed_rows(&self) -> impl Iterator<Item = usize> {
        self.run.shared.problem.intake.needed(&self.run.shared.problem.rows)
    }

    /// The length of the Jacobian that the present request asks for.
    pub fn jacobian_len(&self) -> usize {
        self.run.shared.problem.told_len()
    }

    /// Whether the Jacobian has been given a sparsity pattern.
    pub fn is_sparse(&self) -> bool {
        self.run.shared.problem.intake.sparsity().is_some()
    }

    /// The options as they were set.
    pub fn settings(&self) -> &Settings {
        &self.run.shared.options.given
    }

    /// The options that hold in this iteration: an equality, for one, sets `ifalk`.
    pub fn effective_settings(&self) -> &Settings {
        let options = &self.run.shared.options;
        if let Phase::First = self.run.starts.phase { &options.given } else { &options.effective }
    }

    /// What rule 8 adds to each variable to make it positive, if that rule is in use.
    pub fn shift(&self) -> Option<impl Iterator<Item = f64>> {
        let settings = self.effective_settings();
        let shift =
            |lower: &f64| approximation::shift(lower.max(-settings.big), settings.shift_tolerance);
        let is_used = [settings.objective_rule, settings.constraint_rule]
            .map(Rule::of)
            .contains(&Rule::TwoPoint);
        is_used.then(|| self.bounds().0.iter().map(shift))
    }

    /// The figures of the latest outer iteration; number 0 is the start.
    pub fn iteration(&self) -> Option<&Iteration> {
        self.run.solve.latest()
    }

    /// Whether the last trial point was accepted; `None` before the first.
    pub fn was_accepted(&self) -> Option<bool> {
        self.run.solve.last_step().2
    }

    /// The work done so far.
    pub fn counts(&self) -> Counts {
        Counts { reductions: self.run.shared.team.reductions(), ..self.run.shared.counts }
    }

    /// The seconds that count against `time_limit`.
    pub(crate) fn seconds(&self) -> f64 {
        self.run.shared.stopwatch.seconds()
    }

    /// How the run ended; `None` while it goes on.
    pub fn outcome(&self) -> Option<Outcome> {
        self.ending().map(|ending| ending.outcome)
    }

    /// How and why the run ended; `None` while it goes on.
    pub fn ending(&self) -> Option<&Ending> {
        self.run.starts.ending()
    }

    /// The final point, or during a run the best so far; `None` until an analysis has succeeded.
    ///
    /// A feasible point is better than an infeasible one; then the objective or the violation decides.
    pub fn solution(&self) -> Option<Solution<'_>> {
        let run = &*self.run;
        let best @ Best { constraints, told, multipliers, weights, .. } =
            run.starts.best(&run.solve, &run.shared);
        Some(Solution {
            x: run.solve.points().x_of(best)?,
            objective: best.objective,
            constraints: if run.shared.problem.local.is_empty() { constraints } else { told },
            violation: best.violation,
            multipliers: run.shared.problem.user_multipliers(multipliers, weights),
        })
    }

    /// The multipliers of the bounds at the [`solution`](Self::solution): positive at an upper bound, negative at a
    /// lower one, and else 0. The objective gains that much for each unit by which the bound is eased.
    ///
    /// Short of a success they are estimates, from the gradients at the latest iterate. One whose gradient is not known is NaN.
    pub fn bound_multipliers(&self) -> Option<Vec<f64>> {
        let mut found = vec![0.0; self.variables()];
        self.write_bound_multipliers(&mut found).ok().map(|()| found)
    }

    /// The same, in storage of your own.
    pub fn write_bound_multipliers(&self, found: &mut [f64]) -> Result<()> {
        check_len("multipliers", found, self.variables())?;
        let Run { shared, starts, solve } = &*self.run;
        let best = starts.best(solve, shared);
        let x = solve.points().x_of(best).ok_or_else(Self::no_point)?;
        match best.bound_multipliers.is_empty() {
            true => solve.bound_multipliers(shared, x, &best.multipliers, found),
            false => found.copy_from_slice(&best.bound_multipliers),
        }
        Ok(())
    }

    /// The same at the latest [`iterate`](Self::iterate).
    pub fn write_iterate_bound_multipliers(&self, found: &mut [f64]) -> Result<()> {
        check_len("multipliers", found, self.variables())?;
        let Run { shared, solve, .. } = &*self.run;
        let x = &solve.iterate().ok_or_else(Self::no_point)?.x;
        solve.bound_multipliers(shared, x, &solve.points().multipliers, found);
        Ok(())
    }

    pub(crate) fn no_point() -> Error {
        Error::Order("there is no such point yet, as no analysis has been completed".into())
    }

    /// The latest iterate, which need not be the best point; `None` until the start has its gradients.
    pub fn iterate(&self) -> Option<Solution<'_>> {
        let (points, problem) = (self.run.solve.points(), &self.run.shared.problem);
        self.run.solve.iterate().map(|iterate| Solution {
            x: &iterate.x,
            objective: iterate.objective,
            constraints: if problem.local.is_empty() {
                &iterate.constraints
            } else {
                &iterate.told
            },
            violation: iterate.violation,
            multipliers: problem.user_multipliers(&points.multipliers, &points.weights),
        })
    }

    /// The gradient and the rows' Jacobian at the latest iterate.
    pub(crate) fn iterate_gradients(&self) -> (&[f64], &crate::problem::Matrix) {
        (&self.run.solve.points().iterate.gradient, &self.run.solve.points().iterate.jacobian)
    }

    /// The random stream, for the next problem of a sequence to go on with.
    pub fn random(&self) -> Random {
        self.run.starts.random
    }

    /// Whether to queue every [`Notice`]. Otherwise only a few warnings are kept.
    pub fn listen(&mut self, listening: bool) {
        self.run.shared.notices.listening = listening;
    }

    /// The oldest queued notice. One that a tell has queued describes the state until the next `ask`.
    pub fn next_notice(&mut self) -> Option<Notice> {
        self.run.shared.notices.next()
    }
}
