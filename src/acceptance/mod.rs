//! From a trial point to a verdict: accept it, or tighten the subproblem and try again.

mod conservatism;
mod filter;
mod merit;
mod trust_region;

pub(crate) use conservatism::{is_conservative, raising_factor};
pub(crate) use filter::Filter;
pub(crate) use merit::Merit;
pub(crate) use trust_region::TrustRegion;
