//! Sequential approximate optimization for expensive simulations.

#![warn(missing_docs)]

mod error;
mod ffi;
mod kernel;
mod problem;
pub mod settings;
mod subproblem;

pub use error::{Error, Result};
pub use settings::Settings;
