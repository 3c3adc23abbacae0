//! From values to places along an axis, with round numbers as its ticks.

use crate::command::report::number::{extent, figure};

/// Differences of values beyond this would overflow.
const LARGEST: f64 = 1e300;

pub struct Axis {
    low: f64,
    high: f64,
    is_logarithmic: bool,
    /// Each tick's place, from 0 to 1, and its label.
    pub ticks: Vec<(f64, String)>,
}

/// The least of 1, 2 and 5 times a power of ten that is at least `least`.
fn round_step(least: f64) -> f64 {
    let power = 10_f64.powf(least.log10().floor());
    power * [1.0, 2.0, 5.0].into_iter().find(|factor| factor * power >= least).unwrap_or(10.0)
}

impl Axis {
    /// For iterations or indices.
    pub fn counting(first: f64, last: f64) -> Self {
        let high = last.max(first + 1.0);
        let step = round_step((high - first) / 7.0).max(1.0);
        Self::with_ticks(first, high, step, false, |value| {
            crate::command::report::number::grouped(value as usize)
        })
    }

    pub fn linear(low: f64, high: f64) -> Self {
        let (low, high) = (low.clamp(-LARGEST, LARGEST), high.clamp(-LARGEST, LARGEST));
        let size = low.abs().max(high.abs());
        let span =
            if high - low > 1e-9 * size + 1.0 / LARGEST { high - low } else { size.max(1.0) };
        let step = round_step(span / 5.0);
        let bottom = (low / step).floor() * step;
        Self::with_ticks(
            bottom,
            ((high / step).ceil() * step).max(bottom + step),
            step,
            false,
            |value| figure(value, 12),
        )
    }

    /// Zero gets a tick of its own below the powers of ten.
    pub fn logarithmic(values: impl Iterator<Item = f64> + Clone) -> Self {
        let Some((low, high)) = extent(values.clone().map(f64::log10)) else {
            return Self::linear(0.0, 1.0);
        };
        let step = ((high.ceil() - low.floor()) / 5.0).ceil().max(1.0);
        let has_zero = values.into_iter().any(|value| value == 0.0);
        let bottom = ((low / step).floor() - f64::from(has_zero)) * step;
        let top = ((high / step).ceil() * step).max(bottom + step);
        let label = |power: f64| match power {
            _ if has_zero && power == bottom => "0".into(),
            -2.0..=3.0 => figure(10_f64.powf(power), 1),
            _ => format!("1e{power}"),
        };
        Self::with_ticks(bottom, top, step, true, label)
    }

    fn with_ticks(
        low: f64,
        high: f64,
        step: f64,
        is_logarithmic: bool,
        label: impl Fn(f64) -> String,
    ) -> Self {
        let multiples = (low / step - 1e-3).ceil() as i64..=(high / step + 1e-3).floor() as i64;
        let tick = |value: f64| ((value - low) / (high - low), label(value));
        Self {
            low,
            high,
            is_logarithmic,
            ticks: multiples.map(|multiple| tick(multiple as f64 * step)).collect(),
        }
    }

    pub fn place(&self, value: f64) -> f64 {
        let value = if self.is_logarithmic { value.max(0.0).log10() } else { value };
        ((value - self.low) / (self.high - self.low)).clamp(0.0, 1.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::num::f64::{NEGATIVE, NORMAL, POSITIVE, SUBNORMAL, ZERO};
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    proptest! {
        #![proptest_config(ProptestConfig { cases: 2000, rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]

        #[test]
        fn any_values_get_a_few_distinct_ticks(a in POSITIVE | NEGATIVE | NORMAL | SUBNORMAL | ZERO, factor in -2.0..2.0, power in 0..17) {
            let b: f64 = a * (1.0 + factor * 0.1_f64.powi(power));
            prop_assume!(b.is_finite());
            for axis in [Axis::linear(a.min(b), a.max(b)), Axis::logarithmic([a.abs(), b.abs(), 0.0].into_iter())] {
                prop_assert!((2..=9).contains(&axis.ticks.len()), "{:?}", axis.ticks);
                prop_assert!(axis.ticks.windows(2).all(|pair| pair[0].1 != pair[1].1), "{:?}", axis.ticks);
                prop_assert!((0.0..=1.0).contains(&axis.place(a)));
            }
        }
    }
}
