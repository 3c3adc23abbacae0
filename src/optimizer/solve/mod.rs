//! One solve: build the models, propose a step, judge it, test for the end.

mod amendments;
mod answers;
mod attempt;
mod changes;
mod contest;
mod curve;
mod ending;
mod figures;
mod indicators;
mod landing;
mod lending;
mod method;
mod points;
mod ranking;
mod recheck;
mod repeats;
mod roughness;
mod state;
mod steps;
mod stored;
mod transitions;
mod view;
mod weights;

pub(super) use answers::Reply;
pub(super) use attempt::Attempt;
pub(super) use changes::Changed;
pub(super) use points::{Best, Place, Points};
pub(super) use state::{AfterNoise, Event, Purpose, Resumption, Solve, State};
pub(super) use stored::Recorded;
