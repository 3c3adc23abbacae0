//! The [`Optimizer`] that callers hold. It checks each call, on all ranks, and hands it to the run.

mod batch;
mod calls;
mod changes;
mod checkpoints;
mod choices;
mod definition;
mod handle;
mod hints;
#[cfg(feature = "cli")]
mod insight;
mod local;
mod log;
mod results;
mod tell;
mod update;

pub use batch::Batch;
pub use definition::Definition;
pub use handle::Optimizer;
pub use results::Solution;
pub(crate) use update::{Evaluation, Follower};
