//! The optimizer through its Rust interface.

mod support;
mod traces;
