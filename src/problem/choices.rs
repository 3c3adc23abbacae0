//! The values that a catalogue variable may end at.

use super::{Bounds, Naming};
use crate::kernel::hash;
use crate::settings::Value;
use crate::{Error, Result};
use std::collections::BTreeMap;

/// A value this far beyond a bound, as a share of it, is on it but for rounding, as `0.1 * 3` is on 0.3.
const ROUNDING: f64 = 1e-12;

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Choice {
    /// Rising, and each once. Empty for the whole numbers.
    pub values: Vec<f64>,
    /// The variable's bounds as the user gave them. Those in force are its least and largest value within these.
    pub given_bounds: [f64; 2],
}

impl Choice {
    /// `None` stands for the whole numbers.
    pub(crate) fn new(values: Option<&[f64]>, given_bounds: [f64; 2], name: &str) -> Result<Self> {
        let fault = |cause: String| Err(Error::Input(format!("the choices of {name} {cause}")));
        if values.is_some_and(<[f64]>::is_empty) {
            return fault("are empty".into());
        }
        let mut values = values.unwrap_or_default().to_vec();
        if let Some(value) = values.iter().find(|value| !value.is_finite()) {
            return fault(format!("hold {value}"));
        }
        values.iter_mut().for_each(|value| *value += 0.0);
        values.sort_by(f64::total_cmp);
        values.dedup();
        Ok(Self { values, given_bounds })
    }

    /// The least and the largest value within the given bounds.
    pub(crate) fn bounds(&self, name: impl Fn() -> String) -> Result<[f64; 2]> {
        let [lower, upper] = self.given_bounds;
        let [least, most] = [lower - ROUNDING * lower.abs(), upper + ROUNDING * upper.abs()];
        let [first, last] = match self.values.is_empty() {
            true => [least.ceil() + 0.0, most.floor() + 0.0],
            false => {
                let mut within = self.values.iter().filter(|value| (least..=most).contains(value));
                let first = within.next().copied().unwrap_or(f64::NAN);
                [first, within.next_back().copied().unwrap_or(first)]
            }
        };
        let what = if self.values.is_empty() { "whole number" } else { "value among its choices" };
        (first <= last).then_some([first, last]).ok_or_else(|| {
            let (lower, upper) = (Value::Real(lower), Value::Real(upper));
            Error::Input(format!("{} has no {what} between its bounds {lower} and {upper}", name()))
        })
    }

    pub(crate) fn contains(&self, x: f64) -> bool {
        match self.values.is_empty() {
            true => x.fract() == 0.0,
            false => self.values.binary_search_by(|value| value.total_cmp(&(x + 0.0))).is_ok(),
        }
    }

    /// The values up to so many `places` from `x`, rising, each with its distance in places.
    pub(crate) fn around(&self, x: f64, places: usize) -> Vec<(f64, f64)> {
        let [below, not_above] = match self.values.is_empty() {
            true => [x.ceil(), x.floor() + 1.0],
            false => [
                self.values.partition_point(|&value| value < x) as f64,
                self.values.partition_point(|&value| value <= x) as f64,
            ],
        };
        let value = |place: f64| match self.values.is_empty() {
            true => Some(place + 0.0),
            false => self.values.get(usize::try_from(place as i64).ok()?).copied(),
        };
        // Between two values, `x` is half a place from each.
        let (middle, count) = (0.5 * (below + not_above - 1.0), not_above - below);
        (0..2 * places + count as usize)
            .map(|k| below - places as f64 + k as f64)
            .filter_map(|place| Some((value(place)?, (place - middle).abs())))
            .collect()
    }
}

/// By the variable.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Choices(pub BTreeMap<usize, Choice>);

impl std::ops::Deref for Choices {
    type Target = BTreeMap<usize, Choice>;
    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl Choices {
    /// Whether `x` is a design from the catalogue.
    pub(crate) fn allow(&self, x: &[f64]) -> bool {
        self.iter().all(|(&i, choice)| choice.contains(x[i]))
    }

    /// Draws new `bounds` in to the choices, and gives these with those bounds as the given ones.
    pub(crate) fn within(&self, bounds: &mut Bounds, naming: Naming<'_>) -> Result<Self> {
        let mut choices = self.clone();
        for (&i, choice) in &mut choices.0 {
            choice.given_bounds = [bounds.lower[i], bounds.upper[i]];
            [bounds.lower[i], bounds.upper[i]] = choice.bounds(|| naming.name("x", i))?;
        }
        Ok(choices)
    }

    /// A hash of the catalogue variables of `x`: the exclusive or of each one's [`key`](Self::key).
    pub(crate) fn key_of(&self, x: &[f64]) -> u64 {
        self.keys().fold(0, |all, &i| all ^ Self::key(i, x[i]))
    }

    pub(crate) fn key(variable: usize, value: f64) -> u64 {
        hash(hash(variable as u64 + 1).wrapping_add((value + 0.0).to_bits()))
    }
}

#[test]
fn the_values_around_a_point_are_counted_in_places() {
    let unbounded = [f64::NEG_INFINITY, f64::INFINITY];
    let listed = Choice::new(Some(&[8.0, 1.0, 4.0, 2.0, 4.0]), unbounded, "x").unwrap();
    assert_eq!(listed.around(3.0, 1), [(2.0, 0.5), (4.0, 0.5)]);
    assert_eq!(listed.around(1.0, 2), [(1.0, 0.0), (2.0, 1.0), (4.0, 2.0)]);
    let whole = Choice::new(None, unbounded, "x").unwrap();
    assert_eq!(whole.around(-0.25, 2), [(-2.0, 1.5), (-1.0, 0.5), (0.0, 0.5), (1.0, 1.5)]);
    assert_eq!(whole.around(7.0, 1), [(6.0, 1.0), (7.0, 0.0), (8.0, 1.0)]);
}
