//! Auto's method for functions with kinks: a proximal bundle method (Kiwiel 1990).

mod bundle;
mod method;
mod subproblem;

pub(in crate::optimizer) use subproblem::Tangents;
