//! Picks a design from the catalogue, once the continuous problem is solved.
//!
//! Auto's separable models are tabulated for the values nearby, and a tabu search finds the best
//! design that they promise. Only that is analysed, and its continuous variables are then solved for.

mod archive;
mod equalities;
mod offers;
mod search;
mod table;
mod tabu;
mod verdict;
mod violations;

pub(super) use search::{Search, SearchState};
pub(super) use verdict::annotate;
