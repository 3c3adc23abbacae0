//! A problem with a catalogue: the continuous solve, and then a solve for each design that the search picks.

use super::{Phase, Starts};
use crate::config::tuning::catalogue::RELAXED;
use crate::optimizer::catalogue::{Search, annotate};
use crate::optimizer::outcome::{Ending, Outcome, Reason};
use crate::optimizer::shared::Shared;
use crate::optimizer::solve::{Event, Purpose, Solve, State};

impl Starts {
    pub(in crate::optimizer) fn is_searching(&self) -> bool {
        self.search.as_deref().is_some_and(Search::has_begun)
    }

    /// Follows a transition of the solve from the state `before`.
    pub(super) fn follow_picks(
        &mut self,
        shared: &mut Shared,
        solve: &mut Solve,
        before: State,
        event: Event,
    ) {
        let ending = if let Event::Ended(ending) = event { Some(ending) } else { None };
        let has_moved = matches!(before, State::Gradients(_))
            && matches!(solve.state(), State::Build { .. } | State::Ended(_))
            && ending.as_ref().is_none_or(|ending| ending.outcome != Outcome::Failed);
        let search = self.search.get_or_insert_default();
        if has_moved {
            search.observe(shared, &solve.points().iterate);
        }
        let is_searching = search.has_begun();
        let is_cut = match solve.state() {
            State::Build { .. } if is_searching => !shared.problem.has_free_variable(),
            State::Build { .. } => has_moved && is_out_of_time(shared, solve),
            State::Values(Purpose::Challenge) if is_searching => true,
            State::Values(Purpose::Step | Purpose::Probe) if is_searching => {
                search.is_futile(shared, solve)
            }
            _ => false,
        };
        if has_moved || is_cut || ending.is_some() {
            self.keep_leader(shared, solve);
        }
        match ending {
            None if !is_cut => {}
            Some(ending) if ends_run(&ending, is_searching) => {
                self.end_picks(shared, solve, ending)
            }
            _ => {
                let search = self.search.get_or_insert_default();
                match is_searching {
                    true => search.close(shared, solve),
                    false => search.begin(
                        shared,
                        solve,
                        ending.is_some_and(|its| its.outcome.is_success()),
                    ),
                }
                self.pick_next(shared, solve);
            }
        }
    }

    /// Makes the solve's best point the leader, if it is better.
    fn keep_leader(&mut self, shared: &Shared, solve: &Solve) {
        let own = &solve.points().best;
        if own.exists() && std::ptr::eq(self.best(solve, shared), own) {
            let unfinished = Ending {
                outcome: Outcome::Interrupted,
                reason: Reason::Interrupted,
                detail: String::new(),
            };
            self.leader = Some((solve.result(shared), unfinished));
        }
    }

    /// Starts a solve at the next design, or ends the run.
    pub(in crate::optimizer) fn pick_next(&mut self, shared: &mut Shared, solve: &mut Solve) {
        let (mut search, limit) = (self.search.take().unwrap_or_default(), solve.limit(shared));
        let pick = limit.is_none().then(|| search.pick(shared, solve)).flatten();
        let ending = match (pick, limit) {
            (Some(x), _) => {
                shared.problem.pin(&x);
                solve.jump_to(&x);
                (self.search, self.phase) = (Some(search), Phase::Solving);
                return;
            }
            (_, Some(reason)) => Ending { outcome: Outcome::Limit, reason, detail: String::new() },
            (_, None) => search.verdict(shared, solve, self.best(solve, shared)),
        };
        self.search = Some(search);
        solve.abandon();
        self.end_picks(shared, solve, ending);
    }

    fn end_picks(&mut self, shared: &mut Shared, solve: &Solve, mut ending: Ending) {
        let is_feasible = self.best(solve, shared).infeasibility <= shared.feasibility();
        // These speak of the continuous solve's own point.
        if ending.outcome == Outcome::Unbounded
            || (ending.outcome == Outcome::Infeasible && !is_feasible)
        {
            self.leader = None;
        }
        if ending.reason != Reason::Catalogue {
            ending = self.annotated(shared, solve, ending);
        }
        self.report_result(shared, solve, &ending);
        self.phase = Phase::Done(ending);
    }

    pub(super) fn annotated(&self, shared: &Shared, solve: &Solve, ending: Ending) -> Ending {
        annotate(ending, self.search.as_deref(), shared, solve, self.best(solve, shared))
    }
}

/// Whether the end of a solve is that of the run. Otherwise the search goes on from there.
fn ends_run(ending: &Ending, is_searching: bool) -> bool {
    match ending.outcome {
        Outcome::Limit | Outcome::Unbounded => true,
        Outcome::Infeasible | Outcome::Failed => {
            !is_searching && ending.reason != Reason::FailedSteps
        }
        _ => false,
    }
}

/// Whether the continuous solve has had its share of a limit, so that the search gets the rest.
fn is_out_of_time(shared: &mut Shared, solve: &Solve) -> bool {
    let (limits, progress, rest) = (shared.options.limits(), solve.progress(), 1.0 - *RELAXED);
    let iterations = solve.latest().map_or(0, |latest| latest.number - progress.earlier_iterations);
    f64::from(progress.evaluations) >= *RELAXED * f64::from(limits.evaluations)
        || f64::from(iterations) >= *RELAXED * f64::from(limits.iterations)
        || shared.seconds_left().zip(limits.seconds).is_some_and(|(left, all)| left < rest * all)
}
