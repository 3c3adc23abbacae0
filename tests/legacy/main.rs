//! Legacy programs, compiled against an installed copy of the library and run as a user would.

mod bad_input;
mod checkpoints;
mod examples;
mod executables;
mod files;
#[path = "../support/install.rs"]
mod install;
mod large;
mod linking;
mod lost_work;
mod program;
mod routines;
mod steps;
mod units;
