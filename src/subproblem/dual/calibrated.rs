//! A sample of a dual, made exact to the second order at one point.
//!
//! Newton's step from that point leaves a residual of the second order. The sample knows most of that
//! term, so its maximum is nearer, which often saves a pass.

use super::{Dual, DualPoint, Query};
use crate::kernel::Team;

/// A sample whose curvatures are off by more than this share says little of higher derivatives.
const LARGEST_BIAS: f64 = 0.1;

/// The whole dual less its sample at the origin.
#[derive(Debug, Default)]
pub(super) struct Bias {
    origin: Vec<f64>,
    difference: DualPoint,
}

pub(super) struct Calibrated<'a> {
    dual: &'a mut dyn Dual,
    bias: &'a Bias,
}

impl Bias {
    /// Takes the sample at `origin`.
    pub(super) fn begin(&mut self, origin: &[f64], sampled: &DualPoint) {
        origin.clone_into(&mut self.origin);
        let kept = &mut self.difference;
        kept.value = sampled.value;
        kept.gradient.clone_from(&sampled.gradient);
        kept.tolerance.clone_from(&sampled.tolerance);
        kept.rows.clone_from(&sampled.rows);
        kept.matrix.clone_from(&sampled.matrix);
    }

    /// Takes the whole dual there, and gives the corrected sample with this `share` of its tolerances.
    /// `None` unless both have a matrix of all rows, and those nearly agree.
    pub(super) fn calibrate<'a>(
        &'a mut self,
        dual: &'a mut dyn Dual,
        whole: &DualPoint,
        share: f64,
    ) -> Option<Calibrated<'a>> {
        let (kept, rows) = (&mut self.difference, self.origin.len());
        let agrees = |a: usize| {
            (whole.entry(a, a) - kept.entry(a, a)).abs() <= LARGEST_BIAS * whole.entry(a, a)
        };
        if kept.rows.len() != rows || whole.rows.len() != rows || !(0..rows).all(agrees) {
            return None;
        }
        kept.value = whole.value - kept.value;
        let sampled = kept.gradient.iter_mut().chain(&mut kept.matrix);
        for (entry, whole) in sampled.zip(whole.gradient.iter().chain(&whole.matrix)) {
            *entry = whole - *entry;
        }
        for (tolerance, whole) in kept.tolerance.iter_mut().zip(&whole.tolerance) {
            *tolerance = share * whole;
        }
        Some(Calibrated { dual, bias: self })
    }
}

impl Dual for Calibrated<'_> {
    fn evaluate(&mut self, team: &mut Team, query: &Query<'_>, point: &mut DualPoint) {
        self.dual.evaluate(team, &Query { split: None, ..*query }, point);
        let Bias { origin, difference: bias } = self.bias;
        let moved = |row: usize| query.multipliers[row] - origin[row];
        point.value += bias.value;
        for row in 0..origin.len() {
            let bent: f64 = (0..origin.len()).map(|k| bias.entry(row, k) * moved(k)).sum();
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
        let mut bias = Bias::default();
        bias.begin(&[1.0], &sampled);
        let guess = at(&mut bias.calibrate(&mut dual, &whole, 1.0).unwrap(), 1.01, 8);
        assert!((guess.gradient[0] - truth.gradient[0]).abs() < 1e-6);
        assert!((guess.value - truth.value).abs() < 1e-8);
    }

    #[test]
    fn a_poor_sample_is_not_used() {
        let mut dual = Logarithm([1.0, 2.0]);
        let [sampled, whole] = [8, 1].map(|stride| at(&mut dual, 1.0, stride));
        let mut bias = Bias::default();
        bias.begin(&[1.0], &sampled);
        assert!(bias.calibrate(&mut dual, &whole, 1.0).is_none());
    }
}
