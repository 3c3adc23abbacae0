//! A whole run: the starts, the present solve, and what they share.

use super::analysis::{Answer, Request};
use super::outcome::{Ending, Outcome, Reason};
use super::shared::Shared;
use super::solve::{Changed, Event, Solve};
use super::starts::Starts;
use crate::Result;
use crate::kernel::with_reserve;

pub(super) struct Run {
    pub shared: Shared,
    pub starts: Starts,
    pub solve: Solve,
}

impl Run {
    /// The request that waits for its answer.
    pub(super) fn request(&self) -> Option<Request> {
        match self.starts.ending() {
            Some(_) => Some(Request::Done),
            None => self.solve.analysis().request(),
        }
    }

    /// Works until it needs something of the caller.
    pub(super) fn ask(&mut self) -> Result<Request> {
        self.reopen();
        let is_new = self.request().is_none();
        self.shared.stopwatch.start();
        let mut request = self.work()?;
        // A request that has been handed out stays, and a run without a result goes on to one.
        if is_new && request == Request::Values && self.best_x().is_some() && self.is_out_of_time()
        {
            self.suspend(Reason::Time);
            request = Request::Done;
        }
        if request == Request::Done {
            self.shared.stopwatch.stop();
        }
        Ok(request)
    }

    fn is_out_of_time(&mut self) -> bool {
        self.shared.seconds_left().is_some_and(|left| left <= 0.0)
    }

    fn work(&mut self) -> Result<Request> {
        loop {
            if let Some(lack) = self.shared.lack.take() {
                return Err(lack.into());
            }
            self.shared.check_ranks()?;
            if let Some(request) = self.request() {
                return Ok(request);
            }
            if self.shared.options.are_stale && self.solve.is_between_iterations() {
                self.apply_options()?;
            }
            if self.starts.is_due() {
                self.within_memory(|run| run.starts.begin(&mut run.shared, &mut run.solve));
            } else if self.solve.is_outside_new_bounds(&mut self.shared) {
                self.problem_changed(Changed::Bounds);
            } else {
                self.within_memory(|run| run.advance(None));
            }
        }
    }

    /// Makes one transition of the solve, on the analysis's answer or with none.
    fn advance(&mut self, answer: Option<Answer>) {
        let (before, event) = (self.solve.state(), self.solve.advance(&mut self.shared, answer));
        // A weaker solver that gets nowhere says nothing of the problem.
        if let Event::Ended(ending) = &event
            && let Some(lack) = self.shared.team.shortage.take()
            && matches!(ending.outcome, Outcome::Stalled | Outcome::Infeasible)
        {
            lack.raise();
        }
        self.starts.follow(&mut self.shared, &mut self.solve, before, event);
    }

    /// Has the solve `take` what the caller has told, and goes on if that completes an analysis.
    pub(super) fn take(&mut self, take: impl FnOnce(&mut Solve, &mut Shared) -> Option<Answer>) {
        self.within_memory(|run| {
            if let Some(answer) = take(&mut run.solve, &mut run.shared) {
                run.advance(Some(answer));
            }
        });
    }

    /// Where `work` runs out of memory, the work space is freed and the next `ask` says so.
    fn within_memory(&mut self, work: impl FnOnce(&mut Self)) {
        if let Err(lack) = with_reserve(self.shared.reserve(), || work(self)) {
            self.solve.give_up_work_space();
            self.shared.team.fall_out_of_step();
            self.shared.lack = Some(lack);
        }
    }

    fn apply_options(&mut self) -> Result<()> {
        let (shared, has_iterate) = (&mut self.shared, self.solve.latest().is_some());
        let resolved = shared.resolve_options();
        shared.agree(shared.check_options(&resolved))?;
        if !has_iterate {
            shared.check_memory(&resolved)?;
        }
        shared.adopt_options(resolved, has_iterate);
        Ok(())
    }

    /// Takes up a finished run whose limit has been raised, or whose new options ask for more.
    fn reopen(&mut self) {
        let Some(reason) = self.starts.ending().map(|ending| ending.reason) else {
            return;
        };
        if reason == Reason::Time && !self.is_out_of_time() {
            self.starts.suspension = None;
        }
        let shared = &mut self.shared;
        let is_wanted = match reason {
            Reason::StartOnly | Reason::Iterations | Reason::Evaluations => {
                !shared.config().starts.is_multi_start
            }
            _ if reason.is_standstill() && shared.options.are_stale => {
                shared.resolve_options().config.asks_more_than(shared.config())
            }
            _ => false,
        };
        if is_wanted && (shared.config().starts.is_multi_start || reason == Reason::Catalogue) {
            self.problem_changed(Changed::Everything);
        } else if is_wanted && self.solve.reopen(shared) {
            self.starts.reopen();
        } else if is_wanted && self.starts.is_searching() && self.solve.limit(shared).is_none() {
            self.within_memory(|run| run.starts.pick_next(&mut run.shared, &mut run.solve));
        }
    }

    /// Has the point that the run stands at analysed again.
    pub(super) fn problem_changed(&mut self, changed: Changed) {
        let has_several = self.shared.config().starts.is_multi_start || self.starts.is_searching();
        let changed = if has_several { Changed::Everything } else { changed };
        self.shared.problem.unpin();
        // The result of a single solve that has succeeded is its iterate.
        let is_elsewhere = |ending: &&Ending| has_several || !ending.outcome.is_success();
        let ending = self.starts.ending().filter(is_elsewhere);
        let result = ending.and(self.best_x()).map(<[f64]>::to_vec);
        if self.starts.suspension.take().is_some() && result.is_some() {
            self.solve.abandon();
        } else if self.starts.is_due() {
            return;
        }
        if self.solve.restart(changed, result.as_deref(), self.shared.problem.is_updated)
            || self.starts.is_searching()
        {
            self.starts.forget();
        }
    }

    /// Whether the run has come to its own end, and these values show that its result has changed since.
    pub(super) fn is_outdated_by(&mut self, objective: Option<f64>, constraints: &[f64]) -> bool {
        if self.starts.suspension.is_some() || self.starts.ending().is_none() {
            return false;
        }
        let result = self.starts.best(&self.solve, &self.shared);
        let differs =
            result.exists() && self.solve.has_other_values(result, objective, constraints);
        self.shared.team.any(differs)
    }

    pub(super) fn suspend(&mut self, reason: Reason) {
        if self.starts.ending().is_none() {
            let ending = self.solve.verdict_so_far(&self.shared, reason);
            self.starts.suspend(&mut self.shared, &self.solve, ending);
        }
    }

    /// Takes back an interruption, or grants `time_limit` anew to a run that has used it up.
    pub(super) fn proceed(&mut self) {
        match self.starts.ending().map(|ending| ending.reason) {
            Some(Reason::Time) => self.shared.stopwatch = Default::default(),
            Some(Reason::Interrupted) => {}
            _ => return,
        }
        // The first release kept nothing of a solve that was interrupted.
        if self.starts.suspension.take().is_none() {
            self.problem_changed(Changed::Everything);
        }
    }

    /// The variables of the best point of all solves.
    pub(super) fn best_x(&self) -> Option<&[f64]> {
        self.solve.points().x_of(self.starts.best(&self.solve, &self.shared))
    }
}
