//! `preset=auto`: adaptive models in a trust region, judged by a merit. It is two methods, which
//! differ in their [`Family`](family::Family): a general one, and one for densities.

mod densities;
mod elastic;
mod family;
mod general;
mod maximum;
mod method;
mod planner;
mod probes;
mod recognition;
mod shapes;
mod targets;
mod workspace;

pub(in crate::optimizer) use densities::Densities;
pub(in crate::optimizer) use general::General;
pub(in crate::optimizer) use method::Auto;
