//! The ask/tell loop: a state machine that never calls the user.
//!
//! It has four parts, and each calls only those after it: [`starts`], [`solve`], [`convergence`]
//! and [`analysis`]. `solve/transitions.rs` shows a whole iteration.

mod agreement;
mod analysis;
mod checkpoint;
mod convergence;
mod interface;
mod notice;
mod options;
mod outcome;
mod run;
mod shared;
mod solve;
mod starts;

pub(crate) use analysis::LARGEST_ERROR;
pub use analysis::Request;
pub use interface::{Definition, Optimizer, Solution};
pub(crate) use interface::{Evaluation, Follower};
pub use notice::{
    CheckedDerivative, Counts, Indicators, Iteration, Notice, Solve, SubproblemSolve,
};
pub use outcome::{Ending, Outcome, Reason};
pub use starts::Random;
