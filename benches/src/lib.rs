//! The tables and charts that the programs of this crate share. They need neither NLopt nor Ipopt.

pub mod plot;
pub mod profile;
pub mod table;
