//! The curvature rules that `approx` selects (Groenwold's SAOi manual, section 5.1 and appendix E).
//!
//! Throughout, `d = x_prev - x`, and `g` and `g_prev` are a function's gradients at the two points.

mod entries;
mod entrywise;
mod secant;
mod two_point;
mod weights;

pub(super) use entrywise::entrywise;
pub(super) use secant::Secant;
pub(crate) use two_point::shift;
pub(super) use weights::{Asymptotes, weights};
