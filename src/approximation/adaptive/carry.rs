//! Carries past analyses over to functions that have changed, so that their curvature is kept.
//!
//! One point has been analysed before and after the change. Each new function is taken to be a
//! multiple of the old one plus a linear term, which is exact for a rescaling and for a new limit.

use crate::config::tuning::drift::RESCALED;
use crate::kernel::{Reduction, Team};
use crate::problem::Point;

/// For each function, the factor that turns its old gradient into nearly the new one, or else 1.
pub(super) fn factors(team: &mut Team, [before, after]: [&Point; 2]) -> Vec<f64> {
    let (mut products, all) = (vec![0.0; 3 * (1 + after.values.len())], 0..after.x.len());
    for (function, sums) in products.as_chunks_mut::<3>().0.iter_mut().enumerate() {
        let [old, new] = [before, after].map(|point| point.gradient_of(function, &all).1);
        for (old, new) in old.iter().zip(new) {
            *sums = [sums[0] + old * old, sums[1] + old * new, sums[2] + new * new];
        }
    }
    team.reduce(&mut products, Reduction::Sum);
    let factor = |&[old, mixed, new]: &[f64; 3]| match mixed > *RESCALED * old.sqrt() * new.sqrt() {
        true => mixed / old,
        false => 1.0,
    };
    products.as_chunks().0.iter().map(factor).collect()
}

/// Makes `past` a point of the new functions. All three have the same pattern.
pub(super) fn carry(
    team: &mut Team,
    [before, after]: [&Point; 2],
    factors: &[f64],
    past: &mut Point,
) {
    let (mut slopes, all) = (vec![0.0; factors.len()], 0..after.x.len());
    for (function, (&factor, slope)) in factors.iter().zip(&mut slopes).enumerate() {
        let [(_, old), (span, new)] =
            [before, after].map(|point| point.gradient_of(function, &all));
        let (x, gradient) = past.whole_gradient_mut(function);
        for (entry, g) in gradient.iter_mut().enumerate() {
            let (i, added) = (span.variable(entry), new[entry] - factor * old[entry]);
            *slope += added * (x[i] - after.x[i]);
            *g = factor * *g + added;
        }
    }
    team.reduce(&mut slopes, Reduction::Sum);
    for (function, (factor, slope)) in factors.iter().zip(slopes).enumerate() {
        let value = past.value_mut(function);
        *value = after.value(function) + factor * (*value - before.value(function)) + slope;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kernel::Pattern;
    use crate::problem::Matrix;
    use proptest::{collection::vec, prelude::*, test_runner::RngSeed};

    /// The objective `scale |x|^2`, and the row `x.x^2 + tilt.x - limit`.
    fn analyse(x: &[f64], scale: f64, tilt: &[f64], limit: f64) -> Point {
        let of = |term: &dyn Fn(usize) -> f64| Vec::from_iter((0..x.len()).map(term));
        let pattern = Pattern::dense(x.len(), 1, Vec::new()).into();
        Point {
            x: x.to_vec(),
            objective: of(&|i| scale * x[i] * x[i]).iter().sum(),
            gradient: of(&|i| 2.0 * scale * x[i]),
            values: vec![of(&|i| x[i].powi(3) + tilt[i] * x[i]).iter().sum::<f64>() - limit],
            jacobian: Matrix { pattern, values: of(&|i| 3.0 * x[i] * x[i] + tilt[i]) },
            ..Point::default()
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(5), cases: 50, ..Default::default() })]

        #[test]
        fn a_rescaling_a_tilt_and_a_limit_are_carried_over_exactly(
            [here, there] in [vec(0.1..1.0, 4), vec(0.1..1.0, 4)],
            (scale, limit) in (1e-3..1e3, -1.0..1.0),
        ) {
            let (team, tilt) = (&mut Team::default(), [20.0, -20.0, 20.0, -20.0]);
            let [before, mut past] = [&here, &there].map(|x| analyse(x, 1.0, &[0.0; 4], 0.0));
            let [after, right] = [&here, &there].map(|x| analyse(x, scale, &tilt, limit));
            let factors = factors(team, [&before, &after]);
            carry(team, [&before, &after], &factors, &mut past);
            for function in 0..2 {
                prop_assert!((past.value(function) - right.value(function)).abs() < 1e-9);
                for (carried, right) in past.gradient_of(function, &(0..4)).1.iter().zip(right.gradient_of(function, &(0..4)).1) {
                    prop_assert!((carried - right).abs() < 1e-9);
                }
            }
        }
    }
}
