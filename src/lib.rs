//! Sequential approximate optimization for expensive simulations.

#![warn(missing_docs)]

mod acceptance;
mod approximation;
mod error;
mod ffi;
mod kernel;
mod optimizer;
mod problem;
mod report;
pub mod settings;
mod subproblem;

pub use error::{Error, Result};
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use ffi::LoadedProgram;
pub use kernel::{Reduce, Reduction};
pub use optimizer::*;
pub use problem::IndexBase;
pub use settings::{FunctionKind, Settings};
