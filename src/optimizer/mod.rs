//! The ask/tell loop: a state machine that never calls the user.
//!
//! It has five parts, and each calls only those after it: [`starts`], [`solve`], [`convergence`],
//! [`challenge`] and [`analysis`]. `solve/transitions.rs` shows a whole iteration. [`catalogue`]
//! stands beside the starts, and picks them where the variables have choices.

mod agreement;
mod analysis;
mod catalogue;
mod challenge;
mod checkpoint;
mod convergence;
mod interface;
mod needs;
mod notice;
mod options;
mod outcome;
mod run;
mod shared;
mod solve;
mod starts;
mod stopwatch;

pub(crate) use analysis::LARGEST_ERROR;
pub use analysis::Request;
pub(crate) use checkpoint::{aside, storage::with_suffix};
pub use interface::{Batch, Definition, Optimizer, Solution};
pub(crate) use interface::{Evaluation, Follower};
pub use notice::{
    AnalysedPoint, CheckedDerivative, Counts, Indicators, Iteration, Notice, Role, Solve,
    SubproblemSolve,
};
pub use outcome::{Ending, Outcome, Reason};
pub use starts::Random;
