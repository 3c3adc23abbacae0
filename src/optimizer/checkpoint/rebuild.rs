//! From a record to a run. Without the method's state, the request that waits is seen through and
//! the method is built anew from the past analyses.

use super::parts::{self, Fitted, require};
use super::record::{self, Record, Request, Role};
use crate::kernel::Team;
use crate::optimizer::analysis::{self, NoiseLine, Sweep, SweepKind};
use crate::optimizer::outcome::{Ending, Outcome};
use crate::optimizer::run::Run;
use crate::optimizer::shared::{Options, Shared};
use crate::optimizer::solve::{
    AfterNoise, Attempt, Changed, Points, Purpose, Recorded, Resumption, Solve, State,
};
use crate::optimizer::starts::{Phase, Starts, Tally};
use crate::optimizer::stopwatch::Stopwatch;
use crate::problem::{Change, Point, Problem, StepSize};

/// Gives the run and the user's bytes.
pub(super) fn run(
    mut record: Record<'_>,
    state: Option<Solve>,
    is_distributed: bool,
) -> Fitted<(Run, Vec<u8>)> {
    let mut problem = parts::problem(record.problem, record.trial.omitted.to_vec())?;
    require(problem.variables() > 0 || is_distributed, "a bound")?;
    require(record.multipliers.len() == problem.rows.len(), "a multiplier")?;
    let record::Options { given, effective, are_stale, is_handed_over } = record.options;
    let mut options =
        Options { are_stale, ..Options::new(given.into_owned(), effective.into_owned(), &problem) };
    options.set_handed_over(is_handed_over, &problem);
    require(record.outcome.is_none() || record.suspension.is_none(), "the outcome")?;
    let starts = starts(&problem, record.starts, record.outcome)?;
    let starts = Starts { suspension: record.suspension, ..starts };
    if let Some(search) = starts.search.as_ref().filter(|search| !search.state.pick.is_empty()) {
        problem.pin(&search.state.pick);
    }
    let shared = Shared {
        problem,
        options,
        counts: record.counts,
        stopwatch: Stopwatch::at(record.spent.seconds),
        bookmark: record.bookmark.map(|bytes| bytes.0.into_owned()).unwrap_or_default(),
        ..Shared::empty(Team::default())
    };
    let problem = &shared.problem;

    let mut solve = Recorded::default();
    let points = &mut solve.points;
    points.multipliers = record.multipliers.into_owned();
    [points.weights, points.trial_weights] = record.weights.map(record::Array::into_owned);
    let has_values = record.trial.point.values.is_some();
    for (weights, is_due) in
        [(&points.weights, record.iterate.is_some()), (&points.trial_weights, has_values)]
    {
        require(
            weights.len() == problem.local.len() || (weights.is_empty() && !is_due),
            "a weight",
        )?;
    }
    points.best =
        record.best.map(|best| parts::best(problem, best)).transpose()?.unwrap_or_default();
    let trial = record::Point { x: Default::default(), values: None, gradients: None };
    let trial = std::mem::replace(&mut record.trial.point, trial);
    if record.trial.role != Role::Spent || !trial.x.is_empty() {
        points.trial = parts::point(problem, trial).ok_or("the trial point")?;
    }
    if let Some(iterate) = record.iterate {
        points.iterate = parts::point(problem, iterate.point).ok_or("the iterate")?;
        iterate.curvatures.into_iter().for_each(|told| restore_curvatures(points, told));
        solve.latest = Some(iterate.figures);
    }
    let progress = &mut solve.progress;
    (progress.earlier_iterations, progress.evaluations) =
        (record.spent.earlier_iterations, record.spent.evaluations);
    progress.start_objective = record.spent.start_objective;
    let is_change_lost = record.trial.has_changed && state.is_none();
    take_up(&mut solve, &shared, &starts, record.trial, has_values)?;

    // A point that is analysed afresh ends the past of a method that is built anew, since its rows may be other ones.
    let has_past = |saved: &Solve| saved.keeps_past() && !starts.is_due();
    let past =
        record.past.filter(|_| uses_iterate(solve.state) || state.as_ref().is_some_and(has_past));
    let past = past.map(|past| parts::experience(problem, past).ok_or("a past analysis"));
    let mut solve = Solve::restored(solve, state, past.transpose()?);
    check(&solve, problem, &starts)?;
    if is_change_lost && matches!(starts.phase, Phase::Solving) {
        solve.restart(Changed::Everything, None, false);
    }
    Ok((Run { shared, starts, solve }, record.user.0.into_owned()))
}

fn starts(
    problem: &Problem,
    stored: record::Starts<'_>,
    outcome: Option<Ending>,
) -> Fitted<Starts> {
    let record::Starts { is_due, trials, successes, probability, least_objective, .. } = stored;
    require(
        stored.first_start.is_empty() || parts::is_position(problem, &stored.first_start),
        "the start",
    )?;
    let leader =
        stored.leader.map(|(best, ending)| parts::best(problem, best).map(|best| (best, ending)));
    let search = stored.search.map(|(state, points)| {
        parts::search(problem, state.into_owned(), points).map(Box::new).ok_or("the search")
    });
    Ok(Starts {
        search: search.transpose()?,
        phase: match outcome {
            Some(ending) => Phase::Done(ending),
            None if !is_due => Phase::Solving,
            None if trials == 0 => Phase::First,
            None => Phase::Next,
        },
        suspension: None,
        tally: Tally { trials, successes, probability, least_objective },
        leader: leader.transpose()?,
        first_start: stored.first_start.into_owned(),
        random: stored.random,
    })
}

fn restore_curvatures(points: &mut Points, [objective, rows]: [record::Array<'_>; 2]) {
    let curvatures = &mut points.curvatures;
    (curvatures.objective, curvatures.rows.values) = (objective.into_owned(), rows.into_owned());
    curvatures.rows.pattern = points.iterate.jacobian.pattern.clone();
    points.has_curvatures = true;
}

/// Puts the solve in the state that waits for the record's request.
fn take_up(
    solve: &mut Recorded,
    shared: &Shared,
    starts: &Starts,
    trial: record::Trial<'_>,
    has_values: bool,
) -> Fitted<()> {
    let record::Step { rejections, failures, subproblem_message, move_limit, .. } = trial.step;
    let [norm, largest, largest_variable] = trial.step.size;
    let size = StepSize { norm, largest, largest_variable, ..StepSize::default() };
    solve.attempt = Attempt {
        rejections,
        failures,
        subproblem_message,
        move_limit,
        size,
        ..Attempt::default()
    };
    let (step, points) = (&mut solve.step, &solve.points);
    step.s = points.trial.x.iter().zip(&points.iterate.x).map(|(to, from)| to - from).collect();
    step.multipliers = trial.step.multipliers.into_owned();
    step.multipliers.resize(points.multipliers.len(), 0.0);
    step.changes =
        trial.step.predicted.iter().map(|&[linear, curved]| Change { linear, curved }).collect();

    let has_previous = trial.role == Role::Previous;
    let purpose = match trial.role {
        Role::Start => Some(Purpose::Start { is_first: starts.tally.trials == 0 }),
        Role::Restart => Some(Purpose::Restart),
        Role::Step => Some(Purpose::Step),
        // A search in the box would begin anew with the same probes, so it goes on from this one.
        // As a step that was cut short, it cannot pass for convergence.
        Role::Probe if shared.config().method.properties().advances_by_probes => {
            solve.attempt.failures = failures.max(1);
            Some(Purpose::Step)
        }
        Role::Probe => Some(Purpose::Probe),
        Role::Refinement => Some(Purpose::Refinement),
        Role::Previous | Role::Spent => None,
    };
    solve.state = match (&starts.phase, &trial.request, purpose) {
        (
            Phase::Done(Ending { outcome: Outcome::Failed | Outcome::Interrupted, .. })
            | Phase::Next,
            ..,
        ) => State::Ended(Resumption::None),
        (Phase::Done(_), ..) if solve.latest.is_none() => State::Ended(Resumption::None),
        (Phase::Done(_), ..) => State::Ended(Resumption::Build { has_previous }),
        (_, Some(Request::Curvatures), _) => State::Curvatures { has_previous },
        (_, Some(Request::Noise(_)), purpose) => {
            State::Noise(purpose.map_or(AfterNoise::Propose, AfterNoise::Gradients))
        }
        (_, None, Some(purpose)) if purpose.is_start() && has_values => {
            State::Noise(AfterNoise::Gradients(purpose))
        }
        (_, Some(Request::Values), Some(purpose)) => State::Values(purpose),
        (_, Some(_), Some(purpose)) => State::Gradients(purpose),
        (_, Some(_), None) => return Err("the request"),
        (_, None, Some(purpose)) if purpose.is_start() => State::Fresh,
        (_, None, Some(purpose)) if trial.role == Role::Probe => State::Gradients(purpose),
        (_, None, Some(purpose)) => State::StepBack(purpose),
        (_, None, None) => State::Build { has_previous },
    };
    (solve.was_accepted, solve.analysis.repeats_values) =
        (trial.was_accepted, trial.repeats_values);
    solve.analysis.stage = match trial.request {
        None => analysis::Stage::Idle,
        Some(Request::Values) => analysis::Stage::Values,
        Some(Request::Gradients { is_checked }) => analysis::Stage::Gradients { is_checked },
        Some(Request::Curvatures) => analysis::Stage::Curvatures,
        Some(Request::Noise(x)) => {
            analysis::Stage::Noise(Box::new(NoiseLine::inherited(x.into_owned())))
        }
        Some(Request::Difference(stored)) => {
            solve.analysis.differences.is_second_order = stored.is_second;
            analysis::Stage::Sweep(Box::new(sweep(stored, &solve.points.trial)?))
        }
    };
    Ok(())
}

fn sweep(stored: record::Difference<'_>, point: &Point) -> Fitted<Sweep> {
    let kind = match (stored.is_second, stored.is_check) {
        (true, _) => SweepKind::Second,
        (_, true) => SweepKind::Check,
        _ => SweepKind::Forward,
    };
    let mut sweep = Sweep::new(kind, point.x.clone());
    (sweep.variable, sweep.quotients.worst.0) = (stored.variable, stored.worst);
    sweep.quotients.found = stored.found.map(record::Array::into_owned);
    if stored.retries > 0 {
        sweep.columns.entry(stored.variable).or_default().retries = stored.retries;
    }
    for ahead in stored.ahead {
        let column = sweep.columns.entry(ahead.variable).or_default();
        (column.retries, column.cause) = (ahead.retries, ahead.cause.into_owned());
        column.reading = ahead.reading.map(|record::Reading { moved, objective, rows }| {
            analysis::Reading { moved, objective, rows: rows.into_owned() }
        });
    }
    let mut posed = stored.batch.into_owned();
    if posed.is_empty() {
        posed.extend(stored.moved.map(|moved| vec![(stored.variable, moved)]));
    }
    require(posed.iter().flatten().all(|&(i, _)| i < point.x.len()), "the difference")?;
    sweep.set_posed(posed);
    Ok(sweep)
}

/// Whether the solve works on its iterate, or would if it went on.
fn uses_iterate(state: State) -> bool {
    match state {
        State::Fresh | State::Ended(Resumption::None) => false,
        State::Values(purpose)
        | State::Gradients(purpose)
        | State::Noise(AfterNoise::Gradients(purpose)) => !purpose.is_start(),
        _ => true,
    }
}

/// That the solve has all that its state goes on with.
fn check(solve: &Solve, problem: &Problem, starts: &Starts) -> Fitted<()> {
    let (points, step, rows) = (solve.points(), solve.last_step().0, problem.rows.len());
    let (state, stage) = (solve.state(), &solve.analysis().stage);
    let has_ended = matches!(starts.phase, Phase::Done(_) | Phase::Next);
    require(!matches!(state, State::Ended(_)) || has_ended, "the outcome")?;
    let is_asked_for = matches!(
        (state, stage),
        (State::Values(_), analysis::Stage::Values)
            | (State::Gradients(_), analysis::Stage::Gradients { .. } | analysis::Stage::Sweep(_))
            | (State::Noise(_), analysis::Stage::Noise(_))
            | (State::Curvatures { .. }, analysis::Stage::Curvatures)
    );
    let needs_request = matches!(state, State::Values(_) | State::Curvatures { .. });
    require(
        is_asked_for || !needs_request && matches!(stage, analysis::Stage::Idle),
        "the request",
    )?;
    let trial_fits = match (stage, state) {
        (analysis::Stage::Sweep(sweep), _) => {
            let is_found = |found: &Vec<Vec<(u32, f64)>>| {
                let is_row = |row: &Vec<(u32, f64)>| {
                    row.is_sorted_by(|a, b| a.0 < b.0)
                        && row.iter().all(|entry| (entry.0 as usize) < sweep.variable)
                };
                found.len() == rows
                    && found.iter().all(is_row)
                    && parts::has_values(problem, &points.trial)
            };
            parts::is_position(problem, &sweep.x)
                && points.trial.gradient.len() == sweep.x.len()
                && sweep.fits(sweep.x.len(), rows)
                && sweep
                    .quotients
                    .found
                    .as_ref()
                    .map_or_else(|| parts::has_gradients(problem, &points.trial), is_found)
        }
        (analysis::Stage::Idle, State::Gradients(_)) => {
            parts::has_gradients(problem, &points.trial)
        }
        (analysis::Stage::Noise(line), _) if !parts::is_position(problem, &line.x) => false,
        (_, State::Gradients(_) | State::Noise(AfterNoise::Gradients(_))) => {
            parts::has_values(problem, &points.trial)
        }
        (_, State::Build { has_previous } | State::Curvatures { has_previous })
        | (_, State::Ended(Resumption::Build { has_previous })) => {
            !has_previous || parts::has_gradients(problem, &points.trial)
        }
        _ => true,
    };
    require(trial_fits, "the trial point")?;
    if !uses_iterate(state) && (starts.is_due() || !solve.keeps_past()) {
        return Ok(());
    }
    require(
        solve.latest().is_some() && parts::has_gradients(problem, &points.iterate),
        "the iterate",
    )?;
    require(solve.has_measures_for(rows), "the iterate")?;
    let is_stepping = uses_iterate(state)
        && matches!(state, State::Values(_) | State::Gradients(_) | State::StepBack(_));
    let has_step =
        step.s.len() == problem.variables() && [0, 1 + rows].contains(&step.changes.len());
    require(step.multipliers.len() == rows && (has_step || !is_stepping), "the step")
}
