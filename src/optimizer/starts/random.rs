//! Park and Miller's (1988) minimal standard generator, drawn as legacy programs expect it.

use serde::{Deserialize, Serialize};

/// A stream of random numbers. The default is where a legacy program's stands after its first draw.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub struct Random(u32);

const MULTIPLIER: u32 = 16807;

impl Default for Random {
    fn default() -> Self {
        Self(MULTIPLIER)
    }
}

impl Random {
    /// The last number drawn, between 0 and 1, in single precision.
    pub fn last(self) -> f64 {
        f64::from(self.0 as f32 / 2_147_483_648.0)
    }

    pub(in crate::optimizer) fn draw(&mut self) -> f64 {
        self.0 = (u64::from(self.0) * u64::from(MULTIPLIER) % 2_147_483_647) as u32;
        self.last()
    }
}

#[test]
fn the_ten_thousandth_state_is_park_and_millers() {
    let mut random = Random::default();
    (1..10_000).for_each(|_| assert!((0.0..=1.0).contains(&random.draw())));
    assert_eq!(random.0, 1_043_618_065);
}
