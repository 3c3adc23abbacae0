//! The pairs `(s, y)` of a quasi-Newton update, made conjugate where the function is nearly quadratic.
//!
//! BFGS meets only its newest pair exactly, unless the steps are conjugate. Taking from each pair
//! its part along the newer ones makes them so (Vlcek and Luksan 2013), and loses nothing.

use crate::config::tuning::correction::{ASYMMETRY, LEAST_REST};
use crate::kernel::*;

#[derive(Debug, Default)]
pub(super) struct Pair {
    pub s: Vec<f64>,
    pub y: Vec<f64>,
    /// `s.y`.
    pub curvature: f64,
}

impl Pair {
    pub(super) fn conjugate_to(&mut self, team: &mut Team, newer: &[Self]) {
        let (n, least) = (self.s.len(), *LEAST_REST * self.curvature);
        for other in newer.iter().filter(|other| other.curvature > 0.0 && least > 0.0) {
            let totals = pass!(team, Pass::variables(n).sums(2), |simd, tile| {
                let [s, y, other_s, other_y] =
                    [&self.s, &self.y, &other.s, &other.y].map(|array| part(array, &tile.range));
                let [mut forward, mut backward] = [Sum::new(simd); 2];
                each_variable!(simd, tile.range, |at| {
                    forward.take(at.get(s) * at.get(other_y));
                    backward.take(at.get(other_s) * at.get(y));
                });
                forward.join(&mut tile.totals[0]);
                backward.join(&mut tile.totals[1]);
            });
            let [of_s, of_y] = [totals[0], totals[1]].map(|product| product / other.curvature);
            let rest = self.curvature - of_s * of_y * other.curvature;
            if !((of_s - of_y).powi(2) * other.curvature < *ASYMMETRY * self.curvature
                && rest > least)
            {
                continue;
            }
            pass!(
                team,
                Pass::variables(n).writing([&mut self.s, &mut self.y]),
                |simd, Tile { range, out: [s, y], .. }| {
                    each_variable!(simd, range, |at| {
                        at.set(s, at.get(part(&other.s, &range)).fma(-of_s, at.get(s)));
                        at.set(y, at.get(part(&other.y, &range)).fma(-of_y, at.get(y)));
                    });
                }
            );
            self.curvature = rest;
        }
    }
}
