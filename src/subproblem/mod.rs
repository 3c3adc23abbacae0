//! From a model to a step.
//!
//! A convex subproblem has one solution, so the method that finds it is free to choose. Only a
//! [`Sequential`] solve with many rows lets it stop short.

mod algebra;
pub(crate) mod bounded;
mod choice;
pub(crate) mod dual;
mod effort;
mod expanded;
mod primal_dual;
mod proximal;
mod sequential;
mod solver;
#[cfg(test)]
mod tests;

pub(crate) use effort::{Budget, Effort, Status};
pub(crate) use sequential::{NonlinearSubproblem, Sequential};
pub(crate) use solver::Solver;
