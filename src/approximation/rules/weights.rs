//! Rules 4, 6, 7, 14, 21 and 50, whose curvatures share a factor for each variable.

use crate::approximation::Evidence;
use crate::config::Rule;
use crate::kernel::*;
use crate::problem::NO_BOUND;
use serde::{Deserialize, Serialize};

/// Stands in for a variable at 0, where the reciprocal has its pole.
const NEAR_ZERO: f64 = 1e-12;

/// The distance `w` from each variable to its moving asymptotes.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(crate) struct Asymptotes {
    distance: Vec<f64>,
    last_step: Vec<f64>,
    updates: u32,
}

impl Asymptotes {
    pub(crate) fn update(
        &mut self,
        team: &mut Team,
        Evidence { config, bounds, point, previous, last_box, .. }: Evidence<'_>,
    ) {
        let n = point.x.len();
        self.updates = if previous.is_some() { self.updates.saturating_add(1).max(2) } else { 1 };
        let is_adapted = self.updates > 2;
        let is_clamped = config.rules.contains(&Rule::ScaledSpherical);
        let (lower, upper) = match previous {
            Some(_) if last_box.lower.len() == n => (&last_box.lower, &last_box.upper),
            _ => (&bounds.lower, &bounds.upper),
        };
        let before = &previous.unwrap_or(point).x;
        fit(&mut self.distance, n);
        fit(&mut self.last_step, n);
        let plan = Pass::variables(n).writing([&mut self.distance, &mut self.last_step]);
        team.run(plan, |Tile { range, out: [distance, last_step], .. }| {
            for (k, i) in range.enumerate() {
                let (step, width) =
                    (point.x[i] - before[i], upper[i].min(NO_BOUND) - lower[i].max(-NO_BOUND));
                distance[k] = match step * std::mem::replace(&mut last_step[k], step) {
                    _ if !is_adapted => 0.5 * width,
                    turn if turn < 0.0 => distance[k] * config.asymptotes.shrink,
                    turn if turn > 0.0 => distance[k] * config.asymptotes.growth,
                    _ => distance[k],
                };
                if is_clamped {
                    distance[k] = distance[k].max(0.01 * width).min(10.0 * width);
                }
            }
        });
    }
}

/// Sets a rule's factor for each variable; empty if it has none.
pub(crate) fn weights(
    team: &mut Team,
    rule: Rule,
    evidence: Evidence<'_>,
    asymptotes: &Asymptotes,
    weight: &mut Vec<f64>,
) {
    let source = match rule {
        Rule::Reciprocal | Rule::Conlin | Rule::SignedReciprocal | Rule::AbsoluteReciprocal => {
            &evidence.point.x
        }
        Rule::Asymptotic => &asymptotes.distance,
        Rule::ScaledSpherical if evidence.previous.is_some() => &asymptotes.distance,
        _ => return weight.clear(),
    };
    fit(weight, source.len());
    pass!(
        team,
        Pass::variables(source.len()).writing([weight]),
        |simd, Tile { range, out: [weight], .. }| {
            let source = part(source, &range);
            each_variable!(simd, range, |at| {
                let length = at.get(source);
                let inverse = length.abs().if_above(1e-100, length, NEAR_ZERO).recip();
                at.set(
                    weight,
                    match rule {
                        Rule::ScaledSpherical => inverse * inverse,
                        Rule::AbsoluteReciprocal => inverse.abs() * 2.0,
                        _ => inverse * 2.0,
                    },
                );
            });
        }
    );
}
