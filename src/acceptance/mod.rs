//! From a trial point to a judgement: accept it, or tighten the subproblem and try again.

mod conservatism;
mod filter;
mod judgement;
mod merit;
mod merit_test;
mod pace;
mod trust_region;

pub(crate) use conservatism::{is_conservative, raising_factor};
pub(crate) use filter::Filter;
pub(crate) use judgement::Judgement;
pub(crate) use merit_test::{MeritTest, Trial};
pub(crate) use pace::Pace;
