//! Runs a program that was written for the Fortran SAOi 0.9.0.

mod blocks;
mod checkpoint;
mod choices;
mod control;
mod curvatures;
mod entry;
mod gradients;
mod host;
/// cbindgen:ignore
#[cfg(feature = "cli")]
mod loader;
mod mapped;
mod names;
mod options;
mod overrun;
mod room;
mod routines;
mod saver;
mod sequence;
mod setup;
mod signals;
mod snapshot;
mod solve;
/// cbindgen:ignore
mod status;
mod units;
mod user;
mod user_arrays;
mod values;
/// cbindgen:ignore
mod widths;

#[cfg(feature = "cli")]
pub(crate) use loader::LoadedProgram;
