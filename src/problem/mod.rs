//! The data that flows through an iteration: the problem, a point, a model and a step.

mod model;
mod pattern;

pub(crate) use model::*;
pub(crate) use pattern::{Matrix, Pattern};
