//! One solve: build the models, propose a step, judge it, test for the end.

mod amendments;
mod changes;
mod figures;
mod indicators;
mod method;
mod points;
mod state;
mod steps;
mod transitions;

pub(super) use points::{Best, Place, Points};
pub(super) use state::{Attempt, Event, Purpose, Sequel, Solve, State};
