//! Auto's method for functions with kinks: a proximal bundle method (Kiwiel 1990).

mod bundle;
mod method;

pub(in crate::optimizer) use method::Tangents;
