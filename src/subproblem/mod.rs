//! From a model to a step.
//!
//! A convex subproblem has one solution, so the method that finds it is free to choose.

pub(crate) mod bounded;
pub(crate) mod dual;
mod effort;
mod solver;
#[cfg(test)]
mod tests;

pub(crate) use effort::{Budget, Effort, Status};
pub(crate) use solver::Solver;
