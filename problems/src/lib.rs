//! Test problems with known optima, for saoi's tests and benchmarks.
//!
//! The crate does not depend on saoi, so what it says about a point is an independent check.
//! Each optimum is a closed form or a published value, unless its problem says otherwise, and
//! `saoi-bench confirm` finds it again with SLSQP and Ipopt.

mod banded;
mod dual;
mod engineering;
mod hock_schittkowski;
mod papers;
mod problem;
mod search;
mod sets;
mod structural;
mod table;
mod topology;
mod unconstrained;
mod units;
mod verdict;

pub use dual::Dual;
pub use engineering::{spring, welded_beam};
pub use papers::{groenwold_etman_options, groenwold_etman_set, thesis_set};
pub use problem::{Problem, Sparsity};
pub use sets::{by_name, catalogue, library, library_sample};
pub use structural::{ten_bar, ten_bar_stress, three_bar};
pub use table::*;
pub use topology::{Filter, densities, mbb, springs};
pub use units::Units;
pub use verdict::Flaw;
