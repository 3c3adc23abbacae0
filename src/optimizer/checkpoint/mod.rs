//! A run as a file. Its *record* is a few documented types that every release reads. The *method's
//! state* is tagged with its layout: the same release goes on from it to the bit, and any other
//! rebuilds the run from the record.

mod array;
pub(crate) mod aside;
mod body;
mod container;
mod format_1;
mod parts;
mod rebuild;
mod record;
mod recording;
pub(super) mod set;
pub(crate) mod storage;

pub(super) use body::{read, to_bytes, write};
pub(super) use container::{Origin, Verified};
