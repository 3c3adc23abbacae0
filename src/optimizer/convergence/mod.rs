//! Every test that ends a solve, for every method, and the verdict with its evidence.

mod consistency;
mod drift;
mod evidence;
mod finding;
mod infeasibility;
mod kkt;
mod local;
mod lookahead;
mod progress;
mod row_sizes;
mod stopping;
mod verdict;

pub(super) use consistency::Move;
pub(super) use drift::Repeats;
pub(super) use evidence::Convergence;
pub(super) use finding::Finding;
pub(super) use infeasibility::ViolationPrediction;
pub(super) use kkt::Kkt;
pub(super) use local::{LocalFinding, LocalProgress, Standing};
pub(super) use lookahead::{Claim, Prediction};
pub(super) use progress::Progress;
pub(super) use row_sizes::RowSizes;
pub(super) use verdict::{FinalState, name_rows};
