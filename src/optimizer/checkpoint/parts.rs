//! Turns the parts of a record into those of a run, if they fit the problem.
//!
//! The checksum catches accidents. This catches a file that a faulty writer made, whose sizes
//! the passes over the variables would otherwise take on trust.

use super::record;
use crate::approximation::adaptive::Experience;
use crate::optimizer::catalogue::{Search, SearchState};
use crate::optimizer::solve::{Best, Place};
use crate::problem::*;
use std::sync::Arc;

/// The error names the part that does not fit.
pub(super) type Fitted<T> = Result<T, &'static str>;

pub(super) fn require(fits: bool, part: &'static str) -> Fitted<()> {
    if fits { Ok(()) } else { Err(part) }
}

pub(super) fn problem(stored: record::Problem<'_>, omitted: Vec<bool>) -> Fitted<Problem> {
    let (n, m, bounds) = (stored.lower.len(), stored.constraints, bounds(&stored));
    let row =
        |record::Row { source, sign, limit, is_equality }| Row { source, sign, limit, is_equality };
    let rows = Rows::from_parts(stored.rows.iter().copied().map(row).collect(), m)
        .ok_or("a constraint")?;
    let mut intake = Intake::default();
    if let Some(told) = stored.sparsity {
        intake.set_sparsity(Sparsity {
            pattern: pattern(told.pattern, n).ok_or("the sparsity")?,
            told_start: told.told_start.into_owned(),
            place: told.place.into_owned(),
        });
    }
    intake.omit(omitted);
    require(intake.fits(n, &rows), "the sparsity")?;
    let [a, c, d] = stored.artificial.map(record::Array::into_owned);
    let [variables, constraints] = stored.names.map(record::Array::into_owned);
    let limits = stored.local_limits.map(record::Array::into_owned);
    let local = LocalGroups::from_parts(m, stored.local_counts.into_owned(), limits)
        .ok_or("a local group")?;
    let m = m - local.rows().len() + local.len();
    require([0, n].contains(&variables.len()) && [0, m].contains(&constraints.len()), "a name")?;
    let bounds = bounds.ok_or("a bound")?;
    let choice = |stored: record::Choice<'_>| {
        let (i, values) = (stored.variable, Some(&stored.values[..]).filter(|all| !all.is_empty()));
        let choice = Choice::new(values, stored.bounds, "").ok()?;
        let [lower, upper] = bounds.in_force().map(|side| side.get(i).copied());
        (choice.bounds(String::new).ok()? == [lower?, upper?]).then_some((i, choice))
    };
    Ok(Problem {
        choices: Choices(
            stored.choices.into_iter().map(choice).collect::<Option<_>>().ok_or("a choice")?,
        ),
        unpinned: None,
        local,
        names: Names { variables, constraints },
        bounds,
        bounds_have_changed: stored.bounds_have_changed,
        rows,
        hints: Hints { kinds: stored.kinds.into_owned(), a, c, d },
        intake,
        index_base: stored.index_base,
        is_legacy_program: stored.is_legacy_program,
        is_updated: stored.is_updated,
        lacks_objective: stored.lacks_objective,
    })
}

fn bounds(stored: &record::Problem<'_>) -> Option<Bounds> {
    let (n, base) = (stored.lower.len(), IndexBase::Zero.into());
    let checked = |lower, upper| Bounds::new("x", n, Some(lower), Some(upper), base).ok();
    let mut bounds = checked(&stored.lower, &stored.upper)?;
    let moves = Some(&stored.largest_moves[..]).filter(|moves| !moves.is_empty());
    bounds.largest_moves = bounds.checked_moves(moves, base).ok()?;
    if let Some([lower, upper]) = &stored.window {
        let Bounds { lower, upper, .. } = checked(lower, upper)?;
        (bounds.contains(&lower) && bounds.contains(&upper)).then_some(())?;
        bounds.window = Some(Window { lower, upper });
    }
    if let Some([lower, upper]) = &stored.widest {
        let widest = checked(lower, upper)?;
        (widest.contains(&bounds.lower) && widest.contains(&bounds.upper)).then_some(())?;
        bounds.untightened = Some(Box::new(widest));
    }
    Some(bounds)
}

fn pattern(stored: record::Pattern<'_>, variables: usize) -> Option<Arc<Pattern>> {
    let record::Pattern { row_start, columns, omitted } = stored;
    let columns = columns.map(record::Array::into_owned);
    Pattern::from_parts(variables, row_start.into_owned(), columns, omitted.into_owned())
        .map(Arc::new)
}

pub(super) fn is_position(problem: &Problem, x: &[f64]) -> bool {
    x.len() == problem.variables() && x.iter().all(|x| x.is_finite())
}

fn are_constraints(problem: &Problem, constraints: &[f64], told: &[f64]) -> bool {
    constraints.len() == problem.rows.constraints()
        && (problem.local.is_empty() || told.len() == problem.constraints())
}

/// A point that agrees with itself. Its rows may be those from before the limits changed.
pub(super) fn point(problem: &Problem, stored: record::Point<'_>) -> Option<Point> {
    let n = problem.variables();
    let mut point = Point { x: stored.x.into_owned(), ..Point::default() };
    if let Some(values) = stored.values {
        (point.objective, point.violation) = (values.objective, values.violation);
        point.infeasibility = values.infeasibility.unwrap_or(values.violation);
        (point.constraints, point.values) =
            (values.constraints.into_owned(), values.rows.into_owned());
        (point.unabsorbed, point.told) = (values.unabsorbed.into_owned(), values.told.into_owned());
        are_constraints(problem, &point.constraints, &point.told).then_some(())?;
    }
    if let Some(gradients) = stored.gradients {
        point.gradient = gradients.objective.into_owned();
        point.difference_steps = gradients.difference_steps.into_owned();
        (point.gradient.len() == n && [0, n].contains(&point.difference_steps.len()))
            .then_some(())?;
        if let Some((places, values)) = gradients.rows {
            let pattern = pattern(places, n)?;
            (pattern.rows() == point.values.len() && pattern.len() == values.len()).then_some(())?;
            point.jacobian = Matrix { pattern, values: values.into_owned() };
        }
    }
    is_position(problem, &point.x).then_some(point)
}

pub(super) fn has_values(problem: &Problem, point: &Point) -> bool {
    point.values.len() == problem.rows.len()
        && point.constraints.len() == problem.rows.constraints()
}

pub(super) fn has_gradients(problem: &Problem, point: &Point) -> bool {
    let (n, pattern) = (problem.variables(), &point.jacobian.pattern);
    has_values(problem, point)
        && point.gradient.len() == n
        && (pattern.variables(), pattern.rows()) == (n, problem.rows.len())
}

pub(super) fn best(problem: &Problem, stored: record::Best<'_>) -> Fitted<Best> {
    let [told, weights] = stored.local.map(record::Array::into_owned);
    let fits = is_position(problem, &stored.x)
        && are_constraints(problem, &stored.constraints, &told)
        && weights.len() == problem.local.len()
        && [0, problem.variables()].contains(&stored.bound_multipliers.len());
    require(fits, "the best point")?;
    Ok(Best {
        place: Place::Kept,
        told,
        weights,
        objective: stored.objective,
        violation: stored.violation,
        infeasibility: stored.infeasibility.unwrap_or(stored.violation),
        x: stored.x.into_owned(),
        constraints: stored.constraints.into_owned(),
        multipliers: stored.multipliers.into_owned(),
        bound_multipliers: stored.bound_multipliers.into_owned(),
    })
}

pub(super) fn experience(problem: &Problem, stored: record::Past<'_>) -> Option<Experience> {
    let mut experience = Experience::default();
    experience.scale.hint = stored.sizes.into_owned();
    experience.scale.origin = stored.origin.into_owned();
    [0, problem.variables()].contains(&experience.scale.origin.len()).then_some(())?;
    for past in stored.points {
        let point = point(problem, past.point).filter(|point| has_gradients(problem, point))?;
        [0, problem.rows.len()].contains(&past.unknown.len()).then_some(())?;
        experience.history.restore(point, past.was_iterate, past.unknown.into_owned());
    }
    Some(experience)
}

pub(super) fn search(
    problem: &Problem,
    state: SearchState,
    points: Vec<record::Point<'_>>,
) -> Option<Search> {
    let is_place =
        |x: &[f64]| x.is_empty() || (is_position(problem, x) && problem.bounds.contains(x));
    let has_prices =
        state.continuous.x.is_empty() || state.continuous.multipliers.len() == problem.rows.len();
    (is_place(&state.pick) && is_place(&state.continuous.x) && has_prices).then_some(())?;
    let fits = |point: &Point| has_gradients(problem, point) && is_place(&point.x);
    let mut search = Search { state, ..Search::default() };
    search.archive.0 =
        points.into_iter().map(|past| point(problem, past).filter(fits)).collect::<Option<_>>()?;
    Some(search)
}
