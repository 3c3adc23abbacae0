//! From a trial point to a judgement: accept it, or tighten the subproblem and try again.

mod conservatism;
mod filter;
mod judgement;
mod merit;
mod overshoot;
mod stride;
mod trapezoid;
mod trial;
mod trust_region;
mod watchdog;

pub(crate) use conservatism::{is_conservative, raising_factor};
pub(crate) use filter::Filter;
pub(crate) use judgement::Judgement;
pub(crate) use merit::{Decrease, Merit};
pub(crate) use overshoot::has_overshot;
pub(crate) use stride::Stride;
pub(crate) use trapezoid::{Estimate, TrapezoidTest};
pub(crate) use trial::{Trial, lagrangian, lagrangian_rise};
pub(crate) use trust_region::TrustRegion;
pub(crate) use watchdog::Watchdog;
