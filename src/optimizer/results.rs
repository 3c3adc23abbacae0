//! What a caller can read: sizes, options, figures and the result.

use super::{Counts, Ending, Iteration, Notice, Optimizer, Outcome, Phase, Random, Solution};
use crate::{Settings, approximation};

impl Optimizer {
    /// The number of variables; in a distributed run, this rank's.
    pub fn variables(&self) -> usize {
        self.run.bounds.lower.len()
    }

    /// The number of constraints.
    pub fn constraints(&self) -> usize {
        self.run.rows.constraints()
    }

    pub(crate) fn equalities(&self) -> usize {
        self.run.rows.iter().filter(|row| row.is_equality).count()
    }

    /// The lower and upper bounds, infinite where there are none.
    pub fn bounds(&self) -> (&[f64], &[f64]) {
        (&self.run.bounds.lower, &self.run.bounds.upper)
    }

    /// The constraints whose gradients the present request asks for, rising and counted from 0.
    /// Without the option `needed_rows`, all.
    pub fn needed_rows(&self) -> impl Iterator<Item = usize> {
        self.run.intake.needed(&self.run.rows)
    }

    /// The length of the Jacobian that the present request asks for.
    pub fn jacobian_len(&self) -> usize {
        self.run.intake.told_len(self.variables(), &self.run.rows)
    }

    /// Whether the Jacobian has been given a sparsity pattern.
    pub fn is_sparse(&self) -> bool {
        self.run.intake.sparsity().is_some()
    }

    /// The options as they were set.
    #[expect(
        clippy::misnamed_getters,
        reason = "inside the run, `settings` are the effective ones"
    )]
    pub fn settings(&self) -> &Settings {
        &self.run.given
    }

    /// The options that hold in this iteration: an equality, for one, sets `ifalk`.
    pub fn effective_settings(&self) -> &Settings {
        if self.run.phase == Phase::SetUp { &self.run.given } else { &self.run.settings }
    }

    /// What rule 8 adds to each variable to make it positive, if that rule is in use.
    pub fn shift(&self) -> Option<impl Iterator<Item = f64>> {
        let settings = self.effective_settings();
        let shift =
            |lower: &f64| approximation::shift(lower.max(-settings.big), settings.shift_tolerance);
        let is_used = settings.objective_rule == 8 || settings.constraint_rule == 8;
        is_used.then(|| self.run.bounds.lower.iter().map(shift))
    }

    /// The figures of the latest outer iteration; number 0 is the start.
    pub fn iteration(&self) -> Option<&Iteration> {
        self.run.latest.as_ref()
    }

    /// Whether the last trial point was accepted; `None` before the first.
    pub fn was_accepted(&self) -> Option<bool> {
        self.run.was_accepted
    }

    /// The work done so far.
    pub fn counts(&self) -> Counts {
        Counts { reductions: self.run.team.reductions(), ..self.run.counts }
    }

    /// How the run ended; `None` while it goes on.
    pub fn outcome(&self) -> Option<Outcome> {
        self.ending().map(|ending| ending.outcome)
    }

    /// How and why the run ended; `None` while it goes on.
    pub fn ending(&self) -> Option<&Ending> {
        self.run.ending.as_ref().filter(|_| self.run.phase == Phase::Done)
    }

    /// The final point, or during a run the best so far; `None` until an analysis has succeeded.
    ///
    /// A feasible point is better than an infeasible one; then the objective or the violation decides.
    pub fn solution(&self) -> Option<Solution<'_>> {
        self.run.solution()
    }

    /// The latest iterate, which need not be the best point; `None` until the start has its gradients.
    pub fn iterate(&self) -> Option<Solution<'_>> {
        self.run.latest.is_some().then(|| self.run.iterate_as_solution())
    }

    /// The gradient and the rows' Jacobian at the latest iterate.
    pub(crate) fn iterate_gradients(&self) -> (&[f64], &crate::problem::Matrix) {
        (&self.run.current.gradient, &self.run.current.jacobian)
    }

    /// The random stream, for the next problem of a sequence to go on with.
    pub fn random(&self) -> Random {
        self.run.random
    }

    /// Whether to queue every [`Notice`]. Otherwise only a few warnings are kept.
    pub fn listen(&mut self, listening: bool) {
        self.run.notices.listening = listening;
    }

    /// The oldest queued notice. One that a tell has queued describes the state until the next `ask`.
    pub fn next_notice(&mut self) -> Option<Notice> {
        self.run.notices.next()
    }
}
