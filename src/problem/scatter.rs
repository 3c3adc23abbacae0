//! Moves that break a symmetry, or leave the bounds.

use super::bounds::{Bounds, MoveBox};
use crate::kernel::fit;

/// How far inside its bounds a start is moved, as a share of its size or its range.
const INSIDE: f64 = 1e-3;

impl MoveBox {
    /// Sets a step to no particular place in this share of the box.
    pub(crate) fn scatter(&self, share: f64, s: &mut Vec<f64>) {
        fit(s, self.lower.len());
        for (i, s) in s.iter_mut().enumerate() {
            // Multiples of the golden ratio spread evenly and never repeat.
            let place = (0.1 + 0.618_033_988_749_895 * (i + 1) as f64).fract();
            *s = share * (self.lower[i] + place * (self.upper[i] - self.lower[i]));
        }
    }
}

impl Bounds {
    /// Moves each variable that is on a bound just inside it, and says whether there was one.
    pub(crate) fn push_inside(&self, x: &mut [f64]) -> bool {
        let mut has_moved = false;
        for (x, (&lower, &upper)) in x.iter_mut().zip(self.lower.iter().zip(&self.upper)) {
            let push = INSIDE * x.abs().max(1.0).min(upper - lower);
            let moved = if *x == lower {
                *x + push
            } else if *x == upper {
                *x - push
            } else {
                *x
            };
            has_moved |= moved != std::mem::replace(x, moved);
        }
        has_moved
    }
}
