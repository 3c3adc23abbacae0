//! What a run's figures suggest for the next one.

use super::files::{RunFiles, Step};
use super::number::{counted, extent, figure};

/// Fewer steps than this show no pattern.
const FEWEST: usize = 6;
/// The steps at the end of a run in which an oscillation is looked for.
const RECENT: usize = 20;
/// Sizes that differ by this factor are badly scaled.
const SPREAD: f64 = 1e4;

pub struct Advice {
    pub title: &'static str,
    pub text: String,
}

pub fn advice(run: &RunFiles) -> Vec<Advice> {
    let checks =
        [oscillation, binding_move_limit, bad_scaling, many_rejections, unfinished_subproblems];
    checks.iter().filter_map(|check| check(run)).collect()
}

/// The objective or the violation keeps turning, or stands still, while the steps hardly shrink.
fn oscillation(run: &RunFiles) -> Option<Advice> {
    let rows = &run.history.rows[run.history.rows.len().saturating_sub(RECENT)..];
    let norms: Vec<f64> = rows.iter().filter_map(|row| Some(row.step?.norm)).collect();
    let third = (norms.len() >= FEWEST).then_some(norms.len() / 3)?;
    let (early, late): (f64, f64) =
        (norms[..third].iter().sum(), norms[norms.len() - third..].iter().sum());
    let turns = |values: Vec<f64>| {
        values.windows(3).filter(|v| (v[1] - v[0]) * (v[2] - v[1]) < 0.0).count()
    };
    let turns = turns(rows.iter().map(|row| row.objective).collect())
        .max(turns(rows.iter().map(|row| row.violation).collect()));
    let longest = extent(run.history.steps().map(|step| step.norm))?.1;
    let is_mirrored = rows[1..]
        .iter()
        .all(|row| row.objective == rows[1].objective && row.violation == rows[1].violation)
        && late > 0.1 * longest;
    let evidence = match () {
        _ if late <= 0.2 * early => return None,
        _ if 2 * turns >= rows.len() - 2 => {
            format!("The run turned back {turns} times in its last {} steps", norms.len())
        }
        _ if is_mirrored => "The run jumps between points of equal objective".into(),
        _ => return None,
    };
    let cure = "and the steps are not dying out. Try preset=auto, or have steps tested with force_converge=3, or lower dml_infinity.";
    Some(Advice { title: "The iterates oscillate", text: format!("{evidence}, {cure}") })
}

/// The files give only a step's 2-norm. One that the limit stops is at least the limit times the
/// least range, and is either near the diagonal of the move box or as long as its neighbour.
fn binding_move_limit(run: &RunFiles) -> Option<Advice> {
    let ranges = || run.variables.iter().filter_map(|variable| variable.range());
    let least = extent(ranges()).map_or(0.0, |(least, _)| least);
    let diagonal = ranges().map(|range| range * range).sum::<f64>().sqrt();
    let steps: Vec<Step> = run.history.steps().collect();
    let reach =
        |index: usize| steps.get(index).map_or(f64::NAN, |step| step.norm / step.move_limit);
    let binds = |&index: &usize| {
        let is_repeated = [index.wrapping_sub(1), index + 1]
            .iter()
            .any(|&other| (reach(other) / reach(index) - 1.0).abs() < 0.01);
        reach(index) >= 0.99 * least
            && (is_repeated || (diagonal > 0.0 && reach(index) >= 0.5 * diagonal))
    };
    let bound = (0..steps.len()).filter(binds).count();
    let cure = match oscillation(run) {
        Some(_) => {
            "Only the limit holds the steps back, so cure the oscillation before you raise it."
        }
        None => {
            "Raise dml_infinity (and rangemax, for very wide bounds), or let preset=auto choose the steps."
        }
    };
    (bound >= FEWEST && 5 * bound >= 3 * steps.len()).then(|| Advice {
        title: "The move limit binds",
        text: format!(
            "By their length, {bound} of {} steps ended on the move limit (last {}). {cure}",
            steps.len(),
            figure(steps[steps.len() - 1].move_limit, 3)
        ),
    })
}

fn bad_scaling(run: &RunFiles) -> Option<Advice> {
    let spread = |what: &str, sizes: &mut dyn Iterator<Item = f64>| {
        let (least, most) = extent(sizes.filter(|&size| size > 0.0))?;
        (most > SPREAD * least)
            .then(|| format!("{what} run from {} to {}.", figure(least, 2), figure(most, 2)))
    };
    // A sum over n variables of size 1 is not badly scaled.
    let most = (100.0 * SPREAD).max(100.0 * run.history.variables.unwrap_or(0) as f64);
    let far_from_one = |what: &str, size: Option<(f64, f64)>, least: f64| {
        let size = size?.1;
        (size > 0.0 && !(least..=most).contains(&size))
            .then(|| format!("{what} {}.", figure(size, 2)))
    };
    // Users write a huge number for a bound that they do not mean.
    let size = |variable: &super::files::Variable| {
        Some(variable.range()?.min(100.0 * variable.start.abs().max(variable.value.abs()).max(1.0)))
    };
    let ends = [run.history.rows.first(), run.history.rows.last()];
    let findings: Vec<String> = [
        spread("The variables' sizes", &mut run.variables.iter().filter_map(size)),
        far_from_one(
            "The objective has the size",
            extent(ends.iter().flatten().map(|row| row.objective.abs())),
            1.0 / SPREAD,
        ),
        far_from_one(
            "A constraint has the size",
            extent(run.constraints.iter().map(|row| row.value.abs())),
            0.0,
        ),
        far_from_one(
            "A multiplier has the size",
            extent(run.constraints.iter().map(|row| row.multiplier.abs())),
            0.0,
        ),
    ]
    .into_iter()
    .flatten()
    .collect();
    let cure = "The tolerances and curvature floors of SAOi are absolute, so scale variables and functions to about 1 \
                (write stress / limit - 1), or use preset=auto, which scales them itself.";
    (!findings.is_empty()).then(|| Advice {
        title: "The problem may be badly scaled",
        text: format!("{} {cure}", findings.join(" ")),
    })
}

fn many_rejections(run: &RunFiles) -> Option<Advice> {
    let rejections: usize = run.history.rows.iter().map(|row| row.rejections).sum();
    (rejections > 20 && rejections > 3 * run.history.rows.len()).then(|| Advice {
        title: "Most steps were rejected",
        text: format!("{} cost an analysis each. Wrong gradients do that, so run once with check_grad=true. If they pass, try preset=auto.", counted(rejections, "rejected step")),
    })
}

fn unfinished_subproblems(run: &RunFiles) -> Option<Advice> {
    let count = run.history.steps().filter(|step| step.is_cut_short).count();
    (4 * count > run.history.rows.len()).then(|| Advice {
        title: "Subproblems were not solved to the end",
        text: format!(
            "The subsolver left a message in {}. Raise ksubmax or tlimit, or try solver=interior.",
            counted(count, "iteration")
        ),
    })
}
