//! A sample of a dual, made exact to the second order at one point.
//!
//! Newton's step from that point leaves a residual of the second order. The sample knows most of that
//! term, so its maximum is nearer, which often saves a pass.

use super::{Dual, DualPoint, Query};
use crate::kernel::Team;

/// A sample whose curvatures are off by more than this share says little of higher derivatives.
const LARGEST_BIAS: f64 = 0.1;

pub(super) struct Calibrated<'a> {
    dual: &'a mut dyn Dual,
    origin: Vec<f64>,
    /// The whole dual less its sample at the origin, with the tolerances that are wanted.
    bias: DualPoint,
}

impl<'a> Calibrated<'a> {
    /// `sampled` and `whole` are the dual at `origin`. The tolerances are that `share` of the whole's.
    /// `None` unless both have a matrix of all rows, and those nearly agree.
    pub(super) fn new(
        dual: &'a mut dyn Dual,
        origin: &[f64],
        [sampled, whole]: [&DualPoint; 2],
        share: f64,
    ) -> Option<Self> {
        let agrees = |a: usize| {
            (whole.entry(a, a) - sampled.entry(a, a)).abs() <= LARGEST_BIAS * whole.entry(a, a)
        };
        let are_full = [sampled, whole].iter().all(|point| point.rows.len() == origin.len());
        (are_full && (0..origin.len()).all(agrees)).then_some(())?;
        let less = |whole: &[f64], sampled: &[f64]| {
            Vec::from_iter(whole.iter().zip(sampled).map(|(whole, sampled)| whole - sampled))
        };
        let bias = DualPoint {
            value: whole.value - sampled.value,
            gradient: less(&whole.gradient, &sampled.gradient),
            tolerance: whole.tolerance.iter().map(|tolerance| share * tolerance).collect(),
            reach: Vec::new(),
            rows: whole.rows.clone(),
            matrix: less(&whole.matrix, &sampled.matrix),
        };
        Some(Self { dual, origin: origin.to_vec(), bias })
    }
}

impl Dual for Calibrated<'_> {
    fn evaluate(&mut self, team: &mut Team, query: &Query<'_>, point: &mut DualPoint) {
        self.dual.evaluate(team, &Query { split: None, ..*query }, point);
        let (bias, moved) = (&self.bias, |row: usize| query.multipliers[row] - self.origin[row]);
        point.value += bias.value;
        for row in 0..self.origin.len() {
            let bent: f64 = (0..self.origin.len()).map(|k| bias.entry(row, k) * moved(k)).sum();
            point.value += (bias.gradient[row] - 0.5 * bent) * moved(row);
            point.gradient[row] += bias.gradient[row] - bent;
        }
        point.tolerance.copy_from_slice(&bias.tolerance);
        for (a, &row) in point.rows.iter().enumerate() {
            for (b, &other) in point.rows[..=a].iter().enumerate() {
                point.matrix[a * point.rows.len() + b] += bias.entry(row, other);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// `a ln y - y`, whose sample has another `a`.
    struct Logarithm([f64; 2]);

    impl Dual for Logarithm {
        fn evaluate(&mut self, _: &mut Team, query: &Query<'_>, point: &mut DualPoint) {
            let (a, y) = (self.0[usize::from(query.stride > 1)], query.multipliers[0]);
            (point.value, point.gradient[0]) = (a * y.ln() - y, a / y - 1.0);
            point.matrix[0] = a / (y * y);
        }
    }

    fn at(dual: &mut dyn Dual, y: f64, stride: usize) -> DualPoint {
        let mut point = DualPoint { rows: vec![0], ..DualPoint::default() };
        let query = Query { multipliers: &[y], split: None, stride };
        point.evaluate(&mut Team::default(), dual, &query);
        point
    }

    #[test]
    fn the_error_is_the_samples_own_times_the_square_of_the_move() {
        let mut dual = Logarithm([1.0, 1.01]);
        let [sampled, whole, truth] =
            [(1.0, 8), (1.0, 1), (1.01, 1)].map(|(y, stride)| at(&mut dual, y, stride));
        let mut calibrated = Calibrated::new(&mut dual, &[1.0], [&sampled, &whole], 1.0).unwrap();
        let guess = at(&mut calibrated, 1.01, 8);
        assert!((guess.gradient[0] - truth.gradient[0]).abs() < 1e-6);
        assert!((guess.value - truth.value).abs() < 1e-8);
    }

    #[test]
    fn a_poor_sample_is_not_used() {
        let mut dual = Logarithm([1.0, 2.0]);
        let [sampled, whole] = [8, 1].map(|stride| at(&mut dual, 1.0, stride));
        assert!(Calibrated::new(&mut dual, &[1.0], [&sampled, &whole], 1.0).is_none());
    }
}
