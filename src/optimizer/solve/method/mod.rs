//! A method joins an approximation, a subproblem and an acceptance test.

mod any;
mod auto;
mod box_search;
mod contract;
mod kinks;
mod local;
mod minimax;
mod moving_asymptotes;
mod prices;
mod quadratic;
mod restoration;
mod unbuilt;

pub(in crate::optimizer) use any::AnyMethod;
pub(super) use contract::{Context, Plan};
