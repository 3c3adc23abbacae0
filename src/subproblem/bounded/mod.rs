//! Minimisers of a smooth function in a box. They never call the function: the caller evaluates
//! [`BoxMinimizer::point`] and tells the result.

mod cauchy;
mod lbfgsb;
mod line_search;
mod memory;
mod pacbb;
mod record;
#[cfg(test)]
mod tests;

pub(crate) use lbfgsb::Lbfgsb;
pub(crate) use pacbb::Pacbb;

/// What a minimiser wants next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Progress {
    /// The value and gradient at [`BoxMinimizer::point`].
    Evaluate,
    /// Nothing: the projected gradient is zero, or no progress is possible.
    Finished,
}

/// A minimiser driven by its caller, who may stop earlier on a test of its own.
pub(crate) trait BoxMinimizer {
    /// Begins afresh from `x`, moved into the box. Bounds may be infinite or equal.
    fn start(&mut self, x: &[f64], lower: &[f64], upper: &[f64]);

    /// Where the value and gradient are wanted: first the start, and never outside the box.
    fn point(&self) -> &[f64];

    /// Takes the result at [`Self::point`]. A value that is not finite marks a failed evaluation.
    fn tell(&mut self, value: f64, gradient: &[f64]) -> Progress;

    /// The lowest point told; among those equal to rounding, the most nearly stationary.
    fn best(&self) -> &[f64];
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}
