//! The optimizer inside another program: its interfaces, checkpoints and distributed runs.

mod batches;
mod catalogue;
mod changes;
mod checkpoints;
mod compiled;
mod drift;
mod driver;
mod examples;
mod formats;
mod going_on;
mod guest;
mod hosts;
#[path = "../support/install.rs"]
mod install;
mod interfaces;
mod local;
mod memory;
mod names;
mod ranks;
mod released;
mod resuming;
mod shapes;
mod signatures;
mod updates;
