//! The machinery of a pass over the variables: vector instructions, threads and reductions.
//!
//! A pass is written once, with [`pass!`] round [`each_variable!`] and [`each_entry!`]. It then
//! runs on every instruction set, on any number of threads with the same bits, on dense and
//! compressed rows, and over all ranks.

mod cursor;
mod elementary;
mod functions;
mod gram;
mod hash;
mod lanes;
mod memory;
mod neighbours;
mod pattern;
mod plan;
mod pool;
mod ranks;
mod room;
mod shared_array;
mod team;
#[cfg(test)]
mod tests;
mod tile;
mod tiling;
mod workers;

pub(crate) use cursor::*;
pub(crate) use elementary::{exp, ln};
pub(crate) use functions::{Functions, RowBlock};
pub(crate) use gram::add_gram;
pub(crate) use hash::hash;
pub(crate) use lanes::{Accumulate, Largest, Real, Sum, join_all, named_sums};
pub(crate) use memory::{assign, fit, fit_untouched};
pub(crate) use pattern::Pattern;
pub(crate) use plan::Pass;
pub use ranks::{Reduce, Reduction};
pub(crate) use room::{
    OutOfMemory, available_bytes, check_room, claim_room, has_room, keeps_reserve, reserve_of,
    shared_bytes, with_reserve, within_memory,
};
pub(crate) use team::{Instructions, Team};
pub(crate) use tile::{Scratch, Tile};
pub(crate) use workers::{JOB, Workers};
