//! The indicators of the thesis on mixed schemes (section 3.5), from a sample of the variables.

use crate::kernel::{Reduction, Team};
use crate::optimizer::notice::Indicators;
use crate::problem::{Bounds, Point, Step};
use serde::{Deserialize, Serialize};

/// The most variables that are looked at, on each rank.
const SAMPLE: usize = 2048;
/// The filter fades a variable out within this share of its range from a bound (3.11b).
const FADE: f64 = 1e-2;

/// The last step, at the sampled variables.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(super) struct Trail(Vec<f64>);

fn ratio(above: f64, below: f64) -> f64 {
    if (above / below).is_finite() { above / below } else { 0.0 }
}

impl Trail {
    /// Looks at the step from `origin` to `point`, where the objective's slope along it is `slope`.
    pub(super) fn observe(
        &mut self,
        team: &mut Team,
        bounds: &Bounds,
        [origin, point]: [&Point; 2],
        step: &Step,
        slope: f64,
    ) -> Indicators {
        let n = point.x.len();
        self.0.resize(n.min(SAMPLE), 0.0);
        let count = self.0.len();
        let mut sums = [0.0; 5];
        for (k, last) in self.0.iter_mut().enumerate() {
            // The jitter keeps the sample from falling in step with a mesh.
            let i = k * n / count + (k * k) % (n / count);
            let (x, lower, upper) = (point.x[i], bounds.lower[i], bounds.upper[i]);
            let band =
                FADE * if (upper - lower).is_finite() { upper - lower } else { x.abs().max(1.0) };
            let fade = |room: f64| {
                if room >= 7.0 * band && room > 0.0 { 1.0 } else { ratio(3.0 * room, band).tanh() }
            };
            let moved = x - origin.x[i];
            let [now, before, g] = [moved, std::mem::replace(last, moved), point.gradient[i]];
            let weight = (fade(x - lower) * fade(upper - x)).powi(2) * n as f64 / count as f64;
            for (sum, term) in
                sums.iter_mut().zip([now * now, before * before, g * g, now * before, now * g])
            {
                *sum += weight * term;
            }
        }
        team.reduce(&mut sums, Reduction::Sum);
        let [square, square_before, squared_slope, along_before, along_slope] = sums;
        let cosine = |product: f64, squares: f64| {
            ratio(product, square.sqrt() * squares.sqrt()).clamp(-1.0, 1.0)
        };
        let rise = |function: usize| point.value(function) - origin.value(function);
        let errors = step
            .changes
            .iter()
            .enumerate()
            .filter(|&(function, _)| function == 0 || step.multipliers[function - 1] != 0.0);
        let errors = errors.map(|(function, change)| {
            // Along an active row the terms of a model cancel, so their own size counts too.
            let size = rise(function).abs().max(change.linear.abs() + change.curved.abs());
            ratio(
                (rise(function) - change.total()).abs(),
                size.max(1e-9 * point.value(function).abs()),
            )
        });
        Indicators {
            direction: cosine(along_before, square_before),
            participation: cosine(along_slope, squared_slope),
            expectation: ratio(slope, rise(0)),
            model_error: errors.fold(0.0, f64::max),
        }
    }
}
