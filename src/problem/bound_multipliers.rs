//! The multipliers `mu` of the bounds, for which `g + sum(lambda a) + mu = 0` at a solution.

use super::{Bounds, Point};

impl Bounds {
    /// Sets `pulls` to those of the point `x`, which a solve has reached from `start`, by the gradients at `analysed` and the rows' `multipliers`. They are
    /// 0 off the bounds, and NaN on them if there are no gradients.
    pub(crate) fn multipliers(
        &self,
        [x, start]: [&[f64]; 2],
        analysed: Option<&Point>,
        multipliers: &[f64],
        pulls: &mut [f64],
    ) {
        match analysed {
            Some(point) => point.sum_gradients(multipliers, &(0..x.len()), |term| -term, pulls),
            None => pulls.fill(f64::NAN),
        }
        for (i, pull) in pulls.iter_mut().enumerate() {
            let (below, above) = (x[i] - self.lower[i], self.upper[i] - x[i]);
            let travel = start.get(i).map_or(0.0, |start| (x[i] - start).abs());
            let near = Self::ON_BOUND * Self::extent(x[i], travel, below + above);
            let is_held = match (*pull).partial_cmp(&0.0) {
                Some(std::cmp::Ordering::Greater) => above <= near,
                Some(std::cmp::Ordering::Less) => below <= near,
                Some(std::cmp::Ordering::Equal) => false,
                None => below.min(above) <= near,
            };
            *pull = if is_held { *pull } else { 0.0 };
        }
    }
}
