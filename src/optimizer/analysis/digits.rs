//! Values that were printed, or computed in single precision, show it in their digits.

use serde::{Deserialize, Serialize};

/// More digits than this are those of a double.
const MOST_DIGITS: usize = 12;

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(super) enum Digits {
    Decimal(i32),
    Single,
}

impl Digits {
    /// Those of a function's values at points that are no round numbers, if it is rounded.
    pub(super) fn of(values: impl Iterator<Item = f64> + Clone) -> Option<Self> {
        let count = |value: f64| {
            format!("{value:e}")
                .bytes()
                .take_while(|&byte| byte != b'e')
                .filter(u8::is_ascii_digit)
                .count()
        };
        let most = values.clone().map(count).max()?;
        if most <= MOST_DIGITS {
            return Some(Self::Decimal(most as i32));
        }
        // A difference of singles is one too, but has lost its leading bits.
        let has_last_bits = values.clone().any(|value| (value as f32).to_bits() & 3 != 0);
        (has_last_bits && values.into_iter().all(|value| f64::from(value as f32) == value))
            .then_some(Self::Single)
    }

    /// Half a unit in the last place of `value`.
    pub(super) fn error(self, value: f64) -> f64 {
        match self {
            Self::Decimal(digits) => {
                0.5 * 10f64.powf(value.abs().log10().floor() + f64::from(1 - digits))
            }
            Self::Single => 2f64.powf(value.abs().log2().floor() - 24.0),
        }
    }
}

#[test]
fn the_last_place_is_found() {
    let printed = Digits::of([1.234_567e5, 1.234_6e5].into_iter()).unwrap();
    approx::assert_relative_eq!(printed.error(3.0), 5e-7);
    let single = Digits::of([0.1_f32, 0.7].into_iter().map(f64::from)).unwrap();
    assert_eq!(single.error(1.5), f64::from(f32::EPSILON) / 2.0);
    assert_eq!(Digits::of([1.0 / 3.0, 2.0].into_iter()), None);
}
