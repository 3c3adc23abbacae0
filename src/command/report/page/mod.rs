//! The page: static HTML with inline SVG, and no script. Its size does not grow with the problem's.

mod axis;
mod chart;
mod design;

use super::advice::advice;
use super::files::{Row, RunFiles};
use super::number::{counted, figure, grouped};
use super::verdict::Verdict;
use chart::Chart;
use std::collections::BTreeSet;

const MOST_WARNINGS: usize = 12;
const LONGEST_TEXT: usize = 600;

/// Every text from a file or a folder's name passes through here.
fn escaped(text: &str) -> String {
    let escape = |letter| match letter {
        '&' => "&amp;".into(),
        '<' => "&lt;".into(),
        '>' => "&gt;".into(),
        '"' => "&quot;".into(),
        _ if char::is_control(letter) => " ".into(),
        _ => letter.to_string(),
    };
    let cut = text.chars().nth(LONGEST_TEXT).map(|_| "…".to_owned());
    text.chars().take(LONGEST_TEXT).map(escape).chain(cut).collect()
}

/// The cells are HTML.
fn table(heads: &[&str], rows: impl Iterator<Item = Vec<String>>) -> String {
    let rows: String =
        rows.map(|cells| format!("<tr><td>{}</td></tr>\n", cells.join("</td><td>"))).collect();
    format!(
        "<div class=\"scroll\"><table><tr><th>{}</th></tr>\n{rows}</table></div>\n",
        heads.join("</th><th>")
    )
}

fn note(html: &str) -> String {
    format!("<p class=\"note\">{html}</p>\n")
}

pub fn page(runs: &[RunFiles]) -> String {
    let title = match runs {
        [run] => escaped(if run.history.name.is_empty() { &run.label } else { &run.history.name }),
        _ => format!("{} runs compared", runs.len()),
    };
    let body = match runs {
        [run] => {
            [verdict(run), tiles(run), remarks(run), charts(runs), design::sections(run)].concat()
        }
        _ => {
            let own = |(index, run)| {
                format!(
                    "<h2 class=\"run\">{}</h2>\n{}{}{}",
                    key(index, run),
                    verdict(run),
                    remarks(run),
                    design::sections(run)
                )
            };
            comparison(runs) + &charts(runs) + &runs.iter().enumerate().map(own).collect::<String>()
        }
    };
    format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'\">\n\
         <title>{title} · saoi report</title>\n<style>\n{}</style>\n</head>\n<body><main>\n\
         <header><p>saoi report</p><h1>{title}</h1></header>\n{body}</main></body>\n</html>\n",
        include_str!("style.css")
    )
}

/// A run's name after a stroke of its colour.
fn key(index: usize, run: &RunFiles) -> String {
    format!("<span class=\"key {}\">{}</span>", chart::colour(index), escaped(&run.label))
}

fn verdict(run: &RunFiles) -> String {
    let Verdict { tone, headline, explanation } = Verdict::on(run);
    let gaps: String = run.gaps.iter().map(|gap| format!("<p>{}</p>", escaped(gap))).collect();
    format!(
        "<section class=\"verdict {tone}\"><h3>{headline}</h3><p>{}</p>{gaps}</section>\n",
        escaped(&explanation)
    )
}

fn figures(run: &RunFiles) -> [(&'static str, String); 7] {
    let history = &run.history;
    let (objective, violation) = history.outcome().unzip();
    [
        ("Objective", objective.map(|value| figure(value, 8))),
        ("Violation", violation.map(|value| figure(value, 3))),
        ("Iterations", history.rows.last().map(|row| grouped(row.number))),
        ("Rejected steps", Some(grouped(history.rows.iter().map(|row| row.rejections).sum()))),
        ("Analyses", history.analyses.map(grouped)),
        ("Gradients", history.gradients.map(grouped)),
        ("Seconds", history.seconds.map(|value| figure(value, 4))),
    ]
    .map(|(label, value)| (label, value.unwrap_or_else(|| "–".into())))
}

fn tiles(run: &RunFiles) -> String {
    let tiles =
        figures(run).map(|(label, value)| format!("<div><dt>{label}</dt><dd>{value}</dd></div>"));
    format!("<dl class=\"tiles\">{}</dl>\n", tiles.concat())
}

fn comparison(runs: &[RunFiles]) -> String {
    let heads =
        [&["Run", "Problem", "Verdict"][..], &figures(&runs[0]).map(|(label, _)| label)].concat();
    let row = |(index, run): (usize, &RunFiles)| {
        let Verdict { tone, headline, .. } = Verdict::on(run);
        let word = format!(
            "<b class=\"{tone}\">{}</b>",
            headline.split([':', ',']).next().unwrap_or(headline)
        );
        [key(index, run), escaped(&run.history.name), word]
            .into_iter()
            .chain(figures(run).map(|(_, value)| value))
            .collect()
    };
    format!(
        "<section class=\"card\">{}</section>\n",
        table(&heads, runs.iter().enumerate().map(row))
    )
}

fn remarks(run: &RunFiles) -> String {
    let advice = advice(run).into_iter();
    let mut html: String = advice
        .map(|advice| {
            format!(
                "<section class=\"advice\"><h3>{}</h3><p>{}</p></section>\n",
                advice.title, advice.text
            )
        })
        .collect();
    if !run.warnings.is_empty() {
        let mut seen = BTreeSet::new();
        let distinct = run.warnings.iter().filter(|line| seen.insert(*line)).take(MOST_WARNINGS);
        let items: String = distinct.map(|line| format!("<li>{}</li>", escaped(line))).collect();
        html += &format!(
            "<details><summary>{} in Warnings.out</summary><ul>{items}</ul></details>\n",
            counted(run.warnings.len(), "line")
        );
    }
    html
}

fn charts(runs: &[RunFiles]) -> String {
    let chart = |title, is_size, value: fn(&Row) -> Option<f64>| {
        let points = |run: &RunFiles| {
            run.history
                .rows
                .iter()
                .filter_map(|row| Some((row.number as f64, value(row)?)))
                .collect()
        };
        Chart { title, is_size, lines: runs.iter().map(points).collect() }.html()
    };
    let charts = [
        chart("Objective", false, |row| Some(row.objective)),
        chart("Largest violation", true, |row| Some(row.violation)),
        chart("KKT residual", true, |row| Some(row.step?.kkt_residual).filter(|&kkt| kkt >= 0.0)),
        chart("Step length", true, |row| Some(row.step?.norm)),
    ];
    format!("<div class=\"charts\">\n{}</div>\n", charts.concat())
}
