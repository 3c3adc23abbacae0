//! Test problems with known optima, for saoi's tests and benchmarks.
//!
//! The crate does not depend on saoi, so what it says about a point is an independent check.

mod dual;
mod problem;
mod table;

pub use dual::Dual;
pub use problem::{Problem, Sparsity};
pub use table::*;
