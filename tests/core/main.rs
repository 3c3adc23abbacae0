//! The optimizer through its Rust interface.

mod auto;
mod budget;
mod cases;
mod challenge;
mod densities;
mod failures;
mod hard_cases;
mod kinks;
mod noise;
mod row_sizes;
mod rules;
mod stress;
mod support;
mod traces;
mod verdicts;
