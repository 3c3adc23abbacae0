//! `preset=auto`: adaptive separable models with a quasi-Newton correction, in a trust region.

mod elastic;
mod maximum;
mod method;
mod planner;
mod probes;
mod recognition;
mod targets;

pub(in crate::optimizer) use method::Auto;
