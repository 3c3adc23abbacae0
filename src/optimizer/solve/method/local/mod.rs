//! The method for local constraints: an augmented Lagrangian whose multipliers move after every
//! quasi-Newton step. The ordinary rows stay in the subproblem.

mod curvature;
mod means;
mod method;
mod multipliers;
mod ordinary;
mod row_scales;
mod sizes;
mod step;

pub(super) use method::Local;
