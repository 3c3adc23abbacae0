//! One solve: build the models, propose a step, judge it, test for the end.

mod amendments;
mod changes;
mod ending;
mod figures;
mod indicators;
mod lending;
mod method;
mod points;
mod roughness;
mod state;
mod steps;
mod transitions;

pub(super) use points::{Best, Place, Points};
pub(super) use state::{AfterNoise, Attempt, Event, Purpose, Sequel, Solve, State};
