//! The `saoi` command, as a user runs it.

mod folder;
mod install;
mod messages;
mod old_folders;
mod options;
mod report;
mod require;
mod running;
mod wrappers;
