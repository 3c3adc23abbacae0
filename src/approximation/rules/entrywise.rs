//! Rules 3, 5, 8 and 20, which store a number for each entry of a gradient.

use super::entries::{Pair, fill};
use super::two_point::two_point;
use crate::approximation::Evidence;
use crate::config::Rule;
use crate::kernel::Team;
use std::ops::Range;

pub(crate) fn entrywise(
    team: &mut Team,
    rule: Rule,
    evidence: Evidence<'_>,
    functions: Range<usize>,
    floor: f64,
    stored: &mut Vec<f64>,
) {
    let x = &evidence.point.x;
    match rule {
        Rule::Secant => fill(team, evidence, functions, stored, |function, pair, previous| {
            let d = previous.map(|previous| previous.x[pair.variable] - x[pair.variable]);
            match (function, d) {
                (0, None) => 1.0,
                (_, None) => floor,
                (0, Some(d)) if d.abs() > 1e-6 => (pair.g_before - pair.g) / d,
                (0, _) => 1e-3,
                (_, Some(d)) if d.abs() > 1e-6 => ((pair.g_before - pair.g) / d).max(1e-6),
                _ => 1e-6,
            }
        }),
        Rule::Exponential => fill(
            team,
            evidence,
            functions,
            stored,
            |_, Pair { variable: i, g, g_before, .. }, previous| {
                let power = previous
                    .map(|previous| 1.0 + (g_before / g).ln() / (previous.x[i] / x[i]).ln());
                let power = power
                    .filter(|power| power.is_finite())
                    .map_or(-1.0, |power| power.clamp(-4.0, -0.1));
                (1.0 - power) * g.abs() / x[i]
            },
        ),
        Rule::TwoPoint => two_point(team, evidence, functions, floor, stored),
        _ => fill(team, evidence, functions, stored, |_, pair, _| f64::from(pair.g != 0.0)),
    }
}
