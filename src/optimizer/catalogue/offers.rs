//! The values near a design that a search may give each variable.

use crate::config::tuning::catalogue::{LADDER, NEAR, PLACES};
use crate::problem::{Choices, Problem};
use std::ops::Range;

/// An *offer* is one value for one variable. They are numbered variable by variable.
pub(super) struct Offers {
    pub values: Vec<f64>,
    /// What each adds to a design's [key](Choices::key_of).
    pub keys: Vec<u64>,
    first: Vec<usize>,
    /// For each variable, the offer that is nearest to the design.
    pub nearest: Vec<usize>,
}

impl Offers {
    pub(super) fn around(problem: &Problem, x: &[f64], sizes: &[f64]) -> Self {
        let bounds = problem.open_bounds();
        let mut offers =
            Self { values: Vec::new(), keys: Vec::new(), first: vec![0], nearest: Vec::new() };
        for (i, (&x, &size)) in x.iter().zip(sizes).enumerate() {
            let (lower, upper, choice) =
                (bounds.lower[i], bounds.upper[i], problem.choices.get(&i));
            let mut values = match choice {
                Some(choice) => {
                    let is_offered = |&(value, places): &(f64, f64)| {
                        let is_near = (value - x).abs() <= *NEAR * size.min(value.abs());
                        (lower..=upper).contains(&value) && (places <= PLACES[0] as f64 || is_near)
                    };
                    let around = choice.around(x, PLACES[1]).into_iter();
                    Vec::from_iter(around.filter(is_offered).map(|(value, _)| value))
                }
                None => {
                    ladder(x, size, lower > 0.0).map(|value| value.clamp(lower, upper)).collect()
                }
            };
            values.sort_by(f64::total_cmp);
            values.dedup();
            let distance = |k: &usize| (values[*k] - x).abs();
            let nearest = (0..values.len()).min_by(|a, b| distance(a).total_cmp(&distance(b)));
            offers.nearest.push(offers.values.len() + nearest.unwrap_or(0));
            offers
                .keys
                .extend(values.iter().map(|&value| choice.map_or(0, |_| Choices::key(i, value))));
            offers.values.extend(values);
            offers.first.push(offers.values.len());
        }
        offers
    }

    pub(super) fn variables(&self) -> usize {
        self.nearest.len()
    }

    pub(super) fn of(&self, variable: usize) -> Range<usize> {
        self.first[variable]..self.first[variable + 1]
    }
}

/// The values of a continuous variable, which lie closer together near `x`. A positive one falls by the factors that it rises by.
fn ladder(x: f64, size: f64, is_positive: bool) -> impl Iterator<Item = f64> {
    let shares = (0..7).map(|k| 0.5f64.powi(k)).chain((0..3).map(|k| 0.75 * 0.5f64.powi(k)));
    let moves = shares
        .map(|share| *LADDER * share)
        .flat_map(move |share| [share, if is_positive { -share / (1.0 + share) } else { -share }]);
    moves.chain([0.0]).map(move |share| x + size * share)
}
