//! From a run to its record, which borrows all large arrays.

use super::record::*;
use crate::kernel;
use crate::optimizer::analysis::{Stage, Sweep, SweepKind};
use crate::optimizer::run::Run;
use crate::optimizer::shared::Shared;
use crate::optimizer::solve::{self, AfterNoise, Purpose, Resumption, Solve, State};
use crate::problem;
use std::borrow::Cow::Borrowed;

pub(super) fn record<'a>(run: &'a Run, user_bytes: &'a [u8]) -> Record<'a> {
    let Run { shared, starts, solve } = run;
    let (points, progress, options) = (solve.points(), solve.progress(), &shared.options);
    let best = |best: &'a solve::Best| {
        Some(Best {
            x: Array::of(points.x_of(best)?),
            objective: best.objective,
            constraints: Array::of(&best.constraints),
            violation: best.violation,
            infeasibility: Some(best.infeasibility),
            multipliers: Array::of(&best.multipliers),
            bound_multipliers: Array::of(&best.bound_multipliers),
            local: [&best.told, &best.weights].map(|entries| Array::of(entries)),
        })
    };
    let curvatures = [&points.curvatures.objective, &points.curvatures.rows.values];
    Record {
        problem: problem(&shared.problem),
        options: Options {
            given: Borrowed(&options.given),
            effective: Borrowed(&options.effective),
            are_stale: options.are_stale,
            is_handed_over: options.is_handed_over,
        },
        iterate: solve.latest().map(|&figures| Iterate {
            point: point(&points.iterate, true, Some(true)),
            figures,
            curvatures: points.has_curvatures.then(|| curvatures.map(|entries| Array::of(entries))),
        }),
        multipliers: Array::of(&points.multipliers),
        best: best(&points.best),
        trial: trial(solve, shared),
        counts: shared.counts,
        spent: Spent {
            earlier_iterations: progress.earlier_iterations,
            evaluations: progress.evaluations,
            start_objective: progress.start_objective,
            seconds: options.limits().seconds.map_or(0.0, |_| shared.stopwatch.seconds()),
        },
        starts: Starts {
            is_due: starts.is_due(),
            trials: starts.tally.trials,
            successes: starts.tally.successes,
            probability: starts.tally.probability,
            least_objective: starts.tally.least_objective,
            leader: starts
                .leader
                .as_ref()
                .and_then(|(leader, ending)| Some((best(leader)?, ending.clone()))),
            first_start: Array::of(&starts.first_start),
            random: starts.random,
            search: starts.search.as_ref().map(|search| {
                let points = search.archive.0.iter().map(|past| point(past, true, Some(true)));
                (Borrowed(&search.state), points.collect())
            }),
        },
        outcome: starts.ending().filter(|_| starts.suspension.is_none()).cloned(),
        past: solve.experience().map(|experience| Past {
            points: (experience.history.entries())
                .map(|(past, was_iterate, unknown)| PastPoint {
                    point: point(past, true, Some(true)),
                    was_iterate,
                    unknown: Array::of(unknown),
                })
                .collect(),
            sizes: Array::of(&experience.scale.hint),
            origin: Array::of(&experience.scale.origin),
        }),
        user: UserBytes(user_bytes.into()),
        suspension: starts.suspension.clone(),
        bookmark: Some(UserBytes(Borrowed(&shared.bookmark))),
        weights: [&points.weights, &points.trial_weights].map(|entries| Array::of(entries)),
    }
}

fn choice<'a>((&variable, choice): (&usize, &'a problem::Choice)) -> Choice<'a> {
    Choice { variable, values: Array::of(&choice.values), bounds: choice.given_bounds }
}

fn problem(problem: &problem::Problem) -> Problem<'_> {
    let row = |&problem::Row { source, sign, limit, is_equality }| Row {
        source,
        sign,
        limit,
        is_equality,
    };
    let hints = &problem.hints;
    Problem {
        lower: Array::of(&problem.open_bounds().lower),
        upper: Array::of(&problem.open_bounds().upper),
        bounds_have_changed: problem.bounds_have_changed,
        constraints: problem.rows.constraints(),
        rows: problem.rows.iter().map(row).collect(),
        sparsity: problem.intake.sparsity().map(|told| Sparsity {
            pattern: pattern(&told.pattern),
            told_start: Array::of(&told.told_start),
            place: Array::of(&told.place),
        }),
        kinds: Array::of(&hints.kinds),
        artificial: [&hints.a, &hints.c, &hints.d].map(|entries| Array::of(entries)),
        index_base: problem.index_base,
        is_legacy_program: problem.is_legacy_program,
        largest_moves: Array::of(&problem.bounds.largest_moves),
        window: problem.bounds.window.as_ref().map(|_| problem.bounds.in_force().map(Array::of)),
        widest: (problem.bounds.untightened.as_ref())
            .map(|widest| widest.in_force().map(Array::of)),
        is_updated: problem.is_updated,
        lacks_objective: problem.lacks_objective,
        names: [&problem.names.variables, &problem.names.constraints]
            .map(|entries| Array::of(entries)),
        choices: problem.choices.iter().map(choice).collect(),
        local_counts: Array::of(problem.local.counts()),
        local_limits: problem.local.limits().map(Array::of),
    }
}

fn pattern(pattern: &kernel::Pattern) -> Pattern<'_> {
    let (row_start, columns, omitted) = pattern.parts();
    Pattern {
        row_start: Array::of(row_start),
        columns: columns.map(Array::of),
        omitted: Array::of(omitted),
    }
}

/// `has_jacobian` is `None` for a point without gradients.
fn point(point: &problem::Point, has_values: bool, has_jacobian: Option<bool>) -> Point<'_> {
    Point {
        x: Array::of(&point.x),
        values: has_values.then(|| Values {
            objective: point.objective,
            constraints: Array::of(&point.constraints),
            rows: Array::of(&point.values),
            violation: point.violation,
            infeasibility: Some(point.infeasibility),
            unabsorbed: Array::of(&point.unabsorbed),
            told: Array::of(&point.told),
        }),
        gradients: has_jacobian.map(|has_jacobian| Gradients {
            objective: Array::of(&point.gradient),
            rows: has_jacobian
                .then(|| (pattern(&point.jacobian.pattern), Array::of(&point.jacobian.values[..]))),
            difference_steps: Array::of(&point.difference_steps),
        }),
    }
}

fn trial<'a>(solve: &'a Solve, shared: &'a Shared) -> Trial<'a> {
    let is_searching = shared.config().method.properties().advances_by_probes;
    let ((step, attempt, was_accepted), omitted) =
        (solve.last_step(), shared.problem.intake.omitted());
    let role = match solve.state() {
        State::Fresh if solve.latest().is_some() => Role::Restart,
        State::Fresh => Role::Start,
        State::Gradients(_) if matches!(solve.analysis().stage, Stage::Idle) => Role::Probe,
        State::Values(purpose)
        | State::Gradients(purpose)
        | State::Noise(AfterNoise::Gradients(purpose))
        | State::StepBack(purpose) => match purpose {
            Purpose::Start { .. } => Role::Start,
            Purpose::Restart | Purpose::Repeat => Role::Restart,
            Purpose::Step | Purpose::Prediction => Role::Step,
            Purpose::Probe
            | Purpose::Challenge
            | Purpose::Landing
            | Purpose::Recheck
            | Purpose::Result(_) => Role::Probe,
            Purpose::Refinement => Role::Refinement,
        },
        State::Build { has_previous: true }
        | State::Noise(AfterNoise::End(_))
        | State::Curvatures { has_previous: true }
        | State::Ended(Resumption::Build { has_previous: true }) => Role::Previous,
        State::Propose if is_searching && attempt.failures == 0 => Role::Probe,
        _ => Role::Spent,
    };
    let (request, has_values, has_jacobian) = match &solve.analysis().stage {
        Stage::Values => (Some(Request::Values), false, None),
        &Stage::Gradients { is_checked } => (Some(Request::Gradients { is_checked }), true, None),
        Stage::Sweep(sweep) => (
            Some(Request::Difference(difference(sweep))),
            true,
            Some(sweep.quotients.found.is_none()),
        ),
        Stage::Noise(line) => {
            let request = line.is_posed.then(|| Request::Noise(Array::of(&line.x)));
            (request, role != Role::Spent, (role == Role::Previous).then_some(true))
        }
        Stage::Idle if matches!(solve.state(), State::Noise(_)) => (None, true, None),
        stage => {
            let is_whole = matches!(role, Role::Previous | Role::Probe);
            (
                matches!(stage, Stage::Curvatures).then_some(Request::Curvatures),
                is_whole,
                is_whole.then_some(true),
            )
        }
    };
    let size = attempt.size;
    Trial {
        point: point(&solve.points().trial, has_values, has_jacobian),
        role,
        request,
        repeats_values: solve.analysis().repeats_values,
        omitted: Array::of(omitted),
        was_accepted,
        has_changed: solve.is_change_announced(),
        step: Step {
            multipliers: Array::of(&step.multipliers),
            predicted: step.changes.iter().map(|change| [change.linear, change.curved]).collect(),
            rejections: attempt.rejections,
            failures: attempt.failures,
            subproblem_message: attempt.subproblem_message,
            move_limit: attempt.move_limit,
            size: [size.norm, size.largest, size.largest_variable],
        },
    }
}

fn difference(sweep: &Sweep) -> Difference<'_> {
    let later = sweep.columns.range(sweep.variable + 1..);
    let ahead = later.filter(|(_, column)| column.retries > 0 || column.reading.is_some());
    Difference {
        is_check: sweep.kind == SweepKind::Check,
        is_second: sweep.kind == SweepKind::Second,
        variable: sweep.variable,
        retries: sweep.columns.get(&sweep.variable).map_or(0, |column| column.retries),
        moved: sweep.posed.first().map(|_| sweep.x[sweep.variable]),
        found: sweep.quotients.found.as_deref().map(Array::of),
        worst: sweep.quotients.worst.0.clone(),
        batch: Array::of(&sweep.posed),
        ahead: ahead
            .map(|(&variable, column)| Column {
                variable,
                retries: column.retries,
                cause: Borrowed(&column.cause),
                reading: column.reading.as_ref().map(|reading| Reading {
                    moved: reading.moved,
                    objective: reading.objective,
                    rows: Array::of(&reading.rows),
                }),
            })
            .collect(),
    }
}
