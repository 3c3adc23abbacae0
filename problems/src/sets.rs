//! The wider library, with three starts for each problem.

use crate::{
    Problem, engineering, hock_schittkowski, papers, peer_table, structural, unconstrained,
};

/// Every distinct problem outside [`peer_table`], from its usual start.
///
/// A problem's place decides whether it is in the [`library_sample`], so add new ones at the end.
pub fn catalogue() -> Vec<Problem> {
    [
        structural::all(),
        engineering::all(),
        hock_schittkowski::all(),
        unconstrained::all(),
        papers::thesis_functions(),
    ]
    .concat()
}

/// The catalogue, each problem from three starts.
pub fn library() -> Vec<Problem> {
    catalogue().iter().flat_map(Problem::with_three_starts).collect()
}

/// Every third problem of that, for comparisons of many methods.
pub fn library_sample() -> Vec<Problem> {
    catalogue().iter().skip(2).step_by(3).flat_map(Problem::with_three_starts).collect()
}

/// An entry of [`peer_table`] or [`library`].
pub fn by_name(name: &str) -> Option<Problem> {
    peer_table().into_iter().chain(library()).find(|problem| problem.name == name)
}

impl Problem {
    /// The problem itself, then `name/2` from a start near its own and `name/3` from one further off.
    pub fn with_three_starts(&self) -> [Problem; 3] {
        let moved = |number: u64, spread: f64| {
            let mut problem = self.clone().with_start(&self.scattered(&self.start, spread, number));
            problem.name = format!("{}/{number}", self.name);
            problem
        };
        [self.clone(), moved(2, 0.4), moved(3, 1.0)]
    }

    /// A seeded random point within the bounds, round `centre`.
    ///
    /// At a spread of 1, a variable with a positive lower bound moves by up to a factor of 3, and
    /// any other by up to its own size (at least 1), but not more than half its range.
    pub fn scattered(&self, centre: &[f64], spread: f64, seed: u64) -> Vec<f64> {
        let mut state = self.name.bytes().fold(seed, |state, byte| mix(state ^ u64::from(byte)));
        let draw = |i: usize| {
            state = mix(state);
            let (x, lower, upper) = (centre[i], self.lower[i], self.upper[i]);
            let (low, high) = if lower > 0.0 {
                (x / 3_f64.powf(spread), x * 3_f64.powf(spread))
            } else {
                let reach = spread * x.abs().max(1.0).min(0.5 * (upper - lower));
                (x - reach, x + reach)
            };
            let (low, high) = (low.max(lower), high.min(upper));
            low + (high - low) * ((state >> 11) as f64 / (1_u64 << 53) as f64)
        };
        (0..self.n()).map(draw).collect()
    }
}

/// SplitMix64's mixing function. It is written out because the starts must never change.
fn mix(state: u64) -> u64 {
    let z = state.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let z = (z ^ (z >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let z = (z ^ (z >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    z ^ (z >> 31)
}
