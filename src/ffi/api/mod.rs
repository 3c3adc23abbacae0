//! The C interface of the optimizer.
//!
//! Every function here is unsafe in the same way: a pointer is null or points to as much as its
//! documentation says, and a handle is used by one thread at a time.

pub(super) mod arguments;
pub(super) mod codes;
pub(super) mod guard;
pub(super) mod handle;

mod life;

mod changes;

mod exchange;

mod batch;

mod update;

mod solve;

mod results;

mod figures;

mod checkpoints;

mod reporting;

/// cbindgen:ignore
#[cfg(feature = "cli")]
pub(super) mod hosted;
