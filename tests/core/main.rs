//! The optimizer through its Rust interface.

mod auto;
mod densities;
mod failures;
mod hard_cases;
mod noise;
mod rules;
mod stress;
mod support;
mod traces;
mod verdicts;
