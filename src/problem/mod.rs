//! The data that flows through an iteration: the problem, a point, a model and a step.

mod asymptotic;
mod bound_multipliers;
mod bounds;
mod densities;
mod expansion;
mod hints;
mod intake;
mod matrix;
mod model;
mod names;
mod penalties;
mod point;
pub(crate) mod powers;
mod rows;
mod scatter;
mod sparsity;
mod statement;
mod window;

pub(crate) use crate::kernel::Pattern;
pub(crate) use asymptotic::*;
pub(crate) use bounds::{Bounds, MoveBox, NO_BOUND, StepSize};
pub(crate) use densities::Densities;
pub(crate) use expansion::{Expandable, Expansion};
pub(crate) use hints::Hints;
pub(crate) use intake::Intake;
pub(crate) use matrix::Matrix;
pub(crate) use model::*;
pub use names::IndexBase;
pub(crate) use names::{Names, Naming};
pub(crate) use penalties::Penalties;
pub(crate) use point::Point;
pub(crate) use rows::{Row, Rows};
pub(crate) use sparsity::Sparsity;
pub(crate) use statement::Problem;
pub(crate) use window::Window;
