//! The C interface of the optimizer.
//!
//! Every function here is unsafe in the same way: a pointer is null or points to as much as its
//! documentation says, and a handle is used by one thread at a time.

mod arguments;
mod codes;
mod guard;
mod handle;

mod life;

mod changes;

mod exchange;

mod batch;

mod update;

mod local;

mod choices;

mod solve;

mod results;

mod figures;

mod checkpoints;

mod reporting;

mod output;

mod methods;

/// cbindgen:ignore
#[cfg(feature = "cli")]
pub(super) mod hosted;
