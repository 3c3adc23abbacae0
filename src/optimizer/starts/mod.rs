//! Where each solve starts, and whether another follows it.

mod picks;
mod random;
mod tally;

pub use random::Random;
pub(super) use tally::Tally;

use super::catalogue::Search;
use super::notice::{self, Notice};
use super::outcome::{Ending, Outcome, Reason};
use super::shared::Shared;
use super::solve::{Best, Event, Solve, State};
use crate::problem::Bounds;

#[derive(Debug, Clone, Default)]
pub(super) enum Phase {
    /// The first solve has yet to begin.
    #[default]
    First,
    Solving,
    /// The next solve of a multi-start run has.
    Next,
    Done(Ending),
}

#[derive(Debug, Default)]
pub(super) struct Starts {
    pub phase: Phase,
    /// An ending from outside, by an interruption or the clock. It leaves all else as it was.
    pub suspension: Option<Ending>,
    pub tally: Tally,
    /// The result so far: the latest match, or the least infeasible one.
    pub leader: Option<(Best, Ending)>,
    /// The user's start, which gives a scale to variables without bounds.
    pub first_start: Vec<f64>,
    pub random: Random,
    /// For a problem with choices, from its first iterate on.
    pub search: Option<Box<Search>>,
}

impl Starts {
    pub(super) fn ending(&self) -> Option<&Ending> {
        match &self.phase {
            Phase::Done(ending) => Some(ending),
            _ => self.suspension.as_ref(),
        }
    }

    /// Whether a solve is to [`begin`](Self::begin).
    pub(super) fn is_due(&self) -> bool {
        matches!(self.phase, Phase::First | Phase::Next)
    }

    pub(super) fn begin(&mut self, shared: &mut Shared, solve: &mut Solve) {
        let is_first = matches!(self.phase, Phase::First);
        let is_random = !is_first || shared.config().starts.is_first_random;
        if let Some(start) = solve.next_start().filter(|_| is_random) {
            self.draw(&shared.problem.bounds, start);
        }
        if !is_first {
            solve.forget();
        }
        self.phase = Phase::Solving;
        solve.begin(shared, is_first);
    }

    pub(super) fn follow(
        &mut self,
        shared: &mut Shared,
        solve: &mut Solve,
        before: State,
        event: Event,
    ) {
        // Legacy programs expect `drand0` and the starts to come from one stream.
        if let Event::IterationBegan = event {
            let (options, number) = (&mut shared.options, self.random.draw());
            (options.given.random_draw, options.effective.random_draw) = (number, number);
        }
        if !shared.problem.choices.is_empty() {
            self.follow_picks(shared, solve, before, event);
        } else if let Event::Ended(ending) = event {
            self.phase = self.after_solve(shared, solve, ending);
        }
    }

    /// Ends the run so that it can go on. A listener hears of the solve as of one that has ended.
    pub(super) fn suspend(&mut self, shared: &mut Shared, solve: &Solve, mut ending: Ending) {
        if !shared.problem.choices.is_empty() {
            ending = self.annotated(shared, solve, ending);
            self.report_result(shared, solve, &ending);
        } else if let Phase::Solving = self.phase {
            let tally = self.tally;
            self.count(shared, &solve.points().best, &ending);
            self.tally = tally;
        }
        self.suspension = Some(ending);
        shared.stopwatch.stop();
    }

    /// Tells a listener of the result of all solves as of that of one.
    fn report_result(&self, shared: &mut Shared, solve: &Solve, ending: &Ending) {
        Self::default().count(shared, self.best(solve, shared), ending);
    }

    /// Goes on with the last solve.
    pub(super) fn reopen(&mut self) {
        self.phase = Phase::Solving;
    }

    /// Drops the results of a problem that has changed.
    pub(super) fn forget(&mut self) {
        *self = Self { phase: Phase::Solving, random: self.random, ..Self::default() };
    }

    /// The best point of this solve, or the result of an earlier one if that is better.
    /// A design from the catalogue is better than any other point.
    pub(super) fn best<'a>(&'a self, solve: &'a Solve, shared: &Shared) -> &'a Best {
        let (own, leader) = (&solve.points().best, self.leader.as_ref().map(|(best, _)| best));
        let is_design = |best: &Best| {
            solve.points().x_of(best).is_some_and(|x| shared.problem.choices.allow(x))
        };
        let leads = |leader: &&Best| match (is_design(leader), is_design(own)) {
            (of_leader, of_own) if own.exists() && of_leader != of_own => of_leader,
            _ => own.yields_to(leader.objective, leader.infeasibility, shared.feasibility()),
        };
        leader.filter(leads).unwrap_or(own)
    }

    /// Sets `x` to a random point within the bounds.
    fn draw(&mut self, bounds: &Bounds, x: &mut [f64]) {
        if self.first_start.is_empty() {
            self.first_start = x.to_vec();
        }
        for (i, x) in x.iter_mut().enumerate() {
            let centre = self.first_start[i].clamp(bounds.lower[i], bounds.upper[i]);
            let reach = 10.0 * centre.abs().max(1.0);
            let side = |bound: f64| {
                if bound.is_finite() { bound } else { centre + reach.copysign(bound) }
            };
            let (lower, upper) = (side(bounds.lower[i]), side(bounds.upper[i]));
            *x = (lower + self.random.draw() * (upper - lower)).min(upper);
        }
    }

    fn after_solve(&mut self, shared: &mut Shared, solve: &mut Solve, ending: Ending) -> Phase {
        let (config, points) = (shared.config().starts, solve.points());
        if !config.is_multi_start {
            (self.tally, self.leader) = Default::default();
            self.count(shared, &points.best, &ending);
            return Phase::Done(ending);
        }
        if self.first_start.is_empty() {
            self.first_start = points.x_of(&points.best).unwrap_or(&points.trial.x).to_vec();
        }
        let leads = self.count(shared, &points.best, &ending);
        // A match that proved itself is not given up for one that did not.
        let is_outdone = self.tally.successes > 1
            && !ending.outcome.is_success()
            && self.leader.as_ref().is_some_and(|(_, held)| held.outcome.is_success());
        if leads && points.best.exists() && !is_outdone {
            self.leader = Some((solve.result(shared), ending.clone()));
        }
        let is_fatal =
            matches!(ending.reason, Reason::GradientCheck | Reason::StartOnly | Reason::Divergence);
        let is_content =
            self.tally.successes > 0 && self.tally.probability >= config.target_probability;
        if !(is_fatal || is_content || self.tally.trials >= config.most) {
            return Phase::Next;
        }
        let Some((best, held)) = self.leader.take() else {
            return Phase::Done(ending);
        };
        solve.adopt_result(best);
        Phase::Done(match held.outcome.is_success() {
            _ if is_fatal => ending,
            true if !is_content => {
                Ending { outcome: Outcome::Limit, reason: Reason::Starts, detail: String::new() }
            }
            _ => held,
        })
    }

    /// Counts and reports a solve, and says whether its result leads.
    fn count(&mut self, shared: &mut Shared, result: &Best, ending: &Ending) -> bool {
        let [objective, violation] =
            if result.exists() { [result.objective, result.violation] } else { [f64::NAN; 2] };
        self.tally.trials += 1;
        let leads = match result.exists() && result.infeasibility <= shared.feasibility() {
            true => self.tally.count(objective, shared.config().starts.match_tolerance),
            false => self.leader.as_ref().is_none_or(|(leader, _)| violation < leader.violation),
        };
        let Tally { trials, successes, probability, least_objective } = self.tally;
        shared.notices.post(|| {
            Notice::Solve(notice::Solve {
                ending: ending.clone(),
                objective,
                violation,
                trials,
                successes,
                probability,
                best_objective: least_objective.unwrap_or(f64::INFINITY),
            })
        });
        leads
    }
}
