//! The final point: its active constraints, and its variables against their bounds.

use super::axis::Axis;
use super::chart::Frame;
use super::{escaped, note, table};
use crate::command::report::files::{Constraint, RunFiles, Variable};
use crate::command::report::number::{counted, extent, figure, grouped};

const MOST_CONSTRAINTS: usize = 20;
const MOST_VARIABLES: usize = 30;
const MOST_CHOICES: usize = 1000;
/// More variables than that are drawn in this many groups of neighbours.
const GROUPS: usize = 300;

pub fn sections(run: &RunFiles) -> String {
    let last = run.history.steps().next_back();
    let unlisted = |file: &str, known: Option<String>| {
        let when = if run.history.is_finished() {
            "Run with iprint=3 to have them written."
        } else {
            "They are written when the run ends."
        };
        note(&format!("{} {file} has no rows. {when}", known.unwrap_or_default()))
    };
    let constraints = match run.constraints[..] {
        [] if run.history.constraints == Some(0) => note("The problem has no constraints."),
        [] => unlisted(
            "Constraints.out",
            last.map(|step| {
                format!("{} active at the last iteration.", grouped(step.active_constraints))
            }),
        ),
        _ => constraints(&run.constraints),
    };
    let variables = match run.variables[..] {
        [] => unlisted(
            "Variables.out",
            last.map(|step| on_bounds(step.active_lower, step.active_upper)),
        ),
        _ => variables(&run.variables) + &bound_multipliers(&run.variables),
    };
    format!(
        "<section class=\"card\"><h3>Active constraints</h3>{constraints}</section>\n\
         <section class=\"card\"><h3>Variables and their bounds</h3>{variables}</section>\n{}",
        choices(&run.variables)
    )
}

/// Each variable beside its continuous value. Empty for a run without a catalogue.
fn choices(all: &[Variable]) -> String {
    let cells = |(number, variable): (usize, &Variable)| {
        let (value, continuous) = (variable.value, variable.continuous?);
        let change = Some(100.0 * (value - continuous) / continuous.abs())
            .filter(|change| change.is_finite());
        Some(vec![
            label(number, &variable.name),
            figure(continuous, 7),
            format!("<b>{}</b>", figure(value, 7)),
            change.map_or("–".into(), |change| format!("{change:+.1}%")),
        ])
    };
    let rows = Vec::from_iter((1..).zip(all).map_while(cells).take(MOST_CHOICES));
    let rest = match rows.len() {
        0 => return String::new(),
        MOST_CHOICES => {
            note(&format!("These are the first {}; Variables.out has all.", grouped(MOST_CHOICES)))
        }
        _ => String::new(),
    };
    let table = table(&["Variable", "Continuous", "Choice", "Change"], rows.into_iter());
    format!("<section class=\"card\"><h3>Choices from the catalogue</h3>{rest}{table}</section>\n")
}

fn label(number: usize, name: &str) -> String {
    if name.is_empty() { number.to_string() } else { format!("{} ({number})", escaped(name)) }
}

fn on_bounds(lower: usize, upper: usize) -> String {
    format!("On a lower bound: {}. On an upper bound: {}.", grouped(lower), grouped(upper))
}

fn constraints(all: &[Constraint]) -> String {
    let mut active: Vec<(usize, &Constraint)> =
        (1..).zip(all).filter(|(_, row)| row.is_active()).collect();
    let violated = all.iter().filter(|row| row.is_violated()).count();
    let mut summary = format!(
        "Active: {} of {}. Violated by more than 1e-5: {}.",
        grouped(active.len()),
        counted(all.len(), "constraint"),
        grouped(violated)
    );
    if active.is_empty() {
        return note(&summary);
    }
    let excess = |row: &Constraint| if row.is_violated() { row.value } else { 0.0 };
    active.sort_by(|(_, a), (_, b)| {
        excess(b).total_cmp(&excess(a)).then(b.multiplier.abs().total_cmp(&a.multiplier.abs()))
    });
    if active.len() > MOST_CONSTRAINTS {
        summary += &format!(
            " These are the {MOST_CONSTRAINTS} with the largest violations and multipliers."
        );
        active.truncate(MOST_CONSTRAINTS);
    }
    let largest = extent(active.iter().map(|(_, row)| row.multiplier.abs()))
        .map_or(0.0, |(_, largest)| largest);
    let cells = |&(number, row): &(usize, &Constraint)| {
        let flag = if row.is_violated() { "<b class=\"bad\">violated</b> " } else { "" };
        let share = (100.0 * row.multiplier.abs() / largest).clamp(0.0, 100.0);
        let bar = format!(
            "<div class=\"track\"><span style=\"width:{:.1}%\"></span></div>",
            if share.is_nan() { 0.0 } else { share }
        );
        vec![
            label(number, &row.name),
            format!("{flag}{}", figure(row.value, 4)),
            figure(row.multiplier, 7),
            bar,
        ]
    };
    note(
        &(summary
            + " A multiplier is what the objective gains for each unit by which its constraint is eased."),
    ) + &table(&["Constraint", "Value", "Multiplier", ""], active.iter().map(cells))
}

fn variables(all: &[Variable]) -> String {
    let lower = all.iter().filter(|variable| variable.is_at(variable.lower)).count();
    let upper = all.iter().filter(|variable| variable.is_at(variable.upper)).count();
    let summary = format!("{}. {}", counted(all.len(), "variable"), on_bounds(lower, upper));
    if all.len() > MOST_VARIABLES {
        return note(&summary) + &profile(all);
    }
    let cells = |(number, variable): (usize, &Variable)| {
        let mark = |class, value| {
            variable.share(value).map_or(String::new(), |share| {
                format!("<i class=\"{class}\" style=\"left:{:.1}%\"></i>", 100.0 * share)
            })
        };
        let is_bound = variable.is_at(variable.lower) || variable.is_at(variable.upper);
        let marks = mark("start", variable.start)
            + &mark(if is_bound { "bound" } else { "end" }, variable.value);
        let bound = |bound: f64| {
            if bound.is_finite() { figure(bound, 7) } else { "none".into() }
        };
        let track =
            if marks.is_empty() { marks } else { format!("<div class=\"track\">{marks}</div>") };
        vec![
            label(number, &variable.name),
            figure(variable.start, 7),
            format!("<b>{}</b>", figure(variable.value, 7)),
            bound(variable.lower),
            track,
            bound(variable.upper),
        ]
    };
    note(&(summary + " The ring is the start and the dot is the result."))
        + &table(&["Variable", "Start", "Result", "Lower", "", "Upper"], (1..).zip(all).map(cells))
}

/// The bounds that cost most. Empty if none costs anything.
fn bound_multipliers(all: &[Variable]) -> String {
    let mut held: Vec<(usize, &Variable, f64)> = (1..)
        .zip(all)
        .filter_map(|(number, variable)| Some((number, variable, variable.multiplier?)))
        .collect();
    if held.is_empty() {
        return String::new();
    }
    held.sort_by(|a, b| b.2.abs().total_cmp(&a.2.abs()));
    let mut summary = String::from(
        "A bound's multiplier is what the objective gains for each unit by which that bound is eased.",
    );
    if held.len() > MOST_CONSTRAINTS {
        summary += &format!(" These are the {MOST_CONSTRAINTS} largest.");
    }
    let cells = |&(number, variable, multiplier): &(usize, &Variable, f64)| {
        let (side, bound) =
            if multiplier > 0.0 { ("upper", variable.upper) } else { ("lower", variable.lower) };
        vec![
            label(number, &variable.name),
            format!("{side}, {}", figure(bound, 7)),
            figure(multiplier, 7),
        ]
    };
    note(&summary)
        + &table(
            &["Variable", "Bound", "Multiplier"],
            held.iter().take(MOST_CONSTRAINTS).map(cells),
        )
}

/// The mean and the extremes of each group: as shares of the range, or as values if a bound is missing.
fn profile(all: &[Variable]) -> String {
    let is_bounded =
        all.iter().all(|variable| variable.lower.is_finite() && variable.upper.is_finite());
    let height = |variable: &Variable| {
        if is_bounded {
            variable.share(variable.value)
        } else {
            Some(variable.value).filter(|value| value.is_finite())
        }
    };
    let size = all.len().div_ceil(GROUPS);
    let group = |(index, group): (usize, &[Variable])| {
        let heights = || group.iter().filter_map(height);
        let (low, high) = extent(heights())?;
        let middle = (index * size) as f64 + (group.len() + 1) as f64 / 2.0;
        Some([middle, low, heights().sum::<f64>() / heights().count() as f64, high])
    };
    let groups: Vec<[f64; 4]> = all.chunks(size).enumerate().filter_map(group).collect();
    let up = match extent(groups.iter().flat_map(|group| [group[1], group[3]])) {
        Some((low, high)) if !is_bounded => Axis::linear(low, high),
        _ => {
            let mut axis = Axis::linear(0.0, 1.0);
            axis.ticks = [(0.0, "lower"), (0.25, ""), (0.5, "middle"), (0.75, ""), (1.0, "upper")]
                .map(|(place, label)| (place, label.into()))
                .into();
            axis
        }
    };
    let frame = Frame {
        width: 1040.0,
        across: Axis::counting(1.0, all.len() as f64),
        up,
        across_label: "variable",
    };
    let edge = |column: usize| groups.iter().map(move |group| (group[0], group[column]));
    let drawing = format!(
        "<g class=\"c0\"><polygon points=\"{}\"/><polyline points=\"{}\"/></g>",
        frame.path(edge(1).chain(edge(3).rev())),
        frame.path(edge(2))
    );
    let legend = if size > 1 {
        note(&format!(
            "The line is the mean of each {} neighbours, and the band their extremes.",
            grouped(size)
        ))
    } else {
        String::new()
    };
    frame.svg("Variables", &drawing) + &legend
}
