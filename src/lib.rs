//! Sequential approximate optimization for expensive simulations, with up to millions of variables.
//!
//! An [`Optimizer`] minimises a function within bounds, subject to inequalities and equalities.
//! It never calls you: [`ask`](Optimizer::ask) says what it wants at [`x`](Optimizer::x), and a `tell`
//! gives it. [`minimize`](Optimizer::minimize) is that loop round two closures:
//!
//! ```
//! use saoi::{Optimizer, Outcome};
//!
//! // The box of volume 8 with the least surface.
//! let mut optimizer = Optimizer::new(&[1.0, 2.0, 3.0], &[0.1; 3], &[10.0; 3], 1)?;
//! let outcome = optimizer.minimize(
//!     |x, c| {
//!         c[0] = 8.0 - x[0] * x[1] * x[2];
//!         2.0 * (x[0] * x[1] + x[1] * x[2] + x[2] * x[0])
//!     },
//!     |x, gradient, jacobian| {
//!         for i in 0..3 {
//!             let (a, b) = (x[(i + 1) % 3], x[(i + 2) % 3]);
//!             (gradient[i], jacobian[i]) = (2.0 * (a + b), -a * b);
//!         }
//!     },
//! )?;
//! assert_eq!(outcome, Outcome::Converged);
//! assert!((optimizer.solution().unwrap().objective - 24.0).abs() < 1e-4);
//! # Ok::<(), saoi::Error>(())
//! ```
//!
//! [`settings::OPTIONS`] lists the options, and [`Outcome`] the ways in which a run can end.

#![warn(missing_docs)]

mod acceptance;
mod approximation;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod command;
mod config;
mod error;
mod ffi;
mod kernel;
mod optimizer;
mod platform;
mod problem;
mod report;
pub mod settings;
mod subproblem;
mod text;

pub use error::{Error, Result};
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use ffi::Hosted;
pub use kernel::{Reduce, Reduction};
pub use optimizer::*;
pub use problem::IndexBase;
#[doc(hidden)]
pub use report::set_aside;
pub use settings::{FunctionKind, Settings};
